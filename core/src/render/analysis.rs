//! Turns samples into the data that the plots draw.

use std::f32::consts::TAU;
use std::sync::{Arc, LazyLock};

use anyhow::{Result, ensure};
use realfft::{RealFftPlanner, RealToComplex};

use crate::bank::Program;
use crate::bank::program::Length;
use crate::render;

pub const FFT_SIZE: usize = 2_048;
pub const SILENCE_DB: f32 = -120.0;

/// More columns than a window has pixels across.
const OUTLINE_COLUMNS: u64 = 8_192;

/// When nothing is playing, the scope and the spectrum use this many samples from the start of the
/// sound.
const SAMPLES_KEPT: usize = 1 << 18;

/// A summary of a whole render.
#[derive(Default)]
pub struct Overview {
    /// The lowest and the highest sample of each column.
    pub outline: Vec<[i16; 2]>,
    pub column_seconds: f32,
    pub peak: u16,
    /// The loudest `FFT_SIZE` samples.
    pub loudest: Vec<i16>,
    pub spectrum: Vec<f32>,
}

impl Overview {
    pub fn seconds(&self) -> f32 {
        self.outline.len() as f32 * self.column_seconds
    }

    /// Stops with an error if `is_wanted` returns false.
    pub fn of(program: &Program, is_wanted: impl Fn() -> bool) -> Result<Self> {
        let column = (program.length.at_most() / OUTLINE_COLUMNS).max(1) as usize;
        let (mut outline, mut start, mut pending) = (Vec::new(), Vec::new(), Vec::new());
        render::render(program, &mut |samples| {
            let samples = samples.chunks(program.format.channels).map(mono);
            start.extend(samples.clone().take(SAMPLES_KEPT - start.len()));
            pending.extend(samples);
            outline.extend(pending.chunks_exact(column).map(extremes));
            pending.drain(..pending.len() / column * column);
            ensure!(is_wanted(), "no longer wanted");
            Ok(())
        })?;
        outline.extend(pending.chunks(column).map(extremes));

        let energy = |window: &&[i16]| window.iter().map(|&x| i64::from(x).pow(2)).sum::<i64>();
        Ok(Self {
            peak: peak(outline.as_flattened()),
            outline,
            column_seconds: program.format.seconds(column as u64),
            loudest: start.chunks(FFT_SIZE).max_by_key(energy).unwrap_or_default().to_vec(),
            spectrum: loudest_spectrum(&start),
        })
    }
}

/// The outline of a sound's first few seconds, for a small picture.
pub fn thumbnail(program: &Program) -> Vec<[i16; 2]> {
    const COLUMNS: usize = 96;
    let start = first_seconds(program, 3.0);
    start.chunks(start.len().div_ceil(COLUMNS).max(1)).map(extremes).collect()
}

/// The RMS level of the loudest 50 ms in a sound's first 12 seconds, in decibels. A constant
/// offset is not heard, so it doesn't count.
pub fn loudness(program: &Program) -> f32 {
    const STEPS: usize = 10;
    let (mut start, step) = (first_seconds(program, 12.0), program.format.frames(0.005) as usize);
    start.resize(start.len().max(STEPS * step), 0);
    let sums = |chunk: &[i16]| {
        chunk
            .iter()
            .map(|&x| i64::from(x))
            .fold([0, 0], |[sum, squares], x| [sum + x, squares + x * x])
    };
    let sums: Vec<[i64; 2]> = start.chunks(step).map(sums).collect();
    let variance = |window: &[[i64; 2]]| {
        let mean =
            |of: usize| window.iter().map(|it| it[of]).sum::<i64>() as f32 / (STEPS * step) as f32;
        mean(1) - mean(0).powi(2)
    };
    decibels(sums.windows(STEPS).map(variance).fold(0.0, f32::max).sqrt() / 32_768.0)
}

/// The render of `program` in mono, cut after `seconds` if it is longer.
pub fn first_seconds(program: &Program, seconds: f32) -> Vec<i16> {
    let (mut program, most) = (program.clone(), program.format.frames(seconds));
    let (Length::Exactly(frames) | Length::UntilSettled { at_most: frames, .. }) =
        &mut program.length;
    *frames = most.min(*frames);
    render::samples(&program).chunks(program.format.channels).map(mono).collect()
}

/// The average of left and right, which is what the plots show.
pub fn mono(frame: &[i16]) -> i16 {
    i16::midpoint(frame[0], frame[frame.len() - 1])
}

