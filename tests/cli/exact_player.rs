//! The exported player that runs on the audio clock, in a game built against `tests/cpp/engine`.

use crate::common::remote_core::{self, RemoteCore};
use std::fs;
use std::process::Stdio;

use blipsmith_core::bank::pr32::{Music, Sequence, SoundData};
use blipsmith_core::bank::{self, Kind, program};
use serde_json::{Value, json};
use synth::pr32::{Layer, Player};
use synth::{RandomRange, Scale};

use crate::export_cpp::{V1_5, V2, compile, compilers};
use crate::export_support::{export, full_bank, list, quietly, sandbox_with};
use crate::support::{Sandbox, repository};

/// The sample at which the game wants it, its name, a sound's or song's number, a pitch, a volume.
type Action = (usize, &'static str, usize, f32, f32);

const COIN: usize = 0;
const TICK: usize = 2;
const AUTOMATED: usize = 3;
const ARPEGGIO: usize = 5;

/// Frames a second, and the samples that the backend pulls at a time.
const LOOPS: [(u32, usize); 5] = [(30, 512), (60, 128), (24, 1_024), (144, 441), (7, 37)];

fn bank(engine: &str) -> Value {
    let mut bank = full_bank(engine);
    let note = |step: u8| json!({ "delay": f32::from(step) * 0.03, "wave": "pulse", "frequency": 500 + 100 * u32::from(step), "duration": 0.025, "volume": 0.5 });
    let arpeggio = json!({ "name": "arpeggio", "layers": ([0, 1, 2, 3].map(note)) });
    bank["sounds"].as_array_mut().unwrap().push(arpeggio);
    bank
}

struct Game {
    sandbox: Sandbox,
    sounds: Vec<(Vec<Layer>, RandomRange)>,
    songs: Vec<(Music, f32, f32)>,
    settings: SoundData,
}

impl Game {
    fn build(json: &Value, compiler: &str, source: &str, flags: &[&str]) -> Self {
        let (sandbox, bank) = (sandbox_with(json), bank::file::parse(&json.to_string()).unwrap());
        export(&sandbox, "cpp", "bank.h");
        let engine = if json["engine"] == "pr32-2" { V2 } else { V1_5 };
        let mut command = compile(&sandbox, compiler, engine, source);
        command.args(["-fno-exceptions", "-fno-rtti"]).args(flags);
        quietly(command.arg("-I").arg(repository("tests/cpp/engine")));

        let data = |item| match bank.program(item).data {
            program::SoundData::Pr32(data) => (*data).clone(),
            _ => unreachable!(),
        };
        let (mut sounds, mut songs) = (Vec::new(), Vec::new());
        for item in bank.playable() {
            match data(item).sequence {
                Sequence::Sound(layers) => sounds.push((layers, bank.program(item).random_range)),
                Sequence::Song { score, bpm, tempo_factor } => {
                    songs.push((score, bpm, tempo_factor))
                }
            }
        }
        Self { sandbox, sounds, songs, settings: data(Kind::Sound.at(0)) }
    }

    /// Runs the game to its end. Returns the sample from which each of its actions took effect.
    fn serve(&self, arguments: &[String]) -> Vec<usize> {
        let mut game = remote_core::command_for(&self.sandbox.path("game"));
        game.args(arguments).current_dir(self.sandbox.path(""));
        let mut child = game.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut core, mut actions) = (RemoteCore::new(self.settings.config), Vec::new());
        remote_core::serve(
            child.stdin.take().unwrap(),
            child.stdout.take().unwrap(),
            |word, numbers| {
                if word == "action_at" {
                    actions.push(numbers[0] as usize);
                    return None;
                }
                core.run(word, numbers)
            },
        );
        assert!(child.wait().unwrap().success(), "{game:?}");
        actions
    }

    /// The game's samples, and the sample from which each action took effect.
    fn run(
        &self,
        (frame_rate, buffer): (u32, usize),
        length: usize,
        actions: &[Action],
    ) -> (Vec<i16>, Vec<usize>) {
        let mut line = format!("{frame_rate} {buffer} {length}");
        for (at, name, number, pitch, volume) in actions {
            line += &format!(" {at} {name} {number} {pitch} {volume}");
        }
        let starts = self.serve(&line.split(' ').map(str::to_owned).collect::<Vec<_>>());
        let bytes = fs::read(self.sandbox.path("samples.raw")).unwrap();
        // The game's post-mix hook inverted them.
        let samples = bytes.as_chunks().0.iter().map(|&pair| !i16::from_le_bytes(pair));
        (samples.take(length).collect(), starts)
    }

    /// What the synth's own player makes of the same actions.
    fn expected(&self, length: usize, actions: &[Action], starts: &[usize]) -> Vec<i16> {
        let mut player = Player::<&[Layer], Music>::new(self.settings.config);
        player.core_mut().set_master_volume(self.settings.master_volume);
        player.core_mut().set_bitcrush(self.settings.bitcrush);
        let (mut samples, mut done) = (vec![0; length], 0);
        assert_eq!(actions.len(), starts.len());
        for (&(_, name, number, pitch, volume), &start) in actions.iter().zip(starts) {
            player.render(&mut samples[done..start]);
            done = start;
            let (layers, range) = &self.sounds[number];
            match name {
                "play" => drop(player.play_with(layers, Scale { pitch, volume }, *range)),
                "stop" => player.stop_sound(layers),
                "stop_all" => player.stop_effects(),
                "volume" => player.set_effects_volume(volume),
                "mute" => player.set_effects_muted(number == 1),
                "event" => drop(player.core_mut().play(&layers[0].event)),
                "pause" => player.core_mut().pause_music(),
                "resume" => player.core_mut().resume_music(),
                "song" => {
                    let (score, bpm, tempo_factor) = self.songs[number].clone();
                    player.core_mut().set_bpm(bpm);
                    player.core_mut().set_tempo_factor(tempo_factor);
                    player.play_music(score);
                }
                _ => panic!("{name}"),
            }
        }
        player.render(&mut samples[done..]);
        samples
    }
}

