// Every kind of declaration, for the fuzzer to rearrange. depot.json holds its instances.
module depot[exactly Dock]

open util/ordering[Shift] as shifts
open util/boolean
open util/machine
open util/bits
private open util/graph[Crate]

enum Colour { Red, Green }
sig Shift {}
abstract sig Thing { label: lone String, weight: one 0..5 }
sig Crate extends Thing {
  next: lone Crate,
  disj inner, spare: set Part,
  code: disj one UInt8,
  steps_: seq Shift,
  plan: Shift -> lone Dock,
  load = #inner,
} { this not in this.^@next  some inner implies weight > 0 }
sig Part extends Thing { next: set Shift, tint: Colour, fragile: Bool }
one sig Gate { var queue: set Crate, drift: lone Int16 }
var sig Opened in Crate + Part {}

let both[p, x, y] = p[x] and p[y]
let heaviest = { c: Crate | no d: Crate | d.weight > c.weight }

fun Crate.contents: set Part { this.(inner + spare) }
fun total[cs: set Crate]: Int { sum c: cs | c.weight }
fun same[x: univ]: set x { x }
pred light[t: Thing] { t.weight =< 2 }
pred admit[c: Crate] { Gate.queue' = Gate.queue + c ; c in Opened }

fact "no loops" { dag[Crate <: next] }
assert Sane { all disj a, b: Crate | both[light, a, b] => plus[a.weight, b.weight] < 5 else some a.next or no b.plan }

run stocked { some c: Crate | some c.contents and c.label = "a\"b" and c.code = uint8[200] } for 3 but 2 Shift
run admit for 2 but exactly 2 Dock, 5 Int, 2 seq, 2..3 steps expect 1
bits: check { all c: Crate | toInt[bitAnd[c.code, uint8[3]]] = bitOr[0, toInt[rem[c.code, uint8[4]]]] } for 2
check Sane for 2 => run { always eventually no Gate.queue until once some heaviest } for 1..2 Crate, 2 Thing, 1 Shift, 1 Dock
