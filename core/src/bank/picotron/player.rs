//! Plays a Picotron note, track or song. Live and offline output both use it.

use std::ops::Range;
use std::sync::Arc;

use synth::picotron::{
    CHANNELS, ECHO_MEMORY, Memory, Pattern, SAMPLE_RATE, Synth, TICKS_A_SECOND, Track, frames,
};

use super::Bank;
use crate::bank::program::{self, AudioFormat, Length, Player, TrackRow, TrackerPosition, Voice};
use crate::bank::{Program, limits};

pub const FORMAT: AudioFormat = AudioFormat { sample_rate: SAMPLE_RATE, channels: 2 };

/// The channels that music does not use. Piano keys and sound effects play on them.
const SPARE: Range<usize> = Pattern::CHANNELS..CHANNELS;

/// Ticks allowed after the last note. This is longer than the slowest envelope plus its echoes.
const MAX_TAIL_TICKS: u32 = 45 * TICKS_A_SECOND;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sequence {
    Note { instrument: u8, pitch: u8, volume: u8, ticks: u32 },
    Track(usize),
    Song { first: usize, muted: u16 },
}

#[derive(Debug, PartialEq)]
pub struct SoundData {
    bank: Bank,
    sequence: Sequence,
    /// The frame after which no more notes start. None if the sequence loops.
    last_note: Option<u64>,
}

/// Ticks from the start of a track to the end of its last row that is not empty.
pub fn written_ticks(track: &Track) -> u32 {
    let last = track.written_rows().rfind(|&(index, _)| index < track.length());
    let empty_rows = track.length() - last.map_or(0, |(index, _)| index + 1);
    track.ticks().saturating_sub(empty_rows as u32 * track.row_ticks())
}

impl Bank {
    pub(super) fn compile(&self, sequence: Sequence) -> Program {
        let (ticks, written) = match sequence {
            // The renderer keeps silence in memory in case it must be trimmed. A long note counts
            // as busy for most of its length, so that its silence is not kept.
            Sequence::Note { ticks, .. } => (ticks, Some(ticks.saturating_sub(MAX_TAIL_TICKS))),
            Sequence::Track(number) => {
                let track = &self.tracks[number];
                (track.ticks(), track.looped().is_none().then(|| written_ticks(track)))
            }
            Sequence::Song { first, .. } => {
                let (order, loops) = self.song(first);
                let end =
                    order.iter().rposition(|&at| self.has_notes(at)).map_or(0, |last| last + 1);
                (self.song_ticks(&order), (!loops).then(|| self.song_ticks(&order[..end])))
            }
        };
        let max_frames = limits::MAX_SONG_SECONDS * u64::from(SAMPLE_RATE);
        let length = Length::UntilSettled {
            at_most: frames(u64::from(ticks) + u64::from(MAX_TAIL_TICKS)).min(max_frames),
            loops_after: written.is_none().then(|| frames(ticks.into())),
        };
        let last_note = written.map(|ticks| frames(ticks.into()));
        let data = SoundData { bank: self.clone(), sequence, last_note };
        let mut program = Program::new(FORMAT, length, program::SoundData::Picotron(data.into()));
        program.loop_start = frames(ticks.saturating_sub(self.looped_ticks(sequence)).into());
        program
    }

    /// The length of the part that repeats.
    fn looped_ticks(&self, sequence: Sequence) -> u32 {
        match sequence {
            Sequence::Note { .. } => 0,
            Sequence::Track(number) => {
                let track = &self.tracks[number];
                track.looped().map_or(0, |rows| rows.len() as u32 * track.row_ticks())
            }
            Sequence::Song { first, .. } => {
                let back_to = self.song(first).0.last().and_then(|&last| self.pattern_after(last));
                back_to.map_or(0, |start| self.song_ticks(&self.song(start).0))
            }
        }
    }
}

pub struct PicotronPlayer {
    synth: Synth<Vec<i16>>,
    data: Arc<SoundData>,
    /// The data that was started last. The synthesizer has only one memory, so all channels read
    /// this data's bank.
    newest: Arc<SoundData>,
    /// For each channel: the key that holds it, when it started, and when its timed note ends.
    keys: [Option<u8>; CHANNELS],
    started: [u64; CHANNELS],
    releases: [Option<u64>; CHANNELS],
    clock: u64,
    /// The frame at which the last row ends. Empty rows at the end of a track don't count.
    busy_until: u64,
    sounded_until: u64,
}

