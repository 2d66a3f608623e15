//! Turns a song's notes into events when it is time to play them.

use super::mixer::Mix;
use super::rules::Timing;
use super::voice::Hold;
use super::{Config, Event, Instrument, Note, Pitch, Score, TRACKS, Track, Wave, allocator};

const TICKS_PER_BEAT: f32 = 4.0;

/// The shortest drum hit, in seconds, that 2.x makes from a note's duration.
const MIN_DRUM_SECONDS: f32 = 0.05;

/// A track's next note.
#[derive(Clone, Copy)]
struct Cursor {
    note: usize,
    due: u64,
}

pub(super) struct Sequencer {
    /// None for a track that has ended.
    cursors: [Option<Cursor>; TRACKS],
    /// Which tracks hold a note that a rest would release.
    gates: [bool; TRACKS],
    /// The tick of the last pass. Zero forces a pass on any tick.
    last_tick: u64,
    /// The sample on which a pause began.
    paused_at: Option<u64>,
    pub bpm: f32,
    pub tempo_factor: f32,
    pub note_limit: u32,
    pub skipped_notes: u32,
}

impl Sequencer {
    pub const fn new() -> Self {
        Self {
            cursors: [None; TRACKS],
            gates: [false; TRACKS],
            last_tick: 0,
            paused_at: None,
            bpm: 150.0,
            tempo_factor: 1.0,
            note_limit: 32,
            skipped_notes: 0,
        }
    }

    pub fn play(&mut self, score: &impl Score, clock: u64, config: &Config) {
        let tracks = if config.rules().timing == Timing::Seconds { 1 } else { TRACKS };
        let start = Cursor { note: 0, due: clock / self.tick_length(config) };
        self.stop();
        for (index, cursor) in self.cursors.iter_mut().enumerate().take(tracks) {
            *cursor = score.track(index).map(|_| start);
        }
        self.last_tick = 0;
        self.paused_at = None;
    }

    pub fn stop(&mut self) {
        self.cursors = [None; TRACKS];
        self.gates = [false; TRACKS];
    }

    pub fn pause(&mut self, clock: u64) {
        self.paused_at.get_or_insert(clock);
    }

    /// Ticks keep counting during a pause, so the notes that were missed all play at once. A song
    /// that is timed in seconds continues where it stopped.
    pub fn resume(&mut self, clock: u64, config: &Config) {
        if let Some(paused_at) = self.paused_at.take()
            && config.rules().timing == Timing::Seconds
        {
            for cursor in self.cursors.iter_mut().flatten() {
                cursor.due = cursor.due.saturating_add(clock - paused_at);
            }
        }
    }

    pub fn is_playing(&self) -> bool {
        self.cursors.iter().any(Option::is_some)
    }

    pub fn is_paused(&self) -> bool {
        self.paused_at.is_some()
    }

    /// The tick on which the next note starts.
    pub fn next_due(&self) -> Option<u64> {
        self.cursors.iter().flatten().map(|cursor| cursor.due).min().filter(|_| !self.is_paused())
    }

    /// The length of a tick in samples, at least 1.
    fn tick_length(&self, config: &Config) -> u64 {
        match config.rules().timing {
            Timing::Seconds => 1,
            _ => ((config.rate() * 60.0 / (self.bpm * TICKS_PER_BEAT)) as u64).max(1),
        }
    }

    /// Starts every note that is due at `clock`.
    pub fn pass(&mut self, score: &impl Score, clock: u64, voices: &mut dyn Mix, config: &Config) {
        if self.is_paused() || !self.is_playing() {
            return;
        }
        let tick = clock / self.tick_length(config);
        if tick <= self.last_tick && self.last_tick > 0 {
            return;
        }
        self.last_tick = tick;
        self.skipped_notes = 0;

        let mut allowance = self.note_limit;
        for index in 0..TRACKS {
            let mut notes_on_one_tick = 0;
            while let Some(cursor) = self.cursors[index].filter(|cursor| cursor.due <= tick) {
                let track = score.track(index);
                // The real engine hangs on a looping track of zero length. Here the track ends.
                let Some(track) =
                    track.filter(|t| cursor.note.max(notes_on_one_tick) < t.notes.len())
                else {
                    self.cursors[index] = None;
                    break;
                };
                let note = &track.notes[cursor.note];
                let ticks = self.ticks_of(note, config);
                notes_on_one_tick = if ticks == 0 { notes_on_one_tick + 1 } else { 0 };
                if ticks > 0 && allowance == 0 {
                    self.skipped_notes = self.skipped_notes.saturating_add(1);
                } else {
                    allowance -= u32::from(ticks > 0);
                    let instrument = note.instrument.and_then(|number| score.instrument(number));
                    self.sound(&Step { index, track, note, instrument, ticks }, voices, config);
                }
                let is_last = cursor.note + 1 == track.notes.len();
                let next = if is_last { score.loop_start(index) } else { cursor.note + 1 };
                self.cursors[index] = (!is_last || track.looping)
                    .then_some(Cursor { note: next, due: cursor.due.saturating_add(ticks) });
            }
        }
    }

