// An editor's undo history as a bounded stack, with `seq`.

sig Edit {}
sig History { edits: seq Edit }

pred record[h, later: History, e: Edit] { later.edits = h.edits.add[e] }
pred undo[h, later: History] { not h.edits.isEmpty and later.edits = h.edits.butlast }

pred isFull[h: History] { no h.edits.afterLastIdx }

// False: a full history drops the new edit, so undo takes back an older one.
check undoRestores {
  all a, b, c: History, e: Edit | record[a, b, e] and undo[b, c] implies c.edits = a.edits
} for 3 but 3 seq expect 1

check undoRestoresUnlessFull {
  all a, b, c: History, e: Edit | not isFull[a] and record[a, b, e] and undo[b, c] implies c.edits = a.edits
} for 3 but 3 seq expect 0
