// Why overflow matters, after Milicevic and Jackson, "Preventing Arithmetic Overflows in Alloy" (ABZ 2012).
//
// Cables are laid greedily: always the cheapest one that reaches a new town. That gives a cheapest network, and the
// check agrees. With `--overflow wrap` it finds a "cheaper" one, whose total has wrapped around to a negative number.

open util/ordering[Town]

sig Town {}
sig Cable { ends: set Town, cost: one Int }
sig Laid in Cable {}

fact { all c: Cable | #c.ends = 2 and c.cost > 0 }

fun leaving[towns: set Town]: set Cable { { c: Cable | one c.ends & towns } }
fun total[cables: set Cable]: Int { sum c: cables | c.cost }

pred connects[cables: set Cable] { Town in first.*(~ends.(cables <: ends)) }

// The towns are ordered as they are reached. Each but the first is reached by one cable from an earlier town.
pred greedy {
  all t: Town - first | let reached = t.prevs, used = Laid & leaving[reached] & ends.t {
    one used
    all c: leaving[reached] | used.cost =< c.cost
  }
}

run greedy for 4 Town, 5 Cable expect 1

check connected { greedy implies connects[Laid] } for 4 Town, 5 Cable expect 0

check cheapest {
  greedy implies no other: set Cable | connects[other] and total[other] < total[Laid]
} for 3 Town, 4 Cable expect 0 -- case: wrap=1 exact=0
