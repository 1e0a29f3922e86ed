open util/natural as nat

fun two: Natural { nat/inc[One] }
fun three: Natural { nat/inc[two] }

check { nat/inc[Zero] = One and nat/dec[One] = Zero and no nat/dec[Zero] } for 4 expect 0
check { nat/add[One, two] = three and no nat/add[two, two] } for 4 expect 0
check { nat/sub[three, One] = two and no nat/sub[One, two] } for 4 expect 0
check { nat/mul[One, three] = three and nat/mul[Zero, two] = Zero } for 4 expect 0 -- case: wrap=0
run { nat/div[two, One] = two and no nat/div[One, two] } for 3 expect 1
check { nat/div[Zero, Zero] = Natural } for 3 expect 0
check { nat/lt[Zero, One] and nat/gte[two, two] and nat/max[Zero + two] = two and nat/min[Natural] = Zero } for 4 expect 0
