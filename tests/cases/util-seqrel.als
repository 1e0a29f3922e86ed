open util/seqrel[Card] as sq

sig Card {}
one sig Hand { cards: SeqIdx -> lone Card }

fact { sq/isSeq[Hand.cards] }

check { sq/isEmpty[Hand.cards] iff sq/afterLastIdx[Hand.cards] = firstIdx } expect 0
check { sq/first[Hand.cards] = Hand.cards[firstIdx] and sq/elems[Hand.cards] = Hand.cards[SeqIdx] } expect 0
check { all c: Card | no Hand.cards[finalIdx] implies sq/butlast[sq/add[Hand.cards, c]] = Hand.cards } expect 0
check { all c: Card | no Hand.cards[finalIdx] implies sq/rest[sq/insert[Hand.cards, firstIdx, c]] = Hand.cards } expect 0
check { sq/delete[Hand.cards, firstIdx] = sq/rest[Hand.cards] } expect 0
check { sq/subseq[Hand.cards, firstIdx, finalIdx] = Hand.cards } expect 0
check { all c: Card | sq/idxOf[Hand.cards, c] + sq/lastIdxOf[Hand.cards, c] in sq/indsOf[Hand.cards, c] } expect 0
run { one Hand.cards and sq/hasDups[sq/append[Hand.cards, Hand.cards]] } expect 1
