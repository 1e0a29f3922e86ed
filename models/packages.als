// Choosing package versions. Each `Release` needs, of some packages, one of the releases that it accepts.

sig Package {}
sig Release { package: one Package, accepts: set Release }
sig Installed in Release {}

fact { all r: Release | r.package not in r.accepts.package }

pred isSatisfied[r: Release, chosen: set Release] { r.accepts.package in (r.accepts & chosen).package }

pred isConsistent[chosen: set Release] {
  all p: Package | lone package.p & chosen
  all r: chosen | isSatisfied[r, chosen]
}

pred installable[r: Release] { some chosen: set Release | r in chosen and isConsistent[chosen] }

run install { isConsistent[Installed] and some Installed.accepts.accepts } for 4 expect 1

// A release that cannot be installed, although each one that it accepts can.
run conflict { some r: Release | not installable[r] and all d: r.accepts | installable[d] } for 3 but 4 Release expect 1

check leavesInstall { all r: Release | no r.accepts implies installable[r] } for 4 expect 0
