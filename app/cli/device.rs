//! `device list`, `flash`, `play` and `push`.

use std::io::{IsTerminal, stderr, stdin};
use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use blipsmith_core::bank::{Bank, counted};
use clap::{Args, Subcommand};

use super::render::find;
use super::{note, open_bank, say};
use crate::device::firmware::{Firmware, Image};
use crate::device::{
    Change, Control, GameReport, Output, Session, Start, Status, Task, flash, outdated, ports,
    stored, wiring,
};

const POLL: Duration = Duration::from_millis(50);

/// A little more than the board's output buffer holds. Buffered samples count in the board's
/// position, but have not been heard yet.
const BUFFERED: u32 = 1_152;

#[derive(Args)]
pub struct DeviceCommand {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List the USB serial ports, likely boards first
    List,
    /// Put the Blipsmith firmware on a board, in place of its program
    Flash(Flash),
    /// Play a sound or a song on a board, or in a running game, which also gets the bank's edits
    Play(Play),
    /// Store a bank on a board, whose BOOT button then steps through it
    Push(Push),
}

#[derive(Args)]
struct PortChoice {
    /// The board's serial port, or 127.0.0.1:23320 for a desktop game [default: the only board plugged in]
    #[arg(long)]
    port: Option<String>,
}

#[derive(Args)]
struct Flash {
    #[command(flatten)]
    port: PortChoice,
    /// A firmware that you built [default: Blipsmith's own, for the board's chip]
    #[arg(long, value_name = "FILE")]
    elf: Option<PathBuf>,
    /// Don't ask before replacing the board's program
    #[arg(short, long)]
    yes: bool,
}

#[derive(Args)]
struct Board {
    #[command(flatten)]
    port: PortChoice,
    /// The output and its GPIOs: i2s:BCLK,LRCK,DOUT, game-i2s:BCLK,LRCK,DOUT, pdm:PIN or dac:PIN [default: I2S on the chip's default pins]
    #[arg(long, value_name = "KIND:PINS", value_parser = speaker)]
    speaker: Option<Output>,
}

#[derive(Args)]
struct Play {
    /// The bank file
    bank: PathBuf,
    /// The name of a sound or a song
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    sound: String,
    /// Stop after about this long [default: at the end, or after as much of a loop as `render` gives]
    #[arg(long, value_name = "SECONDS", value_parser = super::render::seconds)]
    length: Option<f32>,
    #[command(flatten)]
    board: Board,
}

#[derive(Args)]
struct Push {
    /// The bank file
    bank: PathBuf,
    #[command(flatten)]
    board: Board,
}

fn speaker(text: &str) -> Result<Output, &'static str> {
    const FORMS: &str =
        "give i2s:BCLK,LRCK,DOUT, game-i2s:BCLK,LRCK,DOUT, pdm:PIN or dac:PIN, such as i2s:4,5,6";
    let (kind, pins) = text.split_once(':').ok_or(FORMS)?;
    let pins: Result<Vec<u8>, _> = pins.split(',').map(|pin| pin.trim().parse()).collect();
    match (kind, pins.as_deref()) {
        ("i2s", Ok(&[bclk, lrck, dout])) => Ok(Output::I2s { bclk, lrck, dout }),
        ("game-i2s", Ok(&[bclk, lrck, dout])) => Ok(Output::I2sAsInGame { bclk, lrck, dout }),
        ("pdm", Ok(&[pin])) => Ok(Output::Pdm(pin)),
        ("dac", Ok(&[pin])) => Ok(Output::Dac(pin)),
        _ => Err(FORMS),
    }
}

impl DeviceCommand {
    pub fn run(self) -> Result<()> {
        match self.command {
            Command::List => {
                list();
                Ok(())
            }
            Command::Flash(flash) => flash.run(),
            Command::Play(play) => play.run(),
            Command::Push(push) => push.run(),
        }
    }
}

fn list() {
    let ports = ports::list();
    if ports.is_empty() {
        note("there is no USB serial port; plug a board in with a cable that carries data");
    }
    for port in ports {
        let guess = if port.may_be_a_board() { "" } else { " (probably not a board)" };
        say(format_args!("{}\t{}{guess}", port.name, port.description()));
    }
}

impl PortChoice {
    fn name(self) -> Result<String> {
        self.port.map_or_else(|| Ok(ports::only_board(&ports::list())?.name.clone()), Ok)
    }
}

impl Board {
    /// Connects to the board and runs `work`. The port's name is added to any error.
    fn with<T>(self, work: impl FnOnce(&mut Session, Output) -> Result<T>) -> Result<T> {
        let port = self.port.name()?;
        let connect_and_work = || {
            let mut session = Session::connect(&port)?;
            outdated(&session.greeting).inspect(|advice| note(advice));
            let output = self.speaker.unwrap_or(session.greeting.chip.outputs()[0]);
            work(&mut session, output)
        };
        connect_and_work().context(port)
    }
}

