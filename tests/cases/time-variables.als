// What is read once and what is read anew.
sig Task {}
var sig Done in Task {}

pred growsLater[s: set Task] { no s and after some s }

run letIsReadAnew { no Done and let s = Done | after some s } expect 1
run soIsAParameter { growsLater[Done] } expect 1
run growsLater expect 0
run aVariableKeepsItsValue { no Done and some s: set Task | s = Done and after some s } expect 0
check { all t: Done | always t' = t } expect 0
run { (all t: Done | always t in Done) and eventually (some t: Done | after t not in Done) } expect 1
run { no Done and some t: Done' | t in Task } expect 1 -- case: states=2
run aWitnessForEachPosition { (always one Done) and (always Done' != Done) and always (some t: Task | t in Done) } expect 1
run { always some s: set Task | s = Done and s != Done' } expect 1 -- case: states=2
check { { t: Task | after t in Done } = Done' } expect 0
check { { t: Task | eventually t in Done } = Done } expect 1 -- case: states=2
run { no Done and always (Done in Done' and lone Done' - Done) and eventually #Done = 3 } expect 1 -- case: states=4
run { no Done and always (Done in Done' and lone Done' - Done) and eventually #Done = 3 } for 3 but 3 steps expect 0
run noLassoGrowsForever { always some Done' - Done and always Done in Done' } expect 0
