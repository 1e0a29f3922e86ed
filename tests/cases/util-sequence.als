open util/sequence[Note] as sq

sig Note {}

check contentsAreUnique { all disj a, b: Seq | a.seqElems != b.seqElems } expect 0
check { all a, b: Seq, n: Note | sq/add[a, n, b] implies sq/startsWith[b, a] and sq/last[b] = n } expect 0
check { no a, b: Seq | sq/isEmpty[a] and sq/rest[a, b] } expect 0
check { all a, b, c: Seq | sq/append[a, b, c] implies sq/elems[c] = sq/elems[a] + sq/elems[b] } expect 0
check { all a, b: Seq, n: Note | sq/insert[a, firstIdx, n, b] implies sq/rest[b, a] and sq/at[b, firstIdx] = n } expect 0
run { sq/allExist } for 2 SeqIdx, exactly 2 Note, 7 Seq expect 1
run { sq/allExist } for 2 SeqIdx, exactly 2 Note, 6 Seq expect 0
run { sq/allExistNoDuplicates } for 2 SeqIdx, exactly 2 Note, 5 Seq expect 1
