//! Banks and outside tools for the tests of export and import.

use std::process::Command;

use blipsmith_core::bank::{self, Kind};
use serde_json::{Value, json};
use synth::Randomizer;

pub use crate::common::has_tool;
use crate::support::{Sandbox, repository};

pub fn read_json(path: &std::path::Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// A bank that uses every setting.
pub fn full_bank(engine: &str) -> Value {
    let mut bank = read_json(&repository("tests/cpp/bank.json"));
    bank["engine"] = engine.into();
    bank
}

/// A sound and an instrument for each awkward name.
pub fn awkward_bank() -> Value {
    let mut names: Vec<String> =
        serde_json::from_value(read_json(&repository("tests/cpp/names.json"))).unwrap();
    names.extend(["a", "b"].map(|end| "é".repeat(400) + end));
    let mut bank = json!({
        "format": "blipsmith-bank", "version": 1, "engine": "pr32-2", "sample_rate": 22050
    });
    let mut sounds = Vec::new();
    for (name, number) in names.iter().zip(1..) {
        bank["instruments"][name] = json!({ "noise_period": number });
        let layer = json!({
            "wave": "pulse", "frequency": 100 + number, "duration": 0.01, "volume": 0.5, "instrument": name
        });
        sounds.push(json!({ "name": name, "layers": [layer] }));
    }
    bank["sounds"] = sounds.into();
    bank
}

pub fn blit_bank() -> Value {
    let layer =
        json!({ "waveforms": ["square"], "frequency": 440, "duration": 0.2, "volume": 0.2 });
    json!({
        "format": "blipsmith-bank", "version": 1, "engine": "32blit",
        "sounds": [{ "name": "beep", "layers": [layer] }]
    })
}

pub fn sandbox_with(bank: &Value) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("bank.json", bank.to_string());
    sandbox
}

#[track_caller]
pub fn export(sandbox: &Sandbox, format: &str, to: &str) {
    sandbox.succeed(&["export", "bank.json", "--format", format, "-o", to]);
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// What the command printed. It must succeed and have nothing to complain of.
#[track_caller]
pub fn quietly(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && complaints.is_empty(), "{command:?}\n{complaints}");
    output.stdout
}

/// The first sound of `bank` at the first random pitch and volume that the editor picks.
pub fn first_play_in_editor(bank: &Value, length: usize) -> Vec<i16> {
    let program = bank::file::parse(&bank.to_string()).unwrap().program(Kind::Sound.at(0));
    let [plain, varied] =
        [program.clone(), program.varied(&mut Randomizer::new())].map(|program| {
            let mut samples = vec![0; length];
            program.start().render(&mut samples);
            samples
        });
    assert!(plain != varied, "the sound is not random");
    varied
}
