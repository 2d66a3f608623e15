//! Tests playing sounds on a board, and the board's replies.

use std::io;
use std::time::Duration;

use blipsmith_core::bank::{EngineBank, Kind, Program, pr32};
use link::board::CHUNK_SAMPLES;
use link::chip::{Chip, Output};
use link::frame::{self, Deframer, Header, VERSION};
use link::message::{Control, Greeting, HOST_LOST_MS, Refusal, Reply, Request, Start};
use synth::pr32::{Generation, Route};

use super::simulator::Simulator;
use super::{assert_is, bank, first_sound, from_onset, is_constant, program};
use crate::device::lost::Lost;
use crate::device::session::{Session, outdated};
use crate::device::wire::Wire;
use crate::device::{encode, wiring};

fn start(session: &mut Session, name: &str, start: Start) {
    session.start(&program(name), start, || false).unwrap();
}

fn has_ended(heard: &[i16]) -> bool {
    is_constant(&heard[heard.len() - 1_000..])
}

#[test]
fn every_chip_plays_every_engine_as_the_editor_does_on_its_route() {
    for chip in wiring::CHIPS {
        let simulator = Simulator::new(chip);
        let mut session = Session::open(Box::new(simulator.clone())).unwrap();
        for engine in [Generation::FourChannel, Generation::V1_5, Generation::V2] {
            let mut bank = bank();
            (bank.target.engine, bank.bitcrush) = (engine, 12);
            let mut on_chip = bank.clone();
            on_chip.target = bank.target.on_route(chip.route());
            for item in bank.playable() {
                session.start(&bank.program(item), Start::Play, || false).unwrap();
                assert_is(&simulator.board().listen(1_500), &on_chip.program(item));
                session.control(Control::Stop).unwrap();
                simulator.board().listen(500);
            }
        }
        start(&mut session, "boing", Start::Play);
        assert_is(&simulator.board().listen(1_000), &program("boing"));
    }
}

#[test]
fn a_bank_for_the_dac_sounds_like_it_on_i2s_and_goes_to_the_dac_untouched() {
    let mut bank = bank();
    bank.target = bank.target.on_route(Route::Float);
    let plain = first_sound(&bank);
    (bank.target.chip, bank.target.output) = (pr32::Chip::Esp32, pr32::Output::Dac);
    let for_dac = first_sound(&bank);
    for (&output, expected) in Chip::Esp32.outputs().iter().zip([&for_dac, &plain]) {
        let simulator = Simulator::new(Chip::Esp32);
        let mut session = Session::open(Box::new(simulator.clone())).unwrap();
        session.configure(output).unwrap();
        session.start(&for_dac, Start::Play, || false).unwrap();
        assert_is(&simulator.board().listen(500), expected);
        assert_eq!(simulator.board().speaker.opened, Some((output, 22_050)));
    }
}

#[test]
fn more_effects_than_there_are_slots_can_be_fired_without_an_underrun() {
    let (_, mut session) = Simulator::connected();
    (0..100).for_each(|_| start(&mut session, "layered", Start::Fire));
    assert_eq!((session.status.underruns, session.status.voices), (0, 4));
}

#[test]
fn the_reply_to_a_start_says_nothing_of_the_sound_before() {
    let (simulator, mut session) = Simulator::connected();
    start(&mut session, "layered", Start::Play);
    simulator.board().run(1_000);
    start(&mut session, "layered", Start::Play);
    assert_eq!((session.status.playing, session.status.position), (true, 0));
}

#[test]
fn a_loop_lasts_while_the_host_polls_and_ends_when_it_is_gone() {
    let (simulator, mut session) = Simulator::connected();
    start(&mut session, "drone", Start::Play);
    for _ in 0..3 {
        assert!(!has_ended(&simulator.board().listen(HOST_LOST_MS - 100)));
        session.poll().unwrap();
    }
    assert!(has_ended(&simulator.board().listen(HOST_LOST_MS + 500)));
    assert_eq!(session.poll().unwrap_err().downcast_ref(), Some(&Lost::Restarted));
}

#[test]
fn an_underrun_is_counted_and_the_sound_goes_on_where_it_was() {
    let (simulator, mut session) = Simulator::connected();
    start(&mut session, "drone", Start::Play);
    for is_stuck in [false, true, false] {
        simulator.board().audio_is_stuck = is_stuck;
        simulator.board().run(200);
    }
    session.poll().unwrap();
    assert_eq!(session.status.underruns, 1);
    let heard = simulator.board().listen(0);
    assert!(heard.len() > 8_000);
    assert_is(&heard, &program("drone"));
}

#[test]
fn a_flood_of_requests_and_noise_costs_the_audio_nothing() {
    let (simulator, mut session) = Simulator::connected();
    start(&mut session, "drone", Start::Play);
    for _ in 0..200 {
        simulator.board().to_board.put(b"not a frame\0");
        session.poll().unwrap();
    }
    assert_eq!((session.status.underruns, session.status.drops), (0, 200));
    assert_is(&simulator.board().listen(0), &program("drone"));
}

#[test]
fn a_full_queue_says_busy_and_takes_the_same_frame_later() {
    let simulator = Simulator::new(Chip::Esp32C3);
    let mut board = simulator.board();
    board.ask(0, &Request::Hello);
    board.audio_is_stuck = true;
    let stop = Request::Control(Control::Stop);
    let refused = (1..20).find(|&number| board.ask(number, &stop) == Some(Reply::Busy)).unwrap();
    board.audio_is_stuck = false;
    assert!(matches!(board.ask(refused, &stop), Some(Reply::Done(_))));
}

