//! The wavetables, and the node that reads them.

use core::f64::consts::TAU;
use core::ops::Range;

use super::{Signal, hash};
use crate::picotron::{SAMPLE_RATE, SPAN, TICK, Table, choices, lerp, measured};
use crate::tables;

const SINE_BITS: u32 = 10;
const NOISE_BITS: u32 = 13;

/// One pass through a table, in units of position.
const CYCLE: f32 = (1u64 << 32) as f32;

static SINE: [f32; 1 << SINE_BITS] = {
    let mut sine = [0.0; 1 << SINE_BITS];
    let mut i = 0;
    while i < sine.len() {
        sine[i] = tables::sin(TAU * i as f64 / sine.len() as f64) as f32;
        i += 1;
    }
    sine
};

/// The knobs of an oscillator for one tick.
pub struct OscillatorParams {
    pub table: Option<Table>,
    pub hertz: f32,
    pub wave: f32,
    /// How many cycles late the wave is.
    pub phase: f32,
    pub level: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Oscillator {
    position: u32,
}

impl Oscillator {
    /// `signal` comes in as the sum of the frequency modulators, and leaves as the output.
    pub fn run(&mut self, params: &OscillatorParams, signal: &mut Signal) {
        match (params.table, params.wave) {
            (None, _) => signal.fill(0.0),
            (Some(Table::Noise), _) => self.read(params, measured::NOISE_CYCLES, signal, noise),
            (Some(Table::Shapes), wave @ ..64.0) => {
                let (triangle, share) = (ramps(0.25), measured::triangle_share(wave));
                self.read(params, 1.0, signal, |at| lerp(sine(at), triangle(at), share));
            }
            (Some(Table::Shapes), wave @ ..192.0) => {
                let (ramps, gain) =
                    (ramps(measured::peak_position(wave)), measured::steepness(wave));
                self.read(params, 1.0, signal, |at| (gain * ramps(at)).clamp(-1.0, 1.0));
            }
            (Some(Table::Shapes), wave) => {
                let edge = (choices::pulse_width(wave) * CYCLE) as u32;
                self.read(params, 1.0, signal, |at| if at < edge { 1.0 } else { -1.0 });
            }
        }
    }

    fn read(
        &mut self,
        params: &OscillatorParams,
        cycles: f32,
        signal: &mut Signal,
        table: impl Fn(u32) -> f32,
    ) {
        let step = params.hertz / SAMPLE_RATE as f32 / cycles * CYCLE;
        let delay = (params.phase * CYCLE) as i64 as u32;
        let mut play = |mut position: u32, samples: Range<usize>| {
            for sample in &mut signal[samples] {
                // The step is signed, because deep modulation can move the phase backwards.
                let advance = (step + step * choices::FM_DEPTH * *sample) as i64;
                *sample = table(position.wrapping_sub(delay)) * params.level;
                position = position.wrapping_add(advance as u32);
            }
            position
        };
        self.position = play(self.position, 0..TICK);
        play(self.position, TICK..SPAN);
    }
}

/// A wave that rises from 0 to 1 at `peak`, falls through 0 in the middle of its cycle, and rises
/// from -1 to 0 again. `peak` is ¼ for a triangle, and ½ for a saw.
fn ramps(peak: f32) -> impl Fn(u32) -> f32 {
    let (rise, fall) = (1.0 / peak, 1.0 / (0.5 - peak).max(1e-6));
    move |position| {
        let phase = position.cast_signed() as f32 / CYCLE;
        (phase.abs() * rise).min((0.5 - phase.abs()) * fall).copysign(phase)
    }
}

fn sine(position: u32) -> f32 {
    interpolate(position, SINE_BITS, |index| SINE[index as usize])
}

fn noise(position: u32) -> f32 {
    interpolate(position, NOISE_BITS, |index| hash(index).cast_signed() as f32 / i32::MAX as f32)
}

/// Reads between two entries of a table that has `1 << bits` of them.
fn interpolate(position: u32, bits: u32, table: impl Fn(u32) -> f32) -> f32 {
    let index = position >> (32 - bits);
    lerp(table(index), table((index + 1) % (1 << bits)), (position << bits) as f32 / CYCLE)
}
