// Six queens on a six by six board, none attacking another. Try `--instances all`: there are four solutions.

sig Queen { row, column: one 1..6 }

fun distance[a, b: Int]: Int { a > b implies minus[a, b] else minus[b, a] }

pred attacks[p, q: Queen] {
  p.row = q.row or p.column = q.column or distance[p.row, q.row] = distance[p.column, q.column]
}

pred peaceful { no disj p, q: Queen | attacks[p, q] }

run peaceful for exactly 6 Queen expect 1

// With a queen in a corner there is none.
run cornered { peaceful and some q: Queen | q.row = 1 and q.column = 1 } for exactly 6 Queen expect 0
