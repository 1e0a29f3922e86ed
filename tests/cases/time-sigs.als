// Sigs and fields that vary.
var sig Message { var reply: lone Message }
var sig Urgent extends Message {}
var one sig Leader {}
sig Clock { var ticks: one Int } { ticks' != ticks }

run { some Message and after no Message and after after some Message } expect 1
run onePoolForTheTrace { some m: Message | after some n: Message - m | after some Message - m - n } for 2 expect 0
run atomsDoNotMigrate { some m: Urgent | eventually m in Message - Urgent } expect 0
check { always reply in Message -> Message } expect 0
check { always one Leader } expect 0
run { Leader' != Leader } expect 1
run { Leader' != Leader } for 3 but 1 Leader expect 0
run univIsOfTheState { some Message' - univ } expect 1
run { some m: univ | m not in Message and after m in Message } expect 0
run sigFactsHoldAlways { some c: Clock | eventually c.ticks' = c.ticks } expect 0
run { some Clock } expect 1 -- case: states=2
run { some c: Clock | always c.ticks' = plus[c.ticks, 1] } for 1 but 2 Int, 6 steps expect 0 -- case: wrap=1 exact=0
run { some c: Clock | c.ticks = 5000000000 and c.ticks' = plus[c.ticks, 1] } for 1 but 64 Int expect 1