fn extremes(samples: &[i16]) -> [i16; 2] {
    samples.iter().fold([i16::MAX, i16::MIN], |[low, high], &x| [low.min(x), high.max(x)])
}

pub fn peak(samples: &[i16]) -> u16 {
    samples.iter().map(|sample| sample.unsigned_abs()).max().unwrap_or(0)
}

/// Converts an amplitude to decibels, where 1 is full scale.
pub fn decibels(amplitude: f32) -> f32 {
    (20.0 * amplitude.log10()).max(SILENCE_DB)
}

/// The level of each of `FFT_SIZE / 2 + 1` bins in the last `FFT_SIZE` samples, in decibels.
pub fn spectrum(samples: &[i16]) -> Vec<f32> {
    static FFT: LazyLock<Arc<dyn RealToComplex<f32>>> =
        LazyLock::new(|| RealFftPlanner::new().plan_fft_forward(FFT_SIZE));
    let samples = &samples[samples.len().saturating_sub(FFT_SIZE)..];
    let (mut input, mut bins) = (FFT.make_input_vec(), FFT.make_output_vec());
    // A Hann window as long as the samples, scaled so that a full-scale sine reads 0 dB.
    let count = samples.len() as f32;
    for (index, (slot, &sample)) in input.iter_mut().zip(samples).enumerate() {
        let window = 1.0 - (TAU * (index as f32 + 0.5) / count).cos();
        *slot = f32::from(sample) / 32_768.0 * window * 2.0 / count;
    }
    FFT.process(&mut input, &mut bins).expect("the plan made both buffers");
    bins.iter().map(|bin| decibels(bin.norm())).collect()
}

/// The highest level that each bin reaches.
fn loudest_spectrum(samples: &[i16]) -> Vec<f32> {
    const MAX_WINDOWS: usize = 16;
    let hop = (samples.len() / MAX_WINDOWS).max(FFT_SIZE / 2);
    let mut loudest = spectrum(&samples[..samples.len().min(FFT_SIZE)]);
    for window in samples.windows(FFT_SIZE).step_by(hop).skip(1) {
        loudest.iter_mut().zip(spectrum(window)).for_each(|(most, level)| *most = most.max(level));
    }
    loudest
}

/// Where to start showing `width` samples so that a steady tone stands still, as an oscilloscope's
/// trigger does. This is the last point where the signal rises through the middle of its range
/// after being in the lowest quarter. It may lie between two samples.
pub fn trigger(samples: &[i16], width: usize) -> f32 {
    let last_start = samples.len().saturating_sub(width);
    let first_start = last_start.saturating_sub(width.max(1024));
    let [low, high] = extremes(&samples[first_start..]).map(f32::from);
    let (middle, arming) = (f32::midpoint(low, high), low + (high - low) / 4.0);
    let (mut is_armed, mut found) = (false, last_start as f32);
    for index in first_start..last_start {
        let (here, next) = (f32::from(samples[index]), f32::from(samples[index + 1]));
        is_armed |= here < arming;
        if is_armed && here < middle && next >= middle {
            (is_armed, found) = (false, index as f32 + (middle - here) / (next - here));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(period: f32, samples: usize) -> Vec<i16> {
        (0..samples).map(|i| (16_384.0 * (TAU * i as f32 / period).sin()) as i16).collect()
    }

    #[test]
    fn a_half_scale_sine_reads_minus_6_db_in_its_bin() {
        let levels = spectrum(&sine(FFT_SIZE as f32 / 100.0, 5_000));
        assert!((levels[100] + 6.02).abs() < 0.05, "{}", levels[100]);
        assert!(levels[110] < -80.0);
    }

    #[test]
    fn the_trigger_finds_the_same_phase_wherever_the_samples_end() {
        let samples = sine(50.11, 4_000);
        for end in 3_000..3_200 {
            let cycles = trigger(&samples[..end], 400) / 50.11;
            assert!((cycles - cycles.round()).abs() < 0.002, "{cycles}");
        }
    }

    #[test]
    fn silence_and_next_to_no_samples_give_finite_plots() {
        for samples in [&[][..], &[0], &[900, -900], &[0; 3_000]] {
            assert!(spectrum(samples).iter().all(|level| level.is_finite()));
            assert!((0.0..=samples.len() as f32).contains(&trigger(samples, 400)));
        }
    }
}
