open util/graph[V]

sig V { e: set V }

check { tree[e] implies forest[e] and dag[e] and noSelfLoops[e] and weaklyConnected[e] } for 4 expect 0
check { all v: V | treeRootedAt[e, v] implies roots[e] = v and rootedAt[e, v] } for 4 expect 0
check { ring[e] implies stronglyConnected[e] and no leaves[e] } for 4 expect 0
check { (undirected[e] and weaklyConnected[e]) implies stronglyConnected[e] } for 4 expect 0
check { innerNodes[e] = V - leaves[e] } expect 0
check { no V implies ring[e] and tree[e] } expect 0
run { dag[e] and not forest[e] } for 2 expect 0
run { dag[e] and not forest[e] } for 3 expect 1
run rootedTrees { tree[e] } for exactly 5 V expect 1 -- case: count=9
run forests { forest[e] } for exactly 4 V expect 1 -- case: count=9
run rings { ring[e] } for exactly 6 V expect 1 -- case: count=1
run simpleGraphs { undirected[e] and noSelfLoops[e] } for exactly 4 V expect 1 -- case: count=11
