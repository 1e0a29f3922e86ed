open util/bits

sig Dial { setting: one 2..5, marks: set -1..1 }

run { bitAnd[5, 6] = 4 and bitOr[5, 2] = 7 and bitXor[5, -1] = -6 and bitNot[5] = -6 } expect 1
run { shiftLeft[3, 2] = -4 and shiftRight[-8, 2] = -2 } expect 1 -- case: wrap=1 exact=1
run { shiftLeft[4, -2] = 1 and shiftRight[1, -1] = 2 } expect 1
run { shiftLeft[1, 5] = 0 and shiftRight[-8, 4] = 0 and shiftLeft[-8, -8] = 0 } expect 1
run { bitAnd[plus[7, 1], 1] = 0 } expect 0 -- case: wrap=1 exact=0
check { all a, b: Int | bitNot[bitAnd[a, b]] = bitOr[bitNot[a], bitNot[b]] } for 64 Int expect 0

check { 2..5 = 2 + 3 + 4 + 5 } expect 0
check { all d: Dial | d.setting > 1 and d.setting < 6 and #d.marks =< 3 } for 3 but 64 Int expect 0
run { some d: Dial | d.setting in 1000..2000000 } for 3 but 32 Int expect 0
run { some x: 1000..2000000 | rem[x, 999983] = 0 } for 3 but 32 Int expect 1
run {} for exactly 1 Dial, 32 Int expect 1 -- case: count=32
run {} for 3 but 3 Int -- case: refused
