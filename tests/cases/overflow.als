// The polarity rules of `prevent`, and the warnings of the audit. `expect` is for `prevent`.
sig Tank { level: one Int }
sig Marked in Int {}

check neverACounterexample { all a, b: Int | a > 0 and b > 0 implies plus[a, b] > a } expect 0 -- case: wrap=1 exact=0
run neverAWitness { some x: Int | plus[x, 1] < x } expect 0 -- case: wrap=1 exact=0
run aUniversalSkips { all x: Int | plus[x, 1] > x } expect 1 -- case: wrap=0 exact=1
run aSkipCanHideAFalsehood { all x: Int | plus[x, 1] =< 7 } expect 1 -- case: wrap=1 exact=0 warns=overflow-taints-instance
run aGuardKeepsTheBlame { Marked = 6 and all x: Int | x in Marked implies mul[x, 2] < 0 } expect 1 -- case: exact=0 warns=overflow-taints-instance
run onlyBareIntIsBlamed { Marked = 6 and all x: Marked | mul[x, 2] > 0 } expect 0 -- case: wrap=0 exact=1 warns=overflow-hides-instance
run atomsAreNotBlamed { Tank.level = 7 and all t: Tank | plus[t.level, 1] != 0 } expect 0 -- case: wrap=1 exact=1 warns=overflow-hides-instance
run theInnermostIsBlamed { all x: Int | some y: Int | y = 7 and plus[x, y] != 0 or x = -7 } expect 0 -- case: wrap=1 exact=1 warns=overflow-hides-instance
run theInnermostSkips { some y: Int | y = 7 and all x: Int | x = -7 or plus[x, y] != 0 } expect 1 -- case: wrap=1 exact=1
run failBeatsSkip { all x: Int | plus[x, 1] != plus[7, 1] or x != 7 } expect 0 -- case: wrap=0 exact=0
run letIsSubstituted { all x: Int | let y = plus[x, 1] | y > x } expect 1 -- case: wrap=0 exact=1
run aComprehensionLeavesItOut { { x: Int | plus[x, 2] > 6 } = 5 } expect 1 -- case: wrap=1 exact=0 warns=overflow-taints-instance
run onlyTheChosenBranch { (some Tank implies 1 else mul[4, 4]) = 1 } expect 1 -- case: wrap=1 exact=1
run onlyTheTotal { Marked = 7 + 6 + -8 and sum[Marked] = 5 } expect 1 -- case: wrap=1 exact=1
run anUndefinedBound { all x: plus[7, 1] & Marked | x = x } expect 0 -- case: wrap=1 exact=1 warns=overflow-hides-instance
run { rem[-8, -1] = 0 } expect 1 -- case: wrap=1 exact=1
run { div[1, 0] = div[1, 0] } expect 0 -- case: wrap=1 exact=0
run { 1 << 4 != 0 } expect 0 -- case: wrap=1 exact=0

check excludedMiddle { plus[4, 5] = plus[6, 3] } expect 0 -- case: wrap=0 exact=0
check { plus[4, 5] != plus[6, 3] } expect 0 -- case: wrap=1 exact=1 warns=overflow-hides-instance
check aLiteralTooLarge { #Tank > 9 } expect 0 -- case: exact=1 warns=overflow-hides-instance warns=literal-out-of-range
check aCountTooLarge { #Tank =< 7 } for 8 expect 0 -- case: wrap=0 exact=1 warns=overflow-hides-instance
check enoughBits { #Tank =< 7 } for 8 but 5 Int expect 1
