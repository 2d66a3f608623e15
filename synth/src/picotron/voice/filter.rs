//! A low-pass and a high-pass filter in series. Each has one pole.

use super::Signal;
use crate::picotron::{TICK, choices, measured};

#[derive(Clone, Copy, Default)]
pub struct Filter {
    /// The low-pass filter's output, and how far it moved in the last sample.
    low: f32,
    speed: f32,
    /// What the high-pass filter takes away.
    slow: f32,
}

impl Filter {
    pub fn run(&mut self, low: f32, high: f32, resonance: f32, signal: &mut Signal) {
        let (low_rate, high_rate) = (measured::low_pass_rate(low), measured::high_pass_rate(high));
        let momentum = choices::filter_momentum(resonance);
        // A high-pass filter that is off would keep its last value, and add it to the signal.
        let mut state = Self { slow: if high > 0.0 { self.slow } else { 0.0 }, ..*self };
        for (at, sample) in signal.iter_mut().enumerate() {
            if at == TICK {
                *self = state.without_tiny_values();
            }
            state.speed = momentum * state.speed + low_rate * (*sample - state.low);
            state.low += state.speed;
            state.slow += high_rate * (state.low - state.slow);
            *sample = state.low - state.slow;
        }
    }

    /// A filter that decays would otherwise reach subnormal numbers, which are slow.
    fn without_tiny_values(self) -> Self {
        let [low, speed, slow] =
            [self.low, self.speed, self.slow].map(|x| if x.abs() < 1e-12 { 0.0 } else { x });
        Self { low, speed, slow }
    }
}
