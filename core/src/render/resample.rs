//! The resampler that both the sound card and WAV export use.

use anyhow::Result;
use rubato::{Async, FixedAsync, SincInterpolationParameters, WindowFunction};

use crate::bank::program::AudioFormat;

/// Square waves are loud right up to half the rate, so the filter has to be steep. Its delay is
/// half this many input samples.
const SINC_LENGTH: usize = 128;

/// A resampler that makes `chunk` frames at a time.
pub fn sinc(from: AudioFormat, to_rate: u32, chunk: usize) -> Result<Async<f32>> {
    let filter = SincInterpolationParameters::new(SINC_LENGTH, WindowFunction::BlackmanHarris2);
    let ratio = f64::from(to_rate) / f64::from(from.sample_rate);
    Ok(Async::new_sinc(ratio, 1.0, &filter, chunk, from.channels, FixedAsync::Output)?)
}
