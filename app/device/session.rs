//! A session with our firmware or with a running game.

use std::fmt;

use anyhow::{Context, Result, anyhow, ensure};
use blipsmith_core::bank::{Bank, Kind, Program, counted};
use link::chip::Output;
use link::message::{
    Control, Greeting, MAX_CHUNK_BYTES, RELEASE, Refusal, Reply, Request, Start, Status,
};
use link::part::Part;
use link::record;

use super::channel::Channel;
use super::game::{Game, Step};
use super::lost::Lost;
use super::wire::{self, Wire};
use super::{encode, wiring};

/// A load with at most this many frames left is finished even if a newer one is waiting. Otherwise,
/// while a knob moves faster than the link can send, no load would ever finish.
const ALWAYS_FINISH_FRAMES: usize = 12;

/// A notice for a board with older firmware. It works, but its engines may lack later fixes.
pub fn outdated(greeting: &Greeting) -> Option<String> {
    // The first firmware has the same release number, but it lacks an output.
    let has_every_output = greeting.chip.outputs().iter().all(|&output| greeting.has(output));
    (!greeting.is_game() && (greeting.release < RELEASE || !has_every_output)).then(|| {
        "the board has an older firmware; flash it again to be sure that it plays what this Blipsmith does".to_owned()
    })
}

/// The message to show after `bank` has been pushed.
pub fn stored(bank: &Bank) -> String {
    let kinds = [Kind::Sound, Kind::Song].into_iter().filter(|kind| bank.kinds().contains(kind));
    let counts: Vec<_> = kinds.map(|kind| counted(bank.count(kind), bank.noun(kind))).collect();
    format!("stored {}; the BOOT button steps through them", counts.join(" and "))
}

/// A game has no room for a sound or a song. This holds the bytes of its memory.
#[derive(Debug)]
struct GameIsFull(u32);

impl fmt::Display for GameIsFull {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "it does not fit in what is free of the game's {} bytes for edits; export and rebuild the game, or build it with a larger BLIPSMITH_LIVE_BYTES",
            self.0
        )
    }
}

impl std::error::Error for GameIsFull {}

pub struct Session {
    channel: Channel,
    pub greeting: Greeting,
    /// The status from the last reply.
    pub status: Status,
    /// None if our firmware is at the other end.
    pub game: Option<Game>,
}

impl Session {
    pub fn connect(port: &str) -> Result<Self> {
        Self::open(wire::open(port)?).map_err(|error| match error.downcast_ref() {
            Some(Lost::Unplugged | Lost::NoFirmware) if wire::is_socket(port) => {
                Lost::GameSilent.into()
            }
            _ => error,
        })
    }

    pub fn open(wire: Box<dyn Wire>) -> Result<Self> {
        let (channel, greeting) = Channel::open(wire)?;
        let mut session = Self { channel, greeting, status: Status::default(), game: None };
        session.read_game_sounds()?;
        Ok(session)
    }

    /// Opens a new session on the same port.
    #[cfg(any(feature = "editor", test))]
    pub fn greet_again(&mut self) -> Result<()> {
        self.greeting = self.channel.greet_again()?;
        self.read_game_sounds()
    }

    fn read_game_sounds(&mut self) -> Result<()> {
        const BAD_LIST: &str =
            "the game's list of sounds makes no sense; export and rebuild the game";
        self.game = None;
        if !self.greeting.is_game() {
            return Ok(());
        }
        let Some(Reply::Game(built)) = self.send([Request::DescribeGame])? else {
            return Err(anyhow!(BAD_LIST));
        };
        let mut sounds = Vec::new();
        while sounds.len() < built.sounds.into() {
            match self.send([Request::ListSounds(sounds.len() as u16)])? {
                Some(Reply::Sounds(more)) if !more.is_empty() => sounds.extend(more),
                _ => return Err(anyhow!(BAD_LIST)),
            }
        }
        self.game = Some(Game::new(self.greeting, built, sounds));
        Ok(())
    }

    /// The lines that a game has printed since the last call.
    pub fn take_log(&mut self) -> impl Iterator<Item = String> + use<> {
        let is_game = self.greeting.is_game();
        self.channel.log.take().into_iter().filter(move |_| is_game)
    }

    /// Fetches the status. What the host started stops unless this or another request is sent every
    /// few seconds.
    pub fn poll(&mut self) -> Result<()> {
        self.request(if self.game.is_some() { Request::Watch } else { Request::Poll })?;
        self.update_game()
    }

    /// A game has its own wiring, and ignores this.
    pub fn configure(&mut self, output: Output) -> Result<()> {
        if self.game.is_some() {
            return Ok(());
        }
        wiring::check(self.greeting.chip, output)?;
        self.request(Request::Configure(self.supported_output(output)))
    }

    /// The first firmware never repeats a frame, so its only I2S is the one that is as in the game.
    fn supported_output(&self, output: Output) -> Output {
        match output {
            Output::I2sAsInGame { bclk, lrck, dout } if !self.greeting.has(output) => {
                Output::I2s { bclk, lrck, dout }
            }
            _ => output,
        }
    }

