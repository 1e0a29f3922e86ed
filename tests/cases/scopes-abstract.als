// How scopes are derived for an abstract sig and its children.
abstract sig Shape {}
sig Circle, Square extends Shape {}

run { #Circle = 3 } expect 1
run { #Shape = 4 } expect 0
run theSumComesFirst { #Shape = 5 } for 2 but 3 Circle, 2 Square expect 1
run { #Shape = 3 } for 6 but 1 Circle, 1 Square expect 0
run { #Square = 2 } for 3 but 1 Circle expect 1
run theOtherChildGetsTheRest { #Square = 3 } for 3 but 1 Circle expect 0
run { #Circle = 4 } for 3 but 4 Circle expect 0
run { some Square } for 3 but 4 Circle expect 0
run anExactChildRaisesItsParent { #Shape = 4 } for 3 but exactly 4 Circle expect 1
run {} for exactly 3 Shape, 1 Circle, 1 Square expect 0
run { lone Shape } for 2..2 Shape expect 0
run { lone Shape } for 2 Shape, exactly 2 Shape expect 0
run {} for 2 Circle -- case: refused
run {} for 2 Shape, 3 Shape -- case: refused
