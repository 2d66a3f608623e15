//! One voice: the counters that all routes share, and the code that splits time into runs.
//!
//! The real engine checks every counter on every sample. Here a voice computes how many samples
//! remain until the next change: the end of an envelope stage, of an LFO cycle or of a glide
//! segment. It gives that whole run to its route's [`Signal`], whose loops then need no checks.
//! This is what makes rendering fast.

mod duty_steps;
mod envelope;
mod glide;
mod lfo;

use duty_steps::DutySteps;
pub use envelope::Stage;
pub(super) use envelope::{Envelope, StageEnd};
use glide::Glide;
pub(super) use glide::Segment;
pub(super) use lfo::Lfo;

use super::allocator::Slot;
use super::{Config, Event, Instrument, LfoTarget, Wave, noise};

/// The arithmetic of one voice on one route.
pub(super) trait Signal: Copy + Default {
    /// The type in which voices are summed.
    type Sample: Copy + Default;

    /// Whether a sample is computed before its duty step and tremolo are updated.
    const UPDATES_LATE: bool;

    /// Begins `note`. The state left by the previous note is still there.
    fn start(&mut self, note: &Onset);

    /// Whether a new note of the same track would follow this one legato.
    fn allows_legato(&self) -> bool {
        false
    }

    /// Prepares a segment of a glide once, so that this is not repeated for each run.
    fn begin_segment(&mut self, segment: &Segment, wave: Wave, config: &Config);

    fn set_duty(&mut self, duty: f32);

    fn set_volume(&mut self, volume: f32);

    /// Adds one run to `bus`. `scratch` is as long as `bus` and may be overwritten. If the release
    /// reaches zero early, returns how many samples sounded.
    fn render(
        &mut self,
        run: &Run,
        bus: &mut [Self::Sample],
        scratch: &mut [Self::Sample],
    ) -> Option<usize>;

    fn reading(&self, wave: Wave, lfo: &Lfo, config: &Config) -> Reading;
}

/// The starting state of a note, in a form that every route can use.
pub(super) struct Onset<'a> {
    pub event: &'a Event,
    pub config: &'a Config,
    pub envelope: &'a Envelope,
    pub frequency: f32,
    pub noise_period: u32,
    pub duty: f32,
    /// Per second.
    pub duty_sweep: f32,
    pub legato: bool,
}

/// A chunk of samples in which no envelope stage, LFO slope, glide segment or duty step begins.
pub(super) struct Run<'a> {
    pub config: &'a Config,
    pub master_volume: f32,
    pub wave: Wave,
    pub stage: Stage,
    /// The level that the envelope jumps to on the last sample, if its stage ends there.
    pub stage_end: Option<StageEnd>,
    pub lfo: &'a Lfo,
    pub segment: Option<&'a Segment>,
}

/// A signal's state in plain units.
pub(super) struct Reading {
    pub level: f32,
    pub volume: f32,
    pub frequency: f32,
    pub duty: f32,
    pub lfo: f32,
}

/// What a sounding voice is doing, for meters and plots.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VoiceStatus {
    /// The oscillator's shape.
    pub wave: Wave,
    /// The envelope's current stage.
    pub stage: Stage,
    /// The envelope's level, nominally 0 to 1.
    pub level: f32,
    /// The note's volume.
    pub volume: f32,
    /// The pitch in hertz, before vibrato.
    pub frequency: f32,
    /// A pulse's duty.
    pub duty: f32,
    /// The LFO's value times its depth; zero while it is off or waiting.
    pub lfo: f32,
    /// The song's track that started the note; none for a played event.
    pub track: Option<u8>,
    /// The note that this one took the voice from.
    pub stole: Option<StolenNote>,
}

/// A note that lost its voice while it was still held.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StolenNote {
    /// The oscillator's shape.
    pub wave: Wave,
    /// The pitch in hertz.
    pub frequency: f32,
    /// The song's track that started it; none for a played event.
    pub track: Option<u8>,
}

/// The gate length of a note, and the track that started it.
#[derive(Clone, Copy, Default)]
pub(super) struct Hold {
    /// The length of a track's note in samples, used instead of its duration. Such a note may be
    /// played legato.
    pub gate: Option<u64>,
    pub track: Option<u8>,
}

#[derive(Clone, Copy)]
pub(super) struct Voice<S> {
    wave: Wave,
    track: Option<u8>,
    stole: Option<StolenNote>,
    envelope: Envelope,
    lfo: Lfo,
    glide: Glide,
    duty_steps: DutySteps,
    signal: S,
}

impl<S: Signal> Default for Voice<S> {
    fn default() -> Self {
        Self {
            wave: Wave::Pulse,
            track: None,
            stole: None,
            envelope: Envelope::default(),
            lfo: Lfo::default(),
            glide: Glide::default(),
            duty_steps: DutySteps::default(),
            signal: S::default(),
        }
    }
}

