//! The worker thread, which does all blocking I/O on ports.

use std::mem::{Discriminant, discriminant};
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Error, Result};
use blipsmith_core::bank::Bank;
use link::chip::Output;
use link::message::Control;

use super::firmware::{Firmware, Image};
use super::handle::{Connection, Progress, Shared, State};
use super::inbox::Command;
use super::log::MAX_LINES;
use super::lost::Lost;
use super::ports::{self, Port};
use super::session::{Session, outdated, stored};
use super::{Task, flash, wiring};
use crate::panics;

/// The time between status requests. They also tell the board that the host is still connected.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// A game is asked more often, so that the list lights up while its sound is heard.
const GAME_POLL_INTERVAL: Duration = Duration::from_millis(40);

/// The time between scans of the ports, and between attempts to reconnect.
const SCAN_INTERVAL: Duration = Duration::from_secs(1);

pub struct Worker {
    publisher: StatePublisher,
    link: Option<OpenSession>,
    /// A game that has stopped answering. Its port stays open, because opening it again could reset
    /// the board, and its log may say what happened.
    silent_game: Option<Session>,
    /// The bank that a game should play.
    bank: Option<Bank>,
    /// The port's USB details at the time of connecting. They identify the board if it returns
    /// under another port name.
    usb_port: Option<Port>,
    chosen_output: Option<Output>,
    /// The kind of command that failed. The problem is cleared when a command of this kind
    /// succeeds. If this is `None`, any successful command clears it.
    failed: Option<Discriminant<Command>>,
    next_scan: Instant,
    next_poll: Instant,
}

struct OpenSession {
    session: Session,
    output: Output,
}

struct StatePublisher {
    shared: Arc<Shared>,
    wake: Box<dyn Fn() + Send>,
}

impl StatePublisher {
    fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.shared.state();
        let before = state.clone();
        change(&mut state);
        let has_changed = *state != before;
        drop(state);
        if has_changed {
            (self.wake)();
        }
    }

    fn show_log(&self, session: &mut Session) {
        let mut lines = session.take_log().peekable();
        if lines.peek().is_some() {
            self.update(|state| {
                let log = Arc::make_mut(&mut state.log);
                log.extend(lines);
                log.drain(..log.len().saturating_sub(MAX_LINES));
            });
        }
    }

    fn progress(&self, task: Task, done: f32) {
        let done = (done * 100.0).floor() / 100.0;
        self.update(|state| (state.progress, state.notice) = (Some(Progress { task, done }), None));
    }
}

impl Worker {
    pub fn new(shared: Arc<Shared>, wake: Box<dyn Fn() + Send>) -> Self {
        let publisher = StatePublisher { shared, wake };
        Self {
            publisher,
            link: None,
            silent_game: None,
            bank: None,
            usb_port: None,
            chosen_output: None,
            failed: None,
            next_scan: Instant::now(),
            next_poll: Instant::now(),
        }
    }

    /// Runs commands until the window drops its handle. A panic ends only the command that caused it.
    pub fn run(mut self) {
        while let Err(error) = panics::catch(|| self.serve()) {
            // This calls the window's `wake`, which may be the code that panicked.
            let _ = panics::catch(|| self.recover(&error));
        }
    }

    /// Shows a panic as the problem, and closes the port because the session's state is unknown.
    /// The board stops playing by itself when no more requests come. The worker does not reconnect
    /// by itself, because that could repeat the panic.
    fn recover(&mut self, error: &Error) {
        (self.link, self.silent_game, self.failed) = (None, None, None);
        self.publisher.update(|state| {
            (state.problem, state.progress) = (Some(format!("{error:#}")), None);
            (state.connection, state.game) = (Connection::Disconnected, None);
        });
    }

    fn serve(&mut self) {
        loop {
            // Don't scan while playing, or with a game, because a scan can delay a note or an edit.
            let is_in_use = self
                .link
                .as_ref()
                .is_some_and(|link| link.session.status.playing || link.session.game.is_some());
            if !is_in_use && Instant::now() >= self.next_scan {
                // Also set before the scan, so that a scan that panics is not repeated at once.
                self.next_scan = Instant::now() + SCAN_INTERVAL;
                self.scan();
                self.next_scan = Instant::now() + SCAN_INTERVAL;
            }
            let shared = &self.publisher.shared;
            let until_poll = self.next_poll.saturating_duration_since(Instant::now());
            let wait = if self.link.is_some() { until_poll } else { SCAN_INTERVAL };
            let (mut inbox, _) = shared
                .inbox_changed
                .wait_timeout_while(shared.inbox(), wait, |inbox| {
                    inbox.is_empty() && !inbox.is_closed
                })
                .unwrap_or_else(PoisonError::into_inner);
            let (command, is_closed) = (inbox.take(), inbox.is_closed);
            drop(inbox);
            match command {
                _ if is_closed => return self.close_session(),
                Some(command) => self.attempt(command),
                None => self.poll(),
            }
            // Commands come first, but a knob that is turned for long must not end the session.
            if Instant::now() > self.next_poll + POLL_INTERVAL {
                self.poll();
            }
            self.show_connection();
        }
    }

