// Role-based access control with a separation of duties, and the loophole that inheritance opens.

enum Permission { Order, Approve, Audit }

sig Role { grants: set Permission, inherits: set Role }
sig User { roles: some Role }

fact { no r: Role | r in r.^inherits }

fun permissions[r: set Role]: set Permission { r.*inherits.grants }

pred conflicting[p: set Permission] { Order + Approve in p }

// The policy as first written looks only at what a user's own roles grant.
pred naivePolicy { no u: User | conflicting[u.roles.grants] }

// The repair: one role for each user, and no role that gathers both permissions.
pred strictPolicy {
  all u: User | one u.roles
  no r: Role | conflicting[permissions[r]]
}

pred separated { no u: User | conflicting[permissions[u.roles]] }

check naive { naivePolicy implies separated } expect 1
check strict { strictPolicy implies separated } for 5 expect 0
run stillUseful { strictPolicy and permissions[User.roles] = Permission } expect 1
