// An ordered child fills the scope that it inherits.
open util/ordering[Stop]

sig Place {}
sig Stop, Depot extends Place {}

run { some Depot } for 3 expect 0
run { some Depot } for 3 but 2 Stop expect 1
check { #Stop = 4 } for 3 but 4 Stop expect 0
