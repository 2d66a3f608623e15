//! Runs the image that users flash in a CPU emulator, and captures its I2S DMA output.

use serde_json::{Value, json};

use super::python::{Helper, python};
use crate::support::{Sandbox, repository};

struct Board {
    emulator: Helper,
    uart: String,
    usb: String,
    /// Has the test bank as `bank.json`.
    sandbox: Sandbox,
}

impl Board {
    fn start() -> Option<Self> {
        let image = repository("firmware/images/esp32c3.elf");
        let mut emulator =
            Helper::start(python()?.args(["-m", "emulator", "--until-eof", "--elf"]).arg(image));
        let ports: Value = serde_json::from_str(&emulator.line()).unwrap();
        let [uart, usb] = ["uart", "usb"].map(|name| ports[name].as_str().unwrap().to_owned());
        let board = Self { emulator, uart, usb, sandbox: Sandbox::new() };
        board.change_bank(&json!({}));
        Some(board)
    }

    fn change_bank(&self, changes: &Value) {
        let mut bank = read_json("tests/board/bank.json");
        bank.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        self.sandbox.write("bank.json", bank.to_string());
    }

    fn tell(&mut self, command: &str) -> Value {
        self.emulator.say(command);
        let answer: Value = serde_json::from_str(&self.emulator.line()).unwrap();
        assert_eq!(answer.get("error"), None);
        answer
    }

    /// The samples that the chip has output since the last call, after its buffer has drained.
    fn heard(&mut self) -> Vec<i16> {
        self.tell("run 0.1");
        serde_json::from_value(self.tell("take")["samples"].take()).unwrap()
    }

    /// Returns what the command printed.
    fn play(&self, name: &str, port: &str, flags: &[&str]) -> String {
        let play = ["device", "play", "bank.json", "--sound", name, "--port", port];
        self.sandbox.succeed(&[&play, flags].concat()).stdout
    }

    fn push(&self) {
        self.sandbox.succeed(&["device", "push", "bank.json", "--port", &self.uart]);
    }

    fn rendered(&self, name: &str, flags: &[&str]) -> Vec<i16> {
        let render = ["render", "bank.json", "--sound", name, "--route", "integer"];
        self.sandbox.samples(&[&render, flags].concat())
    }

    /// Checks that the output is exactly the sound, with a constant level before and after it.
    #[track_caller]
    fn assert_played(&mut self, name: &str) {
        let (heard, rendered) = (self.heard(), self.rendered(name, &[]));
        let rest = assert_begins_with(&heard, &rendered);
        assert!(rest.iter().all(|&sample| sample == rest[0]), "more came after it");
    }
}

fn read_json(path: &str) -> Value {
    serde_json::from_slice(&std::fs::read(repository(path)).unwrap()).unwrap()
}

/// Skips the constant samples before the sound, and returns the samples after the sound.
#[track_caller]
fn assert_begins_with<'a>(heard: &'a [i16], rendered: &[i16]) -> &'a [i16] {
    assert!(rendered.len() > 2_000 && rendered.iter().any(|&sample| sample > 1_000));
    let still = heard.iter().take_while(|&sample| *sample == heard[0]).count();
    let start = (0..=still).rfind(|&start| heard[start..].starts_with(rendered));
    &heard[start.expect("the board played other samples than were rendered") + rendered.len()..]
}

#[test]
fn a_layered_sound_and_a_song_are_the_rendered_samples_on_every_generation() {
    let Some(mut board) = Board::start() else { return };
    // The four-channel generation has only floats, which are slow to emulate.
    let both = &["layered", "tune"][..];
    for (engine, names) in [("pr32-2", both), ("pr32-1.5", both), ("pr32-four-channel", &both[..1])]
    {
        board.change_bank(&json!({ "engine": engine }));
        for name in names {
            let report = board.play(name, &board.uart, &[]);
            assert!(
                report.contains("ESP32-C3 by I2S") && report.contains(" 0 underruns"),
                "{report}"
            );
            board.assert_played(name);
        }
    }
}

#[test]
fn a_32blit_sound_is_the_rendered_samples_when_played_and_from_the_button() {
    let Some(mut board) = Board::start() else { return };
    board.sandbox.write("bank.json", read_json("tests/board/32blit.json").to_string());
    assert!(board.play("boing", &board.uart, &[]).contains(" 0 underruns"));
    board.assert_played("boing");
    board.push();
    for command in ["reset", "press", "run 0.4"] {
        board.tell(command);
    }
    board.assert_played("boing");
}

