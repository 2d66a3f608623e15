//! Settings for a node, an envelope or a range that is used for the first time. Picotron starts
//! with zeros, which do nothing. These are heard at once.

use synth::picotron::{Contour, Envelope, Instrument, Kind, Knob, Node, Operator, Param, Relation};

use super::{params, tree};

/// What can be added to an instrument, and the values of its first knobs.
const NODES: [(&str, Kind, Operator, &[u8]); 6] = [
    ("Oscillator", Kind::Oscillator, Operator::Add, &[]),
    ("FM modulator", Kind::Oscillator, Operator::Fm, &[16, 0, 0, 0, 0]),
    ("Ring modulator", Kind::Oscillator, Operator::Ring, &[64, 0, 7, 0, 0]),
    ("Filter", Kind::Filter, Operator::Add, &[208]),
    ("Echo", Kind::Echo, Operator::Add, &[64, 96]),
    ("Shape", Kind::Shape, Operator::Add, &[64, 192, 128]),
];

/// It falls to nothing in 0.4 s.
const ADSR: [u8; 4] = [0, 32, 0, 8];
const STEPS: [u8; 16] = [255, 219, 186, 156, 128, 103, 81, 62, 45, 32, 20, 11, 5, 1, 0, 0];
const STEP_TICKS: u8 = 4;

/// Each node that can be added, with its label.
pub fn nodes() -> impl Iterator<Item = (&'static str, Node)> {
    NODES.into_iter().map(|(label, kind, operator, values)| {
        let mut node = Node::new(kind);
        node.set_operator(operator);
        node.params.iter_mut().zip(values).for_each(|(param, &value)| param.value = value);
        if operator != Operator::Add {
            // A modulator that faded with the note would take its effect away with it.
            node.params[0] = Param::new(values[0], Relation::Alone);
        }
        (label, node)
    })
}

/// Where a new node goes: under the selected one, or else under the nearest node above that one
/// where it is heard. A modulator for the root goes on the first oscillator.
pub fn parent(instrument: &Instrument, node: &Node, selected: usize) -> Option<usize> {
    let upwards = |from: usize| {
        std::iter::successors(Some(from), |&at| (at > 0).then(|| instrument.nodes[at].parent()))
    };
    let is_modulator = |index: usize| instrument.nodes[index].operator() != Operator::Add;
    // Under a modulator, an effect would change only the modulator, and would seem to do nothing.
    let is_good = |&parent: &usize| {
        tree::fits(instrument, node, parent)
            && (node.operator() != Operator::Add || !upwards(parent).any(is_modulator))
    };
    let selected = if instrument.is_attached(selected) { selected } else { 0 };
    upwards(selected).chain(0..Instrument::NODES).find(is_good)
}

/// Gives a range to a fixed knob that has just been given an envelope, or has been made random.
pub fn set_up_range(knob: Knob, param: &mut Param) {
    // A start of zero was never set, but for a level it is the right one.
    let is_unset = param.start == 0 && !matches!(knob, Knob::Volume | Knob::Mix);
    if (is_unset || param.start == param.value) && !param.is_ratio(knob) {
        let [low, high] = params::of_knob(knob).range;
        let reach = if knob == Knob::Tune { 12.0 } else { (high - low) * 0.8 };
        let value = f32::from(param.number(knob, param.value));
        // When the envelope has fallen, the knob is back at its old value.
        let top = if value < (low + high) / 2.0 + 1.0 { value + reach } else { value - reach };
        (param.start, param.value) = (param.value, params::byte(top.clamp(low, high)));
    }
}

/// Fills the envelope of `param`, if it is still all zeros.
pub fn set_up_envelope(instrument: &mut Instrument, param: Param) {
    let number = param.envelope().map(usize::from);
    if let Some(envelope) = number.and_then(|number| instrument.envelopes.get_mut(number)) {
        set_contour(envelope, envelope.contour());
    }
}

/// The steps share their bytes with the other kinds, so they can't be kept when the kind changes.
pub fn set_contour(envelope: &mut Envelope, contour: Contour) {
    if (contour == Contour::Data) != (envelope.contour() == Contour::Data) {
        envelope.data.fill(0);
    }
    envelope.set_contour(contour);
    match contour {
        Contour::Adsr if envelope.data[..ADSR.len()] == [0; ADSR.len()] => {
            envelope.data[..ADSR.len()].copy_from_slice(&ADSR);
        }
        Contour::Data if envelope.data == [0; STEPS.len()] => {
            envelope.data = STEPS;
            envelope.speed = if envelope.speed == 0 { STEP_TICKS } else { envelope.speed };
        }
        _ => {}
    }
}
