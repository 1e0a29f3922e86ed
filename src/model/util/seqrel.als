// Sequences as relations over an ordered sig of indexes.
module util/seqrel[elem]

open util/ordering[SeqIdx] as ord

sig SeqIdx {}

// Relates each index to the one that lies as many places earlier as i lies after the first.
private fun offset[i: SeqIdx]: SeqIdx -> SeqIdx {
  { later, earlier: SeqIdx | #ord/prevs[later] fun/sub #ord/prevs[earlier] = #ord/prevs[i] }
}

fun firstIdx: SeqIdx { ord/first }
fun finalIdx: SeqIdx { ord/last }

pred isSeq[s: SeqIdx -> elem] {
  s in SeqIdx -> lone elem
  inds[s] - inds[s].(ord/next) in firstIdx
}
pred isEmpty[s: SeqIdx -> elem] { no s }
pred hasDups[s: SeqIdx -> elem] { #elems[s] < #inds[s] }

fun inds[s: SeqIdx -> elem]: set SeqIdx { s.elem }
fun elems[s: SeqIdx -> elem]: set elem { SeqIdx.s }
fun first[s: SeqIdx -> elem]: lone elem { firstIdx.s }
fun last[s: SeqIdx -> elem]: lone elem { lastIdx[s].s }
fun lastIdx[s: SeqIdx -> elem]: lone SeqIdx { ord/max[inds[s]] }
fun afterLastIdx[s: SeqIdx -> elem]: lone SeqIdx { ord/min[SeqIdx - inds[s]] }

fun indsOf[s: SeqIdx -> elem, e: elem]: set SeqIdx { s.e }
fun idxOf[s: SeqIdx -> elem, e: elem]: lone SeqIdx { ord/min[s.e] }
fun lastIdxOf[s: SeqIdx -> elem, e: elem]: lone SeqIdx { ord/max[s.e] }

fun rest[s: SeqIdx -> elem]: SeqIdx -> elem { ord/next.s }
fun butlast[s: SeqIdx -> elem]: SeqIdx -> elem { (SeqIdx - lastIdx[s]) <: s }
fun setAt[s: SeqIdx -> elem, i: SeqIdx, e: elem]: SeqIdx -> elem { s ++ i -> e }
fun add[s: SeqIdx -> elem, e: elem]: SeqIdx -> elem { s + afterLastIdx[s] -> e }

fun insert[s: SeqIdx -> elem, i: SeqIdx, e: elem]: SeqIdx -> elem {
  ord/prevs[i] <: s + i -> e + ord/prev.((i + ord/nexts[i]) <: s)
}
fun delete[s: SeqIdx -> elem, i: SeqIdx]: SeqIdx -> elem {
  ord/prevs[i] <: s + ord/next.(ord/nexts[i] <: s)
}
fun append[s, t: SeqIdx -> elem]: SeqIdx -> elem { s + offset[lastIdx[s]].(ord/prev).t }
fun subseq[s: SeqIdx -> elem, i, j: SeqIdx]: SeqIdx -> elem { ~(offset[i]).((j + ord/prevs[j]) <: s) }
