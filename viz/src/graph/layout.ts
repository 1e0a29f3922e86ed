// Lays out each connected part of a graph, and packs the parts to fill a space of a given shape.

import { maximum } from "../collections";
import type { Direction } from "../settings";
import { foldedChain } from "./chain";
import { layers } from "./layers";
import {
  connectedParts,
  type Layout,
  type Part,
  type Point,
  type Size,
  type Sketch,
  turned,
  turnedSize,
} from "./sketch";

export interface Drawing extends Layout {
  isSideways: boolean;
}

const GAP = 24;
/** Graphs read best from the top down, so left to right must fit this much better to be chosen. */
const SIDEWAYS_GAIN = 1.2;
/** Anything that fits a space this wide is easy to read, and gains nothing by being smaller. */
const ROOMY = 900;

export function layOut(sketch: Sketch, direction: Direction, aspect: number): Drawing {
  const rank = (part: Part) => ([...part.nodes.values()].some(({ isPanel }) => isPanel) ? Infinity : part.nodes.size);
  const parts = connectedParts(sketch).sort((a, b) => Math.sign(rank(b) - rank(a)) || 0);
  const attempt = (isSideways: boolean) => ({
    ...bestPacking(
      parts.map((part) => (direction === "auto" && foldedChain(part)) || (isSideways ? sideways : layers)(part)),
      aspect,
    ),
    isSideways,
  });
  if (direction !== "auto") return attempt(direction === "right");
  const [down, right] = [attempt(false), attempt(true)];
  return Math.max(ROOMY, extent(right, aspect)) * SIDEWAYS_GAIN < extent(down, aspect) ? right : down;
}

function sideways(part: Part): Layout {
  const turnAll = <T extends Size>(items: Map<string, T>) =>
    new Map([...items].map(([id, item]) => [id, { ...item, ...turnedSize(item) }]));
  const layout = layers({ ...part, nodes: turnAll(part.nodes), links: turnAll(part.links) });
  return { ...transformed({ ...layout, boxes: turnAll(layout.boxes) }, turned), ...turnedSize(layout) };
}

function transformed(layout: Layout, move: (point: Point) => Point): Layout {
  return {
    ...layout,
    boxes: new Map([...layout.boxes].map(([id, box]) => [id, { ...box, ...move(box) }])),
    routes: new Map(
      [...layout.routes].map(([id, { points, label }]) => [id, { points: points.map(move), label: move(label) }]),
    ),
  };
}

/** The width of the smallest space of the given shape that holds something. */
function extent({ width, height }: Size, aspect: number): number {
  return Math.max(width, height * aspect);
}

function bestPacking(parts: Layout[], aspect: number): Layout {
  const widest = maximum(parts.map(({ width }) => width));
  const area = parts.reduce((sum, { width, height }) => sum + (width + GAP) * (height + GAP), 0);
  const ideal = Math.max(widest, Math.sqrt(area * aspect));
  const packings = [1, 1.1, 1.25, 1.5, 2].map((slack) => pack(parts, ideal * slack));
  const best = packings.reduce((a, b) => (extent(b, aspect) < extent(a, aspect) ? b : a));
  const whole: Layout = { boxes: new Map(), routes: new Map(), width: best.width, height: best.height };
  for (const { part, x, y } of best.placed) {
    const { boxes, routes } = transformed(part, (point) => ({ x: point.x + x, y: point.y + y }));
    for (const [id, box] of boxes) whole.boxes.set(id, box);
    for (const [id, route] of routes) whole.routes.set(id, route);
  }
  return whole;
}

/** Puts each part in turn as high, and then as far left, as it fits below the skyline of those before it. */
function pack(parts: Layout[], limit: number): Size & { placed: (Point & { part: Layout })[] } {
  let skyline = [{ start: 0, end: Number.POSITIVE_INFINITY, y: 0 }];
  const placed = parts.map((part) => {
    const span = part.width + GAP;
    const restingAt = (x: number) =>
      maximum(skyline.filter(({ start, end }) => start < x + span && end > x).map(({ y }) => y));
    const { x, y } = skyline
      .filter(({ start }) => start === 0 || start + part.width <= limit)
      .map(({ start }) => ({ x: start, y: restingAt(start) }))
      .reduce((a, b) => (b.y < a.y ? b : a));
    skyline = [
      ...skyline.filter(({ start }) => start < x),
      { start: x, end: x + span, y: y + part.height + GAP },
      ...skyline
        .filter(({ end }) => end > x + span)
        .map((step) => ({ ...step, start: Math.max(step.start, x + span) })),
    ];
    return { part, x, y };
  });
  return {
    placed,
    width: maximum(placed.map(({ part, x }) => x + part.width)),
    height: maximum(placed.map(({ part, y }) => y + part.height)),
  };
}
