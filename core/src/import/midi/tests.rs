use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::pr32::Wave;

use super::*;
use crate::bank::Engine;
use crate::bank::pr32::roll::Roll;
use crate::bank::pr32::{Bank, Note, Track};
use crate::testing::ExpectEngine;

/// Notes are `(channel, key, start, length)`, at 96 ticks a beat and 100 BPM.
fn file(notes: &[(u8, u8, u32, u32)]) -> Vec<u8> {
    with_tempos(notes, &[(0, 100)])
}

/// Each tempo is a time and its BPM.
fn with_tempos(notes: &[(u8, u8, u32, u32)], tempos: &[(u32, u32)]) -> Vec<u8> {
    let tempo = |&(time, bpm): &(u32, u32)| {
        (time, TrackEventKind::Meta(MetaMessage::Tempo((60_000_000 / bpm).into())))
    };
    let mut timed: Vec<_> = tempos.iter().map(tempo).collect();
    for &(channel, key, start, length) in notes {
        for (time, vel) in [(start, 127), (start + length, 0)] {
            let message = MidiMessage::NoteOn { key: key.into(), vel: vel.into() };
            timed.push((time, TrackEventKind::Midi { channel: channel.into(), message }));
        }
    }
    timed.sort_by_key(|event| event.0);
    let mut now = 0;
    let events = timed.into_iter().map(|(time, kind)| TrackEvent {
        delta: (time - std::mem::replace(&mut now, time)).into(),
        kind,
    });
    let (header, mut bytes) =
        (Header::new(Format::SingleTrack, Timing::Metrical(96.into())), Vec::new());
    Smf { header, tracks: vec![events.collect()] }.write_std(&mut bytes).unwrap();
    bytes
}

fn import(bytes: &[u8], engine: &str) -> Result<(Bank, Vec<String>)> {
    import_with(bytes, engine, &[])
}

fn import_with(
    bytes: &[u8],
    engine: &str,
    choices: &[(usize, &str)],
) -> Result<(Bank, Vec<String>)> {
    let (midi, bank) = (
        Midi::from_bytes(bytes, "tune")?.context("not MIDI")?,
        Engine::from_word(engine).unwrap().empty_bank(),
    );
    let choices: Vec<_> =
        choices.iter().map(|&(track, part)| PartChoice { track, part: part.into() }).collect();
    let (bank, report) = midi.import(&midi.tracks(&bank, &choices)?, &bank)?;
    Ok((bank.pr32().clone(), report.remarks.iter().map(Remark::to_string).collect()))
}

fn written(track: &Track) -> Vec<String> {
    let word = |note: &Note| {
        note.instrument
            .as_deref()
            .map_or(format!("{}{}", note.pitch.word(), note.octave), str::to_owned)
    };
    track.notes.iter().map(|note| format!("{} {}", word(note), note.duration)).collect()
}

#[test]
fn melody_chord_bass_and_drums_each_find_a_track() {
    let notes = [
        (1, 36, 0, 384),
        (0, 72, 0, 96),
        (0, 67, 0, 96),
        (0, 64, 0, 96),
        (0, 74, 192, 48),
        (9, 42, 96, 9),
        (9, 36, 96, 9),
    ];
    let (bank, remarks) = import(&file(&notes), "pr32-2").unwrap();
    let song = &bank.songs[0];
    assert_eq!((&*song.name, song.bpm), ("tune", 100.0));
    assert_eq!(written(&song.tracks[0]), ["C5 1", "rest0 1", "D5 0.5", "rest0 1.5"]);
    assert_eq!(written(&song.tracks[1]), ["G4 1", "rest0 3"]);
    assert_eq!(
        (written(&song.tracks[2]), song.tracks[2].wave),
        (vec!["C2 4".into()], Wave::Triangle)
    );
    assert_eq!(written(&song.tracks[3]), ["rest0 1", "hihat 0", "kick 3"]);
    assert!(
        matches!(&remarks[..], [only] if only.starts_with("\"Channel 1\" loses 1 of")),
        "{remarks:?}"
    );

    let (older, remarks) = import(&file(&notes), "pr32-1.5").unwrap();
    assert_eq!(written(&older.songs[0].tracks[3]), ["rest0 1", "kick 3"]);
    assert!(remarks[1].starts_with("1 drum hit: dropped"));
}

/// The start in seconds and the key of each note of a track.
fn played(bank: &Bank, track: usize) -> Vec<(f32, u8)> {
    let song = &bank.songs[0];
    let notes = Roll { bank, song }.notes(&song.tracks[track]);
    notes
        .iter()
        .map(|timed| (timed.start as f32 * 15.0 / song.bpm, timed.note.key().unwrap_or(0)))
        .collect()
}

