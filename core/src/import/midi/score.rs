//! Reads a MIDI file's parts and tempo.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, anyhow, bail, ensure};
use midly::{Format, MetaMessage, MidiMessage, Timing, TrackEventKind};

use super::tempo::TempoMap;
use crate::files::encoding::{self, Decoded};
use crate::import::report::shorten;

const MAX_NOTES: usize = 200_000;
const MAX_PARTS: usize = 256;
const TRACK_COUNT_OFFSET: usize = 10;
const TIMING_OFFSET: usize = 12;

/// General MIDI's channel 10.
const DRUM_CHANNEL: u8 = 9;

/// General MIDI has eight programs in each of these families.
const FAMILIES: [&str; 16] = [
    "Piano",
    "Mallets",
    "Organ",
    "Guitar",
    "Bass",
    "Strings",
    "Ensemble",
    "Brass",
    "Reed",
    "Pipe",
    "Synth",
    "Pad",
    "Effects",
    "Folk",
    "Percussion",
    "Noises",
];

/// Times are seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MidiNote {
    pub key: u8,
    pub velocity: u8,
    pub start: f64,
    pub end: f64,
}

/// The notes of one channel in one of the file's tracks.
pub struct Part {
    /// The name of its track, or else of its kind of instrument.
    pub name: String,
    pub is_drums: bool,
    /// At least one, in the order of their starts.
    pub notes: Vec<MidiNote>,
}

pub struct Score {
    pub parts: Vec<Part>,
    pub tempo: TempoMap,
    /// When the last note ends, and when the bar that it ends in does. If the file ends in the first
    /// half of a bar, that bar is cut after its beat.
    pub last_note_end: f64,
    pub last_bar_end: f64,
    /// How many messages are neither notes nor tempo changes.
    pub controls: usize,
    /// Whether the names are not in UTF-8, so that their encoding is a guess.
    pub has_guessed_names: bool,
}

/// What is gathered from the file's events. Times are in beats.
#[derive(Default)]
struct Events {
    /// By track and channel.
    notes: BTreeMap<(usize, u8), Vec<MidiNote>>,
    note_count: usize,
    /// By track. A MIDI file doesn't say which encoding they have.
    names: BTreeMap<usize, Vec<u8>>,
    programs: HashMap<u8, u8>,
    /// The time of each tempo change, and its seconds per beat.
    tempos: Vec<[f64; 2]>,
    /// The time of each time signature, and its beats per bar.
    bars: Vec<[f64; 2]>,
    file_end: f64,
    controls: usize,
}

/// The events of one key on one channel.
#[derive(Default)]
struct KeyEvents {
    /// Each note-on, as an index into the channel's notes.
    ons: Vec<usize>,
    /// Each note-off's time, and how many note-ons came before it.
    offs: Vec<(f64, usize)>,
}

impl KeyEvents {
    /// A key may be struck again before it is let go. If every note-on has its note-off, they are
    /// paired in order. If not, a note-off belongs to the last note-on.
    fn end_notes(&self, notes: &mut [MidiNote], track_end: f64) {
        let is_paired = self.ons.len() == self.offs.len()
            && self.offs.iter().enumerate().all(|(at, off)| off.1 > at);
        for (at, &index) in self.ons.iter().enumerate() {
            let off = if is_paired { at } else { self.offs.partition_point(|off| off.1 <= at) };
            let next = self.ons.get(at + 1).map_or(track_end, |&next| notes[next].start);
            notes[index].end = self.offs.get(off).map_or(next, |off| off.0.min(next));
        }
    }
}

impl Score {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        // Check for SMPTE timing first, because midly overflows on one of its values.
        let is_in_frames = bytes.get(TIMING_OFFSET).is_some_and(|high| high & 0x80 != 0);
        ensure!(!is_in_frames, "this MIDI file is not timed in beats");
        let (header, tracks) = midly::parse(bytes).map_err(damaged)?;
        let ticks_per_beat = match header.timing {
            Timing::Metrical(ticks) if ticks > 0 => f64::from(ticks.as_int()),
            _ => bail!("this MIDI file's beat has no length"),
        };
        ensure!(
            header.format != Format::Sequential,
            "this MIDI file is of type 2; save it as type 0 or 1"
        );
        let mut events = Events::default();
        // Some programs pad a file after its last track.
        let count = u16::from_be_bytes([bytes[TRACK_COUNT_OFFSET], bytes[TRACK_COUNT_OFFSET + 1]]);
        let is_track =
            |(index, track): &(usize, Result<_, _>)| track.is_ok() || *index < count.into();
        for (index, track) in tracks.enumerate().take_while(is_track) {
            events.read_track(index, track.map_err(damaged)?, ticks_per_beat)?;
        }
        ensure!(!events.notes.is_empty(), "this MIDI file has no notes");
        ensure!(events.notes.len() <= MAX_PARTS, "it has more than the limit of {MAX_PARTS} parts");
        Ok(events.into_score())
    }
}

