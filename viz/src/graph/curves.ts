// The geometry of a link: its curve, its arrowheads and the place of its labels.

import { curveBasis, line } from "d3-shape";
import { maximum } from "../collections";
import { type Layout, LOOP_REACH, type Route } from "./layers";
import type { Link } from "./picture";
import type { Box, Point } from "./sketch";

/** How far the user has dragged each node. */
export type Offsets = Map<string, Point>;

export interface Curve {
  path: string;
  heads: string;
  label: Point;
}

const ORIGIN: Point = { x: 0, y: 0 };
const HEAD_LENGTH = 9;
const HEAD_HALF_WIDTH = 4;

const spline = line<Point>()
  .x(({ x }) => x)
  .y(({ y }) => y)
  .curve(curveBasis);

export function boxOf(id: string, layout: Layout, offsets: Offsets): Box {
  const box = layout.boxes.get(id) ?? { ...ORIGIN, width: 0, height: 0 };
  return { ...box, ...sum(box, offsets.get(id) ?? ORIGIN) };
}

export function curveOf(id: string, link: Link, layout: Layout, offsets: Offsets): Curve {
  const [from, to] = [boxOf(link.from, layout, offsets), boxOf(link.to, layout, offsets)];
  if (link.from === link.to) return loop(from, maximum(link.labels.map(({ width }) => width)));
  // A dragged node has left its layer, so the bends that led there would only make a detour.
  const isDragged = offsets.has(link.from) || offsets.has(link.to);
  const { bends, label } = (!isDragged && layout.routes.get(id)) || arc(from, to, link.isTwoWay);
  const [second, last] = [bends[0] ?? to, bends.at(-1) ?? from];
  const [start, end] = [border(from, second), border(to, last)];
  const points = [link.isTwoWay ? towards(start, second) : start, ...bends, towards(end, last)];
  const heads = head(end, last) + (link.isTwoWay ? head(start, second) : "");
  return { path: spline(points) ?? "", heads, label: onCurve(label, points) };
}

/** A B-spline passes beside its bends, so a label at a bend moves to where the curve really is. */
function onCurve(label: Point, points: Point[]): Point {
  const index = points.findIndex(({ x, y }) => Math.hypot(x - label.x, y - label.y) < 0.5);
  const [before, after] = [points[index - 1], points[index + 1]];
  if (!before || !after) return label;
  const onSpline = { x: (before.x + 4 * label.x + after.x) / 6, y: (before.y + 4 * label.y + after.y) / 6 };
  // It may not stray far from the room that the layout kept for it.
  const within = (value: number, middle: number) => Math.max(middle - 6, Math.min(middle + 6, value));
  return { x: within(onSpline.x, label.x), y: within(onSpline.y, label.y) };
}

/** One-way links bend to their left, so that opposite ones keep apart. */
function arc(from: Box, to: Box, isStraight: boolean): Route {
  const [start, end] = [border(from, to), border(to, from)];
  const along = unit(from, to);
  const bend = isStraight ? 0 : 24;
  const middle = { x: (start.x + end.x) / 2 + along.y * bend, y: (start.y + end.y) / 2 - along.x * bend };
  return { bends: [middle], label: middle };
}

function loop(box: Box, labelWidth: number): Curve {
  const side = box.x + box.width / 2;
  const turn = { x: side + LOOP_REACH, y: box.y + 16 };
  const end = { x: side, y: box.y + 6 };
  const points = [{ x: side, y: box.y - 6 }, { x: turn.x, y: box.y - 16 }, turn, towards(end, turn)];
  const label = { x: turn.x + labelWidth / 2, y: box.y };
  return { path: spline(points) ?? "", heads: head(end, turn), label };
}

/** Where the line from a box's middle to a point leaves the box. */
function border(box: Box, target: Point): Point {
  const { x, y } = unit(box, target);
  const reach = Math.min(box.width / 2 / Math.abs(x), box.height / 2 / Math.abs(y)) + 1;
  return { x: box.x + x * reach, y: box.y + y * reach };
}

function head(tip: Point, behind: Point): string {
  const base = towards(tip, behind);
  const { x, y } = unit(tip, behind);
  const corner = (side: number) => `${(base.x - y * side).toFixed(1)},${(base.y + x * side).toFixed(1)}`;
  return `M${tip.x.toFixed(1)},${tip.y.toFixed(1)}L${corner(HEAD_HALF_WIDTH)}L${corner(-HEAD_HALF_WIDTH)}Z`;
}

/** One arrowhead's length from a point towards another. */
function towards(from: Point, to: Point): Point {
  const { x, y } = unit(from, to);
  return { x: from.x + x * HEAD_LENGTH, y: from.y + y * HEAD_LENGTH };
}

function unit(from: Point, to: Point): Point {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  return length === 0 ? { x: 1, y: 0 } : { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

export function sum(a: Point, b: Point): Point {
  return { x: a.x + b.x, y: a.y + b.y };
}
