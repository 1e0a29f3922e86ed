//! A layered layout in the manner of Sugiyama: break cycles, rank, order each layer, then place. It knows only boxes.
//!
//! Nodes lie in the even layers. An edge has a slot in each layer that it crosses, and one of those holds its label,
//! so that neither edges nor labels run over anything.

use std::collections::HashSet;

use petgraph::algo::{greedy_feedback_arc_set, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

const SLOT_GAP: f64 = 18.0;
const LAYER_GAP: f64 = 22.0;
const SWEEPS: usize = 12;
pub const MAX_SLOTS: usize = 100_000;

/// How far something reaches from its anchor: to the left, to the right, and half its height each way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub left: f64,
    pub right: f64,
    pub height: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Anchor {
    pub x: f64,
    pub y: f64,
    /// The height of the whole layer, which an edge crosses in a straight line.
    pub layer_height: f64,
}

/// The way of one edge between its two nodes, from top to bottom.
#[derive(Debug)]
pub struct Route {
    pub through: Vec<Anchor>,
    /// The position in `through` that holds the label.
    pub label: usize,
    pub points_up: bool,
}

#[derive(Debug)]
pub struct Layout {
    pub nodes: Vec<Anchor>,
    pub routes: Vec<Route>,
    pub width: f64,
    pub height: f64,
}

#[derive(Default)]
struct Slot {
    extent: Extent,
    layer: usize,
    /// In the layer above, and in the layer below.
    neighbours: [Vec<usize>; 2],
    anchor: Anchor,
}

/// An edge is its two distinct nodes and its label. `None` when the drawing would have over [`MAX_SLOTS`] parts.
pub fn arrange(nodes: &[Extent], edges: &[(usize, usize, Extent)]) -> Option<Layout> {
    let ranks = rank(nodes.len(), edges);
    if edges.iter().map(|&(from, to, _)| 2 * ranks[from].abs_diff(ranks[to])).sum::<usize>() > MAX_SLOTS {
        return None;
    }
    let mut slots: Vec<_> =
        nodes.iter().zip(&ranks).map(|(&extent, rank)| Slot { extent, layer: 2 * rank, ..Slot::default() }).collect();
    let chains: Vec<_> = edges.iter().map(|&(from, to, label)| add_chain(&mut slots, from, to, label)).collect();
    let layers = order(&slots);
    let (width, height) = (place_across(&mut slots, &layers), place_down(&mut slots, &layers));
    let route = |(chain, &(from, to, _)): (std::ops::Range<usize>, &(usize, usize, Extent))| Route {
        label: label_position(chain.len()),
        through: slots[chain].iter().map(|slot| slot.anchor).collect(),
        points_up: ranks[from] > ranks[to],
    };
    let routes = chains.into_iter().zip(edges).map(route).collect();
    Some(Layout { nodes: slots[..nodes.len()].iter().map(|slot| slot.anchor).collect(), routes, width, height })
}

/// A rank for each node, such that few edges point up and none is level.
fn rank(count: usize, edges: &[(usize, usize, Extent)]) -> Vec<usize> {
    let build = |ends: &mut dyn Iterator<Item = (usize, usize)>| {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(ends.map(|(from, to)| (nodes[from], nodes[to])));
        graph
    };
    let given = build(&mut edges.iter().map(|&(from, to, _)| (from, to)));
    let back: HashSet<_> = greedy_feedback_arc_set(&given).map(|edge| edge.id().index()).collect();
    let directed = |(index, &(from, to, _)): (usize, &(usize, usize, Extent))| {
        if back.contains(&index) { (to, from) } else { (from, to) }
    };
    let graph = build(&mut edges.iter().enumerate().map(directed));
    let sorted = toposort(&graph, None).expect("reversing the edges that go against an order leaves no cycle");

    let mut ranks = vec![0; count];
    for &node in &sorted {
        for next in graph.neighbors(node) {
            ranks[next.index()] = ranks[next.index()].max(ranks[node.index()] + 1);
        }
    }
    // A node with more edges down than up shortens them by sinking as far as it can.
    let pulls_down =
        |node: NodeIndex| graph.neighbors(node).count() > graph.neighbors_directed(node, petgraph::Incoming).count();
    for &node in sorted.iter().rev().filter(|&&node| pulls_down(node)) {
        ranks[node.index()] = graph.neighbors(node).map(|next| ranks[next.index()] - 1).min().unwrap_or(0);
    }
    ranks
}

/// Near the middle of a chain, and in a layer without nodes.
fn label_position(chain_length: usize) -> usize {
    chain_length / 4 * 2
}

fn add_chain(slots: &mut Vec<Slot>, from: usize, to: usize, label: Extent) -> std::ops::Range<usize> {
    let (top, bottom) = if slots[from].layer < slots[to].layer { (from, to) } else { (to, from) };
    let first = slots.len();
    let layers = slots[top].layer + 1..slots[bottom].layer;
    slots.extend(layers.map(|layer| Slot { layer, ..Slot::default() }));
    let chain = first..slots.len();
    slots[first + label_position(chain.len())].extent = label;
    let path: Vec<_> = [top].into_iter().chain(chain.clone()).chain([bottom]).collect();
    for pair in path.windows(2) {
        slots[pair[0]].neighbours[1].push(pair[1]);
        slots[pair[1]].neighbours[0].push(pair[0]);
    }
    chain
}

/// The slots of each layer from left to right: the order with the fewest crossings that the barycentre method meets.
fn order(slots: &[Slot]) -> Vec<Vec<usize>> {
    let mut layers = vec![Vec::new(); slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0)];
    let mut places = vec![0.0; slots.len()];
    // Starting depth first keeps each connected part together, and draws a tree without crossings.
    let mut is_seen = vec![false; slots.len()];
    let mut stack: Vec<_> = (0..slots.len()).rev().collect();
    while let Some(index) = stack.pop() {
        if !std::mem::replace(&mut is_seen[index], true) {
            places[index] = layers[slots[index].layer].len() as f64;
            layers[slots[index].layer].push(index);
            stack.extend(slots[index].neighbours.iter().flat_map(|side| side.iter().rev()));
        }
    }
    let mut best = (crossings(slots, &layers, &places), layers.clone());
    for sweep in 0..2 * SWEEPS {
        for layer in sweep_order(layers.len(), sweep) {
            let key = |index: usize| mean(slots[index].neighbours[sweep % 2].iter().map(|&other| places[other]));
            // A slot with nothing to follow keeps its place.
            let mut movable: Vec<_> = layers[layer].iter().filter_map(|&index| Some((key(index)?, index))).collect();
            movable.sort_by(|a, b| a.0.total_cmp(&b.0));
            let seats = layers[layer].iter_mut().filter(|index| !slots[**index].neighbours[sweep % 2].is_empty());
            seats.zip(movable).for_each(|(seat, (_, index))| *seat = index);
            layers[layer].iter().enumerate().for_each(|(place, &index)| places[index] = place as f64);
        }
        let count = crossings(slots, &layers, &places);
        if count < best.0 {
            best = (count, layers.clone());
        }
    }
    best.1
}

