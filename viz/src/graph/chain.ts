// Folds a long chain of nodes into rows that run to and fro. In layers it would be one thin line.

import { groupBy, maximum } from "../collections";
import type { Box, Layout, Part, Route } from "./sketch";

const MIN_NODES = 14;
const LINK_ROOM = 44;
const ASPECT = 1.6;

/** `undefined` unless the part is a long chain and nothing else. */
export function foldedChain({ nodes, links }: Part): Layout | undefined {
  if (nodes.size < MIN_NODES || links.size !== nodes.size - 1) return undefined;
  const next = new Map([...links.values()].map(({ from, to }) => [from, to]));
  const entered = groupBy(links.values(), ({ to }) => to);
  if (next.size < links.size || entered.size < links.size) return undefined;

  const largest = (side: "width" | "height") =>
    maximum([...nodes.values()].map((size) => size[side])) + maximum([...links.values()].map((size) => size[side]));
  const cell = { width: largest("width") + LINK_ROOM, height: largest("height") + LINK_ROOM };
  const columns = Math.ceil(Math.sqrt((nodes.size * cell.height * ASPECT) / cell.width));
  const boxes = new Map<string, Box>();
  for (let id = [...nodes.keys()].find((node) => !entered.has(node)); id !== undefined; id = next.get(id)) {
    const [row, along] = [Math.floor(boxes.size / columns), boxes.size % columns];
    const column = row % 2 === 0 ? along : columns - 1 - along;
    const { width, height } = nodes.get(id) ?? cell;
    boxes.set(id, { x: (column + 0.5) * cell.width, y: (row + 0.5) * cell.height, width, height });
  }
  const routes = new Map<string, Route>();
  for (const [id, link] of links) {
    const [from, to] = [boxes.get(link.from), boxes.get(link.to)];
    if (from && to) routes.set(id, straight(from, to));
  }
  return { boxes, routes, width: columns * cell.width, height: Math.ceil(nodes.size / columns) * cell.height };
}

/** Between two boxes in the same row or column. */
function straight(from: Box, to: Box): Route {
  const [across, down] = [Math.sign(to.x - from.x), Math.sign(to.y - from.y)];
  const start = { x: from.x + (across * from.width) / 2, y: from.y + (down * from.height) / 2 };
  const end = { x: to.x - (across * to.width) / 2, y: to.y - (down * to.height) / 2 };
  return { points: [start, end], label: { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 } };
}
