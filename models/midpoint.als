// The midpoint of a binary search, with 32-bit integers that wrap as they do in Java.

open util/machine

pred isRange[low, high: Int32] { int32[0] =< low and low =< high }
pred isInside[mid, low, high: Int32] { low =< mid and mid =< high }

fun naive[low, high: Int32]: Int32 { div[plus[low, high], int32[2]] }
fun byDistance[low, high: Int32]: Int32 { plus[low, shiftRight[minus[high, low], uint32[1]]] }
fun unsigned[low, high: Int32]: Int32 { int32[shiftRight[uint32[plus[low, high]], uint32[1]]] }

// False: the sum of two large indexes is negative.
check naiveIsInside { all low, high: Int32 | isRange[low, high] implies isInside[naive[low, high], low, high] } expect 1

check byDistanceIsInside {
  all low, high: Int32 | isRange[low, high] implies isInside[byDistance[low, high], low, high]
} expect 0

check unsignedIsInside {
  all low, high: Int32 | isRange[low, high] implies isInside[unsigned[low, high], low, high]
} expect 0

// On `Int` a sum that overflows is no counterexample. Try `--overflow wrap`.
check naiveOnInt {
  all low, high: Int | 0 =< low and low =< high implies low =< div[plus[low, high], 2]
} for 32 Int expect 0 -- case: wrap=1