#[track_caller]
fn assert_same(played: &[i16], expected: &[i16], what: &str) {
    let first_difference = played.iter().zip(expected).position(|(a, b)| a != b);
    assert_eq!((played.len(), first_difference), (expected.len(), None), "{what}");
}

#[test]
fn sounds_and_songs_are_what_render_gives_at_any_frame_rate_and_buffer_size() {
    // The engine refuses these two block sizes, but the player keeps them.
    let targets = [
        ("pr32-1.5", "esp32", json!(512)),
        ("pr32-1.5", "esp32-c3", Value::Null),
        ("pr32-2", "esp32", Value::Null),
        ("pr32-2", "esp32-c3", json!(1000)),
    ];
    let compilers: Vec<_> = compilers().collect();
    for ((engine, chip, block), compiler) in targets.into_iter().zip(compilers.iter().cycle()) {
        let mut bank = bank(engine);
        (bank["chip"], bank["block"]) = (chip.into(), block);
        let game = Game::build(&bank, compiler, "exact_game.cpp", &[]);
        let all = |key, action| list(&bank[key]).iter().enumerate().map(move |it| (action, it));
        for (action, (number, item)) in all("sounds", "play").chain(all("songs", "song")) {
            let name = item["name"].as_str().unwrap();
            let rendered =
                game.sandbox.samples(&["render", "bank.json", "--sound", name, "--length", "0.6"]);
            for game_loop in LOOPS {
                let (played, starts) = game.run(
                    game_loop,
                    5_000 + rendered.len(),
                    &[(1_000, action, number, 1.0, 1.0)],
                );
                let what = format!("{name} on {engine} and {chip}, in {game_loop:?}");
                assert_same(&played[starts[0]..][..rendered.len()], &rendered, &what);
            }
        }
    }
}

#[test]
fn stopping_volume_mute_pitch_and_randomness_are_those_of_the_synths_player() {
    let actions: &[Action] = &[
        (0, "song", 1, 1.0, 1.0),
        (500, "event", TICK, 1.0, 1.0),
        (4_000, "play", AUTOMATED, 1.26, 0.8),
        (4_000, "play", ARPEGGIO, 1.0, 1.0),
        (6_000, "volume", 0, 1.0, 0.3),
        (8_000, "play", COIN, 0.5, 3.0),
        (10_000, "mute", 1, 1.0, 1.0),
        (11_000, "play", ARPEGGIO, 1.0, 1.0),
        (11_000, "play", AUTOMATED, 100.0, 1.0),
        (14_000, "mute", 0, 1.0, 1.0),
        (17_000, "play", COIN, 1.0, 1.0),
        (18_000, "stop", AUTOMATED, 1.0, 1.0),
        (20_000, "pause", 0, 1.0, 1.0),
        (22_000, "play", TICK, 0.7, 1.0),
        (26_000, "resume", 0, 1.0, 1.0),
        (27_000, "volume", 0, 1.0, 7.0),
        (27_000, "play", COIN, f32::NAN, 1.0),
        (28_000, "stop_all", 0, 1.0, 1.0),
        (31_000, "song", 0, 1.0, 1.0),
        (33_000, "play", ARPEGGIO, 1.0, 1.0),
    ];
    for (engine, compiler) in
        ["pr32-2", "pr32-1.5"].into_iter().zip(compilers().collect::<Vec<_>>().iter().cycle())
    {
        let mut bank = bank(engine);
        bank["version"] = 2.into();
        bank["sounds"][ARPEGGIO]["random_pitch"] = 0.2.into();
        bank["sounds"][ARPEGGIO]["random_volume"] = 0.5.into();
        let game = Game::build(&bank, compiler, "exact_game.cpp", &[]);
        for game_loop in LOOPS {
            let (played, starts) = game.run(game_loop, 44_100, actions);
            assert_same(
                &played,
                &game.expected(44_100, actions, &starts),
                &format!("{engine} in {game_loop:?}"),
            );
        }
    }
}

