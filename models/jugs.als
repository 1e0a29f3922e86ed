// Measure four litres with a jug of three and a jug of five. `util/ordering` makes a sequence of the steps.

open util/ordering[Step]

sig Step { small: one 0..3, large: one 0..5 }

// Pouring ends when one jug is empty or the other is full, and spills nothing.
pred pour[s, t: Step] {
  plus[s.small, s.large] = plus[t.small, t.large]
  t.small in 0 + 3 or t.large in 0 + 5
}

pred fillOrEmpty[s, t: Step] {
  (t.small in 0 + 3 and t.large = s.large) or (t.large in 0 + 5 and t.small = s.small)
}

fact {
  first.small = 0 and first.large = 0
  all s: Step - last | pour[s, s.next] or fillOrEmpty[s, s.next]
}

pred fourLitres { last.large = 4 }

run sixMoves { fourLitres } for 7 Step, 5 Int expect 1
run fiveMoves { fourLitres } for 6 Step, 5 Int expect 0
