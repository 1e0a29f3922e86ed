// The scopes of Int and seq.
sig Item {}
one sig List { items: seq Item }

check { fun/max = 7 and fun/min = -8 } for 6 expect 0
check { fun/max = 31 } for 6 Int expect 0
check { Int = 0 + -1 } for 1 Int expect 0
run { #List.items = 4 } expect 1
run { #List.items = 4 } for 3 expect 0
run { #List.items = 6 } for 2 but 6 seq expect 1
check cutDownToTheLargestInteger { seq/Int = 0 + 1 + 2 } for 5 but 3 Int expect 0
check indexesHaveNoGaps { some List.items[2] implies one List.items[0] and one List.items[1] } expect 0
check { no Int and no seq/Int and no fun/next } for 0 Int expect 0
run numbersOutliveTheirAtoms { #Item = 2 } for 0 Int expect 1
run { some 1 } for 0 Int expect 0
run {} for 8 seq -- case: refused
