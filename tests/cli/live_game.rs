//! The game's end of the link, and `device play` against it. The editor's end is tested in
//! `app/device/tests/live_game.rs`.

use std::fs;
use std::process::Command;

use blipsmith_core::bank::{Bank, file};
use link::message::{Control, Request, Start};
use link::part::{self, Edition, Part, Setup, Track};
use serde_json::{Value, json};
use synth::pr32::{Breakpoints, Event, Instrument, Layer, Note, Pitch, Wave};

use crate::common::live_game::{Link, LiveGame, compile, render};
use crate::common::{has_tool, remote_core, succeed};
use crate::export_support::full_bank;
use crate::support::Sandbox;

fn parse(bank: &Value) -> Bank {
    file::parse(&bank.to_string()).unwrap()
}

#[test]
fn device_play_auditions_in_the_game_and_leaves_the_edits_there() {
    for link in [Link::Socket, Link::NoisySerial] {
        let (sandbox, mut bank) = (Sandbox::new(), full_bank("pr32-1.5"));
        let Some(game) = LiveGame::start(&parse(&bank), link, &[]) else { return };
        bank["sounds"][0]["layers"][1]["frequency"] = 777.into();
        sandbox.write("bank.json", bank.to_string());
        let play = ["device", "play", "bank.json", "--sound", "tick", "--port", &game.port];
        let outcome = sandbox.succeed(&play);
        assert_eq!(outcome.stdout, "played \"tick\" in the game\n");
        assert!(
            outcome.stderr.contains("the game plays the edited \"coin\""),
            "{}",
            outcome.stderr
        );
        game.wait_to_play(&sandbox.samples(&["render", "bank.json", "--sound", "tick"]));
        game.assert_plays(0, &render(&parse(&bank), "coin"));

        let error = sandbox.fail(&["device", "push", "bank.json", "--port", &game.port]);
        assert!(error.contains("a game can't store a bank"), "{error}");
        sandbox.write("bank.json", full_bank("pr32-2").to_string());
        assert!(sandbox.fail(&play).contains("the game runs PixelRoot32 1.5"));
    }
}

#[test]
fn the_cpp_gives_the_replies_that_the_link_crate_pins() {
    if !has_tool("clang++") {
        return;
    }
    let bank = json!({
        "format": "blipsmith-bank", "version": 1, "engine": "pr32-1.5", "sample_rate": 22050,
        "master_volume": 0.5, "bitcrush": 6,
        "sounds": [{ "name": "jump", "layers": [{ "wave": "pulse", "frequency": 440, "duration": 1, "volume": 0.5 }] }]
    });
    let sandbox = Sandbox::new();
    let mut compiler = compile("clang++", &parse(&bank), "live_wire.cpp", &sandbox.path(""));
    succeed(compiler.args(["-DNO_SYNTH", "-DBLIPSMITH_LIVE_BYTES=4096"]));
    let lines = include_str!("../../firmware/link/tests/game.txt").lines();
    let (requests, replies): (Vec<_>, Vec<_>) =
        lines.map(|line| line.split_once(' ').unwrap()).unzip();
    let printed = succeed(Command::new(sandbox.path("game")).args(requests));
    assert_eq!(printed.lines().collect::<Vec<_>>(), replies);
}

#[test]
fn it_compiles_for_a_32_bit_chip_and_none_of_it_is_there_without_the_flag() {
    const COMPILER: &str = "arm-none-eabi-g++";
    if !has_tool(COMPILER) {
        return;
    }
    for engine in ["pr32-1.5", "pr32-2"] {
        let (sandbox, bank) = (Sandbox::new(), parse(&full_bank(engine)));
        let symbols = |flags: &[&str]| {
            let mut compiler = compile(COMPILER, &bank, "live_board.cpp", &sandbox.path(""));
            // A Cortex-M0 has no atomic instructions, like the ESP32-C3.
            succeed(
                compiler
                    .args(["-c", "-Os", "-mcpu=cortex-m0", "-DARDUINO", "-DNO_SYNTH"])
                    .args(flags),
            );
            println!(
                "{engine} {flags:?}\n{}",
                succeed(Command::new("arm-none-eabi-size").arg(sandbox.path("game")))
            );
            succeed(Command::new("arm-none-eabi-nm").arg("-C").arg(sandbox.path("game")))
        };
        let (with, without) = (symbols(&[]), symbols(&["-UBLIPSMITH_LIVE"]));
        for name in ["::live::", "Serial", "kBuilt"] {
            assert!(with.contains(name) && !without.contains(name), "{name}\n{without}");
        }
        assert!(!with.contains("__atomic"), "{with}");
    }
}

