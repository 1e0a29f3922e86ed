// Scopes below a sig that is not abstract, and with multiplicities.
sig Vehicle {}
sig Car, Van extends Vehicle {}
sig Red in Vehicle {}
abstract sig Day {}
one sig Mon, Tue, Wed, Thu extends Day {}
abstract sig Seat {}
one sig Front extends Seat {}
sig Back extends Seat {}
lone sig Spare {}
some sig Wheel {}

run noSum { #Vehicle = 4 } for 3 but 2 Car, 2 Van expect 0
run noRest { #Van = 3 } for 3 but 1 Car expect 1
run { some Vehicle - Car - Van } expect 1
check oneSigsIgnoreTheOverallNumber { #Day = 4 } for 1 expect 0
run { #Back = 2 } expect 1
run { #Back = 3 } expect 0
run { some Spare } for 3 but 0 Spare expect 0
run { #Wheel = 5 } for 5 expect 1
run namingOnlyIntKeepsTheDefault { #Wheel = 3 } for 5 Int expect 1
run {} for 3 but 2 Red -- case: refused
run {} for 3 but 2 Mon -- case: refused
run {} for 3 but 2 Spare -- case: refused
run {} for 3 but 0 Wheel -- case: refused
