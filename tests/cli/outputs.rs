//! Outputs that are not a plain new file.

use std::fs;

use serde_json::{Value, json};

use crate::export_support::{export, read_json, sandbox_with};
use crate::support::Sandbox;

fn endless_bank() -> Value {
    let layer = json!({ "wave": "saw", "frequency": 99, "duration": 1, "volume": 1, "loop": true });
    json!({
        "format": "blipsmith-bank", "version": 1, "engine": "pr32-2", "sample_rate": 4000,
        "sounds": [{ "name": "hum", "layers": [layer] }]
    })
}

#[test]
fn a_wav_export_tells_of_each_sound_that_it_cuts() {
    let outcome = sandbox_with(&endless_bank()).succeed(&[
        "export",
        "bank.json",
        "--format",
        "wav",
        "-o",
        "all",
    ]);
    assert_eq!(
        outcome.stderr,
        "note: \"hum\" never ends, so it is cut at 2 s; its `render_length` sets that\n"
    );
}

#[test]
fn a_reader_that_has_left_does_not_fail_a_command() {
    let sandbox = sandbox_with(&endless_bank());
    for arguments in [
        &["render", "bank.json", "--sound", "hum", "-o", "hum.wav"][..],
        &["export", "bank.json", "--format", "wav", "-o", "all"],
        &["import", "bank.json", "-o", "other.json"],
        &["check", "bank.json"],
    ] {
        let (_, pipe) = std::io::pipe().unwrap();
        let status =
            sandbox.command(arguments).stdout(pipe.try_clone().unwrap()).stderr(pipe).status();
        assert_eq!(status.unwrap().code(), Some(0), "{arguments:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn standard_output_that_goes_to_a_file_is_added_to() {
    let sandbox = sandbox_with(&endless_bank());
    export(&sandbox, "cpp", "alone.h");
    sandbox.write("all.h", "// mine\n");
    let all = fs::File::options().append(true).open(sandbox.path("all.h")).unwrap();
    let mut command =
        sandbox.command(&["export", "bank.json", "--format", "cpp", "-o", "/dev/stdout"]);
    assert!(command.stdout(all).status().unwrap().success());
    let read = |name| fs::read_to_string(sandbox.path(name)).unwrap();
    assert_eq!(read("all.h"), format!("// mine\n{}", read("alone.h")));
}

#[cfg(unix)]
#[test]
fn a_wav_export_goes_through_links_and_leaves_them() {
    use std::os::unix::fs::symlink;
    let sandbox = sandbox_with(&endless_bank());
    symlink("real", sandbox.path("link")).unwrap();
    export(&sandbox, "wav", "link/");
    let wav = fs::read(sandbox.path("real/hum.wav")).unwrap();
    fs::remove_file(sandbox.path("real/hum.wav")).unwrap();
    sandbox.write("shared.wav", "old");
    symlink("../shared.wav", sandbox.path("real/hum.wav")).unwrap();
    export(&sandbox, "wav", "link");
    assert!(fs::read(sandbox.path("shared.wav")).unwrap() == wav);
    assert!(sandbox.path("link").is_symlink() && sandbox.path("real/hum.wav").is_symlink());
}

#[test]
fn an_import_fills_an_empty_file_and_rewrites_none_for_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("bell.h", "const InstrumentPreset bell{0.25f, 0.5f, 4};");
    sandbox.write("bank.json", "");
    sandbox.succeed(&["import", "bell.h", "-o", "bank.json"]);
    let bank = read_json(&sandbox.path("bank.json"));
    assert_eq!(bank["instruments"]["bell"]["base_volume"], 0.25);

    let annotated = format!("// mine\n{bank}");
    sandbox.write("bank.json", &annotated);
    sandbox.succeed(&["import", "bell.h", "-o", "bank.json"]);
    assert_eq!(fs::read_to_string(sandbox.path("bank.json")).unwrap(), annotated);
}

#[test]
fn a_dash_is_refused_and_does_not_become_a_file() {
    let sandbox = sandbox_with(&endless_bank());
    for command in [
        &["render", "bank.json", "--sound", "hum"][..],
        &["replay", "bank.json"],
        &["export", "bank.json", "--format", "cpp"],
        &["import", "bank.json"],
        &["generate", "coin", "--seed", "1"],
    ] {
        let outcome = sandbox.run(&[command, &["-o", "-"]].concat());
        assert!(outcome.stderr.contains("/dev/stdout"), "{command:?}: {}", outcome.stderr);
        assert!(!sandbox.path("-").exists());
    }
}
