//! Checks that this crate reads and writes the frames in `game.txt`. The `live_game` tests give the
//! same requests to the exported C++, and expect the same replies. Games that are already built
//! depend on these bytes, so add lines but never change one.

use blipsmith_link::chip::Chip;
use blipsmith_link::frame::{self, Header};
use blipsmith_link::game::{self, Activity, BuiltSound, Game};
use blipsmith_link::message::{Control, Greeting, Limits, Refusal, Reply, Request, Start, Status};
use blipsmith_link::part::{Edition, Layer, Part, Setup};
use serde::Serialize;
use synth::pr32::{self, Event, Instrument, Wave};

fn hex(from_board: bool, sequence: u8, body: &impl Serialize) -> String {
    let header = Header { version: 1, from_board, session: 0x1234_5678, sequence };
    frame::encode(header, body).unwrap().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn bytes(parts: &[Part]) -> Vec<u8> {
    parts.iter().flat_map(Part::bytes).collect()
}

#[test]
fn live_game_frames_never_change() {
    let setup = Setup {
        edition: Edition::V1_5,
        sample_rate: 22_050,
        block: 256,
        master_volume: 1.0,
        bitcrush: 0,
        through_dac: false,
    };
    let reserve = |items| Part::Reserve { items, instruments: 2, points: 0 };
    let layer = pr32::Layer { delay: 0.5, event: Event::new(Wave::Saw, 300.0, 0.25, 0.75) };
    let same = Part::SameLayer { sound: 0, layer: 0 };
    let first = bytes(&[
        Part::Sound(setup),
        reserve(2),
        same.clone(),
        Part::Instrument(Instrument::DEFAULT),
    ]);
    let replace =
        Part::Replace { sound: 0, cooldown_ms: 300, random_pitch: 0.25, random_volume: 0.5 };
    let second = bytes(&[Part::Layer(Layer::new(&layer, Some(1))), replace]);
    let too_large = bytes(&[Part::Sound(setup), reserve(200)]);
    let audition = bytes(&[Part::Sound(setup), reserve(1), same]);

    let limits = Limits {
        rates: [22_050; 2],
        layers: 255,
        notes: 0xF_FFFF,
        instruments: 0xFFFF,
        bank_bytes: 0,
    };
    let greeting = Greeting { release: [0; 3], chip: Chip::Esp32, engines: 2, outputs: 0, limits };
    let sound = BuiltSound { id_hash: 0x0E1E_F32D, data_hash: 0x93B5_5FD2 };
    let status = |playing| Status { playing, ..Status::default() };
    let done = |playing| Reply::Done(status(playing));
    let exchanges = [
        (Request::Hello, Reply::Greeting(greeting)),
        (
            Request::DescribeGame,
            Reply::Game(Game { sounds: 1, memory: 4_096, master_volume: 0.5, bitcrush: 6 }),
        ),
        (Request::ListSounds(0), Reply::Sounds([sound].into())),
        (
            Request::Watch,
            Reply::Activity(Activity { status: status(false), memory_used: 0, fired: [0].into() }),
        ),
        (Request::Load { parts: &first, then: None }, done(false)),
        (Request::Load { parts: &second, then: None }, done(false)),
        (Request::Restore(0), done(false)),
        (Request::Restore(1), Reply::Refused(Refusal::NotUnderstood)),
        (Request::Load { parts: &too_large, then: None }, Reply::Refused(Refusal::OverLimit)),
        (Request::Load { parts: &second, then: None }, Reply::Refused(Refusal::OverLimit)),
        (Request::BeginBank, Reply::Refused(Refusal::NotUnderstood)),
        (Request::Control(Control::MasterVolume(f32::NAN)), Reply::Refused(Refusal::NotUnderstood)),
        (Request::Load { parts: &audition, then: Some(Start::Play) }, done(true)),
    ];
    let line = |(sequence, (request, reply))| {
        format!("{} {}", hex(false, sequence, &request), hex(true, sequence, &reply))
    };
    let lines: Vec<_> = (1..).zip(exchanges).map(line).collect();
    assert_eq!(lines, include_str!("game.txt").lines().collect::<Vec<_>>());
    assert!(greeting.is_game() && (game::BAUD, game::WINDOW) == (115_200, 2));
}
