// Wraparound, chosen by the file. Each instance here is one that `exact` does not have.
// relfind: overflow = wrap
sig Ball {}

run { 8 = -8 and 16 = 0 and -9 = 7 } expect 1 -- case: prevent=0 exact=0 warns=overflow-taints-instance warns=literal-out-of-range
run { plus[7, 1] = -8 and mul[-8, -1] = -8 and div[-8, -1] = -8 } expect 1 -- case: prevent=0 exact=0 warns=overflow-taints-instance
run { #Ball = -8 } for 8 expect 1 -- case: prevent=0 exact=0 warns=overflow-taints-instance
run { #Int = 0 and 5 + 6 < 0 } expect 1 -- case: prevent=0 exact=0 warns=overflow-taints-instance
run { div[3, 0] = -1 and div[0, 0] = 0 and div[-3, 0] = 1 and rem[5, 0] = 5 } expect 1 -- case: prevent=0 exact=0 warns=overflow-taints-instance
run { 1 << 3 = -8 and 1 << 4 = 1 and 1 << -1 = -8 } expect 1 -- case: prevent=0 exact=0 warns=overflow-taints-instance
run { 1 << 5 = 0 and 1 << 8 = 1 and -4 >> 6 = -1 } for 5 Int expect 1 -- case: prevent=0 exact=0 warns=overflow-taints-instance
run { #Ball > 7 } for 8 expect 0 -- case: prevent=0 exact=1 warns=overflow-hides-instance
run wrapsThereAndBack { minus[plus[7, 2], 3] = 6 } expect 1 -- case: prevent=0 exact=1
