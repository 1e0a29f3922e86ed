// The layered layout of one connected part, by dagre.

import { Graph, layout } from "@dagrejs/dagre";
import { groupBy } from "../collections";
import type { Box, Part, Point, Size, SketchLink } from "./sketch";

export interface Route {
  /** The bends between the two nodes. */
  bends: Point[];
  label: Point;
}

export interface Layout extends Size {
  boxes: Map<string, Box>;
  /** A link without one is drawn as a plain arc. */
  routes: Map<string, Route>;
}

/** How far a node's link to itself reaches out of its right side. */
export const LOOP_REACH = 26;
/** dagre's time grows steeply with the layers that links cross. Past this many, only a tree of links is routed. */
const MAX_CROSSED_LAYERS = 1200;

export function layers(part: Part, direction: "TB" | "LR"): Layout {
  const links = [...part.links].filter(([, { from, to }]) => from !== to);
  const tree = links.filter(([id]) => part.tree.has(id));
  if (links.length > tree.length && crossedLayers(part) <= MAX_CROSSED_LAYERS) {
    try {
      return withDagre(part, links, direction);
    } catch {
      // dagre gives up on some bundles of parallel links. A tree has none.
    }
  }
  return withDagre(part, tree, direction);
}

/** An estimate, from layers by the longest path once the links that close a cycle are left out. */
function crossedLayers({ nodes, links }: Part): number {
  const outgoing = groupBy(links.values(), ({ from }) => from);
  const heights = new Map<string, number>();
  const height = (node: string): number => {
    if (!heights.has(node)) {
      heights.set(node, -1);
      heights.set(node, Math.max(0, ...(outgoing.get(node) ?? []).map(({ to }) => height(to) + 1)));
    }
    return heights.get(node) ?? 0;
  };
  for (const node of nodes.keys()) height(node);
  return [...links.values()].reduce((sum, { from, to }) => sum + Math.abs(height(from) - height(to)), 0);
}

function withDagre(part: Part, links: [string, SketchLink][], rankdir: "TB" | "LR"): Layout {
  const graph = new Graph({ multigraph: true });
  const [nodesep, ranksep] = rankdir === "TB" ? [24, 44] : [18, 48];
  graph.setGraph({ rankdir, nodesep, ranksep, edgesep: 12, acyclicer: "greedy" });
  const loops = new Map(
    [...part.links.values()].filter(({ from, to }) => from === to).map((loop) => [loop.from, loop]),
  );
  for (const [id, { width, height }] of part.nodes) {
    const loop = loops.get(id);
    graph.setNode(id, {
      width: width + (loop ? LOOP_REACH + loop.width : 0),
      height: Math.max(height, loop?.height ?? 0),
    });
  }
  for (const [id, { from, to, width, height }] of links) graph.setEdge(from, to, { width, height, labelpos: "c" }, id);
  layout(graph, { useDynamic: false });

  const boxes = new Map<string, Box>();
  for (const [id, { width, height }] of part.nodes) {
    const room = graph.node(id);
    boxes.set(id, { x: room.x - (room.width - width) / 2, y: room.y, width, height });
  }
  const routes = new Map<string, Route>();
  for (const [id, { from, to }] of links) {
    const { points, x, y } = graph.edge(from, to, id);
    routes.set(id, { bends: points.slice(1, -1), label: { x, y } });
  }
  const { width, height } = graph.graph();
  const bends = [...routes.values()].flatMap((route) => route.bends);
  if (![...boxes.values(), ...bends].every(({ x, y }) => Number.isFinite(x + y))) throw new Error("the layout failed");
  return { boxes, routes, width, height };
}
