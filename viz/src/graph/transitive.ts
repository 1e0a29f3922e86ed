// Thins a transitive relation to a few pairs whose closure is the relation again.

import { entry } from "../collections";

export type Pair = [string, string];

/** Thinning fewer pairs than this would save less than it costs to explain. */
const WORTHWHILE = 3;

/** `undefined` if the relation is not transitive, or if it is about as small already. */
export function reduce(pairs: Pair[]): Pair[] | undefined {
  const successors = new Map<string, Set<string>>();
  for (const [from, to] of pairs) entry(successors, from, () => new Set()).add(to);
  const after = (atom: string) => [...(successors.get(atom) ?? [])];
  const has = (from: string, to: string) => successors.get(from)?.has(to) ?? false;
  if (!pairs.every(([from, middle]) => after(middle).every((to) => has(from, to)))) return undefined;

  // Atoms that reach each other form a class. It is drawn as a two-way chain, and its first atom stands for it.
  const leaders = new Map<string, string>();
  const kept: Pair[] = [];
  for (const atom of successors.keys()) {
    if (leaders.has(atom)) continue;
    const others = after(atom).filter((other) => other !== atom && has(other, atom));
    let previous = atom;
    for (const member of others) {
      kept.push([previous, member], [member, previous]);
      leaders.set(member, atom);
      previous = member;
    }
    if (others.length === 0 && has(atom, atom)) kept.push([atom, atom]);
  }
  for (const from of successors.keys()) {
    if (leaders.has(from)) continue;
    const later = after(from).filter((to) => to !== from && !leaders.has(to));
    for (const to of later) {
      if (!later.some((middle) => middle !== to && has(middle, to))) kept.push([from, to]);
    }
  }
  return pairs.length - kept.length >= WORTHWHILE ? kept : undefined;
}
