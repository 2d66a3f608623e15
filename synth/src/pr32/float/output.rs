//! Soft clipping, the high-pass and the conversion to 16 bits, on the float route.

use super::oscillator::unrolled;
use super::{FloatSignal, truncate};
use crate::pr32::Config;
use crate::pr32::mixer::Output;

const HIGH_PASS_POLE: f32 = 0.995;
const FULL_SCALE: f32 = 32_767.0;

#[derive(Default)]
pub(in crate::pr32) struct FloatOutput {
    last_in: f32,
    last_out: f32,
}

impl Output for FloatOutput {
    type Signal = FloatSignal;

    fn finish(&mut self, bus: &mut [f32], out: &mut [i16], master: f32, _: &Config) {
        for x in bus.iter_mut() {
            let loud = *x * master;
            *x = loud / (1.0 + loud.abs() * 0.5);
        }
        let Self { mut last_in, mut last_out } = *self;
        unrolled(bus, |x| {
            last_out = (*x - last_in) + HIGH_PASS_POLE * last_out;
            last_in = *x;
            *x = last_out;
        });
        if last_out.is_nan() {
            // A NaN stays in the filter forever, and the engine converts it to silence.
            bus.iter_mut().filter(|x| x.is_nan()).for_each(|x| *x = 0.0);
        }
        *self = Self { last_in, last_out };
        for (sample, &x) in out.iter_mut().zip(&*bus) {
            let size = truncate((x * FULL_SCALE).abs());
            let signed = if x < 0.0 { size.wrapping_neg() } else { size };
            *sample = signed.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        }
    }

    fn is_settled(&self, _: &Config) -> bool {
        self.last_out.is_nan() || (self.last_in == 0.0 && (self.last_out * FULL_SCALE).abs() < 1.0)
    }
}