fn keys(bank: &Bank, track: usize) -> Vec<u8> {
    played(bank, track).into_iter().map(|note| note.1).collect()
}

const UNDER_PADS: &[u8] = include_bytes!("../../../../tests/import/melody-under-pads.mid");

#[test]
fn notes_that_are_played_a_little_late_keep_the_written_tempo() {
    let (bank, _) =
        import(include_bytes!("../../../../tests/import/played-slightly-late.mid"), "pr32-2")
            .unwrap();
    let starts: Vec<_> = played(&bank, 0).iter().map(|note| note.0).collect();
    assert_eq!((bank.songs[0].bpm, starts), (120.0, (0..8).map(|it| it as f32 / 4.0).collect()));
}

#[test]
fn the_prevailing_tempo_is_kept_and_another_keeps_its_timing() {
    let (bank, _) =
        import(include_bytes!("../../../../tests/import/slow-first-beat.mid"), "pr32-2").unwrap();
    let seconds = bank.songs[0].samples(&bank.target) as f32 / 22_050.0;
    assert!(bank.songs[0].bpm == 150.0 && (13.7..14.3).contains(&seconds), "{seconds}");

    let notes: Vec<_> = (0..24).map(|beat| (0, 60 + beat as u8, 96 * beat, 90)).collect();
    let (bank, _) =
        import(&with_tempos(&notes, &[(0, 120), (96 * 8, 77), (96 * 12, 120)]), "pr32-2").unwrap();
    let (played, slow) = (played(&bank, 0), 60.0 / 77.0);
    for (beat, &(seconds, _)) in (0..).map(|beat| beat as f32).zip(&played) {
        let expected = 0.5 * beat + (slow - 0.5) * (beat - 8.0).clamp(0.0, 4.0);
        assert!((seconds - expected).abs() < 0.07, "beat {beat} is at {seconds} s");
    }
    assert!(played[12..].array_windows().all(|[a, b]| b.0 - a.0 == 0.5));
}

#[test]
fn the_tune_is_found_by_its_name_or_by_what_it_does() {
    for engine in ["pr32-2", "pr32-four-channel"] {
        assert_eq!(keys(&import(UNDER_PADS, engine).unwrap().0, 0).len(), 8);
    }
    let tune = [67, 69, 71, 74, 72, 71, 69, 64, 66, 67, 76, 74];
    let mut notes: Vec<_> =
        (0..).zip(tune).map(|(at, key)| (5, key, 128 * at - 32 * (at % 2), 60)).collect();
    notes.extend([(0, 84, 0, 1_536), (1, 79, 0, 1_536), (2, 40, 0, 1_536)]);
    notes.extend((0..64).map(|at| (3, [72, 79, 84, 91][at as usize % 4], 24 * at, 24)));
    let (bank, _) = import(&file(&notes), "pr32-2").unwrap();
    assert_eq!((keys(&bank, 0), keys(&bank, 2)), (tune.to_vec(), vec![40]));
}

#[test]
fn a_solo_plays_in_the_rests_of_the_tune() {
    let phrase = |channel, key, bar: u32| {
        (0..8).map(move |at| (channel, key + at as u8, 384 * bar + 96 * at, 90))
    };
    let notes: Vec<_> = phrase(0, 66, 0).chain(phrase(1, 80, 2)).chain(phrase(0, 68, 4)).collect();
    let (bank, remarks) = import(&file(&notes), "pr32-four-channel").unwrap();
    assert_eq!((keys(&bank, 0).len(), remarks.len()), (24, 0));
}

