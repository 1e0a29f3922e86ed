// Shapes of directed graphs over all the atoms of a sig.
module util/graph[node]

open util/relation as rel

pred undirected[r: node -> node] { symmetric[r] }
pred noSelfLoops[r: node -> node] { irreflexive[r] }

pred rootedAt[r: node -> node, n: node] { node in n + n.^r }
pred stronglyConnected[r: node -> node] { all n: node | rootedAt[r, n] }
pred weaklyConnected[r: node -> node] { stronglyConnected[r + ~r] }
pred ring[r: node -> node] { function[r, node] and stronglyConnected[r] }

pred dag[r: node -> node] { acyclic[r, node] }
pred forest[r: node -> node] { dag[r] and injective[r, node] }
pred tree[r: node -> node] { forest[r] and lone n: node | no r.n }
pred treeRootedAt[r: node -> node, n: node] { forest[r] and rootedAt[r, n] }

fun roots[r: node -> node]: set node { node - node.^r }
fun leaves[r: node -> node]: set node { node - ^r.node }
fun innerNodes[r: node -> node]: set node { node - leaves[r] }
