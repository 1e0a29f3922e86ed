// Calls, macros, overloading and the goals of `run p` and `run f`.
sig Box { inside: set Box, label: lone Tag }
sig Tag {}
sig Jar { label: lone Tag }

pred isEmpty[b: one Box] { no b.inside }
pred Box.holds[other: Box] { other in this.inside }
fun contents[b: Box]: one Box { b.^inside }
fun everything: set Box { Box }
fun size[b: Box]: Int { #b.inside }
fun size[j: Jar]: Int { #j.label }
pred twoEqual[disj a, b: Box] { a = b }
pred nothing[b: some Box] { no b }
fun twoBoxes: one Box { { b: Box | #Box = 2 } }
let twice[r] = r.r
let both[p, x, y] { p[x] and p[y] }

check boundsAreNotEnforced { isEmpty[none] } expect 0
run resultsAreNotEnforced { some b: Box | #contents[b] = 2 } expect 1
check { all a, b: Box | a.holds[b] iff holds[a, b] } expect 0
check { everything.inside = Box.inside } expect 0
check { all b: Box | contents[contents[b]] in contents[b] } expect 0
run { some b: Box, j: Jar | size[b] = 2 and size[j] = 1 } expect 1
run { some Box.label and no Jar.label and some Jar } expect 1
check { twice[inside + ~inside] = (inside + ~inside).(inside + ~inside) } expect 0
check { all a, b: Box | both[isEmpty, a, b] iff no (a + b).inside } expect 0
run twoEqual expect 0
run nothing expect 0
run holds expect 1
run twoBoxes expect 0
run contents expect 1
