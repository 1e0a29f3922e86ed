// Quantifiers over sets in places where the Alloy Analyzer refuses them.
sig Job { blocks: set Job }

pred closed[s: set Job] { s.blocks in s }

run { all s: set Job | lone s } for exactly 1 Job expect 1
run { all s: set Job | lone s } for exactly 2 Job expect 0
run { no Job or some s: some Job | s != Job and closed[s] } for exactly 3 Job expect 1
run { all a, b: Job | some s: set Job | a in s and (b in s implies a = b) and closed[s] } for exactly 3 Job expect 1
run irreducibleButDisconnected { (all s: some Job | closed[s] implies s = Job) and Job -> Job not in *blocks } for 4 expect 0
check closureIsLeast { all j: Job | some s: set Job | j in s and closed[s] and s = j.*blocks } for 3 expect 0
run noRanking { no rank: Job one -> one Job | no rank & blocks } for exactly 3 Job expect 1
run smallestCover { some s: set Job | #s = 2 and Job in s.*blocks and no t: lone Job | Job in t.*blocks } for 4 expect 1
