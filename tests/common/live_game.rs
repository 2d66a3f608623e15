//! Builds and runs `tests/cpp/live_game.cpp`.

use std::collections::VecDeque;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard};

use blipsmith_core::bank::{Bank, pr32};
use blipsmith_core::export::cpp;
use synth::pr32::Generation;
use tempfile::TempDir;

use super::remote_core::{self, RemoteCore};
use super::{eventually, has_tool, succeed};

#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    Socket,
    Serial,
    /// One byte in 400 is damaged, in each direction.
    NoisySerial,
}

pub enum Order {
    Play(usize),
    Stop(usize),
    Reset,
    /// Stops calling `pollEditor`, or starts again.
    Freeze,
    /// Plays the song that the macro `SONG` names.
    PlaySong,
}

struct Shared {
    remote: RemoteCore,
    orders: VecDeque<Order>,
}

pub struct LiveGame {
    pub port: String,
    child: Mutex<Child>,
    shared: Arc<Mutex<Shared>>,
    _folder: TempDir,
}

fn pixelroot32(bank: &Bank) -> &pr32::Bank {
    let Bank::Pr32(bank) = bank else { panic!("a game needs a PixelRoot32 bank") };
    bank
}

/// A compiler's command for one of `tests/cpp`, with the bank's header and `BLIPSMITH_LIVE`. The
/// result is `game` in `folder`.
pub fn compile(compiler: &str, bank: &Bank, source: &str, folder: &Path) -> Command {
    let (bank, cpp) = (pixelroot32(bank), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cpp"));
    std::fs::write(folder.join("bank.h"), cpp::header(bank).unwrap()).unwrap();
    let engine = if bank.target.engine == Generation::V2 { "-DENGINE=20" } else { "-DENGINE=15" };
    let mut command = Command::new(compiler);
    command.args(["-std=c++17", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror"]);
    command.args(["-fno-exceptions", "-fno-rtti", "-DBLIPSMITH_LIVE", engine, "-I.", "-o", "game"]);
    for include in ["", "engine", "arduino"] {
        command.arg("-I").arg(cpp.join(include));
    }
    command.arg(cpp.join(source)).current_dir(folder);
    command
}

/// What `blipsmith render` gives for a sound or a song, up to a second of it.
pub fn render(bank: &Bank, name: &str) -> Vec<i16> {
    let program = bank.program(bank.find(name).unwrap());
    let mut samples = blipsmith_core::render::samples(&program);
    samples.truncate(program.format.sample_rate as usize);
    assert!(samples.iter().any(|&sample| sample != 0), "{name} is silent");
    samples
}

impl LiveGame {
    /// None if there is no compiler.
    pub fn start(bank: &Bank, link: Link, flags: &[&str]) -> Option<Self> {
        has_tool("g++").then_some(())?;
        let folder = TempDir::new().unwrap();
        let mut compiler = compile("g++", bank, "live_game.cpp", folder.path());
        succeed(
            compiler
                .arg("-pthread")
                .args(flags)
                .args((link != Link::Socket).then_some("-DARDUINO")),
        );

        let mut game = remote_core::command_for(&folder.path().join("game"));
        let port = if link == Link::Socket {
            let free = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
            game.args([&free.port().to_string(), "0"]);
            free.to_string()
        } else {
            let port = folder.path().join("port").display().to_string();
            game.args([&*port, if link == Link::NoisySerial { "400" } else { "0" }]);
            port
        };
        game.env("TSAN_OPTIONS", "halt_on_error=1").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = game.spawn().unwrap();

        let remote = RemoteCore::new(pixelroot32(bank).target.config());
        let shared = Arc::new(Mutex::new(Shared { remote, orders: VecDeque::new() }));
        let (to_game, from_game) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let theirs = shared.clone();
        std::thread::spawn(move || {
            remote_core::serve(to_game, from_game, |word, numbers| {
                theirs.lock().unwrap().answer(word, numbers)
            });
        });
        let game = Self { port, child: child.into(), shared, _folder: folder };
        eventually("the game to start", || {
            (game.shared().remote.samples.len() > 2_000).then_some(())
        });
        Some(game)
    }

    /// It fails if the game has crashed, or if a sanitizer has stopped it.
    fn shared(&self) -> MutexGuard<'_, Shared> {
        assert_eq!(self.child.lock().unwrap().try_wait().unwrap(), None, "the game has ended");
        self.shared.lock().unwrap()
    }

    pub fn order(&self, order: Order) {
        self.shared().orders.push_back(order);
        eventually("the game to take the order", || self.shared().orders.is_empty().then_some(()));
    }

    pub fn has_played(&self, samples: &[i16]) -> bool {
        self.shared().remote.samples.windows(samples.len()).any(|played| played == samples)
    }

    #[track_caller]
    pub fn wait_to_play(&self, samples: &[i16]) {
        eventually("the game to play the samples", || self.has_played(samples).then_some(()));
    }

    pub fn voices(&self) -> usize {
        let shared = self.shared();
        (0..synth::pr32::VOICES).filter_map(|voice| shared.remote.core.voice(voice)).count()
    }

    /// Waits until the output has settled, and then forgets what was played.
    #[track_caller]
    pub fn wait_for_silence(&self) {
        eventually("silence", || {
            let remote = &mut self.shared().remote;
            let is_silent = remote.core.is_settled() && remote.samples.ends_with(&[0; 2_000]);
            is_silent.then(|| remote.samples.clear())
        });
    }

    /// Makes the game play one of its sounds, from silence.
    #[track_caller]
    pub fn assert_plays(&self, sound: usize, expected: &[i16]) {
        self.wait_for_silence();
        self.order(Order::Play(sound));
        let onset = |samples: &[i16]| samples.iter().position(|&sample| sample != 0);
        let expected = &expected[onset(expected).unwrap()..];
        let played = eventually("the sound", || {
            let samples = &self.shared().remote.samples;
            samples[onset(samples)?..].get(..expected.len()).map(<[i16]>::to_vec)
        });
        let first_difference = played.iter().zip(expected).position(|(a, b)| a != b);
        assert_eq!(first_difference, None, "the game's sound {sound} is not the expected one");
    }
}

impl Shared {
    fn answer(&mut self, word: &str, numbers: Vec<f32>) -> Option<String> {
        if word != "order" {
            return self.remote.run(word, numbers);
        }
        let number = match self.orders.pop_front() {
            None => -1,
            Some(Order::Play(sound)) => sound as i32,
            Some(Order::Stop(sound)) => 1_000 + sound as i32,
            Some(Order::Reset) => {
                self.remote = RemoteCore::new(self.remote.core.config());
                2_000
            }
            Some(Order::Freeze) => 2_001,
            Some(Order::PlaySong) => 2_002,
        };
        Some(number.to_string())
    }
}

impl Drop for LiveGame {
    fn drop(&mut self) {
        let mut child = self.child.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let _ = (child.kill(), child.wait());
    }
}
