//! The 15-bit shift register that both routes use for noise.

use super::{Config, Event};

#[derive(Clone, Copy, Default)]
pub(super) struct Noise {
    register: u16,
    /// The bit that is fed back together with bit 0.
    tap: u8,
    /// Samples until the next shift, at least 1.
    countdown: u32,
}

impl Noise {
    pub fn new(event: &Event, config: &Config) -> Self {
        let tap = if event.instrument.noise_short { 6 } else { 1 };
        Self { register: config.rules().noise_seed, tap, countdown: 1 }
    }

    /// Whether the next sample is high. `period` is called only when the register shifts.
    #[inline]
    pub fn next(&mut self, period: impl FnOnce() -> u32) -> bool {
        self.countdown -= 1;
        if self.countdown == 0 {
            self.shift();
            self.countdown = period();
        }
        self.register & 1 == 1
    }

    /// Fills `buffer` with noise of a constant period. `levels` is the low value, then the high
    /// one.
    pub fn fill<T: Copy>(&mut self, buffer: &mut [T], period: u32, levels: [T; 2]) {
        let (held, shifted) = buffer.split_at_mut(buffer.len().min(self.countdown as usize - 1));
        held.fill(levels[usize::from(self.register & 1)]);
        self.countdown -= held.len() as u32;
        for stretch in shifted.chunks_mut(period as usize) {
            self.shift();
            stretch.fill(levels[usize::from(self.register & 1)]);
            self.countdown = period - (stretch.len() as u32 - 1);
        }
    }

    #[inline]
    fn shift(&mut self) {
        let feedback = (self.register ^ (self.register >> self.tap)) & 1;
        self.register = (self.register >> 1) | (feedback << 14);
    }
}

/// Samples between shifts at a clock of `hz`, at least 1.
pub(super) fn period(hz: f32, rate: f32) -> u32 {
    ((rate / hz.max(1.0)) as u32).max(1)
}
