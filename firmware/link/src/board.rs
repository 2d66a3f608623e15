//! The board's logic, in two halves that may run on two cores.
//!
//! [`Server`] answers the host, keeps the stored bank and reads the button. [`Audio`] owns the
//! engine and feeds the output. The server sends commands to the audio side through a bounded
//! queue, and reads its status through atomics. Neither half ever blocks, and each call does a
//! bounded amount of work, so a single core can call them alternately.

mod audio;
mod button;
mod clock;
mod loader;
mod meters;
mod player;
mod pool;
mod port;
mod server;
mod store;

use embedded_storage::nor_flash::NorFlash;
use heapless::spsc::Queue;

pub use audio::{Audio, BufferState, CHUNK_SAMPLES, Speaker};
pub use clock::Clock;
pub use port::{Port, Serial};
pub use server::Server;

use crate::chip::{Chip, Output};
use crate::message::{Control, Limits, Start};
use meters::Meters;
use player::Player;
use pool::{Pool, SoundData};

const LIMITS: Limits = Limits {
    rates: [4_000, 48_000],
    layers: pool::MAX_LAYERS as u32,
    notes: pool::MAX_NOTES as u32,
    instruments: pool::MAX_INSTRUMENTS as u32,
    bank_bytes: store::MAX_BANK_BYTES,
};

/// A command from the server to the audio side.
enum Command {
    Start(Start, SoundData),
    Control(Control),
    Configure(Output),
    /// Silences the engine and closes the output until something is started.
    Close,
}

/// All of the board's large memory, to be put in a static.
pub struct Memory {
    pool: Pool,
    players: [Player; 2],
    meters: Meters,
    commands: Queue<Command, 8>,
}

impl Default for Memory {
    fn default() -> Self {
        Self::new()
    }
}

impl Memory {
    /// Memory with no sounds or songs in it.
    pub const fn new() -> Self {
        Self {
            pool: Pool::new(),
            players: [Player::IDLE; 2],
            meters: Meters::new(),
            commands: Queue::new(),
        }
    }

    /// Starts a board. It plays on the stored bank's output, or else the chip's default one.
    pub fn start<F: NorFlash>(&'static mut self, chip: Chip, flash: F) -> (Server<F>, Audio) {
        let mut store = store::Store::open(flash);
        let stored = store.output().filter(|&output| chip.check(output).is_ok());
        let output = stored.unwrap_or(chip.outputs()[0]);
        let (producer, consumer) = self.commands.split();
        let server = Server::new(chip, store, &self.pool, &self.meters, producer);
        (server, Audio::new(chip.route(), output, &mut self.players, &self.meters, consumer))
    }
}
