open util/boolean

check { Bool = True + False and Not[True] = False and Not[none] = Bool and no Not[Bool] } expect 0
check { all a, b: Bool | isTrue[And[a, b]] iff (isTrue[a] and isTrue[b]) } expect 0
check { all a, b: Bool | isTrue[Or[a, b]] iff (isTrue[a] or isTrue[b]) } expect 0
check { all a, b: Bool | isFalse[Xor[a, b]] iff a = b } expect 0
check { all a, b: Bool | Nand[a, b] = Not[And[a, b]] and Nor[a, b] = Not[Or[a, b]] } expect 0
check { isTrue[none] and isFalse[none] and not isTrue[Bool] } expect 0
run { some a: Bool | Xor[a, True] = False } expect 1
