// Meta atoms, macros as arguments and the less common operators.
open util/time
open util/natural as nat
open util/seqrel[Cell] as rel

sig Cell { value: dynamic[Natural], link: Cell -> Cell }
sig Marked = Cell {}
one sig Order { head: set Cell, succ: Cell -> Cell }

pred tick[t, u: Time] { u = t.next }
pred busy[t: Time] { some Cell.(Cell <: value).t }

fact { pred/totalOrder[Cell, Order.head, Order.succ] }
run { while2[busy, tick, time/first, time/last] and some f: Cell$.subfields | no f.value }
run { let s = rel/firstIdx -> Cell, n = #s | n << 1 >>> 0x01 != -0b1 fun/mul fun/max or disj[s, rel/rest[s]] }
check { (Cell <: link :> Marked) ++ link in Cell some -> lone (Cell -> Cell) iff ~(Order.succ) & iden = *(Order.succ) }