impl<S: Signal> Voice<S> {
    pub fn start(&mut self, event: &Event, hold: Hold, config: &Config) {
        let event = &without_unsupported_fields(event, config);
        let legato = hold.gate.is_some() && self.is_active() && self.signal.allows_legato();
        // When a track replaces its own note, this does not count as voice stealing.
        let is_anothers = |old: &VoiceStatus| old.track.is_none() || old.track != hold.track;
        let held =
            self.status(config).filter(|old| old.stage != Stage::Release && old.volume > 0.0);
        self.stole =
            held.filter(is_anothers).map(|VoiceStatus { wave, frequency, track, .. }| StolenNote {
                wave,
                frequency,
                track,
            });
        self.wave = event.wave;
        self.track = hold.track;
        self.envelope = Envelope::new(event, hold.gate, legato, config);

        let lfo_is_late = S::UPDATES_LATE || event.instrument.lfo_target == LfoTarget::Pitch;
        self.lfo = Lfo::new(&event.instrument, lfo_is_late, config);
        self.duty_steps = DutySteps::new(event, S::UPDATES_LATE, config);

        let (frequency, noise_period) = first_pitch(event, config);
        self.glide = Glide::new(event, frequency, self.envelope.remaining(), config);
        let duty = if config.rules().clamps_duty { event.duty.clamp(0.0, 1.0) } else { event.duty };
        let duty_is_stepped = !event.duty_steps.as_slice().is_empty();
        self.signal.start(&Onset {
            event,
            config,
            envelope: &self.envelope,
            frequency,
            noise_period,
            duty,
            duty_sweep: if duty_is_stepped { 0.0 } else { event.instrument.duty_sweep },
            legato,
        });
    }

    pub fn release(&mut self) {
        self.envelope.release();
    }

    pub fn set_volume(&mut self, volume: f32) {
        self.signal.set_volume(volume);
    }

    pub fn is_active(&self) -> bool {
        self.envelope.stage().is_some()
    }

    pub fn slot(&self) -> Slot {
        Slot { idle: !self.is_active(), wave: self.wave, remaining: self.envelope.remaining() }
    }

    pub fn status(&self, config: &Config) -> Option<VoiceStatus> {
        let stage = self.envelope.stage()?;
        let Reading { level, volume, frequency, duty, lfo } =
            self.signal.reading(self.wave, &self.lfo, config);
        let Self { wave, track, stole, .. } = *self;
        Some(VoiceStatus { wave, stage, level, volume, frequency, duty, lfo, track, stole })
    }

    /// Adds the voice to `bus`, and returns for how many of its samples it sounded.
    pub fn render(
        &mut self,
        bus: &mut [S::Sample],
        scratch: &mut [S::Sample],
        master_volume: f32,
        config: &Config,
    ) -> usize {
        let mut done = 0;
        while done < bus.len()
            && let Some(stage) = self.envelope.stage()
        {
            while let Some(duty) = self.duty_steps.take_due() {
                self.signal.set_duty(duty);
            }
            if let Some(segment) = self.glide.take_new_segment(config) {
                self.signal.begin_segment(segment, self.wave, config);
            }
            let samples = ((bus.len() - done) as u32)
                .min(self.envelope.steady_for())
                .min(self.lfo.steady_for())
                .min(self.glide.steady_for())
                .min(self.duty_steps.steady_for());
            let run = Run {
                config,
                master_volume,
                wave: self.wave,
                stage,
                stage_end: self.envelope.stage_end_after(samples),
                lfo: &self.lfo,
                segment: self.glide.segment(),
            };
            let span = done..done + samples as usize;
            let faded =
                self.signal.render(&run, &mut bus[span.clone()], &mut scratch[..span.len()]);
            if let Some(sounded) = faded {
                self.envelope = Envelope::default();
                return done + sounded;
            }
            self.envelope.advance(samples);
            self.lfo.advance(samples);
            self.glide.advance(samples);
            self.duty_steps.advance(samples);
            done = span.end;
        }
        done
    }
}

/// `event` without the fields that this generation lacks.
fn without_unsupported_fields(event: &Event, config: &Config) -> Event {
    let rules = config.rules();
    if rules.automation {
        return *event;
    }
    let mut plain = Event::new(event.wave, event.frequency, event.duration, event.volume);
    plain.duty = event.duty;
    if !rules.shaping {
        plain.instrument = Instrument { attack: 0.0, release: 0.0, ..Instrument::DEFAULT };
        return plain;
    }
    plain.instrument = event.instrument;
    plain.noise_period = event.noise_period;
    if event.wave != Wave::Noise {
        plain.sweep_end_hz = event.sweep_end_hz;
        plain.sweep_duration = event.sweep_duration;
    }
    plain
}

/// The frequency that a note starts on, and the period to use if it is noise.
fn first_pitch(event: &Event, config: &Config) -> (f32, u32) {
    let rate = config.rate();
    let is_noise = event.wave == Wave::Noise;
    let frequency = match event.pitch_envelope.as_slice() {
        [[_, first], _, ..] => first.max(0.0),
        _ if is_noise && event.noise_period > 0 => {
            // Return the period as given. Computing it from the frequency could round to another
            // value.
            return (rate / f32::from(event.noise_period), event.noise_period.into());
        }
        _ if is_noise && event.frequency < 1.0 => 1000.0,
        _ => event.frequency,
    };
    (frequency, noise::period(frequency, rate))
}
