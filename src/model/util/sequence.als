// Sequences as atoms. Only the sequences that have an atom exist, so the operations are predicates.
module util/sequence[elem]

open util/ordering[SeqIdx] as ord

sig SeqIdx {}
sig Seq { seqElems: SeqIdx -> lone elem }

fact noGaps { all s: Seq | ord/next.(inds[s]) in inds[s] }
fact noTwins { all disj s, t: Seq | s.seqElems != t.seqElems }

private fun position[i: SeqIdx]: Int { #ord/prevs[i] }
private pred isOneLonger[t, s: Seq] { some afterLastIdx[s] and inds[t] = inds[s] + afterLastIdx[s] }
private pred hasExtensions[s: Seq, es: set elem] {
  some afterLastIdx[s] implies all e: es | some t: Seq | this/add[s, e, t]
}

fun firstIdx: SeqIdx { ord/first }
fun finalIdx: SeqIdx { ord/last }

fun at[s: Seq, i: SeqIdx]: lone elem { i.(s.seqElems) }
fun elems[s: Seq]: set elem { SeqIdx.(s.seqElems) }
fun first[s: Seq]: lone elem { at[s, firstIdx] }
fun last[s: Seq]: lone elem { at[s, lastIdx[s]] }

fun inds[s: Seq]: set SeqIdx { s.seqElems.elem }
fun indsOf[s: Seq, e: elem]: set SeqIdx { s.seqElems.e }
fun lastIdx[s: Seq]: lone SeqIdx { ord/max[inds[s]] }
fun afterLastIdx[s: Seq]: lone SeqIdx { ord/min[SeqIdx - inds[s]] }
fun idxOf[s: Seq, e: elem]: lone SeqIdx { ord/min[indsOf[s, e]] }
fun lastIdxOf[s: Seq, e: elem]: lone SeqIdx { ord/max[indsOf[s, e]] }

pred isEmpty[s: Seq] { no s.seqElems }
pred hasDups[s: Seq] { #elems[s] < #inds[s] }
pred startsWith[s, t: Seq] { all i: inds[t] | at[s, i] = at[t, i] }

pred rest[s, t: Seq] { some s.seqElems and t.seqElems = ord/next.(s.seqElems) }
pred setAt[s: Seq, i: SeqIdx, e: elem, t: Seq] { t.seqElems = s.seqElems ++ i -> e }
pred add[s: Seq, e: elem, t: Seq] { isOneLonger[t, s] and startsWith[t, s] and at[t, afterLastIdx[s]] = e }

pred insert[s: Seq, i: SeqIdx, e: elem, t: Seq] {
  isOneLonger[t, s]
  t.seqElems = ord/prevs[i] <: s.seqElems + i -> e + ord/prev.((i + ord/nexts[i]) <: s.seqElems)
}

pred copy[s, t: Seq, i: SeqIdx] {
  all from: inds[s] | some to: SeqIdx | position[to] fun/sub position[from] = position[i] and at[t, to] = at[s, from]
}

pred append[s, t, u: Seq] {
  startsWith[u, s]
  copy[t, u, afterLastIdx[s]]
  #(inds[u] - inds[s]) = #inds[t]
}

pred subseq[s, t: Seq, i, j: SeqIdx] {
  some t.seqElems
  position[j] fun/sub position[i] = position[lastIdx[t]]
  copy[t, s, i]
}

pred noDuplicates { no s: Seq | hasDups[s] }

pred allExist {
  some s: Seq | isEmpty[s]
  all s: Seq | hasExtensions[s, elem]
}

pred allExistNoDuplicates {
  some s: Seq | isEmpty[s]
  all s: Seq | not hasDups[s] and hasExtensions[s, elem - elems[s]]
}
