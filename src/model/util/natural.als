// The numbers 0 to N-1 as atoms. Sums and products are stated by their inverses, which cannot overflow.
module util/natural

private open util/ordering[Natural] as ord

sig Natural {}
one sig Zero in Natural {}
lone sig One in Natural {}

fact {
  ord/first in Zero
  ord/first.(ord/next) in One
}

private fun rank[n: Natural]: Int { #ord/prevs[n] }

private pred isProduct[n, a, b: Natural] {
  no ord/prevs[b] implies no ord/prevs[n]
  else rank[n] fun/div rank[b] = rank[a] and rank[n] fun/rem rank[b] = 0
}

fun inc[n: Natural]: lone Natural { n.(ord/next) }
fun dec[n: Natural]: lone Natural { n.(ord/prev) }
fun add[a, b: Natural]: lone Natural { { n: Natural | rank[n] fun/sub rank[a] = rank[b] } }
fun sub[a, b: Natural]: lone Natural { { n: Natural | rank[a] fun/sub rank[b] = rank[n] } }
fun mul[a, b: Natural]: lone Natural { { n: Natural | isProduct[n, a, b] } }
fun div[a, b: Natural]: lone Natural { { n: Natural | isProduct[a, b, n] } }

pred lt[a, b: Natural] { ord/lt[a, b] }
pred lte[a, b: Natural] { ord/lte[a, b] }
pred gt[a, b: Natural] { ord/gt[a, b] }
pred gte[a, b: Natural] { ord/gte[a, b] }

fun max[s: set Natural]: lone Natural { ord/max[s] }
fun min[s: set Natural]: lone Natural { ord/min[s] }
