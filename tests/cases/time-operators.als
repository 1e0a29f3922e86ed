// The temporal operators, on a lamp that is off, on, off, on and so on.
one sig Lamp {}
var sig Lit in Lamp {}

pred on { some Lit }
pred off { no Lit }

fact { off and always Lit' = Lamp - Lit }

run {} expect 1 -- case: states=2 count=1
run {} for 1 steps expect 0
run {} for exactly 5 steps expect 1 -- case: states=5
run {} for 3..6 steps expect 1 -- case: states=3
check { after on and after after off and Lit'' = Lit and (#Lit)' = 1 } expect 0
check { off ; on ; off } expect 0
check { (off ; on) ; on } expect 0
check { always eventually on and not eventually always on } expect 0
check { off until on } expect 0
check { on until off } expect 0
run untilNeedsItsGoal { (on or off) until (on and off) } expect 0
check releasesDoesNot { (on and off) releases (on or off) } expect 0
run releasesIncludesTheLastPosition { on releases off } expect 0
run { before (on or off) } expect 0
check { not before off and not before on and after before off } expect 0
run thePastGrowsOnLaterLaps { eventually (off and once on) } for 2 steps expect 1
run { eventually (off and before before before on) } for 2 steps expect 1
check { historically off and after not historically off } expect 0
check { after always (on implies (on since off)) } expect 0
check { (on triggered off) and not after (on triggered off) and after (on triggered on) } expect 0
run { eventually (once (on and once (off and once on)) and off) } for 2 steps expect 1
check { always (off implies before on) } expect 1
