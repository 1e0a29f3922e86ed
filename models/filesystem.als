// A file system as a tree of named entries. A good first model: sigs, fields, facts, closure, run and check.

sig Name {}

abstract sig Object {}
sig File extends Object {}
sig Dir extends Object { entries: Name -> lone Object }
one sig Root extends Dir {}

fun children: Dir -> Object { { d: Dir, o: Object | o in d.entries[Name] } }

fact Tree {
  Object in Root.*children
  no children.Root
  // Files may have hard links. Directories may not.
  all d: Dir - Root | one entries.d
}

run nested { some Root.children.children } for 4 expect 1

check noCycles { no d: Dir | d in d.^children } for 5 expect 0

// False: the counterexample is a hard link.
check oneParent { all o: Object - Root | one children.o } for 4 expect 1
