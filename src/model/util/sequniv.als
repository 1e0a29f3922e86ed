// Sequences as relations from indexes to elements. Entries move by joins with fun/next, or by the
// difference of two legal indexes, so that nothing overflows on a sequence of the greatest length.
module util/sequniv

open util/integer as ui

private fun below[s: Int -> univ, i: Int]: s { { k: inds[s] | some j: i | k < j } <: s }
private fun above[s: Int -> univ, i: Int]: s { { k: inds[s] | some j: i | k > j } <: s }

pred isSeq[s: Int -> univ] {
  inds[s] in seq/Int
  all i: seq/Int | lone i.s
  inds[s] - inds[s].fun/next in 0
}
pred isEmpty[s: Int -> univ] { no s }
pred hasDups[s: Int -> univ] { #elems[s] < #inds[s] }

fun inds[s: Int -> univ]: set Int { s.univ }
fun elems[s: Int -> univ]: set Int.s { seq/Int.s }
fun first[s: Int -> univ]: lone Int.s { 0.s }
fun last[s: Int -> univ]: lone Int.s { lastIdx[s].s }
fun lastIdx[s: Int -> univ]: lone Int { ui/max[inds[s]] }
fun afterLastIdx[s: Int -> univ]: lone Int { ui/min[seq/Int - inds[s]] }

fun indsOf[s: Int -> univ, e: univ]: set Int { s.e }
fun idxOf[s: Int -> univ, e: univ]: lone Int { ui/min[s.e] }
fun lastIdxOf[s: Int -> univ, e: univ]: lone Int { ui/max[s.e] }

fun rest[s: Int -> univ]: s { seq/Int <: fun/next.s }
fun butlast[s: Int -> univ]: s { (seq/Int - lastIdx[s]) <: s }
fun setAt[s: Int -> univ, i: Int, e: univ]: s + seq/Int -> e { s ++ i -> e }
fun add[s: Int -> univ, e: univ]: s + seq/Int -> e { s + afterLastIdx[s] -> e }
fun delete[s: Int -> univ, i: Int]: s { below[s, i] + fun/next.(above[s, i]) }

fun insert[s: Int -> univ, i: Int, e: univ]: s + seq/Int -> e {
  seq/Int <: (below[s, i] + i -> e + ~fun/next.(i <: s + above[s, i]))
}

fun append[s, t: Int -> univ]: s + t {
  no s => t else s + { to, from: seq/Int | some end: lastIdx[s] | to fun/sub end in from.fun/next }.t
}

fun subseq[s: Int -> univ, i, j: Int]: s {
  { to, from: seq/Int | from =< j and from fun/sub to = sum i }.s
}
