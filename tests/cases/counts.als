// Numbers of instances up to isomorphism.
sig Dot { link: set Dot }

run relations {} for exactly 2 Dot expect 1 -- case: count=10
run upToTwo {} for 2 expect 1 -- case: count=13
run permutations { link in Dot one -> one Dot } for exactly 5 Dot expect 1 -- case: count=7
run functions { link in Dot -> one Dot } for exactly 4 Dot expect 1 -- case: count=19
run tournaments { no link & ~link and link + ~link = Dot -> Dot - iden } for exactly 4 Dot expect 1 -- case: count=4
run witnessesCount { no link and some s: set Dot | s in Dot } for exactly 3 Dot expect 1 -- case: count=4
run numbersAreNotRenamed { some i: Int | i > 4 } for 0 expect 1 -- case: count=3
run stringsAreNotRenamed { some s: String | s in "a" + "b" } for 0 expect 1 -- case: count=2
