//! A low-pass and a high-pass filter in series.

use core::f32::consts::PI;

use crate::picotron::{SAMPLE_RATE, choices};

#[derive(Clone, Copy, Default)]
pub struct Filter {
    low: Stage,
    high: Stage,
}

impl Filter {
    pub fn run(&mut self, low: f32, high: f32, resonance: f32, signal: &mut [f32]) {
        let q = choices::filter_q;
        self.low.run(low, choices::low_pass_hertz(low), q(resonance), signal, |low, _| low);
        self.high.run(high, choices::high_pass_hertz(high), q(0.0), signal, |_, high| high);
    }
}

/// A trapezoidal state-variable filter, which stays stable however fast its cut-off moves.
#[derive(Clone, Copy, Default)]
struct Stage {
    integrators: [f32; 2],
}

impl Stage {
    /// `pick` is given the low-pass and the high-pass output.
    fn run(
        &mut self,
        knob: f32,
        hertz: f32,
        q: f32,
        signal: &mut [f32],
        pick: impl Fn(f32, f32) -> f32,
    ) {
        if knob <= 0.0 {
            return *self = Self::default();
        }
        let gain = libm::tanf(PI * hertz / SAMPLE_RATE as f32);
        let (damping, level) = (1.0 / q, choices::filter_level(knob));
        // The next state is computed directly. This is faster, because each sample depends on the
        // one before.
        let scale = 2.0 / (1.0 + gain * (gain + damping));
        let (kept, once, twice) = (scale - 1.0, gain * scale, gain * gain * scale);
        let [mut first, mut second] = self.integrators;
        for sample in signal {
            let drive = *sample - second;
            let next = (kept * first + once * drive, second + once * first + twice * drive);
            let (band, low) = (0.5 * (first + next.0), 0.5 * (second + next.1));
            (first, second) = next;
            *sample = pick(low, *sample - damping * band - low) * level;
        }
        // Flush tiny values to zero. A decaying filter would otherwise reach subnormal numbers,
        // which are slow.
        self.integrators = [first, second].map(|x| if x.abs() < 1e-12 { 0.0 } else { x });
    }
}
