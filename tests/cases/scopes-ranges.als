// Ranges of scopes, and chains of commands.
sig Coin {}

pred twoCoins { #Coin = 2 }
pred impossible { Coin != Coin }
assert fewCoins { #Coin < 4 }

check fewCoins for 1..3 Coin expect 0
check fewCoins for 1..4 Coin expect 1
check { #Coin != 4 } for exactly 1..6:2 Coin expect 0
check { #Coin != 5 } for exactly 1..6:2 Coin expect 1
run twoCoins for 1..3 Coin expect 0
run twoCoins for 2..3 Coin expect 1
check fewCoins for 3 => check fewCoins for 2 expect 0
check fewCoins for 4 => check fewCoins for 2 expect 1
run impossible => run twoCoins expect 0