/// Down on even sweeps, up on odd ones.
fn sweep_order(layers: usize, sweep: usize) -> impl Iterator<Item = usize> {
    (0..layers).map(move |layer| if sweep.is_multiple_of(2) { layer } else { layers - 1 - layer })
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| sum / count)
}

fn crossings(slots: &[Slot], layers: &[Vec<usize>], places: &[f64]) -> usize {
    let mut count = 0;
    for layer in layers {
        let mut ends: Vec<f64> = Vec::new();
        for &index in layer {
            let own = || slots[index].neighbours[1].iter().map(|&below| places[below]);
            count += own().map(|place| ends.len() - ends.partition_point(|&end| end <= place)).sum::<usize>();
            own().for_each(|place| ends.insert(ends.partition_point(|&end| end <= place), place));
        }
    }
    count
}

/// Moves each slot towards its neighbours as far as the layer's order lets it, and returns the width.
fn place_across(slots: &mut [Slot], layers: &[Vec<usize>]) -> f64 {
    for sweep in 0..4 * SWEEPS {
        for layer in sweep_order(layers.len(), sweep).map(|layer| &layers[layer]) {
            let wish = |slot: &Slot| mean(slot.neighbours.iter().flatten().map(|&other| slots[other].anchor.x));
            let wishes: Vec<_> =
                layer.iter().map(|&index| wish(&slots[index]).unwrap_or(slots[index].anchor.x)).collect();
            let extents: Vec<_> = layer.iter().map(|&index| slots[index].extent).collect();
            layer.iter().zip(spread(&wishes, &extents)).for_each(|(&index, x)| slots[index].anchor.x = x);
        }
    }
    let left = slots.iter().map(|slot| slot.anchor.x - slot.extent.left).fold(f64::INFINITY, f64::min);
    slots.iter_mut().for_each(|slot| slot.anchor.x -= left);
    slots.iter().map(|slot| slot.anchor.x + slot.extent.right).fold(0.0, f64::max)
}

