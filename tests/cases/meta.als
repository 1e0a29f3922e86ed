// Meta atoms.
sig Tool { piece: set Tool }
sig Saw extends Tool { blade: lone Tool }

check { Tool$.value = Tool and Saw$blade.value = blade } expect 0
check { Tool$.fields = Tool$piece and Tool$.subfields = Tool$piece + Saw$blade } expect 0
check { Saw$.parent = Tool$ and no Tool$.parent } expect 0
check { sig$ = Tool$ + Saw$ and #field$ = 2 } expect 0
check { (all f: Tool$.subfields | no f.value) iff no piece + blade } expect 0