    fn poll(&mut self) {
        let Some(OpenSession { session, .. }) = &mut self.link else { return };
        let interval = if session.game.is_some() { GAME_POLL_INTERVAL } else { POLL_INTERVAL };
        let polled = session.poll();
        self.next_poll = Instant::now() + interval;
        if let Err(error) = polled {
            self.report(&error);
        }
    }

    fn attempt(&mut self, command: Command) {
        let kind = discriminant(&command);
        match self.execute(command) {
            Ok(()) if self.link.is_some() && self.failed.is_none_or(|failed| failed == kind) => {
                self.failed = None;
                self.publisher.update(|state| state.problem = None);
            }
            Ok(()) => {}
            Err(error) => {
                self.report(&error);
                self.failed = (!error.is::<Lost>()).then_some(kind);
            }
        }
    }

    fn execute(&mut self, command: Command) -> Result<()> {
        let publisher = &self.publisher;
        match (command, &mut self.link) {
            (Command::Connect(port), _) => {
                self.switch_port(Some(&port), Connection::Connecting);
                let connected = self.connect(&port);
                if self.link.is_none() {
                    self.publisher.update(|state| state.connection = Connection::Disconnected);
                }
                connected
            }
            (Command::Disconnect, _) => {
                self.switch_port(None, Connection::Disconnected);
                Ok(())
            }
            (Command::Flash(port, firmware), _) => self.flash(&port, &firmware),
            (Command::Configure(output), link) => {
                if let Some(link) = link {
                    link.session.configure(output)?;
                    link.output = output;
                }
                self.chosen_output = Some(output);
                Ok(())
            }
            (Command::Start(start, program), Some(link)) => {
                let is_superseded = || publisher.shared.inbox().supersedes_a_start();
                let started = link.session.start(&program, start, is_superseded);
                let place =
                    if link.session.game.is_some() { "in the game" } else { "on the board" };
                started.with_context(|| format!("this was not played {place}"))
            }
            (Command::Control(control), Some(link)) => link.session.control(control),
            (Command::Start(..) | Command::Control(_), None) => Ok(()),
            (Command::Follow(bank), link) => {
                let bank = self.bank.insert(bank);
                link.as_mut().map_or(Ok(()), |link| link.session.follow(bank))
            }
            (Command::Push(bank), link) => {
                let link = link.as_mut().context("connect a board before pushing a bank to it")?;
                link.session
                    .push(&bank, link.output, |done| publisher.progress(Task::Push, done))?;
                publisher.shared.inbox().drop_sounds();
                let notice = stored(&bank);
                publisher.update(|state| (state.progress, state.notice) = (None, Some(notice)));
                Ok(())
            }
        }
    }

    fn flash(&mut self, port: &str, firmware: &Firmware) -> Result<()> {
        let given = Image::given(firmware)?;
        // A port can be opened only once at a time, so close our session first.
        self.switch_port(Some(port), Connection::Disconnected);
        let progress = |task, done| self.publisher.progress(task, done);
        progress(Task::Flash, 0.0);
        let flashed = flash::flash(port, given, progress).with_context(|| port.to_owned())?;
        let notice = flashed.to_string();
        // A chip's built-in USB port disappears for a moment while the chip restarts.
        self.publisher.update(|state| {
            (state.progress, state.notice) = (None, Some(notice));
            state.connection = Connection::Reconnecting;
        });
        Ok(())
    }

    fn switch_port(&mut self, port: Option<&str>, connection: Connection) {
        self.close_session();
        self.usb_port = ports::list().into_iter().find(|listed| Some(&*listed.name) == port);
        self.publisher.update(|state| {
            let ports = std::mem::take(&mut state.ports);
            *state = State { ports, port: port.map(Into::into), connection, ..State::default() };
        });
    }

