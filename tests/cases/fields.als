// What a field's declaration demands.
sig Key {}
sig Door {}
sig Room {
  main: Door,
  keys: set Key,
  master: lone keys,
  disj inner, outer: set Door,
  own: disj set Key,
  opens: Key lone -> some Door,
  spare = keys - master
} { main not in inner }

check { all r: Room | one r.main and lone r.master and r.master in r.keys } expect 0
run { some Room and no Door } expect 0
run nothingIsDemandedWithoutOwners { no Room and no Door } expect 1
check { no inner & outer } expect 0
run disjointPerOwnerOnly { some Room.inner & Room.outer } expect 1
check { all k: Key | lone own.k } expect 0
check { all r: Room, k: Key, d: Door | some r.opens[k] and lone r.opens.d } expect 0
run { some Room and #Key > #Door } expect 0
check { spare = keys - master } expect 0
run aDefinedFieldNeedNotBeOne { some r: Room | #r.spare = 2 } expect 1
check sigFactsHoldForEachAtom { no main & inner } expect 0
