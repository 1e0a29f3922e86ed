// Multiplicities on arrows, after `in`.
sig A {}
sig B {}
sig C {}
one sig H { pair: A -> B, triple: A -> B -> C }

check { H.pair in A -> one B iff all a: A | one a.(H.pair) } expect 0
check { H.pair in A lone -> some B iff ((all a: A | some a.(H.pair)) and all b: B | lone H.pair.b) } expect 0
check { H.pair in A one -> one B implies #A = #B } expect 0
run { some A and no B and H.pair in A -> one B } expect 0
run { no A and H.pair in A -> one B } expect 1
run { not (H.pair in A -> lone B) } expect 1
check { H.triple in A -> B -> one C iff all a: A, b: B | one H.triple[a][b] } for 2 expect 0
check { H.triple in A -> B lone -> C iff all a: A, c: C | lone H.triple[a].c } for 2 expect 0
check { H.triple in (A -> B) lone -> C iff all c: C | lone H.triple.c } for 2 expect 0
check { H.triple in A lone -> B -> C iff all b: B, c: C | lone H.triple.c.b } for 2 expect 0
check { H.triple in (A lone -> B) -> C iff all b: B, c: C | lone H.triple.c.b } for 2 expect 0
check marksCountTuples { H.triple in A -> lone (B -> C) iff all a: A | lone H.triple[a] } for 2 expect 0
check { A in (lone A) iff lone A } expect 0
// The Alloy Analyzer loses the outer mark here.
check { H.triple in A one -> (B -> one C) implies all b: B, c: C | one H.triple.c.b } for 2 expect 0
