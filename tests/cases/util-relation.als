open util/relation
open util/ternary as t

sig N { r: set N, w: N -> N }

check { relation/dom[r] = r.N and relation/ran[r] = N.r } expect 0
check { function[r, N] iff (total[r, N] and functional[r, N]) } expect 0
check { function[r, N] iff r in N -> one N } expect 0
check { bijective[r, N] iff (surjective[r, N] and injective[r, N]) } expect 0
check { bijection[r, N, N] iff r in N one -> one N } expect 0
run bijectiveIsNotFunctional { bijective[r, N] and not functional[r, N] } expect 1
check { (irreflexive[r] and transitive[r]) implies acyclic[r, N] } for 4 expect 0
check { (symmetric[r] and antisymmetric[r]) iff r in iden } expect 0
check { equivalence[r, N] iff (reflexive[r, N] and r = r.~r) } expect 0
check { preorder[N <: *r, N] } expect 0
check { totalOrder[r, N] iff (partialOrder[r, N] and complete[r, N]) } expect 0
run { equivalence[r, N] } for exactly 4 N expect 1

check { t/dom[w] = w.N.N and t/mid[w] = N.w.N and t/ran[w] = N.(N.w) } expect 0
check { select12[w] = w.N and select23[w] = N.w and select13[w] = N.(flip12[w]) } expect 0
check { all a, b, c: N | a -> b -> c in w iff (c -> b -> a in flip13[w] and a -> c -> b in flip23[w]) } expect 0
