// A linear order on all the atoms of a sig.
module util/ordering[exactly elem]

private one sig Ord { First: set elem, Next: elem -> elem }

fact { pred/totalOrder[elem, Ord.First, Ord.Next] }

fun first: one elem { Ord.First }
fun last: one elem { elem - Ord.Next.elem }
fun next: elem -> elem { Ord.Next }
fun prev: elem -> elem { ~(Ord.Next) }
fun nexts[e: elem]: set elem { e.^(Ord.Next) }
fun prevs[e: elem]: set elem { ^(Ord.Next).e }

pred lt[a, b: elem] { a in this/prevs[b] }
pred gt[a, b: elem] { a in this/nexts[b] }
pred lte[a, b: elem] { a = b or this/lt[a, b] }
pred gte[a, b: elem] { a = b or this/gt[a, b] }

fun larger[a, b: elem]: elem { this/lt[a, b] => b else a }
fun smaller[a, b: elem]: elem { this/lt[a, b] => a else b }
fun max[s: set elem]: lone elem { s - this/prevs[s] }
fun min[s: set elem]: lone elem { s - this/nexts[s] }

assert correct {
  Ord.Next in elem lone -> lone elem
  no Ord.Next.first
  elem = first + this/nexts[first]
}