#[test]
fn a_cooldown_runs_on_the_audio_clock_and_ends_with_a_stop() {
    for compiler in compilers().take(1) {
        let game = Game::build(&bank("pr32-2"), compiler, "exact_game.cpp", &[]);
        // The tick's cooldown of 30 ms is 661 samples.
        let [first, early, late] = [0, 660, 661].map(|at| (at, "play", TICK, 1.0, 1.0));
        let [stop, again] = ["stop", "play"].map(|action| (700, action, TICK, 1.0, 1.0));
        let (played, starts) = game.run((22_050, 1), 2_000, &[first, early, late, stop, again]);
        assert_eq!(starts, [0, 660, 661, 700, 700]);
        let expected = game.expected(2_000, &[first, late, stop, again], &[0, 661, 700, 700]);
        assert_same(&played, &expected, "only the second play is ignored");
    }
}

#[test]
fn sounds_with_no_delayed_layer_do_not_push_out_one_that_is_waiting() {
    for compiler in compilers().take(1) {
        let mut bank = bank("pr32-2");
        bank["sounds"][TICK]["cooldown_ms"] = 0.into();
        let game = Game::build(&bank, compiler, "exact_game.cpp", &[]);
        let actions =
            [[(0, "play", COIN, 1.0, 1.0)].as_slice(), &[(0, "play", TICK, 1.0, 1.0); 12]].concat();
        let (played, starts) = game.run(LOOPS[0], 6_000, &actions);
        assert_same(&played, &game.expected(6_000, &actions, &starts), "the synth's player");
        assert!(
            played[4_000..].iter().any(|sample| sample.abs() > 500),
            "the coin's second layer is lost"
        );
    }
}

/// ThreadSanitizer makes the game fail if it finds a race.
#[test]
#[cfg(unix)]
fn wrong_set_up_and_a_full_queue_are_reported_and_the_threads_never_race() {
    for compiler in compilers().take(1) {
        let flags = ["-fsanitize=thread", "-O1", "-g", "-pthread"];
        Game::build(&bank("pr32-2"), compiler, "exact_setup.cpp", &flags).serve(&[]);
    }
}

#[test]
fn a_block_that_the_engine_refuses_gets_a_warning_and_never_reaches_it() {
    for (engine, block, given_to_engine) in
        [("pr32-1.5", 512, 256), ("pr32-2", 1_000, 512), ("pr32-2", 384, 384)]
    {
        let mut bank = bank(engine);
        bank["block"] = block.into();
        let sandbox = sandbox_with(&bank);
        let check = sandbox.succeed(&["check", "bank.json"]);
        let is_warned =
            (check.stdout + &check.stderr).contains(&format!("can't use a block of {block}"));
        assert_eq!(is_warned, block != given_to_engine, "{engine} with {block}");
        export(&sandbox, "cpp", "bank.h");
        let header = fs::read_to_string(sandbox.path("bank.h")).unwrap();
        assert!(
            header.contains(&format!("int kBlockSize = {given_to_engine};")),
            "{engine} with {block}"
        );
    }
}

#[test]
fn the_player_leaves_an_intro_out_of_the_loop_and_other_outputs_warn() {
    let note =
        |(name, beats)| json!({ "note": name, "octave": 4, "duration": beats, "volume": 0.5 });
    let notes = [("C", 3), ("D", 2), ("E", 1), ("F", 2)].map(note);
    let song = json!({ "name": "tune", "intro_bars": 1, "tracks": [{ "wave": "pulse", "loop": true, "notes": notes }] });
    let json = json!({ "format": "blipsmith-bank", "version": 2, "engine": "pr32-2", "sample_rate": 22050, "songs": [song] });
    let sandbox = sandbox_with(&json);
    export(&sandbox, "cpp", "bank.h");
    let header = fs::read_to_string(sandbox.path("bank.h")).unwrap();
    let namespace =
        header.split_whitespace().find(|word| word.starts_with("blipsmith_player_")).unwrap();
    let mut command = compile(&sandbox, compilers().next().unwrap(), V2, "intro.cpp");
    command
        .args(["-DNO_SYNTH", &format!("-DPLAYER={namespace}"), "-I"])
        .arg(repository("tests/cpp/engine"));
    quietly(&mut command);
    let printed = remote_core::command_for(&sandbox.path("game")).output().unwrap().stderr;
    assert_eq!(String::from_utf8_lossy(&printed), "C3 D2 E1 F2 -1 E1 F2 -1 E1 F2 ");

    sandbox.succeed(&["import", "bank.h", "-o", "again.json"]);
    let [before, after] =
        ["bank.json", "again.json"].map(|it| bank::file::open(&sandbox.path(it)).unwrap());
    assert_eq!(before, after);
    let rust = sandbox.succeed(&["export", "bank.json", "--format", "rust", "-o", "bank.rs"]);
    assert!(rust.stderr.contains("repeats the intro of “tune”"), "{}", rust.stderr);
}
