// util/ordering and enums.
open util/ordering[Floor] as floors
open util/ordering[Guest] as guests

sig Floor {}
sig Guest {}
one sig Early, Late extends Guest {}
enum Size { Small, Medium, Large }

check theScopeIsExact { #Floor = 3 } expect 0
run {} for 3 but 0 Floor expect 0
check { Floor = floors/first.*(floors/next) and no floors/last.(floors/next) and floors/prev = ~(floors/next) } for 5 expect 0
check { all f: Floor | floors/nexts[f] + floors/prevs[f] = Floor - f } for 5 expect 0
check { all a, b: Floor | floors/lt[a, b] iff not floors/gte[a, b] } for 4 expect 0
check { all a, b: Floor | floors/gt[a, b] iff not floors/lte[a, b] } for 4 expect 0
check { all a, b: Floor | floors/larger[a, b] = floors/max[a + b] and floors/smaller[a, b] = floors/min[a + b] } expect 0
check { no floors/max[none] and floors/lt[none, floors/first] and not floors/lt[floors/first, none] } expect 0
check { floors/first = floors/last } for 3 but 1 Floor expect 0
run { guests/lt[Early, Late] } expect 1
run { guests/lt[Late, Early] } expect 1
run { guests/first not in Early + Late } expect 1
check anEnumKeepsItsWrittenOrder { Small.next = Medium and Medium.next = Large and no Large.next } expect 0
check eachOrderAddsAnAtom { #(univ - Int - Floor - Guest - Size) = 3 } expect 0
run {} for 3 but 2 Size -- case: refused