    pub fn control(&mut self, control: Control) -> Result<()> {
        self.request(Request::Control(control))
    }

    /// Makes a game play the sounds of `bank` in place of those that it was built with.
    pub fn follow(&mut self, bank: &Bank) -> Result<()> {
        self.game.iter_mut().for_each(|game| game.follow(bank));
        self.update_game()
    }

    fn update_game(&mut self) -> Result<()> {
        while let Some(step) = self.game.as_ref().and_then(Game::next_step) {
            let outcome = match &step {
                Step::Control(control) => self.control(*control),
                Step::Restore(sound) => self.request(Request::Restore(*sound)),
                Step::Replace(_, parts) => self.load(parts, None, || false),
            };
            let has_fitted = match outcome {
                Err(error) if !error.is::<GameIsFull>() => return Err(error),
                outcome => outcome.is_ok(),
            };
            self.game.iter_mut().for_each(|game| game.record(&step, has_fitted));
        }
        Ok(())
    }

    /// Loads and starts `program`. If `is_superseded` returns true during a long load, the load is
    /// cancelled and nothing starts.
    pub fn start(
        &mut self,
        program: &Program,
        start: Start,
        is_superseded: impl Fn() -> bool,
    ) -> Result<()> {
        let parts = match &self.game {
            Some(game) => game.audition(program)?,
            None => encode::program(program, &self.greeting)?,
        };
        match self.load(&parts, Some(start), &is_superseded) {
            // What `Play` replaces may be holding the memory.
            Err(error) if error.is::<GameIsFull>() && start == Start::Play => {
                self.control(Control::Stop)?;
                self.load(&parts, Some(start), is_superseded)
            }
            outcome => outcome,
        }
    }

    fn load(
        &mut self,
        parts: &[Part],
        start: Option<Start>,
        is_superseded: impl Fn() -> bool,
    ) -> Result<()> {
        let chunks = encode::chunks(parts);
        let requests = chunks
            .iter()
            .zip((0..chunks.len()).rev())
            .take_while(|&(_, frames_left)| frames_left <= ALWAYS_FINISH_FRAMES || !is_superseded())
            .map(|(parts, frames_left)| Request::Load {
                parts,
                then: start.filter(|_| frames_left == 0),
            });
        self.send(requests).map(drop)
    }

    /// Stores the bank's sounds and songs, to play on `output`. `progress` goes from 0 to 1.
    pub fn push(
        &mut self,
        bank: &Bank,
        output: Output,
        mut progress: impl FnMut(f32),
    ) -> Result<()> {
        ensure!(
            self.game.is_none(),
            "a game can't store a bank; export the bank and rebuild the game"
        );
        wiring::check(self.greeting.chip, output)?;
        let output = self.supported_output(output);
        let bytes = encode::bank(bank, output, &self.greeting)?;
        let mut write = || {
            self.request(Request::BeginBank)?;
            for (index, chunk) in bytes.chunks(MAX_CHUNK_BYTES).enumerate() {
                progress((index * MAX_CHUNK_BYTES) as f32 / bytes.len() as f32);
                self.request(Request::WriteBank(chunk))?;
            }
            anyhow::Ok(())
        };
        write().context("the push stopped, and the board keeps the bank that it had")?;
        self.request(Request::CommitBank(record::checksum(&bytes)))?;
        progress(1.0);
        self.request(Request::Configure(output))
    }

    fn request(&mut self, request: Request) -> Result<()> {
        self.send([request]).map(drop)
    }

    /// Keeps the status that a reply holds, and turns a refusal into an error.
    fn send<'a>(
        &mut self,
        requests: impl IntoIterator<Item = Request<'a>>,
    ) -> Result<Option<Reply>> {
        let reply = self.channel.send(requests)?;
        match &reply {
            Some(Reply::Done(status)) => self.status = *status,
            Some(Reply::Activity(activity)) => {
                self.status = activity.status;
                self.game.iter_mut().for_each(|game| game.observe(activity));
            }
            // The request is not repeated, because the board may have played it before it
            // restarted.
            Some(Reply::UnknownSession) => return Err(Lost::Restarted.into()),
            Some(Reply::Refused(refusal)) => return Err(self.explain(*refusal)),
            _ => {}
        }
        Ok(reply)
    }

    fn explain(&self, refusal: Refusal) -> anyhow::Error {
        anyhow!(match (refusal, &self.game) {
            (Refusal::OverLimit, Some(game)) => return GameIsFull(game.memory()).into(),
            (_, Some(_)) =>
                "the game refused a value in it; fix any warning, or export and rebuild the game",
            (Refusal::FlashFailed, _) => {
                "the board could not store the bank; it needs at least 2 MB of working flash"
            }
            (Refusal::BadOutput, _) => "the board refused these pins; pick others",
            (Refusal::OverLimit, _) => "this is more than the board can hold; shorten it",
            _ => "the board's firmware doesn't understand this; flash it again",
        })
    }
}
