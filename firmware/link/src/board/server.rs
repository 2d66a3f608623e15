//! The half of the board that answers the host and the button.

use embedded_storage::nor_flash::NorFlash;
use heapless::spsc::Producer;

use super::button::Button;
use super::loader::{Loader, RequestError};
use super::meters::Meters;
use super::pool::Pool;
use super::store::{Buffer, Store};
use super::{Command, LIMITS};
use crate::chip::Chip;
use crate::frame::{self, Damaged, Frame, Header, VERSION};
use crate::message::{
    Control, Engine, Greeting, HOST_LOST_MS, RELEASE, Refusal, Reply, Request, Start, Status,
};
use crate::part::Edition;
use crate::record::Record;

/// Carries out each request once, however often it arrives.
pub struct Server<F> {
    chip: Chip,
    store: Store<F>,
    pool: &'static Pool,
    meters: &'static Meters,
    commands: Producer<'static, Command>,
    commands_sent: u32,
    /// The numbers of the last commands that started a sound, reset the engine, and closed the
    /// output.
    last_start: u32,
    last_reset: u32,
    last_close: Option<u32>,
    session: Option<Session>,
    host_loader: Loader,
    /// Whether the host may have left something sounding.
    host_is_playing: bool,
    drops: u32,
    button: Button,
    bank_loader: Loader,
    /// The offset of the stored bank's next record.
    bank_offset: u32,
    is_reading_bank: bool,
}

struct Session {
    id: u32,
    /// The last request that was carried out or refused, and how that went.
    sequence: u8,
    outcome: Result<(), Refusal>,
    heard_at: u64,
}

impl<F: NorFlash> Server<F> {
    pub(super) fn new(
        chip: Chip,
        store: Store<F>,
        pool: &'static Pool,
        meters: &'static Meters,
        commands: Producer<'static, Command>,
    ) -> Self {
        Self {
            chip,
            store,
            pool,
            meters,
            commands,
            commands_sent: 0,
            last_start: 0,
            last_reset: 0,
            last_close: Some(0),
            session: None,
            host_loader: Loader::default(),
            host_is_playing: false,
            drops: 0,
            button: Button::default(),
            bank_loader: Loader::default(),
            bank_offset: 0,
            is_reading_bank: false,
        }
    }

    /// Checks the button, and ends the session if the host has timed out. `now` is in microseconds,
    /// from a [`Clock`](super::Clock).
    pub fn update(&mut self, button_is_down: bool, now: u64) {
        self.is_reading_bank |= self.button.was_pressed(button_is_down, now);
        if !self.commands.ready() {
            return;
        }
        let is_quiet = |session: &Session| now - session.heard_at > HOST_LOST_MS * 1_000;
        if self.session.as_ref().is_some_and(is_quiet) {
            self.end_session();
        }
        if self.is_reading_bank && self.commands.ready() {
            self.read_bank();
        }
    }

    pub(super) fn receive(
        &mut self,
        frame: Result<(Header, &[u8]), Damaged>,
        now: u64,
    ) -> Option<Frame> {
        let Ok((header, body)) = frame else {
            self.drops = self.drops.saturating_add(1);
            return None;
        };
        if header.from_board {
            return None;
        }
        let reply = match header.version {
            VERSION => self.answer(header, frame::body(body), now),
            _ => Reply::UnknownSession,
        };
        frame::encode(Header { version: VERSION, from_board: true, ..header }, &reply)
    }

    fn answer(&mut self, header: Header, request: Option<Request>, now: u64) -> Reply {
        let Header { session: id, sequence, .. } = header;
        let known = self.session.as_ref().filter(|session| session.id == id);
        let outcome = match (known, request) {
            (Some(session), _) if session.sequence == sequence => session.outcome,
            (Some(_), _) | (None, Some(Request::Hello)) => match self.execute(request) {
                Ok(()) => Ok(()),
                Err(RequestError::Refused(refusal)) => Err(refusal),
                Err(RequestError::Busy) => return Reply::Busy,
            },
            (None, _) => return Reply::UnknownSession,
        };
        self.session = Some(Session { id, sequence, outcome, heard_at: now });
        match outcome {
            Ok(()) if request == Some(Request::Hello) => Reply::Greeting(self.greeting()),
            Ok(()) => Reply::Done(self.status()),
            Err(refusal) => Reply::Refused(refusal),
        }
    }

