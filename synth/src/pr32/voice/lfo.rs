//! Where the LFO is in its delay or its cycle.

use crate::pr32::{Config, Instrument, LfoTarget};

#[derive(Clone, Copy)]
pub(in crate::pr32) struct Lfo {
    pub target: LfoTarget,
    /// Samples a cycle, at least 1.
    pub period: u32,
    position: u32,
    /// Samples for which the value stays zero.
    wait: u32,
}

impl Default for Lfo {
    fn default() -> Self {
        Self { target: LfoTarget::None, period: 1, position: 0, wait: 0 }
    }
}

impl Lfo {
    /// If `late` is true, each sample uses the LFO value of the sample before it.
    pub fn new(instrument: &Instrument, late: bool, config: &Config) -> Self {
        if instrument.lfo_target != LfoTarget::None && instrument.lfo_frequency > 0.0 {
            let period = ((config.rate() / instrument.lfo_frequency) as u32).max(1);
            // The engine keeps the delay in 16 bits.
            let delay = config.samples(instrument.lfo_delay) as u16;
            let wait = u32::from(delay) + u32::from(late);
            Self { target: instrument.lfo_target, period, position: 1 % period, wait }
        } else {
            Self::default()
        }
    }

    /// The place in the cycle of the next sample; none while the LFO is off or waiting.
    pub fn position(&self) -> Option<u32> {
        (self.target != LfoTarget::None && self.wait == 0).then_some(self.position)
    }

    /// True in the first half of the cycle.
    pub fn is_rising(&self) -> bool {
        self.position < self.period.div_ceil(2)
    }

    /// Samples until the wait ends or the triangle turns.
    pub fn steady_for(&self) -> u32 {
        match (self.target, self.wait) {
            (LfoTarget::None, _) => u32::MAX,
            (_, 0) if self.is_rising() => self.period.div_ceil(2) - self.position,
            (_, 0) => self.period - self.position,
            (_, wait) => wait,
        }
    }

    /// `samples` is at most [`steady_for`](Self::steady_for).
    pub fn advance(&mut self, samples: u32) {
        match self.position() {
            Some(position) if position + samples == self.period => self.position = 0,
            Some(position) => self.position = position + samples,
            None => self.wait = self.wait.saturating_sub(samples),
        }
    }
}
