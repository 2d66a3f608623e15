//! The wavetables, and the node that reads them.

use core::f64::consts::TAU;

use super::hash;
use crate::picotron::{SAMPLE_RATE, Table, choices, lerp};
use crate::tables;

const WAVE_BITS: u32 = 10;
const NOISE_BITS: u32 = 13;
const WAVE: usize = 1 << WAVE_BITS;

/// One cycle, in units of position.
const CYCLE: f32 = (1u64 << 32) as f32;

/// Sine, triangle and saw. All rise through zero at their start, so a blend never cancels.
static SHAPES: [[f32; WAVE]; 3] = {
    let mut shapes = [[0.0; WAVE]; 3];
    let mut i = 0;
    while i < WAVE {
        let phase = i as f32 / WAVE as f32;
        shapes[0][i] = tables::sin(TAU * phase as f64) as f32;
        shapes[1][i] = 4.0 * ((phase + 0.75) % 1.0 - 0.5).abs() - 1.0;
        shapes[2][i] = 2.0 * ((phase + 0.5) % 1.0) - 1.0;
        i += 1;
    }
    shapes
};

/// The knobs of an oscillator for one tick.
pub struct OscillatorParams {
    pub table: Option<Table>,
    pub hertz: f32,
    pub wave: f32,
    /// In cycles.
    pub phase: f32,
    pub level: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Oscillator {
    position: u32,
    /// The phase and level at the end of the last tick. Both are interpolated through a tick,
    /// because sudden steps from an envelope would buzz.
    last: Option<[f32; 2]>,
}

impl Oscillator {
    /// `signal` comes in as the sum of the frequency modulators, and leaves as the output.
    pub fn run(&mut self, params: &OscillatorParams, signal: &mut [f32]) {
        match params.table {
            None => signal.fill(0.0),
            Some(Table::Noise) => self.read(params, choices::NOISE_CYCLES, signal, |position| {
                hash(position >> (32 - NOISE_BITS)).cast_signed() as f32 / i32::MAX as f32
            }),
            Some(Table::Shapes) => {
                let blend = choices::blend(params.wave);
                let edge = (blend.duty * CYCLE) as u32;
                let [from, to] = blend.shapes.map(|shape| SHAPES.get(shape));
                self.read(params, 1.0, signal, |position| {
                    let pulse = if position < edge { 1.0 } else { -1.0 };
                    let index = (position >> (32 - WAVE_BITS)) as usize;
                    let [from, to] = [from, to].map(|shape| shape.map_or(pulse, |s| s[index]));
                    lerp(from, to, blend.way)
                });
            }
        }
    }

    fn read(
        &mut self,
        params: &OscillatorParams,
        cycles: f32,
        signal: &mut [f32],
        table: impl Fn(u32) -> f32,
    ) {
        let [phase, mut level] = self.last.unwrap_or_else(|| {
            self.position = (params.phase * CYCLE) as i64 as u32;
            [params.phase, params.level]
        });
        self.last = Some([params.phase, params.level]);

        let samples = signal.len() as f32;
        let step = params.hertz / SAMPLE_RATE as f32 / cycles * CYCLE;
        let drift = (params.phase - phase) / samples * CYCLE;
        let rise = (params.level - level) / samples;
        let mut position = self.position;
        for sample in signal {
            // The step is signed, because deep modulation can move the phase backwards.
            let advance = (step + drift + step * choices::FM_DEPTH * *sample) as i64;
            level += rise;
            *sample = table(position) * level;
            position = position.wrapping_add(advance as u32);
        }
        self.position = position;
    }
}
