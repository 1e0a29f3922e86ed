// The functions on `seq`. None of them overflows on a sequence of the greatest length.
enum Letter { X, Y, Z }
one sig Word { s: seq Letter }

fun xyx: Int -> Letter { 0 -> X + 1 -> Y + 2 -> X }

check { xyx.isSeq and not (1 -> X).isSeq and not xyx.isEmpty and xyx.hasDups } expect 0
check { xyx.inds = 0 + 1 + 2 and xyx.elems = X + Y and seq/first[xyx] = X and seq/last[xyx] = X } expect 0
check { xyx.lastIdx = 2 and xyx.afterLastIdx = 3 and xyx.indsOf[X] = 0 + 2 } expect 0
check { xyx.idxOf[X] = 0 and xyx.lastIdxOf[X] = 2 and no xyx.idxOf[Z] } expect 0
check { xyx.rest = 0 -> Y + 1 -> X and xyx.butlast = 0 -> X + 1 -> Y } expect 0
check { xyx.setAt[1, Z] = 0 -> X + 1 -> Z + 2 -> X and seq/add[xyx, Z] = xyx + 3 -> Z } expect 0
check { xyx.insert[1, Z] = 0 -> X + 1 -> Z + 2 -> Y + 3 -> X and xyx.delete[1] = 0 -> X + 1 -> X } expect 0
check { xyx.append[xyx] = xyx + 3 -> X and xyx.subseq[1, 2] = xyx.rest } expect 0
check aFullSequenceStays { seq/add[xyx, Z] = xyx and no xyx.afterLastIdx } for 3 seq expect 0
run { #Word.s = 7 and #Word.s.rest = 6 and seq/add[Word.s, X] = Word.s } for 7 seq expect 1
run { #Word.s = 7 and #Word.s.insert[0, X] = 7 and #Word.s.delete[0] = 6 } for 7 seq expect 1
run { #Word.s = 7 and Word.s.append[Word.s] = Word.s and #Word.s.subseq[1, 6] = 6 } for 7 seq expect 1
run {} for 2 seq expect 1 -- case: count=13