#[test]
fn the_board_itself_refuses_bad_pins_unknown_requests_and_other_versions() {
    let simulator = Simulator::new(Chip::Esp32C3);
    let mut board = simulator.board();
    assert_eq!(board.ask(0, &Request::Poll), Some(Reply::UnknownSession));
    board.ask(0, &Request::Hello);
    let refused = |refusal| Some(Reply::Refused(refusal));
    assert_eq!(board.ask(1, &Request::Configure(Output::Pdm(14))), refused(Refusal::BadOutput));
    assert_eq!(board.ask(2, &99_u8), refused(Refusal::NotUnderstood));
    let unknown_part = Request::Load { parts: &[99], then: Some(Start::Play) };
    assert_eq!(board.ask(3, &unknown_part), refused(Refusal::NotUnderstood));
    assert_eq!(board.ask(4, &Request::CommitBank(0)), refused(Refusal::OutOfOrder));

    let header = Header { version: VERSION, from_board: false, session: 1, sequence: 5 };
    let from_the_future = Header { version: VERSION + 1, ..header };
    assert_eq!(board.send(from_the_future, &Request::Hello), Some(Reply::UnknownSession));
    assert_eq!(board.send(Header { from_board: true, ..header }, &Request::Poll), None);
    assert_eq!(board.speaker.opened, None);
}

#[test]
fn half_a_sound_is_never_played() {
    let (simulator, session) = Simulator::connected();
    let chunks = encode::chunks(&encode::program(&program("layered"), &session.greeting).unwrap());
    let mut board = simulator.board();
    board.ask(0, &Request::Hello);
    board.ask(1, &Request::Load { parts: &chunks[0], then: None });
    board.ask(2, &Request::Poll);
    let rest = Request::Load { parts: &chunks[1], then: Some(Start::Play) };
    assert_eq!(board.ask(3, &rest), Some(Reply::Refused(Refusal::OutOfOrder)));
    assert!(board.listen(100).is_empty());
}

fn song_of(notes: usize) -> Program {
    let mut bank = bank();
    let song = bank.song_mut(0);
    song.tracks.truncate(1);
    song.tracks[0].notes = song.tracks[0].notes.iter().cycle().take(notes).cloned().collect();
    bank.program(Kind::Song.at(0))
}

#[test]
fn the_longest_song_plays_and_a_longer_one_is_refused_with_the_limit() {
    let (simulator, mut session) = Simulator::connected();
    session.start(&song_of(2_048), Start::Play, || false).unwrap();
    assert_is(&simulator.board().listen(500), &song_of(2_048));
    let error = session.start(&song_of(2_049), Start::Play, || false).unwrap_err();
    assert_eq!(error.to_string(), "it has 2049 notes, but the board holds 2048");
}

#[test]
fn a_superseded_song_is_given_up_but_a_short_sound_is_finished() {
    let (simulator, mut session) = Simulator::connected();
    session.start(&song_of(1_000), Start::Play, || true).unwrap();
    assert!(simulator.board().listen(100).is_empty());
    session.start(&program("layered"), Start::Play, || true).unwrap();
    assert!(from_onset(&simulator.board().listen(100)).len() > CHUNK_SAMPLES);
}

/// Answers each frame in another version of the protocol, or with only an echo.
struct IncompatibleBoard {
    version: Option<u8>,
    waiting: Vec<u8>,
    now: Duration,
}

impl Wire for IncompatibleBoard {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut deframer = Deframer::default();
        let header = bytes.iter().find_map(|&byte| Some(deframer.push(byte)?.ok()?.0)).unwrap();
        let answer = |version| Header { version, from_board: true, ..header };
        let reply = self.version.and_then(|v| frame::encode(answer(v), &Reply::UnknownSession));
        self.waiting = reply.as_deref().unwrap_or(bytes).to_vec();
        Ok(())
    }

    fn receive(&mut self, mut bytes: &mut [u8]) -> io::Result<usize> {
        self.now += Duration::from_millis(10);
        io::Write::write(&mut bytes, &std::mem::take(&mut self.waiting))
    }

    fn now(&self) -> Duration {
        self.now
    }
}

#[test]
fn a_missing_or_mismatched_firmware_is_named_with_what_to_do() {
    for (version, words) in [
        (None, "no Blipsmith firmware answers on this port, and no game does"),
        (Some(VERSION - 1), "too old for this Blipsmith; flash it again"),
        (Some(VERSION + 1), "too new for this Blipsmith; update"),
    ] {
        let impostor = IncompatibleBoard { version, waiting: Vec::new(), now: Duration::ZERO };
        let error = Session::open(Box::new(impostor)).err().unwrap().to_string();
        assert!(error.contains(words), "{error}");
    }
    let (_, Session { greeting, .. }) = Simulator::connected();
    assert_eq!(outdated(&greeting), None);
    let first_firmware = Greeting { outputs: greeting.outputs & 0b111, ..greeting };
    for older in [Greeting { release: [0, 0, 9], ..greeting }, first_firmware] {
        assert!(outdated(&older).unwrap().contains("older firmware; flash it again"));
    }
}
