// Models that several tests use. Each has exactly one instance, so no test depends on the solver's choice.

export const TOWN = `
open util/boolean
enum Size { Small, Large }
abstract sig Town { road: set Town, people: Int, motto: lone String, size: Size, walled: Bool, ferry: Boat -> Town }
one sig Ash, Elm, Oak extends Town {}
one sig Boat, Wreck {}
sig Port in Town {}
fact {
  road = Ash -> Elm + Elm -> Oak
  people = Ash -> 5 + Elm -> 2 + Oak -> 7
  motto = Ash -> "Onward"
  size = Ash -> Large + (Elm + Oak) -> Small
  walled = Oak -> True + (Ash + Elm) -> False
  ferry = Ash -> Boat -> Oak
  Port = Ash + Oak
}
pred show[last: Town] { no last.road }
run show`;

export const RELAY = `
abstract sig Runner { var hands: lone Runner, var laps: Int }
one sig A, B, C extends Runner {}
var sig Holder in Runner {}
fact {
  Holder = A and no hands and laps = Runner -> 0
  after { Holder = B and hands = A -> B }
  after always { laps = A -> 1 + (B + C) -> 0 }
  always { Holder = B implies after { Holder = C and hands = B -> C } }
  always { Holder = C implies after { Holder = B and hands = A -> B } }
}
run {} for 3 steps`;

export const TIMED = `
open util/ordering[Time]
sig Time {}
abstract sig Door { leads: Door -> Time, lit: set Time }
one sig Front, Back extends Door {}
fact {
  leads = Front -> Back -> first + Back -> Front -> last
  lit = Back -> last
}
run {} for 2`;

export const HOSTILE = "</script><b>bold</b><!--<img src=x onerror=alert(1)>&amp;";
export const HOSTILE_MODEL = `one sig Note { text: String } fact { Note.text = "${HOSTILE}" } run {}`;
