// A scene ready to draw: marked with what changed since another, its text measured and its edges bundled into links.

import { groupBy, keyOf } from "../collections";
import { type Card, card } from "./card";
import { type Change, compare } from "./changes";
import type { Plan } from "./plan";
import type { Edge, Scene } from "./scene";
import { LABEL, textWidth } from "./text";

export interface Label {
  text: string;
  width: number;
  colour: number | undefined;
  change: Change;
}

/** All edges from one node to another, drawn as one line with a label for each. */
export interface Link {
  from: string;
  to: string;
  isTwoWay: boolean;
  isDashed: boolean;
  colour: number | undefined;
  change: Change;
  labels: Label[];
  /** Every label in full. */
  description: string;
}

export interface Picture {
  cards: Map<string, Card>;
  links: Map<string, Link>;
  implied: Map<string, number>;
}

const MAX_LABELS = 8;

/** The relations that have a reverse for each edge in each scene, and so can be drawn with two-headed arrows. */
export function symmetricRelations(plan: Plan, scenes: Scene[]): Set<string> {
  const names = new Set(plan.catalog.relations.map(({ name }) => name));
  for (const { edges } of scenes) {
    for (const { relation, from, to, via } of edges.values()) {
      if (!edges.has(keyOf(relation.name, to, from, via))) names.delete(relation.name);
    }
  }
  return names;
}

export function buildPicture(plan: Plan, scene: Scene, before: Scene | undefined, symmetric: Set<string>): Picture {
  const cards = compare(scene.nodes, before?.nodes).map(({ key, value, change }): [string, Card] => [
    key,
    card(value, change === "same" ? before?.nodes.get(key) : undefined, change),
  ]);
  const isTwoWay = (edge: Edge) => symmetric.has(edge.relation.name) && edge.from !== edge.to;
  const edges = compare(scene.edges, before?.edges).filter(({ value }) => !isTwoWay(value) || value.from < value.to);
  const bundles = groupBy(edges, ({ value }) => keyOf(value.from, value.to, String(isTwoWay(value))));
  const links = new Map<string, Link>();
  for (const [key, bundle] of bundles) {
    const labels = bundle.map(({ value, change }) => label(edgeText(value), plan.fieldColour(value.relation), change));
    const present = labels.filter(({ change }) => change !== "removed");
    const colours = new Set((present.length > 0 ? present : labels).map(({ colour }) => colour));
    const edge = bundle[0]?.value;
    if (!edge) continue;
    links.set(key, {
      from: edge.from,
      to: edge.to,
      isTwoWay: isTwoWay(edge),
      isDashed: bundle.every(({ value }) => value.relation.kind === "order"),
      colour: colours.size === 1 ? [...colours][0] : undefined,
      change: present.length === 0 ? "removed" : present.every(({ change }) => change === "added") ? "added" : "same",
      labels: shortened(labels),
      description: present.map(({ text }) => text).join(", "),
    });
  }
  return { cards: new Map(cards), links, implied: scene.implied };
}

function edgeText({ relation, via, isReduced }: Edge): string {
  const name = relation.kind === "witness" ? relation.name : relation.label;
  return `${name}${isReduced ? "⁺" : ""}${via && ` [${via}]`}`;
}

function label(text: string, colour: number | undefined, change: Change): Label {
  return { text, width: textWidth(text, LABEL) + 8, colour, change };
}

function shortened(labels: Label[]): Label[] {
  if (labels.length <= MAX_LABELS) return labels;
  const rest = labels.slice(MAX_LABELS - 1);
  const change = rest.some((left) => left.change !== "same") ? "added" : "same";
  return [...labels.slice(0, MAX_LABELS - 1), label(`and ${rest.length} more`, undefined, change)];
}
