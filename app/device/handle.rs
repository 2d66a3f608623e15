//! The handle through which the window controls a board.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use blipsmith_core::bank::{Bank, Program};
use link::chip::Output;
use link::message::{Control, Greeting, Start, Status};

use super::Task;
use super::firmware::Firmware;
use super::game::GameReport;
use super::inbox::{Command, Inbox};
use super::ports::Port;
use super::worker::Worker;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// The serial ports, with likely boards first, and then a desktop game's address. The list is
    /// refreshed every second, unless the board is playing or a game is connected.
    pub ports: Vec<Port>,
    /// The port that is being connected to or flashed.
    pub port: Option<String>,
    pub connection: Connection,
    pub progress: Option<Progress>,
    /// The last error, with advice. It is cleared when a command of the same kind succeeds.
    pub problem: Option<String>,
    /// A message that is not an error: a push or a flash has finished, or the firmware is out of
    /// date.
    pub notice: Option<String>,
    /// Present while a game is connected, and while the worker looks for it again.
    pub game: Option<Arc<GameReport>>,
    /// The last lines that the game printed.
    pub log: Arc<VecDeque<String>>,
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
    /// The connection was lost. The worker keeps trying until the board is back or the user
    /// disconnects.
    Reconnecting,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub task: Task,
    /// From 0 to 1, in hundredths.
    pub done: f32,
}

/// Neither lock is ever held while a port is in use.
#[derive(Default)]
pub(super) struct Shared {
    inbox: Mutex<Inbox>,
    pub inbox_changed: Condvar,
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

/// Controls a board or a game through a worker thread. Every call returns at once, and its result
/// appears later in [`state`](Self::state). Sounds are dropped while no board is connected.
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
        self.send(Command::Connect(port.into()));
    }

    pub fn disconnect(&self) {
        self.send(Command::Disconnect);
    }

    /// Selects the output, also for later connections. The sample rate comes from the sound that is
    /// played.
    pub fn configure(&self, output: Output) {
        self.send(Command::Configure(output));
    }

    /// Plays on a fresh engine. This replaces everything that is playing or waiting to be sent.
    pub fn play(&self, program: Program) {
        self.send(Command::Start(Start::Play, program));
    }

    /// Mixes the sound with what is already playing, as a game would.
    pub fn fire(&self, program: Program) {
        self.send(Command::Start(Start::Fire, program));
    }

    /// Plays the first layer of `note`, until its duration ends or [`Self::note_off`] is called
    /// with `key`.
    pub fn note_on(&self, key: u8, note: Program) {
        self.send(Command::Start(Start::NoteOn(key), note));
    }

    pub fn note_off(&self, key: u8) {
        self.control(Control::NoteOff(key));
    }

    pub fn stop(&self) {
        self.control(Control::Stop);
    }

    /// Pause, resume, tempo, master volume and bitcrush. A control replaces one of the same kind
    /// that is still waiting to be sent.
    pub fn control(&self, control: Control) {
        self.send(Command::Control(control));
    }

    /// Keeps a game playing the sounds of `bank`, also one that connects or restarts later.
    pub fn follow(&self, bank: Bank) {
        self.send(Command::Follow(bank));
    }

    /// Stores the bank on the board, together with the current output.
    pub fn push(&self, bank: Bank) {
        self.send(Command::Push(bank));
    }

    /// Replaces the program on the board, so ask the user first. Afterwards it connects.
    pub fn flash(&self, port: &str, firmware: Firmware) {
        self.send(Command::Flash(port.into(), firmware));
    }

    fn send(&self, command: Command) {
        self.0.inbox().add(command);
        self.0.inbox_changed.notify_one();
    }
}

/// The thread silences the board and then ends. It is not joined, because that could block on the
/// port.
impl Drop for Device {
    fn drop(&mut self) {
        self.0.inbox().is_closed = true;
        self.0.inbox_changed.notify_one();
    }
}
