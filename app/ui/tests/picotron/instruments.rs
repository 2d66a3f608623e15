//! The tree, the knobs and the envelopes.

use synth::picotron::{Contour, Envelope, Instrument, Kind, Node, Param, Relation};

use super::*;
use crate::testing::picotron_starter;

fn instrument(desk: &Desk) -> Instrument {
    desk.picotron().instruments[desk.picotron().number(desk.editor().document.selection().item)]
}

/// With Picotron's new instrument selected: a root and a triangle.
fn with_new_instrument() -> Desk {
    let mut desk = Desk::with_picotron();
    desk.click("Add instrument");
    desk
}

fn tree(desk: &Desk) -> Vec<(Kind, usize)> {
    let used = instrument(desk).nodes.into_iter().filter(|node| node.kind() != Kind::Unused);
    used.map(|node| (node.kind(), node.parent())).collect()
}

#[test]
fn dragging_a_knob_changes_one_byte_in_one_step_of_undo() {
    let mut desk = Desk::with_picotron();
    desk.click("Node 1: Saw");
    desk.drag("Wave", 0.0, -40.0);
    let (before, after) = (picotron_starter().image(), desk.picotron().image());
    assert_eq!(
        (0..before.len()).filter(|&at| before[at] != after[at]).collect::<Vec<_>>(),
        [0x10035]
    );
    desk.press(COMMAND, Key::Z);
    assert!(*desk.picotron() == picotron_starter());
}

#[test]
fn nodes_are_added_rearranged_muted_and_deleted() {
    let mut desk = with_new_instrument();
    desk.choose("Add node", "Echo");
    desk.choose("Add node", "FM modulator");
    let (root, oscillator, echo) = ((Kind::Root, 0), Kind::Oscillator, Kind::Echo);
    assert_eq!(tree(&desk), [root, (oscillator, 0), (oscillator, 1), (echo, 0)]);

    let from = desk.place("Node 3: Echo");
    desk.drag_from(from, desk.place("Node 1: Triangle") - from);
    assert_eq!(tree(&desk), [root, (oscillator, 0), (oscillator, 1), (echo, 1)]);
    desk.click("Move node up");
    assert_eq!(tree(&desk), [root, (oscillator, 0), (echo, 1), (oscillator, 1)]);

    desk.click("Mute node 1");
    assert!(instrument(&desk).nodes[1].flags.has(Node::MUTED));
    desk.key(Key::Space);
    assert_eq!(desk.listen(0.1), 0.0);
    desk.click("Node 1: Triangle");
    desk.click("Delete node");
    assert_eq!(tree(&desk), [root]);
}

#[test]
fn a_knob_takes_an_envelope_a_range_and_a_scale() {
    let mut desk = with_new_instrument();
    let bend = |desk: &Desk| instrument(desk).nodes[0].params[3];
    let from = desk.place("Envelope 2");
    desk.drag_from(from, desk.place("Bend") - from);
    assert_eq!(bend(&desk).envelope(), Some(2));

    let knob = desk.place("Bend");
    desk.button(knob, PointerButton::Secondary, true);
    (1..=3).for_each(|step| {
        desk.harness.event(Event::PointerMoved(knob + vec2(0.0, 15.0 * step as f32)))
    });
    desk.button(knob + vec2(0.0, 45.0), PointerButton::Secondary, false);
    desk.settle();
    assert!(bend(&desk).start.cast_signed() < -20 && bend(&desk).value == 0, "{:?}", bend(&desk));

    desk.click("Bend source");
    desk.click("Chance");
    desk.click("Scale x16");
    assert_eq!((bend(&desk).envelope(), bend(&desk).scale()), (None, 2));
    assert!(bend(&desk).flags.has(Param::RANDOM));
}

#[test]
fn a_tune_that_multiplies_is_set_as_a_ratio() {
    let mut desk = with_new_instrument();
    desk.click("Tune source");
    desk.click("Parent: multiply");
    desk.click("Tune source");
    desk.set("Times", "3");
    desk.set("Over", "2");
    assert_eq!(instrument(&desk).nodes[0].params[2], Param::new(0x12, Relation::Multiply));
}

#[test]
fn each_kind_of_envelope_is_edited_on_its_graph() {
    let mut desk = with_new_instrument();
    let envelope = |desk: &Desk| instrument(desk).envelopes[0];
    desk.drag("Decay handle", -60.0, 50.0);
    let [_, decay, sustain, ..] = envelope(&desk).data;
    assert!((20..40).contains(&decay) && (60..200).contains(&sustain), "{decay} {sustain}");

    desk.click("Kind: lfo");
    desk.drag("Period handle", 80.0, 0.0);
    assert!(envelope(&desk).data[Envelope::PERIOD] > 20);

    desk.click("Kind: data");
    let plot = desk.find("Steps").rect();
    desk.drag_from(plot.left_top() + vec2(12.0, 2.0), plot.size() - vec2(24.0, 4.0));
    let levels = envelope(&desk).data;
    assert!(levels.iter().rev().is_sorted() && (levels[0], levels[15]) == (255, 0), "{levels:?}");
    assert_eq!(envelope(&desk).contour(), Contour::Data);
}
