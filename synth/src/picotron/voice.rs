//! An instrument sounding on a channel.

mod echo;
mod filter;
mod knobs;
mod oscillator;
mod tree;

pub use echo::{ECHO_LINE, Lines};
use filter::Filter;
use oscillator::Oscillator;
use tree::Tree;

use super::{Instrument, SPAN, Tap, choices, measured};

/// The samples of one tick, and those that overlap the next tick.
type Signal = [f32; SPAN];

/// The left side, and the right.
type Stereo = [Signal; 2];

/// Less than half of the smallest step of the 16-bit output.
const INAUDIBLE: f32 = 1.5e-5;

/// The values that a channel gives its voice for one tick. The root node's knobs use them as their
/// parent values.
#[derive(Clone, Copy)]
pub struct Control {
    pub volume: f32,
    pub pan: f32,
    pub pitch: f32,
    pub row_ticks: u32,
}

/// What the voices share during a tick.
pub struct TickContext<'a> {
    pub channel: usize,

    pub nodes_left: usize,
    pub lines: &'a mut Lines,
    pub echo_memory: &'a mut [i16],
    pub tap: &'a mut dyn FnMut(Tap),
}

#[derive(Default)]
pub struct Voice {
    pub instrument: u8,
    /// How many ticks the note has been held. It stops counting at the release.
    held: u32,
    /// Ticks since the note was released.
    released: Option<u32>,
    /// Ticks since its oscillators stopped.
    closed: Option<u32>,
    /// The total ticks of the earlier notes, for envelopes that continue from note to note.
    earlier: u32,
    seed: u32,
    first_seed: u32,
    oscillators: [Oscillator; Instrument::NODES],
    /// Each node has a left and a right filter.
    filters: [[Filter; 2]; Instrument::NODES],
}

impl Voice {
    /// A new note. If `last` had the same instrument, its filters and continuing envelopes carry
    /// over.
    pub fn new(instrument: u8, seed: u32, last: Option<Self>) -> Self {
        let fresh = Self { instrument, seed, first_seed: seed, ..Self::default() };
        let Some(last) = last.filter(|last| last.instrument == instrument) else { return fresh };
        let ticks = last.held.saturating_add(last.released.unwrap_or(0));
        let earlier = last.earlier.saturating_add(ticks);
        Self { earlier, first_seed: last.first_seed, filters: last.filters, ..fresh }
    }

    pub fn is_held(&self) -> bool {
        self.released.is_none()
    }

    pub fn release(&mut self) {
        self.released.get_or_insert(0);
    }

    /// Stops the oscillators with no release. Echoes continue.
    pub fn cut(&mut self) {
        self.release();
        self.closed.get_or_insert(0);
    }

    /// Renders a tick into `out`, which must be all zeros. Returns whether the voice is still
    /// sounding.
    pub fn tick(
        &mut self,
        instrument: &Instrument,
        control: Control,
        context: &mut TickContext,
        out: &mut Stereo,
    ) -> bool {
        let active = choose_active_nodes(instrument, &mut context.nodes_left);
        if self.released.is_some_and(|ticks| ticks >= self.ring_out(instrument, &active, control)) {
            self.cut();
        }
        let (values, is_open) = (self.values(instrument, &active, control), self.closed.is_none());
        let mut tree =
            Tree { voice: self, context, instrument, active, values, is_open, is_ringing: false };
        tree.render(out);
        let is_ringing = tree.is_ringing;

        let age = self.released.as_mut().unwrap_or(&mut self.held);
        *age = age.saturating_add(1);
        let Some(closed) = &mut self.closed else { return true };
        let (level, out) = (choices::tail_level(*closed), out.as_flattened_mut());
        *closed += 1;
        out.iter_mut().for_each(|sample| *sample *= level);
        level > 0.0 && (is_ringing || out.iter().any(|sample| sample.abs() > INAUDIBLE))
    }
}

/// Chooses which nodes run. Nodes are taken in order, until the channel's or the mixer's limit is
/// reached.
fn choose_active_nodes(
    instrument: &Instrument,
    nodes_left: &mut usize,
) -> [bool; Instrument::NODES] {
    let (room, mut wanted) = (measured::CHANNEL_NODES.min(*nodes_left), 0);
    let costs = instrument.costs();
    core::array::from_fn(|index| {
        let cost = costs[index];
        wanted += cost;
        let is_active = instrument.is_heard(index) && wanted <= room;
        *nodes_left -= if is_active { cost } else { 0 };
        is_active
    })
}

/// A hash in which each bit of `number` affects all bits of the result. It is used instead of
/// random numbers, so that a render is the same every time.
fn hash(number: u32) -> u32 {
    let round = |x: u32, by: u32| (x ^ x >> 16).wrapping_mul(by);
    let mixed = round(round(number.wrapping_add(0x9e37_79b9), 0x85eb_ca6b), 0xc2b2_ae35);
    mixed ^ mixed >> 16
}
