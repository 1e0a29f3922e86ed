// How sigs and fields are shown, and what is projected over, until the user says otherwise.

import { isLiteral, type Sig, type Tuple } from "../document";
import type { FieldMode, SigMode } from "../settings";
import type { Catalog, Relation } from "./catalog";

const TIME_LIKE = /(time|state|tick|step|snapshot|moment|instant)s?$/i;

/** `projected` is the default projection. */
export function defaultSigMode(catalog: Catalog, sig: Sig, projected: Set<string>): SigMode {
  if (catalog.isHelper(sig)) return "hidden";
  const top = catalog.lineage(sig).at(-1) ?? sig;
  if (sig.kind === "subset" || isLinkedToItself(catalog, top) || hasSubsets(catalog, top)) return "shown";
  const isText = isConstant(catalog, top) || (isBare(catalog, top) && hasStructure(catalog, projected));
  return isText ? "text" : "shown";
}

/** Enums, booleans and the like, and their members. */
export function isConstant(catalog: Catalog, sig: Sig): boolean {
  const top = catalog.lineage(sig).at(-1) ?? sig;
  return top.enum || isEnumeration(catalog, top) || (top.library && top.kind === "top" && !hasFields(catalog, top));
}

/** A sig such as `Name`, whose atoms have nothing but their identity. */
function isBare(catalog: Catalog, sig: Sig): boolean {
  return !hasFields(catalog, sig) && !catalog.model.sigs.some(({ parents }) => parents.includes(sig.name));
}

/** Whether there would still be edges to draw if constants and bare sigs were written as text. */
function hasStructure(catalog: Catalog, projected: Set<string>): boolean {
  const isNode = (name: string) => {
    const top = catalog.lineage(catalog.sigs.get(name)).at(-1);
    return top && !projected.has(top.name) && !isBare(catalog, top) && !isConstant(catalog, top);
  };
  return catalog.model.fields.some(({ types, meta }) => !meta && types.some((type) => type.filter(isNode).length > 1));
}

/** Whether the sig's atoms need nodes to wear badges. */
function hasSubsets(catalog: Catalog, sig: Sig): boolean {
  const parents = catalog.model.sigs.flatMap(({ kind, parents }) => (kind === "subset" ? parents : []));
  return parents.some((parent) => catalog.lineage(catalog.sigs.get(parent)).includes(sig));
}

function hasFields(catalog: Catalog, sig: Sig): boolean {
  return catalog.model.fields.some((field) => field.sig === sig.name);
}

/** An enum written by hand: an abstract sig divided into `one` sigs, with no fields anywhere. */
function isEnumeration(catalog: Catalog, sig: Sig): boolean {
  const children = catalog.childrenOf(sig.name);
  if (hasFields(catalog, sig)) return false;
  if (children.length === 0) return sig.multiplicity === "one" && sig.kind === "extends";
  return sig.abstract && children.every((child) => isEnumeration(catalog, child));
}

/** Whether a field relates the sig's atoms to each other, so that they are a graph's nodes and not mere values. */
function isLinkedToItself(catalog: Catalog, sig: Sig): boolean {
  const isOfSig = (name: string) => catalog.lineage(catalog.sigs.get(name)).includes(sig);
  const shown = new Set(catalog.relations.flatMap(({ name, isHelper }) => (isHelper ? [] : name)));
  const types = catalog.model.fields.flatMap(({ name, types }) => (shown.has(name) ? types : []));
  return !sig.library && types.some((type) => type.filter(isOfSig).length > 1);
}

export function defaultFieldMode(catalog: Catalog, relation: Relation): FieldMode {
  if (relation.isHelper) return "hidden";
  if (relation.kind !== "order") return "reduced";
  // Atoms are numbered along their order, so its edges help only to line up nodes that nothing else links.
  const owner = catalog.sigs.get(relation.owner ?? "");
  return owner && hasFields(catalog, owner) && !isLinkedToItself(catalog, owner) ? "edges" : "hidden";
}

function fieldTuples(catalog: Catalog): Tuple[] {
  return catalog.relations.flatMap(({ kind, isHelper, states }) =>
    kind === "field" && !isHelper ? states.flat() : [],
  );
}

/** How the fields use a sig's atoms. */
interface Usage {
  tuples: Tuple[];
  /** The tuples with three columns or more. */
  wide: Tuple[];
  isAlwaysFirst: boolean;
  isAlwaysLast: boolean;
  isEverTwice: boolean;
}

function usageOf(atoms: Set<string>, all: Tuple[]): Usage {
  const has = (value: string) => atoms.has(value);
  const tuples = all.filter((tuple) => tuple.some(has));
  return {
    tuples,
    wide: tuples.filter((tuple) => tuple.length > 2),
    isAlwaysFirst: tuples.every((tuple) => !tuple.slice(1).some(has)),
    isAlwaysLast: tuples.every((tuple) => !tuple.slice(0, -1).some(has)),
    isEverTwice: tuples.some((tuple) => tuple.filter(has).length > 1),
  };
}

/** The top-level sigs to project over: every lone container of relations, and the best one that stands for time. */
export function defaultProjection(catalog: Catalog): Set<string> {
  const all = fieldTuples(catalog);
  const projected = new Set<string>();
  let best = { name: "", score: 0 };
  for (const sig of catalog.childrenOf(undefined)) {
    const atoms = new Set(catalog.atomsOf(sig.name));
    const usage = usageOf(atoms, all);
    // Projecting would hide a tuple that holds two of the sig's atoms.
    if (catalog.isHelper(sig) || usage.tuples.length === 0 || usage.isEverTwice) continue;
    if (atoms.size === 1 && usage.isAlwaysFirst && usage.wide.some((tuple) => linksAtoms(catalog, tuple))) {
      projected.add(sig.name);
    } else if (catalog.instance.states.length === 1 && !sig.enum && !isEnumeration(catalog, sig)) {
      const score = timeScore(catalog, sig, usage);
      if (score > best.score) best = { name: sig.name, score };
    }
  }
  return best.score > 0 ? projected.add(best.name) : projected;
}

/** Whether a tuple is still an edge without its first column. */
function linksAtoms(catalog: Catalog, tuple: Tuple): boolean {
  return tuple.slice(1).filter((value) => !isLiteral(value) && catalog.sigOf(value)).length > 1;
}

/** How surely each atom of a sig stands for one state of the world. 0 is not at all. */
function timeScore(catalog: Catalog, sig: Sig, usage: Usage): number {
  const isIndex = usage.wide.length > 0 && (usage.isAlwaysFirst || usage.isAlwaysLast);
  const isNamedSo = TIME_LIKE.test(sig.name);
  if (catalog.isOrdered(sig.name)) {
    if (isNamedSo && (usage.wide.length > 0 || usage.isAlwaysFirst)) return 4;
    if (isIndex && usage.isAlwaysFirst) return 3;
  }
  if (isIndex && isNamedSo) return 2;
  const top = (atom: string | undefined) => catalog.lineage(catalog.sigOf(atom ?? "")).at(-1);
  const holdsGraph = usage.wide.some(([, from, to]) => top(from) !== undefined && top(from) === top(to));
  return usage.isAlwaysFirst && holdsGraph ? 1 : 0;
}