/// One input for the fuzzer, with every request and part in it.
fn seed() -> Vec<u8> {
    let setup = Setup {
        edition: Edition::V2,
        sample_rate: 1,
        block: 1,
        master_volume: 1.0,
        bitcrush: 0,
        through_dac: false,
    };
    let points = Breakpoints::new(&[[0.0, 0.25], [0.5, 0.75]]);
    let event = Event {
        duty_steps: points,
        pitch_envelope: points,
        ..Event::new(Wave::Pulse, 440.0, 0.5, 0.5)
    };
    let (reserve, instrument) = (
        Part::Reserve { items: 3, instruments: 2, points: 16 },
        Part::Instrument(Instrument::DEFAULT),
    );
    let sound = vec![Part::Sound(setup), reserve.clone(), instrument.clone()];
    let layers = vec![
        Part::Layer(part::Layer::new(&Layer { delay: 0.01, event }, Some(0))),
        Part::SameLayer { sound: 3, layer: 0 },
    ];
    let replace =
        vec![Part::Replace { sound: 0, cooldown_ms: 9, random_pitch: 0.1, random_volume: 0.1 }];
    let song = vec![Part::Song { setup, bpm: 120.0, tempo_factor: 1.0 }, reserve, instrument];
    let note = Note { pitch: Pitch::A, octave: 4, duration: 1.0, volume: 0.5, instrument: Some(0) };
    let track = Part::Track(Track { wave: Wave::Noise, duty: 0.5, looping: true });
    let notes = vec![track.clone(), Part::Note(note), track];

    let loads = [
        (&sound, None),
        (&layers, None),
        (&replace, None),
        (&sound, None),
        (&layers, Some(Start::NoteOn(1))),
        (&song, None),
        (&notes, Some(Start::Play)),
    ]
    .map(|(parts, then)| (parts.iter().flat_map(Part::bytes).collect::<Vec<_>>(), then));
    let controls = [Control::Pause, Control::Resume, Control::Bpm(99.0), Control::NoteOff(1)];
    let others =
        [Request::DescribeGame, Request::ListSounds(0), Request::Watch, Request::Restore(0)];
    let loads = loads.iter().map(|(parts, then)| Request::Load { parts, then: *then });
    // After each request the audio runs, and the game plays its first sound.
    let step = |request: Request| {
        let body = postcard::to_slice(&request, &mut [0; 128]).unwrap().to_vec();
        [vec![1, body.len() as u8], body, vec![5, 0]].concat()
    };
    loads.chain(controls.map(Request::Control)).chain(others).flat_map(step).collect()
}

/// Set `BLIPSMITH_FUZZ_RUNS` to try more inputs.
#[test]
fn no_bytes_crash_or_hang_the_game_or_leak_its_memory() {
    if !has_tool("clang++") {
        return;
    }
    let runs = std::env::var("BLIPSMITH_FUZZ_RUNS").unwrap_or("10000".into());
    for engine in ["pr32-1.5", "pr32-2"] {
        let sandbox = Sandbox::new();
        let mut compiler =
            compile("clang++", &parse(&full_bank(engine)), "live_fuzz.cpp", &sandbox.path(""));
        let header = fs::read_to_string(sandbox.path("bank.h")).unwrap();
        let player =
            header.split([' ', ':']).find(|word| word.starts_with("blipsmith_player_")).unwrap();
        compiler.args(["-O1", "-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"]);
        succeed(compiler.args([
            "-DNO_SYNTH",
            "-DBLIPSMITH_LIVE_BYTES=1500",
            &format!("-DPLAYER={player}"),
        ]));
        fs::create_dir(sandbox.path("corpus")).unwrap();
        sandbox.write("corpus/seed", seed());
        let mut fuzzer = remote_core::command_for(&sandbox.path("game"));
        fuzzer.args([
            "corpus",
            "-seed=15",
            "-timeout=60",
            "-detect_leaks=0",
            &format!("-runs={runs}"),
        ]);
        succeed(fuzzer.current_dir(sandbox.path("")));
    }
}
