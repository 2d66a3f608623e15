//! Programs, as files and the sound card play them.

use synth::picotron::frames;

use super::*;
use crate::bank::program::Length;
use crate::bank::{Audition, EngineBank, Kind, MuteSolo, NoteOn};
use crate::render::analysis::peak;
use crate::render::samples;
use crate::testing::picotron_starter;

const BEEP: &str = r#""instruments": { "0": { "nodes": [{ "kind": "root" }, { "kind": "oscillator" }],
    "envelopes": [{ "sustain": 255 }] } }"#;

#[track_caller]
fn assert_lasts(samples: &[i16], ticks: u64) {
    // The last note takes a tick to glide to silence.
    let heard = samples.len() as u64 / 2;
    assert!((frames(ticks)..=frames(ticks + 1) + 2).contains(&heard), "{heard} frames");
}

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

#[test]
fn every_factory_item_sounds_has_headroom_and_dies_away() {
    let bank = picotron_starter();
    assert!(bank.count(Kind::Instrument) >= 12);
    let all = bank.items(Kind::Instrument).chain(bank.items(Kind::Sound)).chain([Kind::Song.at(0)]);
    for item in all {
        let (program, name) = (bank.program(item), bank.name(item));
        let sound = samples(&program);
        assert!((1_000..28_000).contains(&peak(&sound)), "{name}: {}", peak(&sound));
        assert!(
            peak(&sound[sound.len() - 2..]) < 50
                && (sound.len() as u64) < 2 * program.length.at_most(),
            "{name}"
        );
    }
}

#[test]
fn a_render_ends_with_its_last_note_and_a_loop_is_played_once() {
    let tracks = r#""tracks": { "0": { "speed": 10, "rows": [{ "row": 2, "note": "C4" }] },
        "1": { "speed": 5, "loop_end": 4, "rows": [{ "row": 3, "note": "C4" }] } },
        "patterns": { "0": { "tracks": [1] }, "1": { "tracks": [1], "loop_start": true, "loop_end": true } }"#;
    let bank = parse(&format!("{BEEP}, {tracks}")).unwrap();
    assert_lasts(&samples(&bank.program(Kind::Sound.at(0))), 30);
    assert_lasts(&samples(&bank.program(Kind::Sound.at(1))), 20);
    assert_lasts(&samples(&bank.program(Kind::Song.at(0))), 40);
    assert_eq!(bank.program(Kind::Song.at(0)).loop_start, frames(20));
    assert_lasts(&samples(&bank.preview(Kind::Instrument.at(0), None, Some(0.25))), 30);
}

#[test]
fn a_soloed_channel_sounds_as_its_track_does() {
    let (bank, mute_solo) = (picotron_starter(), MuteSolo { muted: 0, soloed: 1 << 2 });
    let mut programs = [
        bank.audition(Kind::Song.at(1), &Audition { mute_solo, ..Audition::default() }),
        bank.program(Kind::Sound.at(2)),
    ];
    programs.iter_mut().for_each(|program| program.length = Length::Exactly(30_000));
    assert!(samples(&programs[0]) == samples(&programs[1]));
}

#[test]
fn keys_hold_chords_over_a_song_without_allocating() {
    let bank = picotron_starter();
    let note = |key| {
        bank.note(
            Kind::Instrument.at(6).into(),
            &Audition::default(),
            NoteOn { key, velocity: 1.0 },
        )
    };
    let (song, notes) =
        (bank.program(Kind::Song.at(1)), [60, 64, 67].map(|key| (key, note(key).unwrap())));
    let (mut player, mut out) = (song.start(), vec![0; 8_000]);
    let keys_heard = assert_no_alloc::assert_no_alloc(|| {
        notes.iter().for_each(|(key, note)| player.note_on(*key, note));
        player.note_off(64);
        player.render(&mut out);
        [8, 9, 10].map(|channel| player.voice(channel).is_some())
    });
    assert_eq!((keys_heard, player.tracker_position().pattern), ([true, false, true], Some(1)));
    assert_eq!(assert_no_alloc::violation_count(), 0);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(16))]

    #[test]
    fn anything_in_any_image_can_be_checked_and_played(image in damaged_image()) {
        let bank = Bank::from_image(&image, "").unwrap();
        for item in Kind::ALL.into_iter().flat_map(|kind| bank.items(kind)) {
            prop_assert!(bank.warnings(item).len() < 40 && !bank.detail(item).is_empty());
            let mut program = bank.program(item);
            program.length = Length::Exactly(2_000);
            prop_assert_eq!(samples(&program).len(), 4_000);
        }
    }
}
