// Routes links so that none passes behind a node or a label: a link runs straight through each layer, and moves
// sideways only in the gaps between layers.

import { entry, groupBy, maximum } from "../collections";
import type { Box, Layout, Point, Route } from "./sketch";

/** A link with one bend in each layer that it crosses. */
export interface Track {
  id: string;
  from: string;
  to: string;
  bends: Point[];
  label: Box;
}

/** Things with the same `y` are in the same layer. */
export interface Placement {
  boxes: Map<string, Box>;
  /** The space kept for each node, its loop included. */
  rooms: Box[];
  tracks: Track[];
}

interface Band {
  top: number;
  bottom: number;
}

/** The straight run beside a node that an arrowhead needs. */
const STUB = 9;
const MIN_GAP = 10;
const MAX_GAP = 90;
/** A gap grows by this much of the longest sideways move in it, or crossings would be too flat to follow. */
const STEEPNESS = 0.16;
const PORT_SPACING = 12;
const CORNER = 10;

export function routed(placement: Placement): Layout {
  const { boxes, rooms, tracks } = placement;
  const bands = spreadLayers(placement);
  const bandOf = ({ y }: Point) => bands.get(y) ?? { top: y, bottom: y };
  const middle = (point: Point) => (bandOf(point).top + bandOf(point).bottom) / 2;
  const ports = choosePorts(placement);
  const routes = new Map<string, Route>();
  for (const track of tracks) {
    const [from, to] = [boxes.get(track.from), boxes.get(track.to)];
    if (!from || !to) continue;
    const sign = Math.sign(to.y - from.y);
    const through = (x: number, { top, bottom }: Band) =>
      (sign > 0 ? [top, bottom] : [bottom, top]).map((y) => ({ x, y }));
    const [start = from.x, end = to.x] = ports.get(track) ?? [];
    const points = [
      { x: start, y: middle(from) + (sign * from.height) / 2 },
      ...through(start, bandOf(from)).slice(1),
      ...track.bends.flatMap((bend) => through(bend.x, bandOf(bend))),
      ...through(end, bandOf(to)).slice(0, 1),
      { x: end, y: middle(to) - (sign * to.height) / 2 },
    ];
    routes.set(track.id, { points, label: { x: track.label.x, y: middle(track.label) } });
  }
  const bends = tracks.flatMap((track) => track.bends);
  const sides = [...rooms, ...tracks.map(({ label }) => label)].map(({ x, width }) => x + width / 2);
  return {
    boxes: new Map([...boxes].map(([id, box]) => [id, { ...box, y: middle(box) }])),
    routes,
    width: maximum([...sides, ...bends.map(({ x }) => x)]),
    height: maximum([...bands.values()].map(({ bottom }) => bottom)) - STUB,
  };
}

/** The new extent of each layer, by its old `y`. */
function spreadLayers({ boxes, rooms, tracks }: Placement): Map<number, Band> {
  const heights = new Map<number, number>();
  const moves = new Map<number, number>();
  const raise = (map: Map<number, number>, y: number, value: number) => map.set(y, Math.max(map.get(y) ?? 0, value));
  for (const { y, height } of rooms) raise(heights, y, height + 2 * STUB);
  for (const { from, to, bends, label } of tracks) {
    raise(heights, label.y, label.height);
    const points = [boxes.get(from) ?? [], ...bends, boxes.get(to) ?? []].flat();
    for (const [index, point] of points.entries()) {
      const next = points[index + 1] ?? point;
      raise(heights, point.y, 0);
      raise(moves, Math.min(point.y, next.y), Math.abs(next.x - point.x));
    }
  }
  const bands = new Map<number, Band>();
  let top = -STUB;
  for (const [y, height] of [...heights].sort(([a], [b]) => a - b)) {
    bands.set(y, { top, bottom: top + height });
    top += height + Math.min(MAX_GAP, MIN_GAP + STEEPNESS * (moves.get(y) ?? 0));
  }
  return bands;
}

/** Where each track leaves its first node and enters its last: apart from the others, and in the order of their bends. */
function choosePorts({ boxes, tracks }: Placement): Map<Track, number[]> {
  const ends = tracks.flatMap((track) => [
    { track, end: 0, node: track.from, bend: track.bends[0] ?? track.label },
    { track, end: 1, node: track.to, bend: track.bends.at(-1) ?? track.label },
  ]);
  const ports = new Map<Track, number[]>();
  for (const side of groupBy(ends, ({ node, bend }) => `${bend.y} ${node}`).values()) {
    const box = boxes.get(side[0]?.node ?? "");
    if (!box) continue;
    const reach = box.width / 2 - CORNER;
    const spacing = Math.min(PORT_SPACING, (2 * reach) / side.length);
    let least = box.x - reach;
    for (const [index, { track, end, bend }] of side.sort((a, b) => a.bend.x - b.bend.x).entries()) {
      const most = box.x + reach - spacing * (side.length - 1 - index);
      const x = Math.min(most, Math.max(least, bend.x));
      entry(ports, track, () => [])[end] = x;
      least = x + spacing;
    }
  }
  return ports;
}
