open util/time

sig Token {}
one sig Pile { held: dynamicSet[Token] }

pred take[t, u: Time] { u = t.next and one Pile.held.t - Pile.held.u and Pile.held.u in Pile.held.t }
pred isLeft[t: Time] { some Pile.held.t }

run { then[take, take, first, last] } for 3 expect 1
run { then[take, take, first, last] } for 3 but 1 Token expect 0
check { all t: Time | while[isLeft, take, first, t] implies no Pile.held.t } for 4 expect 0
run { #Pile.held.first = 3 and while3[isLeft, take, first, last] } for 4 expect 1
run { #Pile.held.first = 3 and some t: Time | while2[isLeft, take, first, t] } for 4 expect 0
