//! Tests `Device` against the exported C++, in a small game that runs in real time.

use std::sync::Arc;

use blipsmith_core::bank::pr32::{self, Layer};
use blipsmith_core::bank::{Audition, Bank, EngineBank, Kind, NoteOn, file};
use synth::pr32::Generation;

use super::blit_bank;
use crate::common::eventually;
use crate::common::live_game::{Link, LiveGame, Order, render};
use crate::device::{Change, Connection, Control, Device, GameReport, Session, Start, State};
use crate::testing::ExpectEngine;

const COIN: usize = 0;
const TICK: usize = 2;
const AUTOMATED: usize = 3;

/// A bank that uses every setting.
fn built(engine: Generation) -> pr32::Bank {
    let mut bank =
        file::parse(include_str!("../../../tests/cpp/bank.json")).unwrap().pr32().clone();
    (bank.target.engine, bank.target.chip) = (engine, pr32::Chip::Esp32);
    bank
}

fn sound(bank: &mut pr32::Bank, index: usize) -> &mut pr32::Sound {
    Arc::make_mut(&mut bank.sounds[index])
}

fn samples(bank: &pr32::Bank, index: usize) -> Vec<i16> {
    render(&bank.clone().into(), &bank.sounds[index].name)
}

struct Fixture {
    game: LiveGame,
    device: Device,
    bank: pr32::Bank,
}

impl Fixture {
    fn connected(engine: Generation, link: Link, flags: &[&str]) -> Option<Self> {
        let (bank, device) = (built(engine), Device::new(|| {}));
        let fixture =
            Self { game: LiveGame::start(&bank.clone().into(), link, flags)?, device, bank };
        fixture.device.follow(fixture.bank.clone().into());
        fixture.device.connect(&fixture.game.port);
        assert_eq!(fixture.report(|_| true).changes, []);
        Some(fixture)
    }

    #[track_caller]
    fn state(&self, is_reached: impl Fn(&State) -> bool) -> State {
        eventually("a state of the link", || Some(self.device.state()).filter(&is_reached))
    }

    #[track_caller]
    fn report(&self, is_reached: impl Fn(&GameReport) -> bool) -> Arc<GameReport> {
        let is_connected = |state: &State| matches!(state.connection, Connection::Connected { .. });
        self.state(|state| is_connected(state) && state.game.as_deref().is_some_and(&is_reached))
            .game
            .unwrap()
    }

    #[track_caller]
    fn wait_for_changes(&self, expected: &[(&str, Change)]) {
        self.report(|game| {
            game.changes
                .iter()
                .map(|(name, change)| (&**name, *change))
                .eq(expected.iter().copied())
        });
    }

    fn edit(&mut self, change: impl FnOnce(&mut pr32::Bank)) {
        change(&mut self.bank);
        self.device.follow(self.bank.clone().into());
    }

    #[track_caller]
    fn wait_for_voices(&self, count: usize) {
        eventually("a count of voices", || (self.game.voices() == count).then_some(()));
    }
}

/// ThreadSanitizer stops the game if it finds a race.
fn edits_reach_the_game_and_survive_a_reset(engine: Generation, link: Link) -> Option<Fixture> {
    let mut it = Fixture::connected(engine, link, &["-fsanitize=thread", "-O1"])?;
    let original = it.bank.clone();
    it.game.assert_plays(COIN, &samples(&original, COIN));
    assert_eq!(&*it.report(|game| !game.heard.is_empty()).heard[0].0, "coin");

    it.edit(|bank| {
        sound(bank, COIN).layers[0].frequency = 700.0;
        let layers = &mut sound(bank, AUTOMATED).layers;
        layers.iter_mut().for_each(|layer| (layer.looping, layer.volume) = (false, 0.3));
        bank.master_volume = 0.6;
    });
    it.wait_for_changes(&[("coin", Change::Edited), ("automated", Change::Edited)]);
    for sound in [COIN, TICK, AUTOMATED] {
        it.game.assert_plays(sound, &samples(&it.bank, sound));
    }

    it.game.order(Order::Reset);
    it.report(|game| game.heard.is_empty() && game.changes.len() == 2);
    it.game.assert_plays(COIN, &samples(&it.bank, COIN));
    assert_eq!(it.device.state().problem, None);

    it.edit(|bank| *bank = original.clone());
    it.report(|game| game.changes.is_empty() && !game.has_new_master && game.memory[0] == 0);
    it.game.assert_plays(COIN, &samples(&original, COIN));
    Some(it)
}

