//! Exported Rust, compiled against the synth crate and played.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use crate::export_support::{
    awkward_bank, export, first_play_in_editor, full_bank, quietly, sandbox_with,
};
use crate::support::{Sandbox, repository};

/// The synth crate's library, built beside this test. An older build may lie there too.
fn synth_library() -> PathBuf {
    let folder = std::env::current_exe().unwrap().with_file_name("");
    let is_synth = |name: &str| name.starts_with("libblipsmith_synth-") && name.ends_with(".rlib");
    let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let builds = files.filter(|file| is_synth(&file.file_name().to_string_lossy()));
    builds.max_by_key(|file| file.metadata().unwrap().modified().unwrap()).unwrap().path()
}

/// Each of `items` is a name in the bank and its path in the export.
fn assert_plays_as_rendered(bank: &Value, items: &[(&str, &str)]) {
    let sandbox = sandbox_with(bank);
    export(&sandbox, "rust", "sfx.rs");
    let (mut expected, mut calls) = (Vec::new(), String::new());
    for (name, path) in items {
        let samples = sandbox.samples(&["render", "bank.json", "--sound", name, "--length", "1"]);
        assert!(samples.iter().any(|&sample| sample.abs() > 500), "{name} is silent");
        expected.extend(samples.iter().flat_map(|sample| sample.to_le_bytes()));
        calls += &format!("print(|player| sfx::{path}.play(player));\n");
    }
    assert!(run(&sandbox, &calls) == expected, "the samples differ");
}

/// The bytes that a game prints. Each `print(start)` in `calls` plays one second on a new player.
fn run(sandbox: &Sandbox, calls: &str) -> Vec<u8> {
    let game = format!(
        "mod sfx;
        fn print(start: fn(&mut blipsmith_synth::pr32::Player)) {{
            let (mut player, mut samples) = (sfx::player(), [0; 22_050]);
            start(&mut player);
            player.render(&mut samples);
            let bytes = samples.map(i16::to_le_bytes).concat();
            std::io::Write::write_all(&mut std::io::stdout(), &bytes).unwrap();
        }}
        fn main() {{ {calls} }}"
    );
    sandbox.write("game.rs", game);
    let library = synth_library();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc
        .args(["--edition", "2024", "--extern"])
        .arg(format!("blipsmith_synth={}", library.display()));
    rustc.arg("-L").arg(library.parent().unwrap()).arg("--out-dir").arg(sandbox.path(""));
    quietly(rustc.arg(sandbox.path("game.rs")));
    quietly(&mut Command::new(sandbox.path("game")))
}

#[test]
fn a_rust_game_plays_the_samples_that_render_gives() {
    for (engine, chip) in
        [("pr32-2", "esp32"), ("pr32-1.5", "esp32-c3"), ("pr32-four-channel", "desktop")]
    {
        let mut bank = full_bank(engine);
        (bank["chip"], bank["block"]) = (chip.into(), 384.into());
        let items = [
            ("coin", "sounds::COIN"),
            ("out of order", "sounds::OUT_OF_ORDER"),
            ("tick", "sounds::TICK"),
            ("automated", "sounds::AUTOMATED"),
            ("theme", "songs::THEME"),
            ("vamp", "songs::VAMP"),
        ];
        assert_plays_as_rendered(&bank, &items);
    }
}

#[test]
fn a_rust_game_can_stop_a_loop_and_hears_the_editors_random_values() {
    let mut bank = full_bank("pr32-2");
    (bank["version"], bank["sounds"][0]["random_pitch"]) = (2.into(), 0.2.into());
    let sandbox = sandbox_with(&bank);
    export(&sandbox, "rust", "sfx.rs");
    let calls = "print(|player| sfx::sounds::COIN.play(player));
        print(|player| { sfx::sounds::AUTOMATED.play_with(player, 2.0, 1.0); player.render(&mut [0; 99]); sfx::sounds::AUTOMATED.stop(player) });";
    let bytes = run(&sandbox, calls);
    let samples: Vec<_> =
        bytes.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair)).collect();
    let (coin, stopped) = samples.split_at(22_050);
    assert!(coin == first_play_in_editor(&bank, 22_050));
    assert!(stopped[3_000..].iter().all(|&sample| sample == 0));
}

#[test]
fn any_names_compile() {
    assert_plays_as_rendered(
        &awkward_bank(),
        &[("взрыв", "sounds::VZRYV"), ("1up", "sounds::SFX_1UP")],
    );
}

#[test]
fn the_examples_sounds_are_the_export_of_its_bank() {
    let (sandbox, example) = (Sandbox::new(), repository("synth/examples/game"));
    sandbox.write("bank.json", fs::read(example.join("bank.json")).unwrap());
    export(&sandbox, "rust", "sfx.rs");
    let read = |path| fs::read_to_string(path).unwrap().replace('\r', "");
    assert_eq!(read(sandbox.path("sfx.rs")), read(example.join("sfx.rs")));
}
