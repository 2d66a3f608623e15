//! Scores a draft by playing it on the real engine, and improves it step by step.

use super::drafts::semitones;
use super::moves::Move;
use super::note::{self, Draft};
use super::spectrogram::{Analyser, Distance, Spectrogram};
use super::{Original, growth, without_leading_silence};
use crate::bank::layers::LayerPatch;
use crate::bank::waveform::Waveform;
use crate::generate::{Random, ScratchSound};

// What each fault adds to a draft's cost. One decibel of difference in the spectrum adds 1.
const COST_OF_LOUDNESS_DB: f32 = 0.5;
const COST_OF_GAIN_DB: f32 = 0.05;
const COST_OF_WRONG_MELODY: f32 = 4.0;
const COST_OF_WARNING: f32 = 20.0;
/// This is multiplied by the square root of the number of layers.
const COST_OF_LAYERS: f32 = 0.6;

/// A pitch point, a duty sweep or an LFO must help a little to be kept.
const COST_OF_SETTING: f32 = 0.02;

/// A draft, with what it sounds like.
#[derive(Clone)]
pub struct Trial {
    pub draft: Draft,
    pub patches: Vec<LayerPatch>,
    pub distance: Distance,
    pub warnings: usize,
    pub cost: f32,
    samples: Vec<i16>,
    spectrogram: Spectrogram,
}

/// One thread's part of a search.
pub struct Search<'a> {
    pub original: &'a Original,
    pub scratch: &'a ScratchSound,
    /// How many pitch points a layer may have.
    pub max_points: usize,
    pub analyser: Analyser,
    pub random: Random,
    /// It is called for each render, and returns false to stop the search.
    pub count_render: &'a (dyn Fn() -> bool + Sync),
}

impl Search<'_> {
    /// The best of `drafts`. None if there are none, or if the search is stopped.
    pub fn best_of(&mut self, drafts: impl IntoIterator<Item = Draft>) -> Option<Trial> {
        let (mut best, mut seen) = (None::<Trial>, Vec::new());
        for draft in drafts {
            if !seen.contains(&draft) {
                seen.push(draft.clone());
                let trial = self.play(draft, best.as_ref())?;
                best = best.filter(|best| best.cost <= trial.cost).or(Some(trial));
            }
        }
        best
    }

    /// Tries random moves, about `renders` times, and keeps those that help. A move that helps is
    /// repeated further, and one that doesn't is tried the other way. The moves start at up to
    /// `boldness`, and get smaller.
    pub fn improve(&mut self, mut best: Trial, renders: usize, boldness: f32) -> Option<Trial> {
        let mut done = 0;
        // Some moves change nothing, and need no render.
        for _ in 0..4 * renders {
            let step = Move::random(&best.draft, &mut self.random);
            let largest = boldness * (1.0 - 0.6 * done as f32 / renders as f32);
            let mut amount =
                self.random.log(largest / 12.0..largest) * self.random.pick(&[-1.0, 1.0]);
            let mut may_turn = true;
            while done < renders {
                let draft = step.applied(&best.draft, amount, self.max_points);
                let trial = if draft == best.draft || self.is_too_long(&draft) {
                    None
                } else {
                    Some(self.play(draft, Some(&best))?)
                };
                done += usize::from(trial.is_some());
                match trial.filter(|trial| trial.cost < best.cost) {
                    Some(better) => (best, amount) = (better, amount * 1.6),
                    None if may_turn => amount = -amount,
                    None => break,
                }
                may_turn = false;
            }
        }
        Some(best)
    }

    /// Takes things away from `best` for as long as that lowers its cost.
    pub fn simplify(&mut self, mut best: Trial) -> Option<Trial> {
        let mut index = 0;
        while let Some(draft) = growth::simpler(&best.draft).into_iter().nth(index) {
            match self.play(draft, Some(&best))? {
                simpler if simpler.cost < best.cost => best = simpler,
                _ => index += 1,
            }
        }
        Some(best)
    }

    /// A layer that has faded out could grow for ever at no cost, and make each render slower.
    fn is_too_long(&self, draft: &Draft) -> bool {
        draft
            .iter()
            .flatten()
            .any(|layer| note::end(layer) > self.original.clip.seconds() * 1.1 + 0.02)
    }

    /// `similar` saves work wherever it sounds the same. None if the search is stopped.
    fn play(&mut self, draft: Draft, similar: Option<&Trial>) -> Option<Trial> {
        (self.count_render)().then_some(())?;
        let layers = note::layers(&draft);
        let patches = self.scratch.adapt(&layers);
        let bank = self.scratch.bank_with(&patches);
        let program = bank.program(ScratchSound::SOUND);
        let end = layers
            .iter()
            .map(|layer| note::end(layer) + layer.envelope.release)
            .fold(0.0, f32::max);
        let channels = program.format.channels;
        let mut samples = vec![0; program.format.frames(end + 0.015) as usize * channels];
        program.start().render(&mut samples);
        // A match has no pan, so its channels are all the same.
        let samples: Vec<_> = samples.into_iter().step_by(channels).collect();
        let samples = without_leading_silence(&samples).to_vec();
        let spectrogram = match similar {
            Some(it) => self.analyser.analyse_change(&samples, &it.samples, &it.spectrogram),
            None => self.analyser.analyse(&samples),
        };

        let wanted = &self.original.spectrogram;
        let distance = wanted.distance(&spectrogram);
        let settings = layers.iter().map(|it| {
            it.pitch.len() + usize::from(it.duty_sweep != 0.0) + 5 * usize::from(it.lfo.is_some())
        });
        let warnings = bank.warnings(ScratchSound::SOUND).len();
        let cost = distance.spectrum
            + COST_OF_LOUDNESS_DB * distance.loudness
            + COST_OF_GAIN_DB * (wanted.loudest_total() - spectrogram.loudest_total()).abs()
            + COST_OF_WRONG_MELODY * wrong_share(&self.original.melody, &draft)
            + COST_OF_WARNING * warnings as f32
            + COST_OF_LAYERS * (patches.len() as f32).sqrt()
            + COST_OF_SETTING * settings.sum::<usize>() as f32;
        Some(Trial { draft, patches, distance, warnings, cost, samples, spectrogram })
    }
}

/// The share of `melody` at which the draft has no tone, or a tone that is out of tune.
fn wrong_share(melody: &[[f32; 2]], draft: &Draft) -> f32 {
    let wrongness = |&[seconds, hz]: &[f32; 2]| {
        let lead = &draft[draft.partition_point(|note| note[0].delay <= seconds).max(1) - 1][0];
        if lead.wave == Waveform::Noise || seconds > note::end(lead) + lead.envelope.release + 0.004
        {
            return 1.0;
        }
        let error = semitones(lead.hz_at(seconds - lead.delay), hz);
        let vibrato = lead
            .lfo
            .filter(|lfo| lfo.is_vibrato)
            .map_or(0.0, |lfo| semitones(1.0 + lfo.depth, 1.0));
        (error - vibrato - 0.3).clamp(0.0, 1.0)
    };
    melody.iter().map(wrongness).sum::<f32>() / melody.len().max(1) as f32
}
