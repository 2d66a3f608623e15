//! A board in the emulator, and what it has played.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::python::{Helper, python};
use super::xtensa;
use crate::support::{Sandbox, repository};

#[derive(Clone, Copy, PartialEq)]
pub enum Chip {
    Esp32,
    Esp32S3,
    Esp32C3,
}

impl Chip {
    pub fn name(self) -> &'static str {
        ["esp32", "esp32s3", "esp32c3"][self as usize]
    }

    fn image(self) -> Option<PathBuf> {
        match self {
            Self::Esp32C3 => Some(repository("firmware/images/esp32c3.elf")),
            _ => xtensa::built(self).map(|built| built.emulated.clone()),
        }
    }
}

pub struct Board {
    chip: Chip,
    emulator: Helper,
    pub uart: String,
    pub usb: String,
    /// Has the test bank as `bank.json`.
    pub sandbox: Sandbox,
}

impl Board {
    pub fn start(chip: Chip) -> Option<Self> {
        let image = chip.image()?;
        let mut emulator =
            Helper::start(python()?.args(["-m", "emulator", "--until-eof", "--elf"]).arg(image));
        let ports: Value = serde_json::from_str(&emulator.line()).unwrap();
        let [uart, usb] = ["uart", "usb"].map(|name| ports[name].as_str().unwrap().to_owned());
        let board = Self { chip, emulator, uart, usb, sandbox: Sandbox::new() };
        board.change_bank(&json!({}));
        Some(board)
    }

    pub fn change_bank(&self, changes: &Value) {
        let mut bank = read_json("tests/board/bank.json");
        bank.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        self.sandbox.write("bank.json", bank.to_string());
    }

    pub fn tell(&mut self, command: &str) -> Value {
        self.emulator.say(command);
        let answer: Value = serde_json::from_str(&self.emulator.line()).unwrap();
        assert_eq!(answer.get("error"), None);
        answer
    }

    pub fn tell_all(&mut self, commands: &[&str]) {
        commands.iter().for_each(|command| _ = self.tell(command));
    }

    /// The frames that the chip has output since the last call, after its buffer has drained.
    pub fn heard(&mut self) -> Vec<i16> {
        self.tell("run 0.1");
        serde_json::from_value(self.tell("take")["frames"].take()).unwrap()
    }

    /// Returns what the command printed.
    pub fn play(&self, name: &str, port: &str, flags: &[&str]) -> String {
        let play = ["device", "play", "bank.json", "--sound", name, "--port", port];
        self.sandbox.succeed(&[&play, flags].concat()).stdout
    }

    pub fn push(&self) {
        self.sandbox.succeed(&["device", "push", "bank.json", "--port", &self.uart]);
    }

    /// What `render` gives on this chip's route, with each sample `repeats` times.
    pub fn rendered(&self, name: &str, repeats: usize, flags: &[&str]) -> Vec<i16> {
        let route = if self.chip == Chip::Esp32C3 { "integer" } else { "float" };
        let render = ["render", "bank.json", "--sound", name, "--route", route];
        let samples = self.sandbox.samples(&[&render, flags].concat());
        assert!(samples.len() > 500 && samples.iter().any(|&sample| sample > 1_000));
        samples.into_iter().flat_map(|sample| vec![sample; repeats]).collect()
    }

    /// Checks that the output is exactly the sound, with a constant level before and after it. The
    /// test banks are at 22 050 Hz, so each sample is sent twice.
    #[track_caller]
    pub fn assert_played(&mut self, name: &str) {
        let (heard, rendered) = (self.heard(), self.rendered(name, 2, &[]));
        let rest = assert_begins_with(&heard, &rendered);
        assert!(rest.iter().all(|&sample| sample == rest[0]), "more came after it");
    }
}

pub fn read_json(path: &str) -> Value {
    serde_json::from_slice(&std::fs::read(repository(path)).unwrap()).unwrap()
}

/// Skips the constant samples before the sound, and returns the samples after the sound.
#[track_caller]
pub fn assert_begins_with<'a>(heard: &'a [i16], rendered: &[i16]) -> &'a [i16] {
    let still = heard.iter().take_while(|&sample| *sample == heard[0]).count();
    let start = (0..=still).rfind(|&start| heard[start..].starts_with(rendered));
    &heard[start.expect("the board played other samples than were rendered") + rendered.len()..]
}