impl Events {
    fn read_track(
        &mut self,
        track: usize,
        events: midly::EventIter,
        ticks_per_beat: f64,
    ) -> Result<()> {
        let (mut ticks, mut now, mut keys) = (0, 0.0, HashMap::<_, KeyEvents>::new());
        for event in events {
            let event = event.map_err(damaged)?;
            ticks += u64::from(event.delta.as_int());
            now = ticks as f64 / ticks_per_beat;
            let (channel, message) = match event.kind {
                TrackEventKind::Midi { channel, message } => (channel.as_int(), message),
                TrackEventKind::Meta(message) => {
                    self.read_meta(track, now, message);
                    continue;
                }
                _ => continue,
            };
            let (key, velocity) = match message {
                MidiMessage::NoteOn { key, vel } => (key.as_int(), vel.as_int()),
                MidiMessage::NoteOff { key, .. } => (key.as_int(), 0),
                other => {
                    if let MidiMessage::ProgramChange { program } = other {
                        self.programs.entry(channel).or_insert(program.as_int());
                    }
                    self.controls += 1;
                    continue;
                }
            };
            let events = keys.entry((channel, key)).or_default();
            if velocity == 0 {
                events.offs.push((now, events.ons.len()));
            } else {
                self.note_count += 1;
                ensure!(
                    self.note_count <= MAX_NOTES,
                    "it has more than the limit of {MAX_NOTES} notes"
                );
                let notes = self.notes.entry((track, channel)).or_default();
                events.ons.push(notes.len());
                notes.push(MidiNote { key, velocity, start: now, end: now });
            }
        }
        for ((channel, _), events) in keys {
            if let Some(notes) = self.notes.get_mut(&(track, channel)) {
                events.end_notes(notes, now);
            }
        }
        self.file_end = self.file_end.max(now);
        Ok(())
    }

    fn read_meta(&mut self, track: usize, now: f64, message: MetaMessage) {
        match message {
            MetaMessage::Tempo(micros) => {
                self.tempos.push([now, f64::from(micros.as_int().max(1)) / 1e6])
            }
            MetaMessage::TimeSignature(count @ 1.., power @ ..8, ..) => {
                self.bars.push([now, 4.0 * f64::from(count) / f64::from(1 << power)]);
            }
            MetaMessage::TrackName(name) => {
                // `part_names` reads one name from each line.
                let bytes = name.iter().copied().filter(|&byte| byte != 0);
                let on_one_line = bytes.map(|byte| if byte == b'\n' { b' ' } else { byte });
                self.names.entry(track).or_insert_with(|| on_one_line.collect());
            }
            _ => {}
        }
    }

    fn into_score(mut self) -> Score {
        let last_beat = self.notes.values().flatten().map(|note| note.end).fold(0.0, f64::max);
        self.bars.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let [since, bar] =
            self.bars.iter().copied().rfind(|it| it[0] < last_beat).unwrap_or([0.0, 4.0]);
        // A note that is let go a little late doesn't start another bar.
        let bar_end = since + ((last_beat - since - 0.125) / bar).ceil().max(1.0) * bar;
        let is_short = bar_end - self.file_end > bar / 2.0 && bar_end > bar;
        let last_bar = if is_short { (last_beat - 0.125).ceil() } else { bar_end };
        let tempo = TempoMap::new(std::mem::take(&mut self.tempos), last_beat);
        let in_seconds = |note: &MidiNote| MidiNote {
            start: tempo.seconds(note.start),
            end: tempo.seconds(note.end),
            ..*note
        };
        let (names, has_guessed_names) = self.part_names();
        let part = |(&(track, channel), notes): (_, &Vec<_>)| Part {
            name: names.get(&track).cloned().unwrap_or_else(|| self.default_name(channel)),
            is_drums: channel == DRUM_CHANNEL,
            notes: notes.iter().map(in_seconds).collect(),
        };
        Score {
            parts: self.notes.iter().map(part).collect(),
            last_note_end: tempo.seconds(last_beat),
            last_bar_end: tempo.seconds(last_bar),
            controls: self.controls,
            has_guessed_names,
            tempo,
        }
    }

    /// The names of the tracks that are one part each, and whether their encoding is a guess.
    ///
    /// A track that has several channels has one name for them all, which is often the song's.
    fn part_names(&self) -> (HashMap<usize, String>, bool) {
        let is_one_part = |track| self.notes.range((track, 0)..=(track, u8::MAX)).count() == 1;
        let (tracks, names): (Vec<usize>, Vec<_>) = (self.names.iter())
            .filter(|&(&track, _)| is_one_part(track))
            .map(|(&track, name)| (track, &name[..]))
            .unzip();
        // One short name fits many encodings, so they are all read together.
        let Decoded { text, guess } = encoding::decode(&names.join(&b'\n'));
        let names = tracks.into_iter().zip(text.split('\n').map(shorten));
        (names.filter(|(_, name)| !name.is_empty()).collect(), guess.is_some())
    }

    fn default_name(&self, channel: u8) -> String {
        match self.programs.get(&channel) {
            _ if channel == DRUM_CHANNEL => "Drums".to_owned(),
            Some(&program) => {
                format!("{}, channel {}", FAMILIES[usize::from(program / 8)], channel + 1)
            }
            None => format!("Channel {}", channel + 1),
        }
    }
}

fn damaged(error: midly::Error) -> anyhow::Error {
    anyhow!("this MIDI file is damaged or cut off: {}", error.kind().message())
}
