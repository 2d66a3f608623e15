//! Reads a MIDI file's notes, and quantises them to the sequencer's ticks.

use std::collections::HashMap;

use anyhow::{Result, anyhow, bail, ensure};
use midly::{Format, MetaMessage, MidiMessage, Timing, TrackEventKind};

use crate::bank::counted;
use crate::bank::pr32::params::{BARS, BPM};
use crate::bank::pr32::roll::BAR;

const MAX_NOTES: usize = 200_000;
const TIMING_OFFSET: usize = 12;
const DEFAULT_BPM: f64 = 120.0;

/// `start` and `end` are in the file's ticks before quantising, and in the sequencer's ticks after
/// it.
#[derive(Clone, Copy)]
pub struct MidiNote {
    pub track: usize,
    pub channel: u8,
    pub key: u8,
    pub velocity: u8,
    pub start: u32,
    pub end: u32,
}

pub struct Score {
    pub bpm: f32,
    pub notes: Vec<MidiNote>,
    pub remarks: Vec<String>,
}

/// What is gathered from the file's events.
#[derive(Default)]
struct Events {
    notes: Vec<MidiNote>,
    /// The time of each tempo change, and its microseconds per beat.
    tempos: Vec<(u32, u32)>,
    controls: usize,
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
        for (index, track) in tracks.enumerate() {
            events.read_track(index, track.map_err(damaged)?)?;
        }
        ensure!(!events.notes.is_empty(), "this MIDI file has no notes");
        Self::quantised(events, ticks_per_beat)
    }

    fn quantised(
        Events { mut notes, mut tempos, controls }: Events,
        ticks_per_beat: f64,
    ) -> Result<Self> {
        tempos.sort_by_key(|&(time, _)| time);
        let first_note = notes.iter().map(|note| note.start).min().unwrap_or(0);
        tempos.drain(..tempos.partition_point(|&(time, _)| time <= first_note).saturating_sub(1));
        tempos.dedup_by_key(|&mut (_, tempo)| tempo);
        let written = tempos
            .first()
            .map_or(DEFAULT_BPM, |&(_, microseconds)| 6e7 / f64::from(microseconds.max(1)));

        // At twice the tempo a tick is a thirty-second note, which may be what the file needs.
        let [slowest, fastest] = BPM.param.limits.map(f64::from);
        let speeds = [1.0, 2.0, 0.5, 4.0, 0.25]
            .into_iter()
            .filter(|speed| (slowest..=fastest).contains(&(written * speed)));
        let tick = |time: u32, speed: f64| f64::from(time) / ticks_per_beat * 4.0 * speed;
        let is_off = |time, speed| (tick(time, speed) - tick(time, speed).round()).abs() > 0.1;
        let speed = speeds.min_by_key(|&speed| {
            notes.iter().filter(|note| is_off(note.start, speed)).count() * 20 / notes.len()
        });
        let Some(speed) = speed else {
            bail!(
                "its tempo of {written:.0} BPM is too far from the engine's {slowest} to {fastest}"
            )
        };

        let moved = notes.iter().filter(|note| is_off(note.start, speed)).count();
        for note in &mut notes {
            let (start, end) = (tick(note.start, speed).round(), tick(note.end, speed).round());
            let most = BARS.limits[1];
            ensure!(
                end < f64::from(most) * f64::from(BAR),
                "it is longer than the limit of {most} bars"
            );
            (note.start, note.end) = (start as u32, end.max(start + 1.0) as u32);
        }
        let bpm = written * speed;
        let remarks = [
            (
                speed != 1.0,
                format!(
                    "the song is written at {bpm:.0} BPM, not {written:.0}, to fit the engine's ticks; it plays at the same speed"
                ),
            ),
            (moved > 0, format!("{}: quantised to the nearest tick", counted(moved, "note"))),
            (
                tempos.len() > 1,
                format!(
                    "{}: dropped, since a song has one tempo",
                    counted(tempos.len().saturating_sub(1), "tempo change")
                ),
            ),
            (
                controls > 0,
                format!(
                    "{}: dropped (programs, controllers and pitch bends)",
                    counted(controls, "other message")
                ),
            ),
        ];
        Ok(Self {
            bpm: bpm as f32,
            notes,
            remarks: remarks
                .into_iter()
                .filter_map(|(applies, text)| applies.then_some(text))
                .collect(),
        })
    }
}

impl Events {
    fn read_track(&mut self, track: usize, events: midly::EventIter) -> Result<()> {
        let (mut now, mut held) = (0u32, HashMap::<_, usize>::new());
        for event in events {
            let event = event.map_err(damaged)?;
            now = now.saturating_add(event.delta.into());
            let (channel, key, velocity) = match event.kind {
                TrackEventKind::Midi { channel, message: MidiMessage::NoteOn { key, vel } } => {
                    (channel.into(), key.into(), vel.into())
                }
                TrackEventKind::Midi { channel, message: MidiMessage::NoteOff { key, .. } } => {
                    (channel.into(), key.into(), 0)
                }
                TrackEventKind::Midi { .. } => {
                    self.controls += 1;
                    continue;
                }
                TrackEventKind::Meta(MetaMessage::Tempo(tempo)) => {
                    self.tempos.push((now, tempo.into()));
                    continue;
                }
                _ => continue,
            };
            if let Some(index) = held.remove(&(channel, key)) {
                self.notes[index].end = now;
            }
            if velocity > 0 {
                ensure!(
                    self.notes.len() < MAX_NOTES,
                    "it has more than the limit of {MAX_NOTES} notes"
                );
                held.insert((channel, key), self.notes.len());
                self.notes.push(MidiNote { track, channel, key, velocity, start: now, end: now });
            }
        }
        held.into_values().for_each(|index| self.notes[index].end = now);
        Ok(())
    }
}

fn damaged(error: midly::Error) -> anyhow::Error {
    anyhow!("this MIDI file is damaged or cut off: {}", error.kind().message())
}
