//! A simulated board: the firmware's real logic, with simulated hardware, cable and time.

mod hardware;

use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use fastrand::Rng;
use hardware::{Flash, Pipe, RecordingSpeaker, Uart};
use link::board::{Audio, Memory, Port, Server};
use link::chip::Chip;
use link::frame::{self, Deframer, Header, VERSION};
use link::message::Reply;
use serde::Serialize;

use crate::device::session::Session;
use crate::device::wire::Wire;

/// Microseconds for one pass of the firmware's loop.
const UPDATE_MICROS: u64 = 1_000;

const BOOT_TEXT: &[u8] = b"ESP-ROM:esp32c3\r\nrst:0x1 (POWERON),boot:0xc\r\n";

pub struct Board {
    chip: Chip,
    firmware: Firmware,
    /// Microseconds.
    now: u64,
    pub flash: Flash,
    pub speaker: RecordingSpeaker,
    pub to_board: Pipe,
    pub to_host: Pipe,
    pub faults: Faults,
    /// How many samples the speaker had at each reset.
    pub resets: Vec<usize>,
    /// Simulates a stall of the core that runs the audio.
    pub audio_is_stuck: bool,
    button_is_down: bool,
}

struct Firmware {
    server: Server<Flash>,
    audio: Audio,
    port: Port<Uart>,
}

impl Firmware {
    fn boot(chip: Chip, flash: &Flash, uart: Uart) -> Self {
        let (server, audio) = Box::leak(Box::<Memory>::default()).start(chip, flash.clone());
        Self { server, audio, port: Port::new(uart) }
    }
}

pub struct Faults {
    pub random: Rng,
    /// The chance that a byte is dropped, has a bit flipped, or has another put before it.
    pub per_byte: f32,
    pub reset_per_update: f32,
    pub damaged_bytes: usize,
}

impl Faults {
    fn damage(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut damaged = Vec::new();
        for &byte in bytes {
            if self.random.f32() >= self.per_byte {
                damaged.push(byte);
                continue;
            }
            self.damaged_bytes += 1;
            match self.random.u8(..3) {
                0 => {}
                1 => damaged.push(byte ^ 1 << self.random.u8(..8)),
                _ => damaged.extend([self.random.u8(..), byte]),
            }
        }
        damaged
    }
}

impl Board {
    pub fn update(&mut self) {
        if self.faults.random.f32() < self.faults.reset_per_update {
            self.reset();
        }
        self.now += UPDATE_MICROS;
        self.speaker.now = self.now;
        let Firmware { server, audio, port } = &mut self.firmware;
        if !self.audio_is_stuck {
            audio.update(&mut self.speaker, || self.now);
        }
        port.update(server, self.now);
        server.update(self.button_is_down, self.now);
    }

    pub fn run(&mut self, milliseconds: u64) {
        (0..milliseconds * 1_000 / UPDATE_MICROS).for_each(|_| self.update());
    }

    pub fn reset(&mut self) {
        self.to_board.take();
        self.to_host.put(BOOT_TEXT);
        self.speaker.opened = None;
        self.resets.push(self.speaker.samples.len());
        let uart = Uart { rx: self.to_board.clone(), tx: self.to_host.clone() };
        self.firmware = Firmware::boot(self.chip, &self.flash, uart);
    }

    /// Runs for `milliseconds`, and returns all samples played since the last call.
    pub fn listen(&mut self, milliseconds: u64) -> Vec<i16> {
        self.run(milliseconds);
        std::mem::take(&mut self.speaker.samples)
    }

    /// Presses the BOOT button, and returns what was heard from then on.
    pub fn press_button(&mut self) -> Vec<i16> {
        self.listen(0);
        self.button_is_down = true;
        self.run(100);
        self.button_is_down = false;
        self.listen(1_500)
    }

    /// Sends one frame of session 1, as a host that never retries.
    pub fn ask(&mut self, sequence: u8, body: &impl Serialize) -> Option<Reply> {
        self.send(Header { version: VERSION, from_board: false, session: 1, sequence }, body)
    }

    pub fn send(&mut self, header: Header, body: &impl Serialize) -> Option<Reply> {
        self.to_board.put(&frame::encode(header, body)?);
        self.run(6);
        let mut deframer = Deframer::default();
        let reply = |byte| frame::body(deframer.push(byte)?.ok()?.1);
        self.to_host.take().into_iter().find_map(reply)
    }
}

/// A simulated board and its cable. Its time advances only while the host waits for it or a test
/// runs it.
#[derive(Clone)]
pub struct Simulator(Arc<Mutex<Board>>);

impl Simulator {
    pub fn new(chip: Chip) -> Self {
        let (flash, to_board, to_host) = (Flash::default(), Pipe::default(), Pipe::default());
        let uart = Uart { rx: to_board.clone(), tx: to_host.clone() };
        let random = Rng::with_seed(5);
        Self(Arc::new(Mutex::new(Board {
            chip,
            firmware: Firmware::boot(chip, &flash, uart),
            now: 0,
            flash,
            speaker: RecordingSpeaker::default(),
            to_board,
            to_host,
            faults: Faults { random, per_byte: 0.0, reset_per_update: 0.0, damaged_bytes: 0 },
            resets: Vec::new(),
            audio_is_stuck: false,
            button_is_down: false,
        })))
    }

    /// An ESP32-C3 with an open session.
    pub fn connected() -> (Self, Session) {
        let simulator = Self::new(Chip::Esp32C3);
        (simulator.clone(), Session::open(Box::new(simulator)).unwrap())
    }

    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.0.lock().unwrap()
    }
}

impl Wire for Simulator {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut board = self.board();
        let arriving = board.faults.damage(bytes);
        board.to_board.put(&arriving);
        Ok(())
    }

    fn receive(&mut self, mut bytes: &mut [u8]) -> io::Result<usize> {
        let mut board = self.board();
        board.update();
        let sent = board.to_host.take();
        io::Write::write(&mut bytes, &board.faults.damage(&sent))
    }

    fn now(&self) -> Duration {
        Duration::from_micros(self.board().now)
    }
}
