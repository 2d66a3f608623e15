//! A session with a board. It sends one request at a time, and repeats it until the board answers.

use std::time::Duration;
use std::{fmt, io};

use anyhow::{Context, Result};
use blipsmith_core::bank::{Bank, Kind, Program, counted};
use link::chip::Output;
use link::frame::{self, Deframer, Header, VERSION};
use link::message::{
    Control, Greeting, MAX_CHUNK_BYTES, RELEASE, Refusal, Reply, Request, Start, Status,
};
use link::record;

use super::ports::SerialWire;
use super::{encode, wiring};

/// The wait before the first retry. It doubles with each retry, up to [`MAX_RETRY`].
const RETRY: Duration = Duration::from_millis(50);
const MAX_RETRY: Duration = Duration::from_millis(400);

/// How long a request is retried. It is long because opening a port can reset the board, which then
/// has to boot.
const TIMEOUT: Duration = Duration::from_secs(6);

/// A load with at most this many frames left is finished even if a newer one is waiting. Otherwise,
/// while a knob moves faster than the link can send, no load would ever finish.
const ALWAYS_FINISH_FRAMES: usize = 12;

/// Bytes to and from a board, and a clock.
pub trait Wire {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits a few milliseconds at most, and returns 0 if nothing came.
    fn receive(&mut self, bytes: &mut [u8]) -> io::Result<usize>;

    fn now(&self) -> Duration;
}

/// An error that ends a session. After any other error, the session can still be used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lost {
    Unplugged,
    NoFirmware,
    Silent,
    Restarted,
    OldFirmware,
    NewFirmware,
}

impl fmt::Display for Lost {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Unplugged => "the board was unplugged; plug it in again",
            Self::NoFirmware => {
                "no Blipsmith firmware answers on this port; flash it, or if you just have, press the board's reset button"
            }
            Self::Silent => "the board stopped answering; press its reset button",
            Self::Restarted => {
                "the board restarted or lost the link; try again, and if it keeps happening check its power supply"
            }
            Self::OldFirmware => "the board's firmware is too old for this Blipsmith; flash it again",
            Self::NewFirmware => {
                "the board's firmware is too new for this Blipsmith; update Blipsmith, or flash the board again"
            }
        })
    }
}

impl std::error::Error for Lost {}

/// A notice for a board with older firmware. It works, but its engines may lack later fixes.
pub fn outdated(greeting: &Greeting) -> Option<String> {
    let [major, minor, patch] = greeting.release;
    (greeting.release < RELEASE).then(|| {
        format!(
            "the board has the older firmware {major}.{minor}.{patch}; flash it again to be sure that it plays what this Blipsmith does"
        )
    })
}

/// The message to show after `bank` has been pushed.
pub fn stored(bank: &Bank) -> String {
    let kinds = [Kind::Sound, Kind::Song].into_iter().filter(|kind| bank.kinds().contains(kind));
    let counts: Vec<_> = kinds.map(|kind| counted(bank.count(kind), bank.noun(kind))).collect();
    format!("stored {}; the BOOT button steps through them", counts.join(" and "))
}

pub struct Session<W = SerialWire> {
    channel: Channel<W>,
    pub greeting: Greeting,
    /// The status from the last reply.
    pub status: Status,
}

impl Session {
    pub fn connect(port: &str) -> Result<Self> {
        Self::open(SerialWire::open(port)?)
    }
}

impl<W: Wire> Session<W> {
    pub fn open(wire: W) -> Result<Self> {
        let mut channel = Channel { wire, deframer: Deframer::default(), session: 0, sequence: 0 };
        Ok(Self { greeting: channel.greet()?, channel, status: Status::default() })
    }

    /// Opens a new session on the same port, after [`Lost::Restarted`].
    #[cfg(any(feature = "editor", test))]
    pub fn greet_again(&mut self) -> Result<()> {
        self.greeting = self.channel.greet()?;
        Ok(())
    }

    /// Fetches the status. The board stops playing unless it gets this or another request every few
    /// seconds.
    pub fn poll(&mut self) -> Result<()> {
        self.request(Request::Poll)
    }

    pub fn configure(&mut self, output: Output) -> Result<()> {
        wiring::check(self.greeting.chip, output)?;
        self.request(Request::Configure(output))
    }

    pub fn control(&mut self, control: Control) -> Result<()> {
        self.request(Request::Control(control))
    }

