// relfind: overflow = exact
sig Cell { value: one Int }

run { mul[mul[7, 7], 7] = 343 } expect 1 -- case: prevent=0
run aSetHoldsALargeNumber { #(plus[7, 1] + plus[7, 2] + -8) = 3 } expect 1 -- case: wrap=0
run butIntDoesNot { plus[7, 1] in Int } expect 0 -- case: wrap=1
run norDoesAField { some c: Cell | c.value = plus[7, 1] } expect 0 -- case: wrap=1
run { (sum c: Cell | c.value) = 21 } expect 1
run { (sum c: Cell | c.value) = 22 } expect 0
run { 7 << 3 = 56 and plus[7, 7] >> 1 = 7 and div[-8, -1] = 8 } expect 1
run { plus[7, 7] >>> 1 = 7 } expect 0
run beyond128Bits { let m = fun/max, cube = mul[mul[m, m], m] | div[div[cube, m], m] = m and cube > m } for 64 Int expect 1
