open util/ordering[Rung] as rungs

sig Rung {}

check { add[2, 3] = 5 and sub[2, 3] = -1 and mul[-2, 3] = -6 and negate[4] = -4 } expect 0
check { div[-7, 2] = -3 and rem[-7, 2] = -1 and rem[7, -2] = 1 } expect 0
check { signum[-5] = -1 and signum[0] = 0 and signum[1 + 2] = 1 } expect 0
check { eq[1 + 2, 3] and integer/lt[1, 2] and integer/lte[2, 2] and integer/gt[2, -2] and integer/gte[2, 2] } expect 0
check { pos[1] and neg[-1] and nonpos[0] and nonneg[0] and zero[0] and not zero[1 - 1] } expect 0
check { integer/larger[1 + 2, 2] = 3 and integer/smaller[-1, 2] = -1 } expect 0
check { integer/max[1 + 5 + -3] = 5 and integer/min[1 + 5 + -3] = -3 and no integer/max[1 - 1] } expect 0
check { 3.(integer/next) = 4 and no 7.(integer/next) and no (-8).(integer/prev) } expect 0
check { integer/nexts[5] = 6 + 7 and integer/prevs[-6 + -7] = -7 + -8 } expect 0
check { elem2int[rungs/last, rungs/next] = 2 and int2elem[0, rungs/next, Rung] = rungs/first } expect 0
run { add[2, 3] = 5 and div[-7, 2] = -3 and signum[-5] = -1 and integer/max[1 + 5] = 5 } expect 1
