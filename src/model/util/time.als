// Time as an ordered sig, with macros that compose steps. It has nothing to do with var or steps.
module util/time

open util/ordering[Time]

sig Time {}

let dynamic[x] = x one -> Time
let dynamicSet[x] = x -> Time

let then[p, q, t, u] = some between: Time | p[t, between] and q[between, u]

let while0[c, p, t, u] = not c[t] and t = u
let while1[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while0[c, p, v, u]
let while2[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while1[c, p, v, u]
let while3[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while2[c, p, v, u]
let while4[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while3[c, p, v, u]
let while5[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while4[c, p, v, u]
let while6[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while5[c, p, v, u]
let while7[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while6[c, p, v, u]
let while8[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while7[c, p, v, u]
let while9[c, p, t, u] = some v: Time | (c[t] implies p[t, v] else v = t) and while8[c, p, v, u]
let while = while3