/// The positions nearest to the wishes at which nothing overlaps, by pooling adjacent violators.
fn spread(wishes: &[f64], extents: &[Extent]) -> Vec<f64> {
    let mut offsets = vec![0.0];
    for pair in extents.windows(2) {
        offsets.push(offsets[offsets.len() - 1] + pair[0].right + SLOT_GAP + pair[1].left);
    }
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for (wish, offset) in wishes.iter().zip(&offsets) {
        let (mut sum, mut size) = (wish - offset, 1);
        while let Some(before) = pools.pop_if(|before| before.0 / before.1 as f64 > sum / size as f64) {
            (sum, size) = (sum + before.0, size + before.1);
        }
        pools.push((sum, size));
    }
    let shifts = pools.into_iter().flat_map(|(sum, size)| std::iter::repeat_n(sum / size as f64, size));
    shifts.zip(offsets).map(|(shift, offset)| shift + offset).collect()
}

/// Stacks the layers, further apart where edges run far sideways, and returns the height.
fn place_down(slots: &mut [Slot], layers: &[Vec<usize>]) -> f64 {
    let (mut top, mut bottom) = (0.0, 0.0);
    for layer in layers {
        let layer_height = layer.iter().map(|&index| slots[index].extent.height).fold(0.0, f64::max);
        let mut sideways: f64 = 0.0;
        for &index in layer {
            slots[index].anchor = Anchor { y: top + layer_height / 2.0, layer_height, ..slots[index].anchor };
            let reach = |&below: &usize| (slots[below].anchor.x - slots[index].anchor.x).abs();
            sideways = slots[index].neighbours[1].iter().map(reach).fold(sideways, f64::max);
        }
        bottom = top + layer_height;
        top = bottom + (sideways / 6.0).clamp(LAYER_GAP, 5.0 * LAYER_GAP);
    }
    bottom
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_overlaps_in_random_graphs() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..60 {
            let count = random.usize(2..12);
            let mut extent = || Extent { left: random.f64() * 50.0, right: random.f64() * 50.0, height: 20.0 };
            let (nodes, label): (Vec<_>, _) = ((0..count).map(|_| extent()).collect(), extent());
            let edges = (0..random.usize(0..20)).map(|_| (random.usize(0..count), random.usize(0..count), label));
            let edges: Vec<_> = edges.filter(|(from, to, _)| from != to).collect();
            let layout = arrange(&nodes, &edges).unwrap();
            let labels = layout.routes.iter().map(|route| (route.through[route.label], label));
            let boxes: Vec<_> = layout.nodes.iter().copied().zip(nodes).chain(labels).collect();
            for (index, (a, a_extent)) in boxes.iter().enumerate() {
                assert!(a.x - a_extent.left > -0.01 && a.x + a_extent.right < layout.width + 0.01);
                for (b, b_extent) in &boxes[..index] {
                    let is_beside =
                        a.x + a_extent.right <= b.x - b_extent.left || b.x + b_extent.right <= a.x - a_extent.left;
                    assert!(is_beside || (a.y - b.y).abs() >= 20.0, "{a:?} overlaps {b:?}");
                }
            }
        }
    }

    #[test]
    fn a_drawing_too_large_to_read_is_refused() {
        let edges: Vec<_> = (0..80).flat_map(|to| (0..to).map(move |from| (from, to, Extent::default()))).collect();
        assert!(arrange(&[Extent::default(); 80], &edges).is_none());
    }
}
