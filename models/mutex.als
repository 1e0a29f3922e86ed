// A lock that processes wait for, in time: it is safe, but it is not fair.

sig Process {}
var sig Waiting, Holding in Process {}

pred request[p: Process] { p not in Waiting + Holding and Waiting' = Waiting + p and Holding' = Holding }
pred acquire[p: Process] { p in Waiting and no Holding and Waiting' = Waiting - p and Holding' = p }
pred release[p: Process] { p in Holding and no Holding' and Waiting' = Waiting }

fact {
  no Waiting + Holding
  always some p: Process | request[p] or acquire[p] or release[p]
}

run everyoneGetsATurn { all p: Process | always eventually p in Holding } for exactly 2 Process expect 1

check exclusion { always lone Holding } for 3 but 8 steps expect 0

check askedFirst { always all p: Holding | once request[p] } for 3 but 8 steps expect 0

// False: in the loop of the counterexample, one process takes the lock again and again.
check noStarvation { always all p: Waiting | eventually p in Holding } for 3 but 8 steps expect 1