impl PicotronPlayer {
    pub fn new(data: Arc<SoundData>) -> Self {
        Self {
            synth: Synth::new(vec![0; ECHO_MEMORY]),
            newest: data.clone(),
            data,
            keys: [None; CHANNELS],
            started: [0; CHANNELS],
            releases: [None; CHANNELS],
            clock: 0,
            busy_until: 0,
            sounded_until: 0,
        }
    }

    fn start(&mut self, data: Arc<SoundData>, channel: usize, key: Option<u8>) {
        (self.keys[channel], self.releases[channel]) = (key, None);
        self.started[channel] = self.clock + 1;
        match data.sequence {
            Sequence::Note { instrument, pitch, volume, ticks } => {
                self.synth.press(channel, instrument, pitch, volume);
                self.releases[channel] = key.is_none().then(|| self.clock + frames(ticks.into()));
            }
            Sequence::Track(number) => self.synth.play_track(channel, number, 0),
            Sequence::Song { first, muted } => {
                self.synth.set_muted(muted);
                self.synth.play_music(first);
            }
        }
        // A note takes up to a tick to show in the synthesizer's levels.
        let busy = data.last_note.map_or(u64::MAX, |end| self.clock + end.max(frames(1)));
        self.busy_until = self.busy_until.max(busy);
        self.newest = data;
    }

    /// Uses a silent channel if there is one, or else the oldest. A channel whose key is held is
    /// chosen last.
    fn play_over(&mut self, program: &Program, key: Option<u8>) {
        let cost = |&at: &usize| {
            let is_in_use = self.synth.level(at).is_some() || self.started[at] > self.clock;
            (self.keys[at].is_some(), is_in_use, self.started[at])
        };
        if let program::SoundData::Picotron(data) = &program.data
            && let Some(channel) = SPARE.min_by_key(cost)
        {
            self.start(data.clone(), channel, key);
        }
    }

    fn release(&mut self, channel: usize) {
        (self.keys[channel], self.releases[channel]) = (None, None);
        self.synth.release(channel);
    }
}

impl Player for PicotronPlayer {
    fn restart(&mut self) {
        self.stop();
        self.start(self.data.clone(), 0, None);
    }

    fn stop(&mut self) {
        self.end_music();
        self.synth.silence();
    }

    fn end_music(&mut self) {
        self.synth.stop_music();
        (0..CHANNELS).for_each(|channel| self.release(channel));
        self.busy_until = self.clock;
    }

    fn fire(&mut self, sound: &Program) {
        self.play_over(sound, None);
    }

    fn note_on(&mut self, key: u8, note: &Program) {
        self.note_off(key);
        self.play_over(note, Some(key));
    }

    fn note_off(&mut self, key: u8) {
        if let Some(channel) = self.keys.iter().position(|&held| held == Some(key)) {
            self.release(channel);
        }
    }

    fn render(&mut self, out: &mut [i16]) {
        let (mut out, _) = out.as_chunks_mut();
        while !out.is_empty() {
            while let Some(channel) = self.releases.iter().position(|&at| at == Some(self.clock)) {
                self.release(channel);
            }
            let until_release = self.releases.iter().flatten().map(|at| at - self.clock).min();
            let (now, later) =
                out.split_at_mut(out.len().min(until_release.unwrap_or(u64::MAX) as usize));
            self.synth.render(&self.newest.bank, now);
            if let Some(last) = now.iter().rposition(|&frame| frame != [0; 2]) {
                self.sounded_until = self.clock + last as u64 + 1;
            }
            self.clock += now.len() as u64;
            out = later;
        }
    }

    fn is_settled(&self) -> bool {
        self.idle_for() > 0 && (0..CHANNELS).all(|channel| self.synth.level(channel).is_none())
    }

    fn idle_for(&self) -> u64 {
        self.clock.saturating_sub(self.sounded_until.max(self.busy_until))
    }

    fn voice(&self, index: usize) -> Option<Voice> {
        let part = (!SPARE.contains(&index)).then_some(index);
        Some(Voice { level: self.synth.level(index)?.min(1.0), part, ..Voice::default() })
    }

    fn tracker_position(&self) -> TrackerPosition {
        let channels = std::array::from_fn(|channel| {
            self.synth.place(channel).map(|place| TrackRow { track: place.track, row: place.row })
        });
        TrackerPosition { pattern: self.synth.pattern(), channels }
    }
}