#[test]
fn it_answers_on_usb_too_and_a_usb_host_that_stops_reading_holds_nothing_up() {
    let Some(mut board) = Board::start() else { return };
    board.play("layered", &board.usb, &[]);
    board.assert_played("layered");

    board.tell("stop-reading-usb");
    let unanswered = ["device", "push", "bank.json", "--port", &board.usb];
    assert!(board.sandbox.fail(&unanswered).contains("no Blipsmith firmware answers"));
    board.play("tune", &board.uart, &[]);
    board.assert_played("tune");
}

#[test]
fn the_output_its_pins_and_its_rate_are_set_without_rebuilding() {
    let Some(mut board) = Board::start() else { return };
    for (speaker, rate, pins) in [
        ("i2s:1,2,10", 44_100.0, json!({ "bclk": [1], "lrck": [2], "dout": [10] })),
        ("pdm:3", 22_050.0, json!({ "bclk": [], "lrck": [], "dout": [3] })),
        ("i2s:4,5,6", 11_025.0, json!({ "bclk": [4], "lrck": [5], "dout": [6] })),
    ] {
        board.change_bank(&json!({ "sample_rate": rate as u32 }));
        board.play("layered", &board.uart, &["--speaker", speaker]);
        let heard = board.heard();
        // Opening an output begins with silence, which may differ from the level left before it.
        let silence = heard.iter().position(|&sample| sample == 0).unwrap();
        assert_begins_with(&heard[silence..], &board.rendered("layered", &[]));

        let chip = board.tell("describe");
        assert_eq!((&chip["pins"], &chip["pdm"]), (&pins, &json!(speaker.starts_with("pdm"))));
        let error = chip["sample_rate"].as_f64().unwrap() / rate - 1.0;
        // PDM's clock has only whole dividers.
        let tolerance = if chip["pdm"] == true { 6e-3 } else { 1e-4 };
        assert!(error.abs() < tolerance, "{speaker} runs at {}", chip["sample_rate"]);
    }
    let on_flash = ["device", "push", "bank.json", "--speaker", "pdm:14", "--port", &board.uart];
    assert!(
        board.sandbox.fail(&on_flash).contains("GPIO 14 of the ESP32-C3 is kept for the flash")
    );
}

#[test]
fn a_pushed_bank_plays_from_the_button_after_a_reset_and_recovers_from_underruns() {
    let Some(mut board) = Board::start() else { return };
    board.push();
    for command in ["reset", "press", "run 0.6"] {
        board.tell(command);
    }
    board.assert_played("layered");

    board.tell("press");
    for mishap in ["halt 0.2", "halt-dma"] {
        for command in [mishap, "run 0.2", "take"] {
            board.tell(command);
        }
        let (heard, drone) = (board.heard(), board.rendered("drone", &["--length", "60"]));
        let is_the_drone = drone.windows(heard.len()).any(|stretch| stretch == heard);
        assert!(heard.len() > 2_000 && is_the_drone, "after {mishap}");
    }
}

#[test]
fn bench_eight_costs_at_most_300_instructions_a_sample() {
    let Some(mut board) = Board::start() else { return };
    let scene = read_json("tests/scenes/pr32-1.5/bench-eight.json");
    let commands = scene["commands"].as_array().unwrap().iter();
    let layers: Vec<_> = commands.map(|command| &command["play"]).collect();
    board.change_bank(&json!({
        "engine": scene["engine"], "sample_rate": scene["sample_rate"], "block": scene["block"],
        "master_volume": 1, "instruments": scene["instruments"],
        "sounds": [{ "name": "eight", "layers": layers }], "songs": [],
    }));
    board.push();
    for command in ["press", "run 0.3"] {
        board.tell(command);
    }
    // `Audio::feed` renders one chunk and gives it to the DMA engine.
    let count = board.tell("count 5Audio4feed 1");
    assert_begins_with(&board.heard(), &board.rendered("eight", &["--length", "1.3"]));

    let samples = count["samples"].as_f64().unwrap();
    let [own, in_rom] =
        ["instructions", "rom_allowance"].map(|n| count[n].as_f64().unwrap() / samples);
    let chip = board.tell("describe");
    println!(
        "instructions a sample: {own:.1}, and {in_rom:.1} allowed for ROM calls; \
         flash {} bytes, static RAM {}, stack {}",
        chip["flash_bytes"], chip["static_bytes"], chip["stack_bytes"]
    );
    assert!(samples > 21_000.0 && own + in_rom <= 300.0);
}