#[test]
fn edits_reach_the_game_over_a_socket() {
    edits_reach_the_game_and_survive_a_reset(Generation::V2, Link::Socket);
}

#[test]
fn edits_reach_the_game_over_a_serial_port_with_log_text_and_damaged_bytes() {
    let Some(it) = edits_reach_the_game_and_survive_a_reset(Generation::V1_5, Link::NoisySerial)
    else {
        return;
    };
    let state = it.state(|state| matches!(state.connection, Connection::Connected { status, .. } if status.drops > 0));
    let is_clean =
        |line: &&String| line.strip_prefix("frame ").is_some_and(|it| it.parse::<u32>().is_ok());
    assert!(state.log.iter().filter(is_clean).count() * 2 > state.log.len(), "{:?}", state.log);
}

#[test]
fn new_sounds_keys_and_songs_play_in_the_game_and_its_own_song_comes_back() {
    let Some(mut it) =
        Fixture::connected(Generation::V2, Link::Serial, &["-DSONG=kVamp", "-DCHATTY"])
    else {
        return;
    };
    it.edit(|bank| {
        let mut layers = bank.sounds[COIN].layers.clone();
        layers[0].frequency = 333.0;
        bank.sounds.push(pr32::Sound::new("gem".into(), layers).into());
    });
    it.wait_for_changes(&[("gem", Change::New)]);
    let bank = Bank::from(it.bank.clone());
    for name in ["gem", "theme"] {
        it.device.play(bank.program(bank.find(name).unwrap()));
        it.game.wait_to_play(&render(&bank, name));
        it.device.stop();
        it.game.wait_for_silence();
    }

    for key in [60, 64] {
        let note = bank.note(
            Kind::Sound.at(COIN).into(),
            &Audition::default(),
            NoteOn { key, velocity: 1.0 },
        );
        it.device.note_on(key, note.unwrap());
    }
    it.wait_for_voices(2);
    it.device.note_off(60);
    it.wait_for_voices(1);
    it.device.stop();
    it.game.wait_for_silence();

    // The engine says that a song has ended as soon as its last note has begun.
    let mut song = pr32::Song::clone(&it.bank.songs[1]);
    (song.tracks[0].looping, song.tracks[0].notes[0].duration) = (false, 590.0);
    it.device.play(it.bank.song_program(&song, &Default::default()));
    it.wait_for_voices(1);
    it.device.stop();
    it.game.wait_for_silence();

    // The pause leaves silence, from which the game's song can be compared exactly.
    it.game.order(Order::PlaySong);
    it.device.play(bank.program(bank.find("theme").unwrap()));
    it.device.control(Control::Pause);
    it.game.wait_for_silence();
    it.device.stop();
    it.game.wait_to_play(&render(&bank, "vamp")[..3_000]);
    // The first lines may have begun while the editor tried the other speed.
    let log = it.device.state().log;
    assert!(log.len() > 5 && log.iter().skip(3).all(|line| line.starts_with("frame ")), "{log:?}");
}

/// The game fails an assertion if the points of a sounding voice change.
#[test]
fn a_sounding_loop_keeps_its_data_through_many_edits_and_the_game_can_still_stop_it() {
    let Some(mut it) =
        Fixture::connected(Generation::V2, Link::Socket, &["-DBLIPSMITH_LIVE_BYTES=1024"])
    else {
        return;
    };
    let hum = |hz: f32| Layer {
        looping: true,
        pitch_envelope: vec![[0.0, hz], [9.0, 90.0]],
        ..Layer::default()
    };
    it.edit(|bank| sound(bank, COIN).layers = vec![hum(100.0)]);
    let one_edit = it.report(|game| game.memory[0] > 0).memory[0];
    it.game.order(Order::Play(COIN));
    it.wait_for_voices(1);
    for step in 1..=30 {
        it.edit(|bank| sound(bank, COIN).layers = vec![hum(100.0 + step as f32)]);
        std::thread::sleep(std::time::Duration::from_millis(30));
    }
    it.report(|game| game.memory[0] == 2 * one_edit);
    it.device.stop();
    it.wait_for_changes(&[("coin", Change::Edited)]);
    assert_eq!(it.game.voices(), 1, "the editor's Stop is only for what the editor started");

    it.game.order(Order::Stop(COIN));
    it.wait_for_voices(0);
    it.report(|game| game.memory[0] == one_edit);
}

