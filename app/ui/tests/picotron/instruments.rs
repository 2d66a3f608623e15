//! The tree, the knobs and the envelopes.

use synth::picotron::{Contour, Envelope, Instrument, Kind, Node, Param, Relation};

use super::*;
use crate::testing::picotron_starter;

fn instrument(app: &TestEditor) -> Instrument {
    app.picotron().instruments[app.picotron().number(app.editor().document.selection().item)]
}

/// With Picotron's new instrument selected: a root and a triangle.
fn with_new_instrument() -> TestEditor {
    let mut app = TestEditor::with_picotron();
    app.click("Add instrument");
    app
}

fn tree(app: &TestEditor) -> Vec<(Kind, usize)> {
    let used = instrument(app).nodes.into_iter().filter(|node| node.kind() != Kind::Unused);
    used.map(|node| (node.kind(), node.parent())).collect()
}

#[test]
fn dragging_a_knob_changes_one_byte_in_one_step_of_undo() {
    let mut app = TestEditor::with_picotron();
    app.click("Node 1: Saw");
    app.drag("Wave", 0.0, -40.0);
    let (before, after) = (picotron_starter().image(), app.picotron().image());
    assert_eq!(
        (0..before.len()).filter(|&at| before[at] != after[at]).collect::<Vec<_>>(),
        [0x10035]
    );
    app.press(COMMAND, Key::Z);
    assert!(*app.picotron() == picotron_starter());
}

#[test]
fn nodes_are_added_rearranged_muted_and_deleted() {
    let mut app = with_new_instrument();
    app.choose("Add node", "Echo");
    app.choose("Add node", "FM modulator");
    let (root, oscillator, echo) = ((Kind::Root, 0), Kind::Oscillator, Kind::Echo);
    assert_eq!(tree(&app), [root, (oscillator, 0), (oscillator, 1), (echo, 0)]);

    let from = app.place("Node 3: Echo");
    app.drag_from(from, app.place("Node 1: Triangle") - from);
    assert_eq!(tree(&app), [root, (oscillator, 0), (oscillator, 1), (echo, 1)]);
    app.click("Move node up");
    assert_eq!(tree(&app), [root, (oscillator, 0), (echo, 1), (oscillator, 1)]);

    app.click("Mute node 1");
    assert!(instrument(&app).nodes[1].flags.has(Node::MUTED));
    app.key(Key::Space);
    assert_eq!(app.listen(0.1), 0.0);
    app.click("Node 1: Triangle");
    app.click("Delete node");
    assert_eq!(tree(&app), [root]);
}

#[test]
fn a_knob_takes_an_envelope_a_range_and_a_scale() {
    let mut app = with_new_instrument();
    let bend = |app: &TestEditor| instrument(app).nodes[0].params[3];
    let from = app.place("Envelope 2");
    app.drag_from(from, app.place("Bend") - from);
    assert_eq!(bend(&app).envelope(), Some(2));

    let knob = app.place("Bend");
    app.button(knob, PointerButton::Secondary, true);
    (1..=3).for_each(|step| {
        app.harness.event(Event::PointerMoved(knob + vec2(0.0, 15.0 * step as f32)))
    });
    app.button(knob + vec2(0.0, 45.0), PointerButton::Secondary, false);
    app.settle();
    assert!(bend(&app).start.cast_signed() < -20 && bend(&app).value == 127, "{:?}", bend(&app));

    app.click("Bend source");
    app.click("Chance");
    app.click("Scale x16");
    assert_eq!((bend(&app).envelope(), bend(&app).scale()), (None, 2));
    assert!(bend(&app).flags.has(Param::RANDOM));
}

#[test]
fn a_tune_that_multiplies_is_set_as_a_ratio() {
    let mut app = with_new_instrument();
    app.click("Tune source");
    app.click("Parent: multiply");
    app.click("Tune source");
    app.set("Times", "3");
    app.set("Over", "2");
    assert_eq!(instrument(&app).nodes[0].params[2], Param::new(0x12, Relation::Multiply));
}

#[test]
fn each_kind_of_envelope_is_edited_on_its_graph() {
    let mut app = with_new_instrument();
    let envelope = |app: &TestEditor| instrument(app).envelopes[0];
    app.drag("Decay handle", -60.0, 50.0);
    let [_, decay, sustain, ..] = envelope(&app).data;
    assert!((20..40).contains(&decay) && (60..200).contains(&sustain), "{decay} {sustain}");

    app.click("Kind: lfo");
    app.drag("Period handle", 80.0, 0.0);
    assert!(envelope(&app).data[Envelope::PERIOD] > 20);

    app.click("Kind: data");
    let plot = app.find("Steps").rect();
    app.drag_from(plot.left_top() + vec2(12.0, 2.0), plot.size() - vec2(24.0, 4.0));
    let levels = envelope(&app).data;
    assert!(levels.iter().rev().is_sorted() && (levels[0], levels[15]) == (255, 0), "{levels:?}");
    assert_eq!(envelope(&app).contour(), Contour::Data);
}
