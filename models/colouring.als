// Graph colouring, with quantifiers over relations. "No colouring exists" is a statement about all of them.

enum Colour { Red, Green, Blue }

sig Vertex { adjacent: set Vertex }

fact Simple { adjacent = ~adjacent and no iden & adjacent }

pred colourable[palette: set Colour] {
  some paint: Vertex -> one palette | no adjacent & paint.~paint
}

pred hasTriangle { some iden & adjacent.adjacent.adjacent }

// The smallest graph that needs three colours and has no triangle is a ring of five.
run oddRing { not colourable[Red + Green] and not hasTriangle } for 5 Vertex expect 1
run noSmallerOne { not colourable[Red + Green] and not hasTriangle } for 4 Vertex expect 0

check threeColoursForThree { colourable[Colour] } for 3 Vertex expect 0
