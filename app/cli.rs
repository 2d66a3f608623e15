//! The command line.

mod check;
#[cfg(feature = "device")]
mod device;
mod export;
mod generate;
mod import;
mod render;

use std::io::{Write, stderr, stdout};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::{self, Bank, Engine};
use blipsmith_core::files::closest_match;
use clap::builder::{PathBufValueParser, Resettable, TypedValueParser};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand, ValueEnum};
use synth::pr32::Route;

/// What a build without the default features says about the parts that it lacks.
const LEFT_OUT: Option<&str> = match (cfg!(feature = "editor"), cfg!(feature = "device")) {
    (true, _) => None,
    (false, true) => Some(
        "This build leaves out the editor's window. \
         To get it, install Blipsmith without --no-default-features.",
    ),
    (false, false) => Some(
        "This build leaves out the editor's window and the `device` command. \
         To get them, install Blipsmith without --no-default-features.",
    ),
};

/// Design game sounds by ear, and hear exactly what the engine will play.
#[derive(Parser)]
#[command(name = "blipsmith", version, args_conflicts_with_subcommands = true, after_help = Resettable::from(LEFT_OUT.map(Into::into)))]
struct Arguments {
    /// A bank to open in the editor
    bank: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Render a sound or a song to a 16-bit WAV file at the bank's rate
    Render(render::Render),
    /// Render a scene, a timed list of engine commands, to a WAV file
    Replay(render::Replay),
    /// Make a new sound effect of a kind
    Generate(generate::Generate),
    /// Write a bank as a C++ header, Rust constants or a folder of WAV files
    Export(export::Export),
    /// Add sounds to a bank from audio, C++ source, MIDI, a Picotron cartridge or another tool
    Import(import::Import),
    /// List a bank's problems and warnings; only problems fail
    Check(check::Check),
    /// Find, flash and play on a connected ESP32 board
    #[cfg(feature = "device")]
    Device(device::DeviceCommand),
    // Hidden, but still parsed, so that the error can say why the command is missing.
    #[cfg(not(feature = "device"))]
    #[command(hide = true, disable_help_flag = true)]
    Device {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum RouteName {
    /// As on a desktop, an ESP32 or an ESP32-S3
    Float,
    /// As on an ESP32-C3
    Integer,
}

impl From<RouteName> for Route {
    fn from(name: RouteName) -> Self {
        match name {
            RouteName::Float => Self::Float,
            RouteName::Integer => Self::Integer,
        }
    }
}

/// Runs the command that the process was started with. Exits with 1 on an error and 2 on a wrong call.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => edit(arguments.bank.as_deref()),
        Some(Command::Render(render)) => render.run(),
        Some(Command::Replay(replay)) => replay.run(),
        Some(Command::Generate(generate)) => generate.run(),
        Some(Command::Export(export)) => export.run(),
        Some(Command::Import(import)) => import.run(),
        Some(Command::Check(check)) => check.run(),
        #[cfg(feature = "device")]
        Some(Command::Device(device)) => device.run(),
        #[cfg(not(feature = "device"))]
        Some(Command::Device { .. }) => left_out(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(stderr(), "error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Prints a line. Unlike `println!`, it doesn't panic if a reader such as `head` has closed the pipe.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(stdout(), "{line}");
}

/// Prints a note on standard error.
fn note(line: impl std::fmt::Display) {
    let _ = writeln!(stderr(), "note: {line}");
}

/// Refuses `-o -`. The user wants standard output, but would get a file named `-`.
fn output_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match path.as_os_str() == "-" {
        true => Err("name a file, or on Linux and macOS /dev/stdout"),
        false => Ok(path),
    })
}

fn ensure_distinct(input: &Path, output: &Path) -> Result<()> {
    let is_same = output
        .canonicalize()
        .is_ok_and(|output| input.canonicalize().is_ok_and(|input| input == output));
    ensure!(!is_same, "{}: the output would replace the input", output.display());
    Ok(())
}

/// Opens a bank, and says so if its encoding is a guess.
fn open_bank(path: &Path) -> Result<Bank> {
    let (bank, guess) = bank::file::open_with_guess(path)?;
    guess.into_iter().for_each(|guess| note(format_args!("{}: {guess}", path.display())));
    Ok(bank)
}

/// The bank at `path`, if there is one to add to. `engine` is what was asked for a new one.
fn existing_bank(path: &Path, engine: Option<Engine>) -> Result<Option<Bank>> {
    // An empty file, such as `touch` and `mktemp` make, counts as no bank.
    let is_there = path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
    let bank = is_there.then(|| open_bank(path)).transpose()?;
    if let Some(own) = bank.as_ref().map(|bank| bank.engine()) {
        ensure!(
            engine.is_none_or(|asked| asked == own),
            "{}: its engine is {}, and --engine only sets that of a new bank",
            path.display(),
            own.word()
        );
    }
    Ok(bank)
}

/// Opens the editor. If `bank` is not a file but looks like a command, it suggests that command.
fn edit(bank: Option<&Path>) -> Result<()> {
    let (commands, word) =
        (Arguments::command(), bank.filter(|path| !path.exists() && path.extension().is_none()));
    let names = commands.get_subcommands().map(clap::Command::get_name);
    if let Some(meant) = word.and_then(|word| closest_match(word.to_str()?, names)) {
        let advice = format!("there is no such file or command; did you mean `{meant}`?\n");
        clap::Error::raw(ErrorKind::InvalidSubcommand, advice).exit();
    }
    #[cfg(feature = "editor")]
    return crate::ui::run(bank);
    #[cfg(not(feature = "editor"))]
    left_out()
}

#[cfg(not(feature = "editor"))]
fn left_out() -> Result<()> {
    anyhow::bail!("{} --help lists what this build can do.", LEFT_OUT.unwrap_or_default())
}
