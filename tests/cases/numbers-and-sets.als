// Where integers are sets and where they are numbers.
sig Bag { weight: lone Int }

check { 1 + 1 = 1 and 3 - 1 = 3 and no 3 - 3 and 1 + 2 != 3 } expect 0
run { 1 + 2 >= 3 and 1 + 2 =< 3 and plus[1 + 2, 1] = 4 and int[1 + 2] = 3 } expect 1
run { #3 = 1 and Int[1 + 2] = 1 + 2 and sum[Bag - Bag] = 0 } expect 1
run anEmptySetIsZeroButNotEqualToIt { some b: Bag | no b.weight and b.weight != 0 and b.weight >= 0 and b.weight =< 0 } expect 1
run repeatsCollapse { Bag.weight = 2 and sum[Bag.weight] = 2 and (sum b: Bag | b.weight) = 6 } expect 1
run { (sum disj a, b: Bag | 1) = 6 } expect 1
run { 0-8 = -8 and 0-7 = 0 } expect 1
run { 1 << 2 = 4 and -8 >> 1 = -4 and -1 >>> 1 = 7 } expect 1
run { 2 fun/mul 3 fun/sub 1 = 5 and 7 fun/div 2 = 3 and 7 fun/rem 2 = 1 } expect 1
