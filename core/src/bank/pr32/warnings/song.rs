//! Warnings about a song.

use synth::pr32::{Generation, Pitch, Wave};

use super::Warning;
use crate::bank::keyword::Keyword;
use crate::bank::pr32::roll::{Repeat, Roll};
use crate::bank::pr32::song::TICKS_PER_BEAT;
use crate::bank::pr32::{Bank, Note, Song, Track};

pub fn of_song(bank: &Bank, song: &Song) -> Vec<Warning> {
    let mut found = Vec::new();
    if bank.target.engine == Generation::V1_5 && song.notes().next().is_some() {
        let seconds_per_beat = 60.0 / song.bpm;
        if (seconds_per_beat - 1.0).abs() > 0.05 {
            let text = format!(
                "Engine 1.5 reads a note's duration as beats for its spacing but as seconds for its \
                 length, so at {} BPM each note sounds {:.1} times as long as it is written.",
                song.bpm,
                1.0 / seconds_per_beat,
            );
            found.push(Warning::new("bpm", text));
        }
    }
    if !bank.target.has_shaping() && song.notes().next().is_some() {
        let text = "The four-channel engine has no BPM, and reads a note's duration as seconds. A song \
                    written for a later engine plays as if at 60 BPM; the tempo factor makes up for it.";
        found.push(Warning::new("bpm", text));
    }
    if song.intro_bars > 0 && (Roll { bank, song }).loop_start() == 0 {
        let text = match (bank.target.has_exact_player(), song.loops()) {
            (false, _) => "This engine can only loop a whole song, so the intro repeats with it.",
            (_, false) => "The song doesn't loop, so its intro setting does nothing.",
            _ => "The intro is as long as the song, so the whole song loops.",
        };
        found.push(Warning::new("intro_bars", text));
    }
    found.extend(
        of_loop(Roll { bank, song }).into_iter().map(|text| Warning::new("intro_bars", text)),
    );
    for (index, track) in
        song.tracks.iter().enumerate().filter(|(_, track)| !track.notes.is_empty())
    {
        let texts = of_track(bank, song, track, index);
        found.extend(
            texts.iter().map(|text| Warning::new("tracks", format!("Track {}: {text}", index + 1))),
        );
    }
    found
}

/// What goes wrong in the loop after an intro.
fn of_loop(roll: Roll) -> Vec<String> {
    let (intro, tracks) = (roll.loop_start(), &roll.song.tracks);
    if intro == 0 {
        return Vec::new();
    }
    let is_over = |track: &Track| {
        track.notes.is_empty() || !track.looping || roll.repeat(track) == Repeat::Never
    };
    if tracks.iter().all(is_over) {
        return vec!["No note starts after the intro, so the loop is silent.".into()];
    }
    let drifts = |track: &Track| {
        let lap = roll.track_length(track);
        track.looping
            && (1..roll.length()).contains(&lap)
            && !(roll.length() - intro).is_multiple_of(lap)
    };
    let text = |number| {
        format!(
            "Track {number} is shorter than the song and doesn't fit the loop a whole number of times, so it goes out of step after the first pass."
        )
    };
    (1..).zip(tracks).filter(|(_, track)| drifts(track)).map(|(number, _)| text(number)).collect()
}

fn of_track(bank: &Bank, song: &Song, track: &Track, index: usize) -> Vec<String> {
    let target = &bank.target;
    if index >= target.tracks() {
        return vec!["the four-channel engine plays only the first track.".into()];
    }
    if target.voices_for(track.wave) == 0 {
        return vec![format!("the four-channel engine has no {}.", track.wave.word())];
    }
    let is_1_5 = target.engine == Generation::V1_5;
    let is_drum = |note: &Note| bank.instruments.of(&note.instrument).is_drum();
    let is_rest = |note: &Note| note.pitch == Pitch::Rest;
    let on_noise = track.wave == Wave::Noise;
    let any = |applies: &dyn Fn(&Note) -> bool| track.notes.iter().any(applies);
    let drones = |note: &Note| {
        let has_own_length =
            is_drum(note) && bank.instruments.of(&note.instrument).default_duration > 0.0;
        note.duration == 0.0 && (on_noise || !is_rest(note)) && !has_own_length
    };
    let is_off_the_grid =
        |note: &Note| (note.duration * TICKS_PER_BEAT / song.tempo_factor).fract() > 0.001;
    let is_too_high = |note: &Note| note.pitch.hz(note.octave) > target.sample_rate as f32 / 2.0;
    let checks = [
        (song.hangs_on(track, target), "it loops but takes no time, which would hang the game."),
        (
            is_1_5 && any(&drones),
            "on engine 1.5 a note of no length drones until its voice is stolen.",
        ),
        (
            is_1_5 && any(&|note| note.duration == 0.0),
            "engine 1.5 can't start two hits together, so each such pair makes the rest of the track a tick late.",
        ),
        (
            target.has_shaping()
                && !on_noise
                && any(&|note| is_rest(note) && is_drum(note) && note.volume > 0.0),
            "it has drum hits, which only a noise track plays. Editing its notes drops them.",
        ),
        (
            is_1_5 && on_noise && any(&|note| is_rest(note) && !is_drum(note) && note.volume > 0.0),
            "on engine 1.5 a rest on a noise track plays noise unless its volume is zero.",
        ),
        (
            target.has_shaping() && any(&is_off_the_grid),
            "the engine rounds notes down to quarter beats, so this track drifts from the others.",
        ),
        (
            !on_noise && any(&is_too_high),
            "a note is above half the sample rate, so a different pitch is heard (aliasing).",
        ),
    ];
    checks.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.to_owned()).collect()
}
