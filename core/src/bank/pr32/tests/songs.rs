//! An intro, a region, the metronome, and edits to whole bars.

use crate::bank::pr32::roll::{BarEdit, Roll, TimedNote};
use crate::bank::pr32::{Bank, Song};
use crate::bank::program::Length;
use crate::bank::{Audition, EngineBank, Kind, file};
use crate::render::samples;
use crate::testing::bank_from;

/// At 150 BPM and 22 050 Hz.
const BAR_SAMPLES: u64 = 16 * 2_205;

/// Each note is its name and its beats, as in `C4`.
fn track(wave: &str, notes: &str) -> String {
    let note = |note: &str| {
        let (name, beats) = note.split_at(1);
        let name = if name == "-" { "rest" } else { name };
        format!(r#"{{"note": "{name}", "octave": 4, "duration": {beats}, "volume": 0.3}}"#)
    };
    let notes: Vec<_> = notes.split(' ').map(note).collect();
    format!(r#"{{"wave": "{wave}", "loop": true, "notes": [{}]}}"#, notes.join(", "))
}

fn song(engine: &str, intro: u32, [lead, bass, pulse]: [&str; 3]) -> Bank {
    let tracks = [track("pulse", lead), track("triangle", bass), track("pulse", pulse)].join(", ");
    bank_from(
        engine,
        &format!(r#""songs": [{{"name": "s", "intro_bars": {intro}, "tracks": [{tracks}]}}]"#),
    )
    .unwrap()
}

/// Three bars. A bass note crosses the end of the first, and the last track is a loop of two beats.
const TRACKS: [&str; 3] = ["C2 D2 E4 F3 G1", "C3 E2 -3 G4", "A0.5 -1.5"];

fn render(bank: &Bank, how: &Audition, bars: u64) -> Vec<i16> {
    let mut program = bank.audition(Kind::Song.at(0), how);
    program.length = Length::Exactly(bars * BAR_SAMPLES);
    samples(&program)
}

#[test]
fn a_song_with_an_intro_sounds_like_the_same_song_written_out() {
    let written_out =
        ["C2 D2 E4 F3 G1 E4 F3 G1 E4 F3 G1", "C3 E2 -3 G4 -1 -3 G4 -1 -3 G4", TRACKS[2]];
    for engine in ["pr32-2", "pr32-1.5"] {
        let (bank, how) = (song(engine, 1, TRACKS), Audition::default());
        assert!(
            render(&bank, &how, 7) == render(&song(engine, 0, written_out), &how, 7),
            "{engine}"
        );
        assert_eq!(bank.program(Kind::Song.at(0)).loop_start, BAR_SAMPLES);
        assert!(file::to_text(&bank.into()).unwrap().contains("\"version\": 2"));
    }
}

#[test]
fn a_track_that_has_only_the_intro_is_not_heard_again() {
    let [bank, written_out] = [
        song("pr32-2", 1, ["C2 -6", "-4 E4", "-8"]),
        song("pr32-2", 0, ["C2 -14", "-4 E4 E4 E4", "-16"]),
    ];
    assert!(
        render(&bank, &Audition::default(), 4) == render(&written_out, &Audition::default(), 4)
    );
}

#[test]
fn an_intro_that_cannot_play_once_is_warned_of() {
    for (engine, intro, warning) in
        [("pr32-four-channel", 1, "only loop a whole song"), ("pr32-2", 3, "as long as the song")]
    {
        let bank = song(engine, intro, if intro == 1 { ["C2 D2", "-4", "-4"] } else { TRACKS });
        assert!(
            bank.warnings(Kind::Song.at(0)).iter().any(|it| it.1.text.contains(warning)),
            "{engine}"
        );
        assert_eq!(bank.program(Kind::Song.at(0)).loop_start, 0);
    }
}

#[test]
fn a_region_loops_its_bars_alone() {
    let how = Audition { region: Some(2..3), ..Audition::default() };
    let alone = song("pr32-2", 0, ["F3 G1", "G4", TRACKS[2]]);
    assert!(render(&song("pr32-2", 1, TRACKS), &how, 3) == render(&alone, &Audition::default(), 3));
}

#[test]
fn the_metronome_clicks_on_each_beat_and_takes_no_voice() {
    let bank = song("pr32-2", 1, TRACKS);
    let [plain, clicking] = [false, true]
        .map(|has_metronome| render(&bank, &Audition { has_metronome, ..Audition::default() }, 5));
    let differs: Vec<_> =
        plain.chunks(2_205).zip(clicking.chunks(2_205)).map(|(a, b)| a != b).collect();
    assert_eq!(differs, [true, false, false, false].repeat(20));
}

#[test]
fn bars_are_inserted_deleted_and_repeated_in_all_tracks_and_the_intro_follows() {
    let bank = song("pr32-2", 1, TRACKS);
    let notes = |song: &Song| {
        let roll = Roll { bank: &bank, song };
        let of_track = |track| {
            roll.notes(track)
                .iter()
                .map(|it| (it.start, it.length, it.note.key()))
                .collect::<Vec<_>>()
        };
        (song.tracks.iter().map(of_track).collect::<Vec<_>>(), roll.length(), song.intro_bars)
    };
    for (edit, bars, intro, [lead, bass]) in [
        (BarEdit::Insert, 1..2, 1, ["C2 D2 -4 E4 F3 G1", "C3 E1 -4 E1 -3 G4"]),
        (BarEdit::Insert, 0..2, 3, ["-8 C2 D2 E4 F3 G1", "-8 C3 E2 -3 G4"]),
        (BarEdit::Delete, 0..1, 0, ["E4 F3 G1", "E1 -3 G4"]),
        (BarEdit::Repeat, 0..1, 2, ["C2 D2 C2 D2 E4 F3 G1", "C3 E1 C3 E2 -3 G4"]),
        (BarEdit::Repeat, 1..3, 1, ["C2 D2 E4 F3 G1 E4 F3 G1", "C3 E2 -3 G4 E1 -3 G4"]),
    ] {
        let edited = Roll { bank: &bank, song: &bank.songs[0] }.with_bars_edited(edit, &bars);
        assert_eq!(
            notes(&edited),
            notes(&song("pr32-2", intro, [lead, bass, TRACKS[2]]).songs[0]),
            "{edit:?} {bars:?}"
        );
    }
}

#[test]
fn a_note_that_is_held_through_a_bar_edit_goes_on() {
    let bank = song("pr32-2", 0, ["C16", "-16", "-16"]);
    let roll = Roll { bank: &bank, song: &bank.songs[0] };
    let lengths = |song: Song| {
        song.tracks[0].notes.iter().map(|it| (it.key(), it.duration)).collect::<Vec<_>>()
    };
    for (edit, bar, beats) in
        [(BarEdit::Delete, 0, 12.0), (BarEdit::Delete, 1, 12.0), (BarEdit::Repeat, 1, 20.0)]
    {
        assert_eq!(lengths(roll.with_bars_edited(edit, &(bar..bar + 1))), [(Some(60), beats)]);
    }
    assert_eq!(lengths(roll.excerpt(&(1..3))), [(Some(60), 8.0)]);
}

#[test]
fn a_loop_that_is_silent_or_goes_out_of_step_is_warned_of() {
    let warnings = |tracks| {
        let all = song("pr32-2", 1, tracks).warnings(Kind::Song.at(0));
        all.into_iter().map(|it| it.1.text).collect::<String>()
    };
    assert!(warnings(["C8 D8", "E8", "G4"]).starts_with("Track 2 is shorter than the song"));
    assert!(warnings(["C8", "E8", "G8"]).contains("the loop is silent"));
    assert_eq!(warnings(["C8 D8", "E12", "G4"]), "");
}

#[test]
fn a_note_past_the_end_of_a_short_loop_keeps_the_repeats() {
    let bank = song("pr32-2", 0, ["C1 -3", "-16", "-16"]);
    let (roll, track) = (Roll { bank: &bank, song: &bank.songs[0] }, &bank.songs[0].tracks[0]);
    let added = [TimedNote { start: 40, ..roll.notes(track).remove(0) }];
    let song = roll
        .with(0, [roll.notes(track), roll.repeats_under(track, &added), added.to_vec()].concat());
    let starts: Vec<_> = roll.notes(&song.tracks[0]).iter().map(|it| it.start).collect();
    assert_eq!((starts, roll.track_length(&song.tracks[0])), (vec![0, 16, 32, 40, 48], 64));
}
