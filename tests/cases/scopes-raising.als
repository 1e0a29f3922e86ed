// `one` children raise their parent, through a sig in between too. `some` children do not.
sig Staff {}
sig Manager extends Staff {}
one sig Ann, Bob extends Manager {}
one sig Cem, Dee extends Staff {}
sig Team {}
some sig North, South extends Team {}

run { #Staff = 4 } expect 1
run noSpareAtom { some Staff - Ann - Bob - Cem - Dee } expect 0
run evenAWrittenNumber {} for 3 but exactly 1 Staff expect 1
run { #Manager = 3 } for 5 expect 1
run {} for 1 expect 0
