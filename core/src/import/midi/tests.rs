use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::bank::Engine;
use crate::testing::ExpectEngine;

/// Notes are `(channel, key, start, length)`, at 96 ticks a beat and 100 BPM.
fn file(notes: &[(u8, u8, u32, u32)]) -> Vec<u8> {
    let mut timed = vec![(0, TrackEventKind::Meta(MetaMessage::Tempo(600_000.into())))];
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
    let (bank, report) =
        read(bytes, Path::new("a/tune.mid"), Engine::from_word(engine).unwrap().empty_bank())?;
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
    assert!(matches!(&remarks[..], [only] if only.starts_with("1 note: dropped")), "{remarks:?}");

    let (older, remarks) = import(&file(&notes), "pr32-1.5").unwrap();
    assert_eq!(written(&older.songs[0].tracks[3]), ["rest0 1", "kick 3"]);
    assert!(remarks[1].starts_with("1 drum hit: dropped"));
}

#[test]
fn quick_notes_double_the_tempo_and_triplets_are_quantised() {
    let (bank, remarks) =
        import(&file(&[(0, 60, 0, 12), (0, 62, 12, 12), (0, 64, 128, 32)]), "pr32-2").unwrap();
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