impl Flash {
    fn run(self) -> Result<()> {
        let given = Image::given(&self.elf.map_or(Firmware::Own, Firmware::Elf))?;
        let port = self.port.name()?;
        if !self.yes {
            confirm(&format!("this replaces the program on the board at {port}"))?;
        }
        let flashed = flash::flash(&port, given, bar).with_context(|| port.clone())?;
        say(format_args!("{port}: {flashed}"));
        note(wiring::TEST_STATUS);
        Ok(())
    }
}

fn confirm(warning: &str) -> Result<()> {
    ensure!(stdin().is_terminal(), "{warning}; add --yes to go ahead");
    eprint!("{warning}. Go ahead? [y/N] ");
    let mut answer = String::new();
    stdin().read_line(&mut answer)?;
    match answer.trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => bail!("the board was left as it was"),
    }
}

/// Draws a progress bar, on a terminal only.
fn bar(task: Task, done: f32) {
    const WIDTH: usize = 30;
    let label = match task {
        Task::Build => "building",
        Task::Flash => "flashing",
        Task::Push => "pushing",
    };
    if stderr().is_terminal() {
        let filled = "#".repeat((done * WIDTH as f32) as usize);
        let end = if done >= 1.0 { '\n' } else { '\r' };
        eprint!("{label} [{filled:WIDTH$}] {:3.0}%{end}", done * 100.0);
    } else if (task, done) == (Task::Build, 0.0) {
        note("building the firmware; the first time takes a few minutes");
    }
}

impl Play {
    fn run(self) -> Result<()> {
        let bank = open_bank(&self.bank)?;
        let item = find(&bank, &self.bank, &self.sound)?;
        note_intros(&bank.extract(item));
        self.board.with(|session, output| {
            let program = bank.program(item);
            let natural_end = program.length.loops_after().unwrap_or(program.length.at_most());
            let end = self.length.map_or(natural_end, |seconds| program.format.frames(seconds));
            // A game counts its position at its own rate.
            let bank_rate = program.format.sample_rate;
            let rate =
                if session.game.is_some() { session.greeting.limits.rates[0] } else { bank_rate };
            let end = end.saturating_mul(rate.into()) / u64::from(bank_rate);
            session.configure(output)?;
            session.follow(&bank)?;
            // If the engine is wrong, this fails and says so.
            session.start(&program, Start::Play, || false)?;
            session.game.iter().for_each(|game| note_differences(&game.report()));
            let (before, mut peak_load) = (session.status, 0);
            while session.status.playing
                && u64::from(session.status.position) < end + u64::from(BUFFERED)
            {
                sleep(POLL);
                session.poll()?;
                peak_load = peak_load.max(session.status.load);
            }
            let Status { underruns, playing, .. } = session.status;
            if playing {
                session.control(Control::Stop)?;
            } else {
                // Closing the port can reset the board, which would cut off the sound's end.
                sleep(Duration::from_secs(BUFFERED.into()) / program.format.sample_rate);
            }
            session.take_log().for_each(|line| note(format_args!("the game printed: {line}")));
            if session.game.is_some() {
                say(format_args!("played {:?} in the game", self.sound));
                return Ok(());
            }
            say(format_args!(
                "played {:?} on the {} by {}: peak load {:.1}%, {}",
                self.sound,
                wiring::chip_name(session.greeting.chip),
                wiring::output_name(output),
                f32::from(peak_load) / 10.0,
                counted(underruns.saturating_sub(before.underruns) as usize, "underrun"),
            ));
            Ok(())
        })
    }
}

fn note_intros(bank: &Bank) {
    if let Bank::Pr32(bank) = bank {
        bank.intro_warning("`device`").into_iter().for_each(note);
    }
}

fn note_differences(game: &GameReport) {
    game.mismatch.iter().chain(&game.warnings).for_each(note);
    for (name, change) in &game.changes {
        note(match change {
            Change::Edited => format!("the game plays the edited {name:?} until it restarts"),
            Change::DoesNotFit => format!(
                "the game has no memory left for the edited {name:?}; export and rebuild it, or build it with a larger BLIPSMITH_LIVE_BYTES"
            ),
            Change::New => format!("the game has no sound {name:?} yet; export and rebuild it"),
        });
    }
}

impl Push {
    fn run(self) -> Result<()> {
        let bank = open_bank(&self.bank)?;
        self.board
            .with(|session, output| session.push(&bank, output, |done| bar(Task::Push, done)))?;
        note_intros(&bank);
        say(stored(&bank));
        Ok(())
    }
}
