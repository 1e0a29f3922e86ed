// `String` holds the literals that a command reaches.
sig Person { name: String }

pred isAda[p: Person] { p.name = "Ada" }
pred unused { some Person.name & "Grace" }

run noLiteralNoPerson { some Person } expect 0
run isAda expect 1
check { (some p: Person | isAda[p]) implies one String } expect 0
check { "a" != "A" and "a" = "a" and String = "a" + "A" } expect 0
check { "say \"hi\"" != "say hi" and #String = 2 } expect 0
run { #Person.name = 3 } for 3 but exactly 3 String expect 1
check { "x" + "y" = String } for 3 but exactly 1 String expect 0
check { "x" in univ and "x" -> "x" in iden } expect 0
run {} for 3 but 2 String -- case: refused
