// A rumour spreads through a network, one link at a time. Whether it reaches everyone depends on fairness.

sig Node { peers: set Node }
one sig Source in Node {}
var sig Informed in Node {}

fact { Node in Source.*peers }

pred tell[n: Node] { n in Informed.peers - Informed and Informed' = Informed + n }
pred idle { Informed' = Informed }

fact {
  Informed = Source
  always (idle or some n: Node | tell[n])
}

// A node that can be told is not passed over forever.
pred fair { all n: Node | (eventually always n in Informed.peers - Informed) implies always eventually tell[n] }

run spreads { eventually Informed = Node } for exactly 4 Node expect 1 -- case: states=4

check neverForgets { always all n: Node | (once n in Informed) implies n in Informed } for 4 but 6 steps expect 0

// False: the network may idle forever.
check reachesAll { eventually Informed = Node } for 4 but 6 steps expect 1

check reachesAllIfFair { fair implies eventually Informed = Node } for 4 but 6 steps expect 0
