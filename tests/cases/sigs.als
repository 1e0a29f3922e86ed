// The sig hierarchy.
abstract sig Animal {}
sig Dog, Bird extends Animal {}
lone sig Parrot extends Bird {}
abstract sig Plant {}
some sig Stone {}
sig Pet in Animal {}
sig Heavy in Dog + Stone {}
sig Alive = Animal + Plant {}
one sig Favourite in Stone {}
sig Lucky in Int {}

check { no Dog & Bird and Animal = Dog + Bird and Parrot in Bird } expect 0
check { lone Parrot and some Stone and one Favourite } expect 0
run abstractWithoutChildrenHasAtoms { some Plant } expect 1
run { some Bird - Parrot } expect 1
run subsetsOverlap { some Pet & Heavy } expect 1
run { some Heavy & Stone and some Heavy & Dog } expect 1
run { some Heavy & Bird } expect 0
check { Alive = Dog + Bird + Plant } expect 0
run { Lucky = 1 + 5 } expect 1
run {} for 0 expect 0
