//! One of the sixteen channels. It plays a track or a single note on one voice.

mod cursor;
mod row_state;

use core::array::from_fn;

pub use cursor::Place;
use cursor::{Cursor, Step};
use row_state::RowState;

use super::voice::{Control, TickContext, Voice};
use super::{CROSSFADE, Effect, Instrument, Memory, Row, SPAN, TICK, Track, choices, crossfade};

#[derive(Default)]
pub struct Channel {
    cursor: Option<Cursor>,
    pub place: Option<Place>,
    row_state: RowState,
    /// The last instrument that a row named.
    instrument: u8,
    /// Whether the last row was empty. If so, the next pitch counts as new even if it is the same.
    has_rested: bool,
    voice: Option<Voice>,
    /// Increases with each note, so that each note gets different random values.
    seed: u32,
    /// How the last tick's voice would have played on, for the left and the right side.
    overlap: Option<[[f32; CROSSFADE]; 2]>,
    /// The peak of its last tick, if it had a voice.
    pub level: Option<f32>,
}

impl Channel {
    pub fn new(index: usize) -> Self {
        Self { seed: (index as u32) << 24, ..Self::default() }
    }

    pub fn is_idle(&self) -> bool {
        self.cursor.is_none() && self.voice.is_none() && self.overlap.is_none()
    }

    pub fn press(&mut self, instrument: u8, pitch: u8, volume: u8) {
        self.release();
        self.forget_rows();
        self.row_state
            .begin(Row { pitch: Some(pitch), volume: Some(volume), ..Row::default() }, true);
        self.instrument = instrument;
        self.trigger();
    }

    /// Starts playing `track` at `row`. The note and the values of the last track continue, as they
    /// do between patterns.
    pub fn follow(&mut self, track: usize, row: usize) {
        self.cursor = Some(Cursor::new(track, row));
    }

    pub fn forget_rows(&mut self) {
        (self.row_state, self.instrument) = (RowState::default(), 0);
    }

    /// Stops playing the track and releases the note.
    pub fn release(&mut self) {
        (self.cursor, self.place) = (None, None);
        self.note_off();
    }

    pub fn silence(&mut self) {
        self.release();
        self.voice = None;
    }

    /// Adds a tick to `mix`.
    pub fn tick(
        &mut self,
        memory: &dyn Memory,
        context: &mut TickContext,
        mix: &mut [[f32; TICK]; 2],
    ) {
        let control = self.play_track(memory).unwrap_or_else(|| self.row_state.control());
        let mut out = [[0.0; SPAN]; 2];
        let ended = self.voice.take_if(|voice| {
            let instrument = memory.instrument(voice.instrument.into());
            !instrument.is_some_and(|instrument| voice.tick(instrument, control, context, &mut out))
        });
        let has_played = self.voice.is_some() || ended.is_some();
        let peak = out.as_flattened().iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        self.level = has_played.then_some(peak);

        let overlap = self.overlap.unwrap_or([[0.0; CROSSFADE]; 2]);
        self.overlap = has_played.then(|| out.each_ref().map(|side| from_fn(|at| side[TICK + at])));
        for ((out, old), mix) in out.iter_mut().zip(overlap).zip(mix) {
            (0..CROSSFADE).for_each(|at| out[at] = crossfade(old[at], out[at], at));
            mix.iter_mut().zip(out).for_each(|(sum, sample)| *sum += *sample);
        }
    }

    /// None when no row is playing.
    fn play_track(&mut self, memory: &dyn Memory) -> Option<Control> {
        let cursor = self.cursor.as_mut()?;
        let (number, track) = (cursor.track, memory.track(cursor.track));
        match (track, track.map(|track| cursor.step(track))) {
            (Some(track), Some(Step::Playing { row, tick })) => {
                self.place = Some(Place { track: number, row });
                return Some(self.play_row(memory, track, row, tick));
            }
            (_, Some(Step::Waiting)) => self.note_off(),
            _ => self.release(),
        }
        None
    }

    fn play_row(&mut self, memory: &dyn Memory, track: &Track, index: usize, tick: u32) -> Control {
        let row = track.row(index);
        let effect = Effect::from_letter(row.effect);
        let ticks_of = |wanted| (effect == Some(wanted)).then_some(u32::from(row.argument));
        let start = ticks_of(Effect::Delay).unwrap_or(0);
        self.row_state.row_ticks = track.row_ticks();
        if tick == start && row == Row::default() && !self.row_state.plays_on {
            self.note_off();
        }
        if tick < start || row == Row::default() {
            self.has_rested |= tick == start;
            return self.row_state.control();
        }

        let is_new_note = tick == start && self.starts_note(memory, row);
        if tick == start {
            self.instrument = row.instrument.unwrap_or(self.instrument);
            self.row_state.begin(row, is_new_note);
            self.has_rested = false;
        }
        if is_new_note || self.row_state.is_retrigger_due() {
            self.trigger();
        }
        if let Some(voice) = self.voice.as_mut().filter(|_| ticks_of(Effect::Cut) == Some(tick)) {
            voice.cut();
        }
        self.row_state.step(tick, [0, 1, 2, 3].map(|step| track.row(index / 4 * 4 + step).pitch))
    }

    fn starts_note(&self, memory: &dyn Memory, row: Row) -> bool {
        let is_held = self.voice.as_ref().is_some_and(Voice::is_held);
        let Some(number) = row.instrument else { return choices::starts_unnamed(row, is_held) };
        let always = |instrument: &Instrument| instrument.flags.has(Instrument::RETRIGGER);
        !is_held
            || self.has_rested
            || number != self.instrument
            || self.row_state.is_new_pitch(row)
            || memory.instrument(number.into()).is_some_and(always)
    }

    fn trigger(&mut self) {
        self.seed = self.seed.wrapping_add(1);
        self.voice = Some(Voice::new(self.instrument, self.seed, self.voice.take()));
    }

    fn note_off(&mut self) {
        if let Some(voice) = &mut self.voice {
            voice.release();
        }
    }
}
