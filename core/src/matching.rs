//! Finds the layers that sound most like a recording, on a bank's own target.
//!
//! The recording is the **original**. It is analysed, and cut into notes in several ways. Each of
//! these drafts is then improved by playing it on the real engine and comparing the result. After
//! each round only the best drafts go on, and some get more layers.
//!
//! The result depends only on the input, and not on the number of cores.

mod analysis;
mod clip;
mod drafts;
mod envelope;
mod growth;
mod moves;
mod note;
mod pitch;
mod search;
mod spectrogram;
#[cfg(test)]
mod tests;
mod tournament;

use std::sync::Arc;

use analysis::Analysis;
use anyhow::{Context, Result, ensure};
pub use clip::Clip;
use spectrogram::Analyser;
pub use spectrogram::{BANDS, Distance, RANGE_DB, Spectrogram};

use crate::bank::layers::LayerPatch;
use crate::bank::{Bank, Program};
use crate::generate::ScratchSound;
use crate::render::analysis::{first_seconds, loudness, peak};

/// The longest sound that is matched, in seconds. Silence at its ends doesn't count.
pub const MAX_SECONDS: f32 = 10.0;

/// It is told how much of the work is done, from 0 to 1, and returns false to cancel the work.
pub type Progress<'a> = &'a (dyn Fn(f32) -> bool + Sync);

/// What matching found.
#[derive(Clone, Debug, PartialEq)]
pub struct Matches {
    pub original: Arc<Original>,
    /// The best first. There is at least one.
    pub found: Vec<Match>,
    /// An empty bank for the target that they were made for.
    target: Bank,
}

impl Matches {
    /// False if the bank's target has changed since they were found.
    pub fn are_for(&self, bank: &Bank) -> bool {
        self.target == bank.blank()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub patches: Vec<LayerPatch>,
    pub distance: Distance,
}

/// The sound that is matched.
#[derive(Debug, PartialEq)]
pub struct Original {
    /// It has no silence at its ends, and has the sample rate and the loudness of the matches.
    pub clip: Clip,
    /// The room's noise is taken out of this.
    pub spectrogram: Spectrogram,
    /// See [`Analysis::melody`].
    melody: Vec<[f32; 2]>,
}

impl Original {
    /// The spectrogram of `program`, made in the same way as the original's.
    pub fn spectrogram_of(&self, program: &Program) -> Result<Spectrogram> {
        let samples = first_seconds(program, 1.2 * MAX_SECONDS).into();
        let played =
            Clip { samples, rate: program.format.sample_rate }.resampled(self.clip.rate)?;
        Ok(Analyser::new(played.rate).analyse(without_leading_silence(&played.samples)))
    }
}

/// Uses every core until it returns.
pub fn find(clip: &Clip, bank: &Bank, progress: Progress) -> Result<Matches> {
    let scratch = ScratchSound::blank(bank);
    let (trimmed, rate) = (clip.trimmed()?, bank.format().sample_rate);
    ensure!(
        trimmed.sound.seconds() <= MAX_SECONDS + 0.01,
        "the sound is {:.1} s long, but the limit for matching is {MAX_SECONDS} s; choose a shorter stretch",
        trimmed.sound.seconds()
    );
    let (sound, goal) = (trimmed.sound.resampled(rate)?, scratch.standard_loudness());
    let gain = goal - loudness(&sound.program());
    ensure!(gain < 40.0, "this is too high to be played at the bank's rate of {rate} Hz");
    let sound = sound.amplified(gain);
    let sound = Clip { samples: without_leading_silence(&sound.samples).into(), rate };

    let (analysis, mut analyser) = (Analysis::of(&sound)?, Analyser::new(rate));
    let mut spectrogram = analyser.analyse(&sound.samples);
    spectrogram
        .remove_noise(&analyser.analyse(&trimmed.noise.resampled(rate)?.amplified(gain).samples));
    let original = Original { clip: sound, spectrogram, melody: analysis.melody() };

    let found = tournament::run(&original, &analysis, &scratch, &analyser, progress);
    Ok(Matches {
        original: original.into(),
        found: found.context("it was cancelled")?,
        target: bank.blank(),
    })
}

fn without_leading_silence(samples: &[i16]) -> &[i16] {
    let least = peak(samples) / 100;
    &samples[samples.iter().position(|sample| sample.unsigned_abs() >= least).unwrap_or(0)..]
}
