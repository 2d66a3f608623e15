//! Picotron banks through `render`, `export` and `import`.

use std::fs;

use crate::support::{Sandbox, repository};

fn with_factory_bank() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::copy(repository("presets/picotron.json"), sandbox.path("bank.json")).unwrap();
    sandbox
}

#[test]
fn an_exported_file_imports_as_the_same_bank() {
    let sandbox = with_factory_bank();
    sandbox.succeed(&["export", "bank.json", "--format", "sfx", "-o", "0.sfx"]);
    assert!(fs::read(sandbox.path("0.sfx")).unwrap().starts_with(b"--[[pod]]lz4\0"));
    let said = sandbox.succeed(&["import", "0.sfx", "-o", "again.json"]).stdout;
    assert_eq!(said, "again.json: added 12 tracks, 15 instruments, 4 patterns\n");
    sandbox.succeed(&["export", "again.json", "--format", "sfx", "-o", "1.sfx"]);
    let [before, after] = ["0.sfx", "1.sfx"].map(|name| fs::read(sandbox.path(name)).unwrap());
    assert!(before == after);
}

#[test]
fn the_banks_of_a_cartridge_are_listed_and_one_is_chosen() {
    let sandbox = with_factory_bank();
    fs::create_dir_all(sandbox.path("game.p64/sfx")).unwrap();
    sandbox.succeed(&["generate", "coin", "--engine", "picotron", "-o", "coin.json"]);
    for (bank, file) in
        [("bank.json", "game.p64/sfx/0.sfx"), ("coin.json", "game.p64/sfx/shop.sfx")]
    {
        sandbox.succeed(&["export", bank, "--format", "sfx", "-o", file]);
    }
    let listed = sandbox.succeed(&["import", "game.p64", "--list"]).stdout;
    assert_eq!(listed, "sfx/0.sfx: 12 tracks, 4 patterns\nsfx/shop.sfx: 1 track\n");
    let main = sandbox.succeed(&["import", "game.p64", "-o", "main.json"]);
    assert!(main.stdout.contains("left out sfx/shop.sfx") && main.stderr.contains("--sfx PATH"));
    let shop = sandbox.succeed(&["import", "game.p64", "--sfx", "shop", "-o", "shop.json"]).stdout;
    assert_eq!(shop, "shop.json: added 1 track, 1 instrument\n");
}

#[test]
fn a_recording_is_matched_as_an_effect() {
    let sandbox = Sandbox::new();
    sandbox.succeed(&["generate", "blip", "--seed", "3", "-o", "blip.wav"]);
    let said =
        sandbox.succeed(&["import", "blip.wav", "--engine", "picotron", "-o", "a.json"]).stdout;
    assert!(said.contains("close match"), "{said}");
    assert!(sandbox.samples(&["render", "a.json", "--sound", "blip"]).iter().any(|&it| it > 2_000));
}

#[test]
fn a_track_and_an_instruments_note_render_in_stereo() {
    let sandbox = with_factory_bank();
    let track = sandbox.samples(&["render", "bank.json", "--sound", "track 1", "--length", "0.5"]);
    let spec = hound::WavReader::open(sandbox.path("out.wav")).unwrap().spec();
    assert_eq!((spec.channels, spec.sample_rate, track.len()), (2, 44_100, 44_100));
    assert!(track.chunks(2).any(|frame| frame[0].abs_diff(frame[1]) > 500));

    let rises = |note| {
        let arguments =
            ["render", "bank.json", "--sound", "round bass", "--note", note, "--hold", "2"];
        let left: Vec<_> = sandbox.samples(&arguments).into_iter().step_by(2).collect();
        left[44_100..88_200].windows(2).filter(|pair| pair[0] < 0 && pair[1] >= 0).count()
    };
    assert_eq!([rises("A4"), rises("a5")], [440, 880]);
}

#[test]
fn a_song_is_one_wav_file_however_many_patterns_it_has() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "bank.json",
        r#"{ "format": "blipsmith-bank", "version": 1, "engine": "picotron",
        "tracks": { "2": { "length": 1, "rows": [{ "row": 0, "note": "C4" }] } },
        "patterns": { "0-2": { "tracks": [2] }, "7": { "tracks": [2] } } }"#,
    );
    sandbox.succeed(&["export", "bank.json", "--format", "wav", "-o", "wavs"]);
    assert_eq!(fs::read_dir(sandbox.path("wavs")).unwrap().count(), 3);
}

#[test]
fn mistakes_name_the_file_and_the_cause_and_write_nothing() {
    let sandbox = with_factory_bank();
    sandbox.succeed(&["export", "bank.json", "--format", "sfx", "-o", "0.sfx"]);
    sandbox.write("cut.sfx", &fs::read(sandbox.path("0.sfx")).unwrap()[..300]);
    for (arguments, cause) in [
        (&["import", "cut.sfx"][..], "cut.sfx: the data ends early"),
        (&["import", "0.sfx", "--engine", "32blit"], "0.sfx: this is for Picotron"),
        (&["render", "0.sfx", "--sound", "song"], "import it instead"),
        (&["render", "bank.json", "--sound", "kik"], "did you mean \"kick\""),
        (&["render", "bank.json", "--sound", "song", "--note", "C4"], "only with an instrument"),
        (&["export", "bank.json", "--format", "cpp"], "it has sfx, wav"),
    ] {
        let error = sandbox.fail(&[arguments, &["-o", "out"]].concat());
        assert!(error.contains(cause) && !sandbox.path("out").exists(), "{error}");
    }
}
