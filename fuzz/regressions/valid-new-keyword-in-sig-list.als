// Only the list of sig names shows that `steps` is a name.
sig Walk, steps {}
run {} for 2 Walk, 3 steps
