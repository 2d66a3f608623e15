//! Sends requests, and repeats them until they are answered.

use std::collections::VecDeque;
use std::time::Duration;

use link::frame::{self, Deframer, Frame, Header, VERSION};
use link::game;
use link::message::{Greeting, Reply, Request};

use super::log::Log;
use super::lost::Lost;
use super::wire::Wire;

/// The wait before the first retry. It doubles with each retry, up to [`MAX_RETRY`].
const RETRY: Duration = Duration::from_millis(50);
/// A game answers only once in each of its frames.
const GAME_RETRY: Duration = Duration::from_millis(120);
const MAX_RETRY: Duration = Duration::from_millis(400);
/// The wait after `Busy`. In it, a reply to an earlier copy of the request may still arrive.
const BUSY_RETRY: Duration = Duration::from_millis(5);

/// How long a request is retried. It is long because opening a port can reset the board, which then
/// has to boot.
const TIMEOUT: Duration = Duration::from_secs(6);

/// The speeds of our firmware and of a game, and how long each is tried before the other.
const SPEEDS: [(u32, Duration); 2] =
    [(frame::BAUD, Duration::from_millis(150)), (game::BAUD, GREETING_WAIT)];
const GREETING_WAIT: Duration = Duration::from_millis(750);

pub struct Channel {
    wire: Box<dyn Wire>,
    deframer: Deframer,
    session: u32,
    sequence: u8,
    is_game: bool,
    pub log: Log,
}

/// The requests that have been sent and not answered, with their sequence numbers.
type InFlight = VecDeque<(u8, Frame)>;

impl Channel {
    /// Finds the wire's speed, and opens a session.
    pub fn open(wire: Box<dyn Wire>) -> Result<(Self, Greeting), Lost> {
        let (deframer, log, session) = (Deframer::default(), Log::default(), fastrand::u32(..));
        let mut channel = Self { wire, deframer, session, sequence: 0, is_game: false, log };
        let mut waited = Duration::ZERO;
        for (baud, wait) in SPEEDS.into_iter().cycle() {
            if waited >= TIMEOUT {
                break;
            }
            channel.wire.set_baud(baud).map_err(|_| Lost::Unplugged)?;
            // What came at the wrong speed is not text.
            channel.log = Log::default();
            match channel.greet(wait) {
                Err(Lost::Silent) => waited += wait,
                outcome => return outcome.map(|greeting| (channel, greeting)),
            }
        }
        Err(Lost::NoFirmware)
    }

    /// Opens a new session at the same speed.
    #[cfg(any(feature = "editor", test))]
    pub fn greet_again(&mut self) -> Result<Greeting, Lost> {
        self.session = fastrand::u32(..);
        self.greet(GREETING_WAIT)
    }

    fn greet(&mut self, timeout: Duration) -> Result<Greeting, Lost> {
        self.sequence = 0;
        let Some(Reply::Greeting(greeting)) = self.send_within(timeout, [Request::Hello])? else {
            return Err(Lost::NoFirmware);
        };
        self.is_game = greeting.is_game();
        Ok(greeting)
    }

    /// Sends `requests` in order, until one gets a reply other than `Done`. Returns that reply, or
    /// else the last. It never returns `Busy`.
    pub fn send<'a>(
        &mut self,
        requests: impl IntoIterator<Item = Request<'a>>,
    ) -> Result<Option<Reply>, Lost> {
        self.send_within(TIMEOUT, requests).map_err(|lost| match lost {
            Lost::Silent if self.is_game => Lost::GameSilent,
            Lost::Unplugged if self.is_game => Lost::GameClosed,
            lost => lost,
        })
    }

    fn send_within<'a>(
        &mut self,
        timeout: Duration,
        requests: impl IntoIterator<Item = Request<'a>>,
    ) -> Result<Option<Reply>, Lost> {
        let window = if self.is_game { game::WINDOW } else { 1 };
        let (mut requests, mut in_flight) = (requests.into_iter().fuse(), InFlight::new());
        let mut outcome = None;
        loop {
            let is_going_well = matches!(outcome, None | Some(Reply::Done(_)));
            let room = if is_going_well { window - in_flight.len() } else { 0 };
            for request in requests.by_ref().take(room) {
                in_flight.push_back(self.send_new(request)?);
            }
            if in_flight.is_empty() {
                return Ok(outcome);
            }
            let reply = self.retry_until_answered(&mut in_flight, timeout)?;
            if is_going_well {
                outcome = Some(reply);
            }
        }
    }

    fn send_new(&mut self, request: Request) -> Result<(u8, Frame), Lost> {
        self.sequence = self.sequence.wrapping_add(1);
        let Self { session, sequence, .. } = *self;
        let header = Header { version: VERSION, from_board: false, session, sequence };
        let frame = frame::encode(header, &request).expect("a chunk fits in a frame");
        self.wire.send(&frame).map_err(|_| Lost::Unplugged)?;
        Ok((sequence, frame))
    }

    /// Removes the request that is answered, and those before it, which were carried out first.
    fn retry_until_answered(
        &mut self,
        in_flight: &mut InFlight,
        timeout: Duration,
    ) -> Result<Reply, Lost> {
        let mut retry = if self.is_game { GAME_RETRY } else { RETRY };
        let (mut waited, mut is_busy) = (Duration::ZERO, false);
        // The time is summed over the retries and not read from the clock. Otherwise the request
        // would time out if the computer went to sleep here.
        loop {
            let wait = if is_busy { BUSY_RETRY } else { retry };
            match self.receive(in_flight, wait)? {
                Some((_, Reply::Busy)) => is_busy = true,
                Some((index, reply)) => {
                    in_flight.drain(..=index);
                    return Ok(reply);
                }
                None => {
                    waited += wait;
                    if waited >= timeout {
                        return Err(Lost::Silent);
                    }
                    if !std::mem::take(&mut is_busy) {
                        retry = MAX_RETRY.min(retry * 2);
                    }
                    for (_, frame) in &*in_flight {
                        self.wire.send(frame).map_err(|_| Lost::Unplugged)?;
                    }
                }
            }
        }
    }

    /// Waits for a reply, and says which request it is for. Skips text, damaged frames and replies
    /// to earlier requests.
    fn receive(
        &mut self,
        in_flight: &InFlight,
        wait: Duration,
    ) -> Result<Option<(usize, Reply)>, Lost> {
        let (deadline, mut found) = (self.wire.now() + wait, None);
        while found.is_none() && self.wire.now() < deadline {
            let mut bytes = [0; 256];
            let count = self.wire.receive(&mut bytes).map_err(|_| Lost::Unplugged)?;
            for &byte in &bytes[..count] {
                self.log.push(byte);
                let Some(Ok((header, body))) = self.deframer.push(byte) else { continue };
                let is_ours = header.from_board && header.session == self.session;
                let index = in_flight.iter().position(|sent| is_ours && sent.0 == header.sequence);
                if let Some(index) = index {
                    found = Some((index, decode(header, body)?));
                }
            }
        }
        if found.is_none() {
            self.log.flush();
        }
        Ok(found)
    }
}

fn decode(header: Header, body: &[u8]) -> Result<Reply, Lost> {
    match header.version {
        ..VERSION => Err(Lost::OldFirmware),
        VERSION => frame::body(body).ok_or(Lost::NewFirmware),
        _ => Err(Lost::NewFirmware),
    }
}
