//! The values of an instrument's knobs in one tick.

use super::{Control, Voice, hash};
use crate::picotron::{Instrument, Kind, Knob, Moment, Param, Relation, choices};

/// The limit on a knob's value. Scales multiply from parent to child, and would overflow without
/// it.
const MAX_VALUE: f32 = 16_384.0;

/// For each node, in the order of [`Kind::knobs`].
pub type Values = [[f32; 6]; Instrument::NODES];

impl Voice {
    /// Only nodes that are `active` get values. Their parents are active too, and come first.
    pub(super) fn values(
        &self,
        instrument: &Instrument,
        active: &[bool],
        control: Control,
    ) -> Values {
        let mut values = Values::default();
        for (index, node) in instrument.nodes.iter().enumerate().filter(|&(at, _)| active[at]) {
            for (slot, (knob, param)) in node.knobs().enumerate() {
                let parent = match (node.kind(), knob) {
                    (Kind::Root, _) => {
                        Some([control.volume, control.pan, control.pitch, 0.0][slot])
                    }
                    (Kind::Oscillator, _) => {
                        let shared = instrument.nodes[node.parent()].kind().knobs().len();
                        values[node.parent()][..shared].get(slot).copied()
                    }
                    (_, Knob::Resonance) => Some(values[index][0]),
                    (_, Knob::Mix) => Some(values[0][0]),
                    _ => None,
                };
                let own = param.at(knob, self.level(instrument, param, index * 8 + slot, control));
                let joined = parent.map_or(own, |parent| join(knob, param.relation(), own, parent));
                values[index][slot] = joined.clamp(-MAX_VALUE, MAX_VALUE);
            }
        }
        values
    }

    /// How many ticks the volume envelopes need to finish after the release.
    pub(super) fn ring_out(
        &self,
        instrument: &Instrument,
        active: &[bool],
        control: Control,
    ) -> u32 {
        let nodes = instrument.nodes.iter().zip(active).filter(|(_, is_active)| **is_active);
        let volumes = nodes
            .flat_map(|(node, _)| node.knobs())
            .filter(|&(knob, _)| choices::keeps_note_alive(knob));
        let ticks = volumes.filter_map(|(_, param)| {
            let envelope = instrument.envelopes.get(usize::from(param.envelope()?))?;
            Some(envelope.ring_out(self.moment(param, control)))
        });
        ticks.max().unwrap_or(0)
    }

    /// Where `param` is in its range. `salt` gives each knob a different random value.
    fn level(&self, instrument: &Instrument, param: Param, salt: usize, control: Control) -> f32 {
        match param.envelope().and_then(|number| instrument.envelopes.get(usize::from(number))) {
            Some(envelope) => envelope.level(self.moment(param, control)),
            None if param.flags.has(Param::RANDOM) => chance(self.seed, salt as u32),
            None => 1.0,
        }
    }

    fn moment(&self, param: Param, control: Control) -> Moment {
        let continues = param.flags.has(Param::CONTINUES);
        let (earlier, seed) =
            if continues { (self.earlier, self.first_seed) } else { (0, self.seed) };
        Moment {
            held: self.held.saturating_add(earlier),
            released: self.released,
            row_ticks: control.row_ticks,
            chance: chance(seed, !u32::from(param.envelope().unwrap_or(0))),
        }
    }
}

fn join(knob: Knob, relation: Relation, own: f32, parent: f32) -> f32 {
    match (relation, knob) {
        (Relation::Alone, _) | (Relation::Add, Knob::Resonance | Knob::Mix) => own,
        (Relation::Add, _) => own + parent,
        (Relation::Multiply, Knob::Tune) => parent + 12.0 * libm::log2f(own),
        (Relation::Multiply, _) => own * parent / choices::unity(knob),
    }
}

/// A pseudo-random number from 0 up to 1.
fn chance(seed: u32, salt: u32) -> f32 {
    (hash(hash(seed) ^ salt) >> 8) as f32 / (1 << 24) as f32
}