    /// Sends at most one command to the audio side.
    fn execute(&mut self, request: Option<Request>) -> Result<(), RequestError> {
        if !self.commands.ready() {
            return Err(RequestError::Busy);
        }
        if !matches!(request, Some(Request::Load { .. })) {
            self.host_loader.discard();
        }
        match request.ok_or(Refusal::NotUnderstood)? {
            Request::Hello => self.end_session(),
            Request::Poll => {}
            Request::Configure(output) => {
                self.chip.check(output).map_err(|_| Refusal::BadOutput)?;
                self.send(Command::Configure(output));
            }
            Request::Load { parts, then } => {
                self.host_loader.load(parts, self.pool)?;
                if let Some(start) = then {
                    let command = self.host_loader.finish(start)?;
                    self.send(command);
                    self.host_is_playing = true;
                }
            }
            Request::Control(control) => self.send(Command::Control(control)),
            Request::BeginBank => self.store_after_closing_output()?.begin()?,
            Request::WriteBank(bytes) => self.store_after_closing_output()?.write(bytes)?,
            Request::CommitBank(checksum) => self.store_after_closing_output()?.commit(checksum)?,
            Request::DescribeGame
            | Request::ListSounds(_)
            | Request::Watch
            | Request::Restore(_) => {
                return Err(Refusal::NotUnderstood.into());
            }
        }
        Ok(())
    }

    /// Returns the store once the output is closed. A write to flash stops all code that runs from
    /// flash, for longer than the output's buffer lasts.
    fn store_after_closing_output(&mut self) -> Result<&mut Store<F>, RequestError> {
        self.rewind_bank();
        if self.last_close.is_none() {
            self.send(Command::Close);
        }
        let is_closed = self.last_close.is_some_and(|command| self.has_applied(command));
        if is_closed { Ok(&mut self.store) } else { Err(RequestError::Busy) }
    }

    /// Stops what the host started. It also ends the session, so that a host that returns is told
    /// that it was disconnected.
    fn end_session(&mut self) {
        self.session = None;
        self.host_loader.discard();
        if core::mem::take(&mut self.host_is_playing) {
            self.send(Command::Control(Control::Stop));
        }
    }

    /// Reads only one record, so that a long song doesn't delay the audio. After the last sound,
    /// the next press only silences the board, because that sound may loop.
    fn read_bank(&mut self) {
        let mut buffer = Buffer::default();
        let Some((record, next)) = self.store.record(self.bank_offset, &mut buffer) else {
            self.rewind_bank();
            return self.send(Command::Control(Control::Stop));
        };
        match record {
            Record::Output(_) => {}
            Record::Parts(parts) => {
                if let Err(RequestError::Busy) = self.bank_loader.load(parts, self.pool) {
                    return;
                }
            }
            // A sound that was refused is skipped, and the same press plays the next one.
            Record::End => {
                if let Ok(command) = self.bank_loader.finish(Start::Play) {
                    self.send(command);
                    (self.host_is_playing, self.is_reading_bank) = (false, false);
                }
            }
        }
        self.bank_offset = next;
    }

    /// The next press starts from the first sound.
    fn rewind_bank(&mut self) {
        (self.bank_offset, self.is_reading_bank) = (0, false);
        self.bank_loader.discard();
    }

    /// Every caller has checked that the queue has room.
    fn send(&mut self, command: Command) {
        let number = self.commands_sent.wrapping_add(1);
        if matches!(command, Command::Start(Start::Play, ..)) {
            self.last_reset = number;
        }
        match command {
            Command::Start(..) => (self.last_start, self.last_close) = (number, None),
            Command::Close => self.last_close = Some(number),
            Command::Control(_) | Command::Configure(_) => {}
        }
        if self.commands.enqueue(command).is_ok() {
            self.commands_sent = number;
        }
    }

    fn has_applied(&self, command: u32) -> bool {
        self.meters.commands_applied().wrapping_sub(command).cast_signed() >= 0
    }

    fn status(&self) -> Status {
        // Read these first. The meters describe a sound only after the audio side has applied its
        // command.
        let [has_started, is_reset] =
            [self.last_start, self.last_reset].map(|n| self.has_applied(n));
        let status = self.meters.status(self.drops);
        let position = if is_reset { status.position } else { 0 };
        Status { playing: status.playing || !has_started, position, ..status }
    }

    fn greeting(&self) -> Greeting {
        let engines = Edition::ALL.into_iter().map(Engine::Pr32).chain([Engine::Blit]);
        Greeting {
            release: RELEASE,
            chip: self.chip,
            engines: engines.map(Engine::bit).sum(),
            outputs: self.chip.outputs().iter().map(|output| output.bit()).sum(),
            limits: LIMITS,
        }
    }
}