#[test]
fn the_user_chooses_parts_by_name_or_number_and_the_other_tracks_are_filled() {
    let (bank, _) =
        import_with(UNDER_PADS, "pr32-2", &[(2, "melo"), (1, "3"), (4, "none")]).unwrap();
    assert_eq!([0, 1, 2].map(|track| keys(&bank, track)[0]), [55, 72, 36]);
    assert_eq!(bank.songs[0].tracks.len(), 3);
    for (choices, cause) in [
        (&[(1, "flute")][..], "no part \"flute\"; the file has\n  1 Melody\n  2 Pad"),
        (&[(1, "s")], "could be any of these parts"),
        (&[(5, "Bass")], "there is no track 5"),
        (&[(1, "Bass"), (1, "Drums")], "track 1 can't play both"),
    ] {
        let error = import_with(UNDER_PADS, "pr32-2", choices).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_key_that_is_struck_again_before_it_is_let_go_keeps_its_lengths() {
    let plain = file(&[(0, 60, 0, 100), (0, 60, 96, 100), (0, 60, 192, 100), (0, 60, 288, 96)]);
    let padded = [&plain[..], &[0x1A; 20]].concat();
    let wrapped = [&b"RIFF\0\0\0\0RMIDdata\0\0\0\0"[..], &plain].concat();
    for bytes in [plain, padded, wrapped] {
        let (bank, _) = import(&bytes, "pr32-2").unwrap();
        assert_eq!(written(&bank.songs[0].tracks[0]), ["C4 1"; 4]);
    }
}

#[test]
fn swing_gets_a_grid_of_triplets() {
    let notes: Vec<_> =
        (0..16).map(|at| (0, 60 + at as u8, 96 * (at / 2) + 64 * (at % 2), 30)).collect();
    let (bank, remarks) = import(&file(&notes), "pr32-2").unwrap();
    assert_eq!((bank.songs[0].bpm, played(&bank, 0)[1].0, remarks.len()), (150.0, 0.4, 1));
}

#[test]
fn quick_notes_double_the_tempo_and_a_note_off_the_grid_is_quantised() {
    let run = (0..8).map(|at| (0, 60 + 2 * at as u8, 12 * at, 12));
    let (bank, remarks) =
        import(&file(&run.chain([(0, 64, 126, 32)]).collect::<Vec<_>>()), "pr32-2").unwrap();
    assert_eq!(written(&bank.songs[0].tracks[0])[..2], ["C4 0.25", "D4 0.25"]);
    assert!(
        remarks[0].contains("200 BPM, not 100") && remarks[1].starts_with("1 note: quantised"),
        "{remarks:?}"
    );
}

#[test]
fn cut_off_empty_and_endless_files_are_refused() {
    let whole = file(&[(0, 60, 0, 96), (0, 62, 96, 96)]);
    let in_frames = [&whole[..12], &[0x80], &whole[13..]].concat();
    for (bytes, cause) in [
        (&in_frames[..], "not timed in beats"),
        (&whole[..whole.len() - 5], "cut off"),
        (&file(&[]), "no notes"),
        (&file(&[(0, 60, 0, 1 << 27)]), "limit of 4500 bars"),
    ] {
        let error = import(bytes, "pr32-2").unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_notes_give_tracks_of_one_length_and_damage_gives_no_panic(
        notes in prop::collection::vec((7..11u8, 0..128u8, 0..2_000u32, 0..500u32), 1..40), at: prop::sample::Index, byte: u8,
    ) {
        let mut bytes = file(&notes);
        for engine in ["pr32-2", "pr32-1.5"] {
            let (bank, _) = import(&bytes, engine).unwrap();
            let roll = Roll { bank: &bank, song: &bank.songs[0] };
            prop_assert!(roll.song.tracks.iter().all(|track| roll.track_length(track) == roll.length()));
        }
        *at.get_mut(&mut bytes) = byte;
        prop_assert!(import(&bytes, "pr32-2").map_or(true, |(bank, _)| bank.problems().is_empty()));
    }
}

#[test]
fn names_in_a_legacy_encoding_are_read_together_and_the_guess_is_named() {
    let names = ["主旋律のメロディー", " ", "ベース", "表", "Lead\nsynth"];
    for encoding in [encoding_rs::SHIFT_JIS, encoding_rs::UTF_8] {
        let encoded = names.map(|name| encoding.encode(name).0);
        let note = |vel: u8| TrackEventKind::Midi {
            channel: 0.into(),
            message: MidiMessage::NoteOn { key: 60.into(), vel: vel.into() },
        };
        let tracks = encoded.iter().map(|name| {
            [(0, TrackEventKind::Meta(MetaMessage::TrackName(name))), (0, note(99)), (96, note(0))]
                .map(|(delta, kind)| TrackEvent { delta: delta.into(), kind })
                .to_vec()
        });
        let (header, mut bytes) =
            (Header::new(Format::Parallel, Timing::Metrical(96.into())), Vec::new());
        Smf { header, tracks: tracks.collect() }.write_std(&mut bytes).unwrap();

        let midi = Midi::from_bytes(&bytes, "tune").unwrap().unwrap();
        let read: Vec<_> = midi.parts().iter().map(|part| &*part.name).collect();
        assert_eq!(read, ["主旋律のメロディー", "Channel 1", "ベース", "表", "Lead synth"]);
        let remarks = import(&bytes, "pr32-2").unwrap().1;
        let is_named = remarks.iter().any(|remark| remark.contains("encoding is a guess"));
        assert_eq!(is_named, encoding != encoding_rs::UTF_8, "{remarks:?}");
    }
}
