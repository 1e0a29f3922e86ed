// Quantifiers count the bindings of all their variables together.
sig Cat { likes: set Cat }

check { (one a, b: Cat | a -> b in likes) iff one likes } expect 0
check { (lone a, b: Cat | a -> b in likes) iff lone likes } expect 0
check { (no a, b: Cat | a -> b in likes) iff no likes } expect 0
run nestedOneIsWeaker { (one a: Cat | one b: Cat | a -> b in likes) and not one likes } expect 1
run bindingsAreOrdered { one disj a, b: Cat | a + b in Cat } expect 0
run { some disj a, b, c: Cat | a + b + c in Cat } for 2 expect 0
run disjStaysInItsDeclaration { some disj a, b: Cat, c: Cat | c = a and c != b } for 2 expect 1
check boundsSeeEarlierVariables { all a: Cat, b: a.likes | a in likes.b } expect 0
run { no Cat and all a: Cat | a != a } expect 1
run quantifiersDoNotCommute { (all a: Cat | some b: Cat | b in a.likes) and some Cat and no b: Cat | likes.b = Cat } expect 1

run { some s: set Cat | no s } for 0 expect 1
run { some s: some Cat | no s } expect 0
run { some s: lone Cat | #s = 2 } expect 0
run aBinaryBoundMeansASubset { some p: likes | #p = 2 } expect 1
run disjointSetsMayBothBeEmpty { some disj s, t: set Cat | s = t } expect 1
run { some disj s, t: some Cat | s = t } expect 0
run { some Cat and all a: Cat | some s: set Cat | s = Cat - a } expect 1
check { all f: Cat one -> one Cat | f.~f = Cat <: iden } expect 0
check { all f: Cat -> one Cat | f.~f in iden } expect 1
check { lone s: set Cat | s = s.likes } expect 1
check { lone s: set Cat | s = Cat.likes } expect 0
