// Recursion is refused unless a depth is set. Past the depth a call is false, 0 or empty.
sig Link { rest: lone Link }

fact { no l: Link | l in l.^rest }

fun below[l: Link]: set Link { l.rest + below[l.rest] }
fun length[l: Link]: Int { no l implies 0 else plus[1, length[l.rest]] }
pred even[l: Link] { no l or odd[l.rest] }
pred odd[l: Link] { some l and even[l.rest] }

run { some below[Link] } -- case: refused
run unaffected { some rest } expect 1
check { all l: Link | below[l] = l.^rest } for 4 expect 0 -- case: depth=2
check { all l: Link | below[l] = l.^rest } for 4 expect 1 -- case: depth=1
check { all l: Link | length[l] = #l.*rest } for 3 expect 0 -- case: depth=2
run { some l: Link | length[l] = 3 } for 3 expect 0 -- case: depth=1
check { all l: Link | even[l] iff #l.*rest = 2 } for 3 expect 0 -- case: depth=1
run { some l: Link | even[l] } for 3 expect 0 -- case: depth=0
