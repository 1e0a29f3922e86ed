// One transfer between accounts with 64-bit balances. Every command also makes sense at a smaller `--int-bits`.

sig Account { opening, closing: one Int }

one sig Transfer { payer, payee: one Account, amount: one Int }

fact { all a: Account | a.opening >= 0 }

pred posted {
  let t = Transfer {
    t.payer != t.payee
    t.payer.opening = plus[t.payer.closing, t.amount]
    t.payee.closing = plus[t.payee.opening, t.amount]
    all a: Account - t.payer - t.payee | a.closing = a.opening
  }
}

pred covered { Transfer.amount =< Transfer.payer.opening }

pred solvent { all a: Account | a.closing >= 0 }

// Only addition and comparison. With `--overflow wrap`, a large credit turns the payee's balance negative.
check staysSolvent {
  posted and covered and Transfer.amount > 0 implies solvent
} for 3 but 64 Int expect 0 -- case: wrap=1 bits=4,8,16,32

// False: a negative amount passes the test for cover, and drains the payee.
check coverSuffices { posted and covered implies solvent } for 3 but 64 Int expect 1 -- case: bits=4,8,16,32

run fillsAnAccount {
  posted and covered and Transfer.amount > 0 and Transfer.payee.closing = fun/max
} for 3 but 64 Int expect 1 -- case: bits=4,8,16,32
