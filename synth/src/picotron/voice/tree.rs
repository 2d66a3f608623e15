//! One tick of an instrument's nodes, from the leaves to the root.

use super::echo::Owner;
use super::knobs::Values;
use super::oscillator::OscillatorParams;
use super::{Signal, Stereo, TickContext, Voice};
use crate::picotron::choices::{self, limit};
use crate::picotron::{Instrument, Kind, Operator, SPAN, TICK, Tap, measured};

/// Far above hearing, and low enough that a step through the wavetable stays finite.
const MAX_PITCH: f32 = 255.0;

pub struct Tree<'a, 'd> {
    pub voice: &'a mut Voice,
    pub context: &'a mut TickContext<'d>,
    pub instrument: &'a Instrument,
    pub active: [bool; Instrument::NODES],
    pub values: Values,
    /// Whether the oscillators sound.
    pub is_open: bool,
    /// Set when an echo is still sounding.
    pub is_ringing: bool,
}

impl Tree<'_, '_> {
    /// `out` must be all zeros.
    pub fn render(&mut self, out: &mut Stereo) {
        let is_wide = self.instrument.flags.has(Instrument::WIDE);
        let sides = &mut out[..if is_wide { 2 } else { 1 }];
        for child in self.children(0) {
            let signal = &mut [0.0; SPAN];
            self.sound(child, signal);
            let pan = if is_wide { choices::pan_levels(self.values[child][1]) } else { [1.0; 2] };
            for (side, mix) in sides.iter_mut().enumerate() {
                self.apply(child, side, signal, pan[side], mix);
            }
        }
        self.tap(0, &out[0]);
        if !is_wide {
            let mono = out[0];
            let pan = choices::pan_levels(self.values[0][1]);
            *out = pan.map(|level| mono.map(|sample| sample * level));
        }
    }

    /// If the node is an oscillator, renders it and its children into `out`, which must be all
    /// zeros.
    fn sound(&mut self, index: usize, out: &mut Signal) {
        let node = &self.instrument.nodes[index];
        if node.kind() != Kind::Oscillator {
            return;
        }
        self.apply_children(index, true, out);
        let [volume, _, tune, bend, wave, phase] = self.values[index];
        let params = OscillatorParams {
            table: self.instrument.table(node.wavetable()),
            hertz: measured::hertz((tune + bend / 256.0).min(MAX_PITCH)),
            wave,
            phase: phase / 256.0,
            level: if self.is_open { volume / 64.0 } else { 0.0 },
        };
        self.voice.oscillators[index].run(&params, out);
        self.apply_children(index, false, out);
        self.tap(index, out);
    }

    fn apply_children(&mut self, parent: usize, modulators: bool, mix: &mut Signal) {
        for child in self.children(parent) {
            if self.instrument.nodes[child].is_fm() == modulators {
                let signal = &mut [0.0; SPAN];
                self.sound(child, signal);
                self.apply(child, 0, signal, 1.0, mix);
            }
        }
    }

    /// Applies the node to `mix`, which is its parent's signal. Only oscillators have a `signal`.
    fn apply(&mut self, index: usize, side: usize, signal: &Signal, level: f32, mix: &mut Signal) {
        let (node, [first, second, third, fourth, ..]) =
            (&self.instrument.nodes[index], self.values[index]);
        let pairs = mix.iter_mut().zip(signal);
        match (node.kind(), node.operator()) {
            (Kind::Filter, _) => self.voice.filters[index][side].run(first, second, third, mix),
            (Kind::Echo, _) => {
                let TickContext { channel, lines, echo_memory, .. } = self.context;
                let instrument = self.voice.instrument;
                let owner = Owner { channel: *channel, instrument, node: index, side };
                self.is_ringing |= lines.run(echo_memory, owner, [first, second], mix);
            }
            (Kind::Shape, _) => {
                let shape = choices::shaper(first, second, third);
                mix.iter_mut().for_each(|sample| *sample = shape(*sample) * fourth / 64.0);
            }
            (_, Operator::Ring) => {
                pairs.for_each(|(sample, by)| *sample *= by * choices::RING_GAIN)
            }
            (_, Operator::Add | Operator::Fm) => pairs.for_each(|(sum, add)| *sum += add * level),
        }
        // An FM signal is not limited. It is never heard directly, and a limit would reduce the
        // modulation depth.
        if !node.is_fm() {
            mix.iter_mut().for_each(|sample| *sample = limit(*sample));
        }
        if node.kind().is_effect() && side == 0 {
            self.tap(index, mix);
        }
    }

    fn children(&self, parent: usize) -> impl Iterator<Item = usize> + use<> {
        let is_child: [bool; Instrument::NODES] = core::array::from_fn(|index| {
            index > 0 && self.active[index] && self.instrument.nodes[index].parent() == parent
        });
        (0..Instrument::NODES).filter(move |&index| is_child[index])
    }

    fn tap(&mut self, node: usize, signal: &Signal) {
        (self.context.tap)(Tap { channel: self.context.channel, node, samples: &signal[..TICK] });
    }
}
