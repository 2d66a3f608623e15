//! A conversation with a board: one request at a time, repeated until it is answered.

use std::time::Duration;
use std::{fmt, io};

use anyhow::{Context, Result};
use blipsmith_core::bank::{Bank, Kind, Program, counted};
use link::chip::Output;
use link::frame::{self, Deframer, Header, VERSION};
use link::message::{
    Control, Greeting, PIECE_BYTES, RELEASE, Refusal, Reply, Request, Start, Status,
};
use link::record;

use super::ports::SerialWire;
use super::{encode, wiring};

/// The wait before the first retry. It doubles, up to the longest.
const RETRY: Duration = Duration::from_millis(50);
const LONGEST_RETRY: Duration = Duration::from_millis(400);

/// How long a request is tried. Opening a port can reset the board, which then has to boot.
const PATIENCE: Duration = Duration::from_secs(6);

/// A load with no more than this many frames to go is finished even if something newer waits.
/// Otherwise a knob that moves faster than the link would never be heard.
const WORTH_FINISHING: usize = 12;

/// Bytes to and from a board, and a clock.
pub trait Wire {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits a few milliseconds at most, and returns 0 if nothing came.
    fn receive(&mut self, bytes: &mut [u8]) -> io::Result<usize>;

    fn now(&self) -> Duration;
}

/// What ends a session. After any other error it can go on.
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

/// Advice for a board that works, but whose engine may lack a later correction.
pub fn outdated(greeting: &Greeting) -> Option<String> {
    let [major, minor, patch] = greeting.release;
    (greeting.release < RELEASE).then(|| {
        format!(
            "the board has the older firmware {major}.{minor}.{patch}; flash it again to be sure that it plays what this Blipsmith does"
        )
    })
}

/// What to say once `bank` has been pushed.
pub fn stored(bank: &Bank) -> String {
    let kinds = [Kind::Sound, Kind::Song].into_iter().filter(|kind| bank.kinds().contains(kind));
    let counts: Vec<_> = kinds.map(|kind| counted(bank.count(kind), bank.noun(kind))).collect();
    format!("stored {}; the BOOT button steps through them", counts.join(" and "))
}

pub struct Session<W = SerialWire> {
    channel: Channel<W>,
    pub greeting: Greeting,
    /// As of the last reply.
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

    /// Starts over on the same port, after [`Lost::Restarted`].
    pub fn greet_again(&mut self) -> Result<()> {
        self.greeting = self.channel.greet()?;
        Ok(())
    }

    /// The board silences what was started unless this, or another request, comes every few seconds.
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

    /// A long load is given up, and nothing starts, once `is_superseded` says so.
    pub fn start(
        &mut self,
        program: &Program,
        start: Start,
        is_superseded: impl Fn() -> bool,
    ) -> Result<()> {
        let pieces = encode::program(program, &self.greeting)?;
        for (parts, to_go) in pieces.iter().zip((0..pieces.len()).rev()) {
            if to_go > WORTH_FINISHING && is_superseded() {
                break;
            }
            self.request(Request::Load { parts, then: (to_go == 0).then_some(start) })?;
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
            for (index, piece) in bytes.chunks(PIECE_BYTES).enumerate() {
                progress((index * PIECE_BYTES) as f32 / bytes.len() as f32);
                self.request(Request::WriteBank(piece))?;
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
            // Not sent again: a board that restarted may have played it first.
            Reply::Stranger => return Err(Lost::Restarted.into()),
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
        let frame = frame::encode(header, &request).expect("a piece fits a frame");
        let (mut waited, mut wait) = (Duration::ZERO, RETRY);
        // Counted in tries, not read off the clock, so that a computer which sleeps in the middle
        // doesn't blame the board.
        while waited < PATIENCE {
            self.wire.send(&frame).map_err(|_| Lost::Unplugged)?;
            match self.reply(wait)? {
                Some(Reply::Busy) => {
                    // The earlier copies of a retried request may be answered in this pause.
                    match self.reply(RETRY / 10)? {
                        Some(Reply::Busy) | None => waited += RETRY / 10,
                        Some(reply) => return Ok(reply),
                    }
                }
                Some(reply) => return Ok(reply),
                None => (waited, wait) = (waited + wait, LONGEST_RETRY.min(wait * 2)),
            }
        }
        Err(Lost::Silent)
    }

    /// Passes over boot text, damaged frames and replies to earlier requests.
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