    fn close_session(&mut self) {
        self.silent_game = None;
        if let Some(mut link) = self.link.take() {
            // If this fails, the board times out and stops by itself.
            let _ = link.session.control(Control::Stop);
        }
    }

    fn connect(&mut self, port: &str) -> Result<()> {
        let session = Session::connect(port).with_context(|| port.to_owned())?;
        self.publisher.update(|state| (state.port, state.problem) = (Some(port.into()), None));
        self.use_session(session)
    }

    /// Configures a newly opened session and makes it the current one.
    fn use_session(&mut self, mut session: Session) -> Result<()> {
        let chip = session.greeting.chip;
        let chosen = self.chosen_output.filter(|_| session.game.is_none());
        let suits = chosen.map_or(Ok(()), |output| wiring::check(chip, output));
        let output = chosen.filter(|_| suits.is_ok()).unwrap_or(chip.outputs()[0]);
        session.configure(output)?;
        let problem =
            suits.err().map(|error| format!("the default pins are in use, because {error}"));
        if problem.is_some() {
            self.failed = Some(discriminant(&Command::Configure(output)));
        }
        self.publisher.shared.inbox().drop_sounds();
        self.publisher.update(|state| {
            state.problem = problem.or(state.problem.take());
            state.notice = outdated(&session.greeting).or(state.notice.take());
        });
        let link = self.link.insert(OpenSession { session, output });
        if let Some(Err(error)) = self.bank.as_ref().map(|bank| link.session.follow(bank)) {
            self.report(&error);
        }
        Ok(())
    }

    /// Shows an error. If the error ended the session, starts to reconnect.
    fn report(&mut self, error: &Error) {
        self.failed = None;
        let lost = error.downcast_ref::<Lost>().copied();
        let ended = self.link.take_if(|_| lost.is_some());
        self.publisher.update(|state| {
            (state.problem, state.progress) = (Some(format!("{error:#}")), None);
            if ended.is_some() {
                state.connection = Connection::Reconnecting;
            }
        });
        let Some(OpenSession { mut session, .. }) = ended else { return };
        self.publisher.show_log(&mut session);
        let is_game = session.greeting.is_game();
        match lost {
            Some(Lost::Restarted | Lost::GameSilent) if is_game => {
                self.silent_game = Some(session);
                self.next_scan = Instant::now();
            }
            // The port stays open, since opening it could restart the board once more. If this
            // fails as well, the next scan tries again.
            Some(Lost::Restarted) if session.greet_again().is_ok() => _ = self.use_session(session),
            _ => {}
        }
    }

    fn greet_silent_game(&mut self, mut session: Session) {
        let greeted = session.greet_again();
        self.publisher.show_log(&mut session);
        match greeted.map_err(|error| error.downcast()) {
            Ok(()) => {
                self.publisher.update(|state| state.problem = None);
                let _ = self.use_session(session);
                self.show_connection();
            }
            Err(Ok(Lost::Silent | Lost::GameSilent | Lost::Restarted)) => {
                self.silent_game = Some(session)
            }
            // The next scan opens the port again.
            Err(_) => {}
        }
    }

    fn scan(&mut self) {
        if let Some(session) = self.silent_game.take() {
            return self.greet_silent_game(session);
        }
        let mut ports = ports::list();
        ports.extend(Some(Port::desktop_game()).filter(|game| !ports.contains(game)));
        let is_ours =
            |port: &&Port| self.usb_port.as_ref().is_some_and(|ours| ours.is_same_device(port));
        let renamed = ports.iter().find(is_ours).map(|port| port.name.clone());
        self.publisher.update(|state| state.ports = ports);
        let State { connection, port, .. } = self.publisher.shared.state().clone();
        if let (Connection::Reconnecting, Some(port)) = (connection, renamed.or(port)) {
            match self.connect(&port) {
                // Other errors mean that the board is still unplugged, and the window already shows
                // that.
                Err(error) if error.is::<Lost>() => self.report(&error),
                _ => self.show_connection(),
            }
        }
    }

    fn show_connection(&mut self) {
        let Some(OpenSession { session, output }) = &mut self.link else { return };
        self.publisher.show_log(session);
        let Session { greeting, status, ref game, .. } = *session;
        let report = game.as_ref().map(|game| Arc::new(game.report()));
        self.publisher.update(|state| {
            state.connection = Connection::Connected { greeting, output: *output, status };
            state.game = report;
        });
    }
}
