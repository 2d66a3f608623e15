//! Edits the tree of an instrument's nodes. After each edit the nodes are stored in depth-first
//! order, as Picotron does, and nodes that are not attached to the tree are removed.

use synth::picotron::{Instrument, Kind, Knob, Node};

/// A node's index, and its depth in the tree.
pub type NodeAtDepth = (usize, usize);

/// The nodes in depth-first order.
pub fn outline(instrument: &Instrument) -> Vec<NodeAtDepth> {
    walk(instrument, &attached(instrument))
}

pub fn children(instrument: &Instrument, parent: usize) -> Vec<usize> {
    let is_child = |&index: &usize| index > 0 && instrument.nodes[index].parent() == parent;
    attached(instrument).into_iter().filter(is_child).collect()
}

/// The knobs that an envelope moves, each with the kind of its node.
pub fn moved_by(instrument: &Instrument, envelope: u8) -> impl Iterator<Item = (Kind, Knob)> {
    attached(instrument).into_iter().flat_map(move |index| {
        let node = instrument.nodes[index];
        let knobs = node.knobs().filter(move |(_, param)| param.envelope() == Some(envelope));
        knobs.map(move |(knob, _)| (node.kind(), knob))
    })
}

/// Whether `node` would be heard under `parent`.
pub fn fits(instrument: &Instrument, node: &Node, parent: usize) -> bool {
    instrument.is_attached(parent)
        && match instrument.nodes[parent].kind() {
            Kind::Root => !node.is_fm(),
            kind => kind == Kind::Oscillator,
        }
}

/// Puts `node` under `parent`, and returns its index. An oscillator goes ahead of the effects
/// there, so that they apply to it too.
pub fn add(instrument: &mut Instrument, parent: usize, node: Node) -> Option<usize> {
    let free = (1..Instrument::NODES).find(|&index| !instrument.is_attached(index))?;
    if !fits(instrument, &node, parent) {
        return None;
    }
    let is_effect = |&index: &usize| instrument.nodes[index].kind().is_effect();
    let first_effect = children(instrument, parent).into_iter().find(is_effect);
    let order = attached(instrument);
    instrument.nodes[free] = node;
    insert(instrument, order, free, parent, first_effect.filter(|_| !node.kind().is_effect()))
}

/// Removes a node and all the nodes under it. The root cannot be removed.
pub fn remove(instrument: &mut Instrument, index: usize) {
    let mut order = attached(instrument);
    order.retain(|&kept| kept == 0 || kept != index);
    pack(instrument, &order);
}

/// Moves a node and those under it to `parent`, ahead of the child `before` or else last.
/// Returns its new index, or none if it cannot go there.
pub fn reparent(
    instrument: &mut Instrument,
    index: usize,
    parent: usize,
    before: Option<usize>,
) -> Option<usize> {
    let mut others = attached(instrument);
    others.retain(|&other| other != index);
    let is_outside = walk(instrument, &others).iter().any(|&(other, _)| other == parent);
    let can_move = instrument.is_attached(index) && before != Some(index);
    if !(can_move && is_outside && fits(instrument, &instrument.nodes[index], parent)) {
        return None;
    }
    insert(instrument, others, index, parent, before)
}

/// Swaps a node with the sibling before or after it.
pub fn shift(instrument: &mut Instrument, index: usize, is_down: bool) -> Option<usize> {
    let parent = instrument.nodes[index].parent();
    let siblings = children(instrument, parent);
    let place = siblings.iter().position(|&sibling| sibling == index)?;
    let before = match is_down {
        true => siblings.get(place + 1).map(|_| siblings.get(place + 2))?,
        false => siblings.get(place.checked_sub(1)?),
    };
    reparent(instrument, index, parent, before.copied())
}

fn attached(instrument: &Instrument) -> Vec<usize> {
    (0..Instrument::NODES).filter(|&index| instrument.is_attached(index)).collect()
}

fn insert(
    instrument: &mut Instrument,
    mut order: Vec<usize>,
    index: usize,
    parent: usize,
    before: Option<usize>,
) -> Option<usize> {
    let place = order.iter().position(|&other| Some(other) == before).unwrap_or(order.len());
    order.insert(place, index);
    instrument.nodes[index].set_parent(parent);
    pack(instrument, &order).iter().position(|&old| old == index)
}

/// The nodes of `order` that are attached to the root, depth first. Siblings keep their order.
fn walk(instrument: &Instrument, order: &[usize]) -> Vec<NodeAtDepth> {
    let mut waiting: Vec<NodeAtDepth> = order.contains(&0).then_some((0, 0)).into_iter().collect();
    let mut found = Vec::new();
    while let Some((parent, depth)) = waiting.pop() {
        found.push((parent, depth));
        let is_child = |&&index: &&usize| index > 0 && instrument.nodes[index].parent() == parent;
        waiting.extend(order.iter().rev().filter(is_child).map(|&index| (index, depth + 1)));
    }
    found
}

/// Stores the nodes in depth-first order. Returns the index that each node had before.
fn pack(instrument: &mut Instrument, order: &[usize]) -> Vec<usize> {
    let old: Vec<_> = walk(instrument, order).into_iter().map(|(index, _)| index).collect();
    let before = std::mem::take(&mut instrument.nodes);
    for (node, &index) in instrument.nodes.iter_mut().zip(&old) {
        *node = before[index];
        node.set_parent(old.iter().position(|&other| other == node.parent()).unwrap_or(0));
    }
    old
}