    /// Loads and starts `program`. If `is_superseded` returns true during a long load, the load is
    /// cancelled and nothing starts.
    pub fn start(
        &mut self,
        program: &Program,
        start: Start,
        is_superseded: impl Fn() -> bool,
    ) -> Result<()> {
        let chunks = encode::program(program, &self.greeting)?;
        for (parts, frames_left) in chunks.iter().zip((0..chunks.len()).rev()) {
            if frames_left > ALWAYS_FINISH_FRAMES && is_superseded() {
                break;
            }
            self.request(Request::Load { parts, then: (frames_left == 0).then_some(start) })?;
        }
        Ok(())
    }

    /// Stores the bank's sounds and songs, to play on `output`. `progress` goes from 0 to 1.
    pub fn push(
        &mut self,
        bank: &Bank,
        output: Output,
        mut progress: impl FnMut(f32),
    ) -> Result<()> {
        wiring::check(self.greeting.chip, output)?;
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
        let advice = match self.channel.exchange(request)? {
            Reply::Done(status) => {
                self.status = status;
                return Ok(());
            }
            // The request is not repeated, because the board may have played it before it
            // restarted.
            Reply::UnknownSession => return Err(Lost::Restarted.into()),
            Reply::Refused(Refusal::FlashFailed) => {
                "the board could not store the bank; it needs at least 2 MB of working flash"
            }
            Reply::Refused(Refusal::BadOutput) => "the board refused these pins; pick others",
            Reply::Refused(Refusal::OverLimit) => {
                "this is more than the board can hold; shorten it"
            }
            _ => "the board's firmware doesn't understand this; flash it again",
        };
        Err(anyhow::anyhow!(advice))
    }
}

struct Channel<W> {
    wire: W,
    deframer: Deframer,
    session: u32,
    sequence: u8,
}

impl<W: Wire> Channel<W> {
    fn greet(&mut self) -> Result<Greeting, Lost> {
        self.session = fastrand::u32(..);
        match self.exchange(Request::Hello) {
            Ok(Reply::Greeting(greeting)) => Ok(greeting),
            Ok(_) | Err(Lost::Silent) => Err(Lost::NoFirmware),
            Err(lost) => Err(lost),
        }
    }

    /// Returns any reply but `Busy`.
    fn exchange(&mut self, request: Request) -> Result<Reply, Lost> {
        self.sequence = self.sequence.wrapping_add(1);
        let Self { session, sequence, .. } = *self;
        let header = Header { version: VERSION, from_board: false, session, sequence };
        let frame = frame::encode(header, &request).expect("a chunk fits in a frame");
        let (mut waited, mut wait) = (Duration::ZERO, RETRY);
        // The time is summed over the retries and not read from the clock. Otherwise the request
        // would time out if the computer went to sleep here.
        while waited < TIMEOUT {
            self.wire.send(&frame).map_err(|_| Lost::Unplugged)?;
            match self.reply(wait)? {
                Some(Reply::Busy) => {
                    // During this short wait, a reply to an earlier copy of the request may still
                    // arrive.
                    match self.reply(RETRY / 10)? {
                        Some(Reply::Busy) | None => waited += RETRY / 10,
                        Some(reply) => return Ok(reply),
                    }
                }
                Some(reply) => return Ok(reply),
                None => (waited, wait) = (waited + wait, MAX_RETRY.min(wait * 2)),
            }
        }
        Err(Lost::Silent)
    }

    /// Waits for the reply to the current request. Skips boot text, damaged frames and replies to
    /// earlier requests.
    fn reply(&mut self, wait: Duration) -> Result<Option<Reply>, Lost> {
        let (deadline, mut found) = (self.wire.now() + wait, None);
        while found.is_none() && self.wire.now() < deadline {
            let mut bytes = [0; 256];
            let count = self.wire.receive(&mut bytes).map_err(|_| Lost::Unplugged)?;
            for &byte in &bytes[..count] {
                let Some(Ok((header, body))) = self.deframer.push(byte) else { continue };
                let Header { version, from_board, session, sequence } = header;
                if from_board && (session, sequence) == (self.session, self.sequence) {
                    found = Some(match version {
                        ..VERSION => Err(Lost::OldFirmware),
                        VERSION => frame::body(body).ok_or(Lost::NewFirmware),
                        _ => Err(Lost::NewFirmware),
                    });
                }
            }
        }
        found.transpose()
    }
}
