//! The window's side of the link.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use blipsmith_core::bank::{Bank, Program};
use link::chip::Output;
use link::message::{Control, Greeting, Start, Status};

use super::flash::Firmware;
use super::inbox::{Command, Inbox};
use super::ports::Port;
use super::worker::Worker;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// Likely boards first. Looked for again every second, unless the board is playing.
    pub ports: Vec<Port>,
    /// The port that `connection` or a flash is about.
    pub port: Option<String>,
    pub connection: Connection,
    pub progress: Option<Progress>,
    /// The last thing that went wrong, and what to do. It goes when the like of it next succeeds.
    pub problem: Option<String>,
    /// News that is no error: a push or a flash that is done, or a firmware that could be newer.
    pub notice: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Connection {
    #[default]
    Disconnected,
    Connecting,
    Connected {
        greeting: Greeting,
        output: Output,
        status: Status,
    },
    /// The board was there, and is looked for until it is back or the user disconnects.
    Reconnecting,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub task: Task,
    /// From 0 to 1, in hundredths.
    pub done: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    Flash,
    Push,
}

/// Neither lock is ever held while a port is in use.
#[derive(Default)]
pub(super) struct Shared {
    inbox: Mutex<Inbox>,
    pub has_mail: Condvar,
    state: Mutex<State>,
}

impl Shared {
    pub fn inbox(&self) -> MutexGuard<'_, Inbox> {
        self.inbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A board, driven by a thread of its own. Every call returns at once, and its outcome shows in
/// [`state`](Self::state). With no board connected, sounds are dropped.
pub struct Device(Arc<Shared>);

impl Device {
    /// `wake` is called from that thread whenever the state has changed.
    pub fn new(wake: impl Fn() + Send + 'static) -> Self {
        let shared = Arc::<Shared>::default();
        let worker = Worker::new(shared.clone(), Box::new(wake));
        if let Err(error) = std::thread::Builder::new().name("board".into()).spawn(|| worker.run())
        {
            shared.state().problem = Some(format!("the link to boards could not start: {error}"));
        }
        Self(shared)
    }

    pub fn state(&self) -> State {
        self.0.state().clone()
    }

    pub fn connect(&self, port: &str) {
        self.ask(Command::Connect(port.into()));
    }

    pub fn disconnect(&self) {
        self.ask(Command::Disconnect);
    }

    /// Kept for later connections too. The rate needs no setting: it is that of what is played.
    pub fn configure(&self, output: Output) {
        self.ask(Command::Configure(output));
    }

    /// Plays on a fresh engine, in place of whatever is sounding or waiting to be sent.
    pub fn play(&self, program: Program) {
        self.ask(Command::Start(Start::Play, program));
    }

    /// Plays over what is sounding, as a game would.
    pub fn fire(&self, program: Program) {
        self.ask(Command::Start(Start::Fire, program));
    }

    /// Plays the first layer of the sound `note` until its duration ends or `key` is let go.
    pub fn note_on(&self, key: u8, note: Program) {
        self.ask(Command::Start(Start::Press(key), note));
    }

    pub fn note_off(&self, key: u8) {
        self.control(Control::LetGo(key));
    }

    pub fn stop(&self) {
        self.control(Control::Stop);
    }

    /// Pause, resume, tempo, master volume and bitcrush. The newest of each kind wins.
    pub fn control(&self, control: Control) {
        self.ask(Command::Control(control));
    }

    /// Stores the bank on the board, with the output that it has now.
    pub fn push(&self, bank: Bank) {
        self.ask(Command::Push(bank));
    }

    /// Replaces the program on the board, so ask the user first. Afterwards it connects.
    pub fn flash(&self, port: &str, firmware: Firmware) {
        self.ask(Command::Flash(port.into(), firmware));
    }

    fn ask(&self, command: Command) {
        self.0.inbox().add(command);
        self.0.has_mail.notify_one();
    }
}

/// The thread silences the board and ends by itself. Joining it would be waiting on the port.
impl Drop for Device {
    fn drop(&mut self) {
        self.0.inbox().is_closed = true;
        self.0.has_mail.notify_one();
    }
}