    fn ticks_of(&self, note: &Note, config: &Config) -> u64 {
        let in_beats = (note.duration * TICKS_PER_BEAT / self.tempo_factor) as u64;
        match config.rules().timing {
            Timing::Seconds => config.samples(note.duration / self.tempo_factor).max(1).into(),
            Timing::BeatsHeldInSeconds => in_beats.max(1),
            Timing::GatedBeats => in_beats.max((note.duration > 0.0).into()),
        }
    }

    fn sound(&mut self, step: &Step, voices: &mut dyn Mix, config: &Config) {
        let rules = config.rules();
        let on_noise_track = step.track.wave == Wave::Noise;
        let is_rest = step.note.pitch == Pitch::Rest;
        let is_drum = step.instrument.is_some_and(Instrument::is_drum);
        let mut hold = Hold { gate: None, track: Some(step.index as u8) };

        let (event, slot) = match rules.timing {
            Timing::GatedBeats if is_drum && on_noise_track => (
                self.drum_event(step, MIN_DRUM_SECONDS),
                allocator::for_drum(&voices.slots(), &self.gates),
            ),
            Timing::GatedBeats if is_rest => {
                if core::mem::take(&mut self.gates[step.index]) {
                    voices.release(step.index);
                }
                return;
            }
            Timing::GatedBeats => {
                self.gates[step.index] = true;
                hold.gate = Some(step.ticks.saturating_mul(self.tick_length(config)).max(1));
                (with_instrument_sweep(self.melodic_event(step)), Some(step.index))
            }
            // On 1.5.0 a noise track has no rests: one without a drum plays noise at 1000 Hz.
            _ if is_rest && !(on_noise_track && rules.shaping) => return,
            _ => {
                let event = match is_drum && rules.shaping {
                    true => self.drum_event(step, f32::NEG_INFINITY),
                    false => self.melodic_event(step),
                };
                (event, allocator::for_event(&voices.slots(), rules.pool, event.wave))
            }
        };
        if let Some(slot) = slot {
            voices.start(slot, &event, hold, config);
        }
    }

    fn melodic_event(&self, Step { track, note, instrument, .. }: &Step) -> Event {
        let seconds = note.duration / self.tempo_factor;
        Event {
            duty: track.duty,
            instrument: instrument.copied().unwrap_or_default(),
            ..Event::new(track.wave, note.pitch.hz(note.octave), seconds, note.volume)
        }
    }

    fn drum_event(&self, step: &Step, shortest: f32) -> Event {
        let event = self.melodic_event(step);
        let drum = event.instrument;
        let seconds = match drum.default_duration > 0.0 {
            true => drum.default_duration,
            false => step.note.duration.max(shortest),
        };
        let duration = seconds / self.tempo_factor;
        Event { frequency: drum.drum_hz(), duration, noise_period: drum.noise_period, ..event }
    }
}

/// A note that must start now.
struct Step<'a> {
    index: usize,
    track: Track<'a>,
    note: &'a Note,
    instrument: Option<&'a Instrument>,
    ticks: u64,
}

fn with_instrument_sweep(mut event: Event) -> Event {
    if matches!(event.wave, Wave::Pulse | Wave::Triangle) {
        event.sweep_end_hz = event.instrument.pitch_sweep_end_hz;
        event.sweep_duration = event.instrument.pitch_sweep_duration;
    }
    event
}
