//! A MIDI file's tempo changes.

use std::collections::BTreeMap;

/// MIDI's tempo until a file sets one.
const DEFAULT_BEAT_SECONDS: f64 = 0.5;

/// A stretch of the file that has one tempo.
#[derive(Clone, Copy)]
pub struct Section {
    pub first_beat: f64,
    pub start_seconds: f64,
    pub beat_seconds: f64,
}

pub struct TempoMap {
    /// At least one, in order.
    pub sections: Vec<Section>,
    /// The seconds per beat of the tempo that the most beats have.
    pub prevailing: f64,
}

impl TempoMap {
    /// Each change is a beat and the seconds per beat from there. The music ends at `last_beat`.
    pub fn new(mut changes: Vec<[f64; 2]>, last_beat: f64) -> Self {
        changes.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut sections = vec![Section {
            first_beat: 0.0,
            start_seconds: 0.0,
            beat_seconds: DEFAULT_BEAT_SECONDS,
        }];
        for [first_beat, beat_seconds] in
            changes.into_iter().filter(|it| it[0] == 0.0 || it[0] < last_beat)
        {
            let start_seconds = sections[sections.len() - 1].seconds(first_beat);
            sections.pop_if(|last| last.first_beat == first_beat);
            if sections.last().is_none_or(|last| last.beat_seconds != beat_seconds) {
                sections.push(Section { first_beat, start_seconds, beat_seconds });
            }
        }
        let mut beats = BTreeMap::<u64, f64>::new();
        for (index, section) in sections.iter().enumerate() {
            let end = sections.get(index + 1).map_or(last_beat, |next| next.first_beat);
            *beats.entry(section.beat_seconds.to_bits()).or_default() += end - section.first_beat;
        }
        let most = beats.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        Self { sections, prevailing: most.map_or(DEFAULT_BEAT_SECONDS, |it| f64::from_bits(it.0)) }
    }

    pub fn seconds(&self, beat: f64) -> f64 {
        let after = self.sections.partition_point(|section| section.first_beat <= beat);
        self.sections[after.max(1) - 1].seconds(beat)
    }

    pub fn section_at(&self, seconds: f64) -> Section {
        let after = self.sections.partition_point(|section| section.start_seconds <= seconds);
        self.sections[after.max(1) - 1]
    }
}

impl Section {
    pub fn seconds(self, beat: f64) -> f64 {
        self.start_seconds + (beat - self.first_beat) * self.beat_seconds
    }
}
