// The relational operators and constants.
sig Town { road: set Town, route: Town -> Town }
sig Boat {}
one sig P, Q, R extends Town {}

check { (P -> Q + Q -> R).(Q -> P + R -> R) = P -> P + Q -> R } expect 0
check { ~(P -> Q + Q -> Q) = Q -> P + Q -> Q } expect 0
check { ^(P -> Q + Q -> R) = P -> Q + Q -> R + P -> R } expect 0
check { all t: Town | route[t][P] = P.(t.route) and route[t, P] = route[t][P] } expect 0
check { ~(road.road) = ~road.~road } for 4 expect 0
check { ^road = road + road.^road } for 5 expect 0
check longPathsNeedClosure { ^road = road + road.road + road.road.road } for 4 expect 1
check reflexiveClosureHasAllOfIden { Boat -> Boat & iden in *road and 3 -> 3 in *road } expect 0
check { univ = Town + Boat + Int } expect 0
check { no none and no none -> Town } expect 0
run { some iden - univ -> univ } expect 0

check overrideLooksAtTheFirstAtom { (P -> P -> P + P -> Q -> Q + Q -> P -> P) ++ P -> R -> R = P -> R -> R + Q -> P -> P } expect 0
check overrideOfSetsIsUnion { P ++ Q = P + Q } expect 0
check { P <: route = P -> P.route and route :> Q = route.Q -> Q } expect 0
check { (P + Q) <: (Q + R) = Q } expect 0
check { Town - P - Q + P = Town - Q } expect 0
check intersectionBindsTighter { P + Q & R = P } expect 0

check { disj[P, Q, R] and disj[none, none] and not disj[P, Q, P + R] } expect 0
check { (some Boat implies P else Q) = P iff some Boat } expect 0
check { (some Boat implies some road else no road) iff (some Boat iff some road) } expect 0
check { { a: P + Q, b: Town | b = R } = P -> R + Q -> R } expect 0
check { { disj a, b: P + Q | some a } = P -> Q + Q -> P } expect 0
check { let both = road & ~road, isEmpty = (no road) | both = ~both and (isEmpty implies no both) } expect 0
check { lone P and one P and some P and not lone P + Q and not one none } expect 0
check {} expect 0
