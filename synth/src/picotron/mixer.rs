//! The channels, and their sum.

use super::channel::Channel;
use super::measured::OUTPUT_LEVEL;
use super::voice::{Lines, TickContext};
use super::{ACTIVE_NODES, CHANNELS, Memory, TICK, Tap};

/// Nothing here is generic, so it is optimised with this crate even in a caller's debug build.
pub struct Mixer {
    pub channels: [Channel; CHANNELS],
    pub lines: Lines,
    /// Bit 0 is channel 0.
    pub muted: u16,
    /// How many nodes ran in the last tick.
    pub active_nodes: usize,
}

impl Mixer {
    pub fn new() -> Self {
        let channels = core::array::from_fn(Channel::new);
        Self { channels, lines: Lines::default(), muted: 0, active_nodes: 0 }
    }

    pub fn tick(
        &mut self,
        memory: &dyn Memory,
        echo_memory: &mut [i16],
        tap: &mut dyn FnMut(Tap),
        out: &mut [[i16; 2]; TICK],
    ) {
        let lines = &mut self.lines;
        let mut context =
            TickContext { channel: 0, nodes_left: ACTIVE_NODES, lines, echo_memory, tap };
        let [mut mix, mut unheard] = [[[0.0; TICK]; 2]; 2];
        for (index, channel) in self.channels.iter_mut().enumerate() {
            if !channel.is_idle() {
                context.channel = index;
                let is_muted = self.muted >> index & 1 == 1;
                channel.tick(memory, &mut context, if is_muted { &mut unheard } else { &mut mix });
            }
        }
        self.active_nodes = ACTIVE_NODES - context.nodes_left;
        self.lines.end_tick();

        // The cast clips a sum that is past full scale.
        let output = |sum: f32| (sum * OUTPUT_LEVEL * f32::from(i16::MAX)) as i16;
        for (index, frame) in out.iter_mut().enumerate() {
            *frame = [0, 1].map(|side| output(mix[side][index]));
        }
    }
}