#[test]
fn what_does_not_fit_is_named_and_an_edit_is_sent_when_there_is_room_again() {
    let Some(mut it) =
        Fixture::connected(Generation::V1_5, Link::Socket, &["-DBLIPSMITH_LIVE_BYTES=1024"])
    else {
        return;
    };
    let original = it.bank.clone();
    let many = |count: u8| {
        let step = |step| Layer {
            delay: f32::from(step) * 0.03,
            duration: 0.02,
            frequency: f32::from(count) * 50.0,
            ..Layer::default()
        };
        (0..count).map(step).collect()
    };
    it.edit(|bank| (sound(bank, COIN).layers, sound(bank, TICK).layers) = (many(11), many(12)));
    it.wait_for_changes(&[("coin", Change::Edited), ("tick", Change::DoesNotFit)]);
    it.game.assert_plays(TICK, &samples(&original, TICK));
    it.device.play(it.bank.program(Kind::Sound.at(TICK)));
    let problem = it.state(|state| state.problem.is_some()).problem.unwrap();
    assert!(
        problem.contains("1024 bytes") && problem.contains("BLIPSMITH_LIVE_BYTES"),
        "{problem}"
    );

    it.edit(|bank| bank.sounds[COIN] = original.sounds[COIN].clone());
    it.wait_for_changes(&[("tick", Change::Edited)]);
    it.game.assert_plays(TICK, &samples(&it.bank, TICK));
}

#[test]
fn another_bank_or_engine_is_explained_and_the_game_keeps_its_sounds() {
    let Some(mut it) = Fixture::connected(Generation::V1_5, Link::Socket, &[]) else { return };
    let original = it.bank.clone();
    it.edit(|bank| sound(bank, COIN).layers[0].frequency = 700.0);
    it.wait_for_changes(&[("coin", Change::Edited)]);

    let mut other = it.bank.clone();
    other.sounds.truncate(1);
    let mismatches = [
        (built(Generation::V2).into(), "runs PixelRoot32 1.5"),
        (other.into(), "built from another bank"),
        (blit_bank(), "another engine"),
    ];
    for (bank, words) in mismatches {
        it.device.follow(bank);
        it.report(|game| game.mismatch.as_ref().is_some_and(|it| it.contains(words)));
        it.game.assert_plays(COIN, &samples(&original, COIN));
    }

    it.edit(|bank| {
        (bank.target.sample_rate, bank.target.chip) = (11_025, pr32::Chip::Esp32C3);
        sound(bank, TICK).name = "tock".into();
    });
    let report = it.report(|game| game.mismatch.is_none());
    assert!(
        report.warnings[0].contains("11025 Hz") && report.warnings[1].contains("floating-point")
    );
    assert_eq!((report.removed, report.changes.last()), (1, Some(&("tock".into(), Change::New))));
}

#[test]
fn a_game_that_stops_polling_is_waited_for_and_a_lost_editor_leaves_no_note_sounding() {
    let Some(mut it) = Fixture::connected(Generation::V2, Link::Serial, &[]) else { return };
    it.game.order(Order::Freeze);
    let state = it.state(|state| state.connection == Connection::Reconnecting);
    assert!(state.problem.unwrap().contains("pollEditor"));
    it.state(|now| now.log.len() > state.log.len());
    it.edit(|bank| sound(bank, COIN).layers[0].frequency = 700.0);
    it.game.order(Order::Freeze);
    it.wait_for_changes(&[("coin", Change::Edited)]);

    it.device.disconnect();
    it.state(|state| state.connection == Connection::Disconnected);
    let mut session = Session::connect(&it.game.port).unwrap();
    session.follow(&it.bank.clone().into()).unwrap();
    let endless = pr32::Sound::new("hum".into(), vec![Layer { looping: true, ..Layer::default() }]);
    let program = it.bank.sound_program(&endless, Default::default());
    session.start(&program, Start::Play, || false).unwrap();
    drop(session);
    it.wait_for_voices(1);
    it.game.assert_plays(COIN, &samples(&it.bank, COIN));
}
