//! Includes, several files, and folders.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::EVENT;
use crate::bank::Engine;
use crate::import::{self, Destination, ImportOptions};

/// `$` stands for the declaration of `ev`.
fn project(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.replace('$', EVENT)).unwrap();
    }
    folder
}

/// The sounds with their first pitches, the songs, and the remarks.
fn import(folder: &Path, names: &[&str]) -> (Vec<String>, String) {
    let paths: Vec<_> = names.iter().map(|name| folder.join(name)).collect();
    let (bank, report) =
        import::files(&paths, Destination::New(None), &ImportOptions::default()).unwrap();
    let crate::bank::Bank::Pr32(bank) = bank else { panic!("another engine") };
    let sounds = bank.sounds.iter().map(|it| format!("{} {}", it.name, it.layers[0].frequency));
    let items = sounds.chain(bank.songs.iter().map(|song| song.name.to_string())).collect();
    (items, report.remarks.iter().map(|remark| format!("{remark}\n")).collect())
}

const PLAYS_HZ: &str = "void f() { $ ev.frequency = HZ; playEvent(ev); }";

#[test]
fn quoted_includes_are_read_from_the_project() {
    let main = format!(
        "#include \"core/Engine.h\"\n#include \"../a.h\"\n#include \"sub\\b.h\"\n{PLAYS_HZ}"
    );
    let folder = project(&[
        ("platformio.ini", ""),
        ("src/scenes/main.cpp", &main),
        (
            "src/a.h",
            "#pragma once\n#include \"sub/b.h\"\nconst int HZ = BASE * 2;\n\nconst AudioEvent lost = make();",
        ),
        ("include/sub/b.h", "#ifndef B_H\n#define B_H\n#include \"a.h\"\n#define BASE 4\n#endif"),
    ]);
    let (items, remarks) = import(folder.path(), &["src/scenes/main.cpp"]);
    assert_eq!(items, ["f 8"]);
    assert!(
        remarks.ends_with("a.h: line 5: `make()` cannot be evaluated, so `lost` is left out\n"),
        "{remarks}"
    );
    assert_eq!(remarks.lines().count(), 1);
}

#[test]
fn an_include_that_cannot_be_read_does_not_stop_the_import() {
    for (include, remark) in [
        (
            "../outside.h",
            "line 1: \"../outside.h\" is not read: it is outside the project's folder",
        ),
        ("binary.h", "\"binary.h\" is not read: this is not a text file"),
        (
            "itself.h",
            "the included files are left out: itself.h: includes are nested more than 16 deep",
        ),
        ("cut.h", "the included files are left out: line 2: `{` is never closed"),
    ] {
        let folder = project(&[
            ("outside.h", "const AudioEvent secret{WaveType::SAW, 1, 1, 1, 1};"),
            ("game/platformio.ini", ""),
            ("game/main.cpp", &format!("#include \"{include}\"\n$")),
            ("game/binary.h", "abc\0"),
            ("game/itself.h", "#include \"itself.h\""),
            ("game/cut.h", "\nstruct A {"),
        ]);
        let (items, remarks) = import(folder.path(), &["game/main.cpp"]);
        assert_eq!(items, ["ev 100"]);
        assert!(remarks.contains(remark), "{remarks}");
    }
}

#[test]
fn a_folder_is_one_program() {
    let song = "#pragma once\nvoid beep(float hz);\nconst MusicNote notes[] = {makeRest(1)};
        const MusicTrack tune{notes, 1, true, WaveType::SAW, 1}; const AudioEvent hit{WaveType::SAW, 9, 1, 1, 1};";
    let folder = project(&[
        (
            "src/a.cpp",
            "#include \"audio.h\"\nstatic const int HZ = 1;\n#define ONLY_A 5\nstatic float own() { return 3; } void a() { beep(HZ); }",
        ),
        ("src/audio.h", song),
        (
            "src/b.cpp",
            "#include \"audio.h\"\nvoid b() { beep(2); }\nvoid c() { beep(HZ); beep(ONLY_A); beep(own()); }",
        ),
        ("src/cut.cpp", "void f() {"),
        ("src/unused.h", "const AudioEvent spare{WaveType::SAW, 7, 1, 1, 1};"),
        (
            "src/z.cpp",
            "static const int UP = 10; void beep(float hz) { $ ev.frequency = hz * UP; playEvent(ev); }",
        ),
        ("lib/engine/library.json", "{}"),
        ("lib/engine/demo.cpp", "$"),
        (".pio/build.cpp", "$"),
    ]);
    let (items, remarks) = import(folder.path(), &[""]);
    assert_eq!(items, ["a 10", "hit 9", "b 20", "spare 7", "tune"]);
    for remark in [
        "b.cpp: line 3: `HZ` cannot",
        "`ONLY_A` cannot",
        "`own()` cannot",
        "cut.cpp: the file is left out: line 1",
    ] {
        assert!(remarks.contains(remark), "{remarks}");
    }
    assert_eq!(
        import(folder.path(), &["src/z.cpp", "src/audio.h", "src/a.cpp"]).0,
        ["a 10", "hit 9", "tune"]
    );
}

#[test]
fn files_of_several_kinds_are_imported_together_or_not_at_all() {
    let bank = r#"{"format": "blipsmith-bank", "version": 1, "engine": "pr32-2", "sample_rate": 22050,
        "sounds": [{"name": "ev", "layers": [{"wave": "saw", "frequency": 5, "duration": 1, "volume": 1}]}]}"#;
    let folder = project(&[("a.cpp", "$"), ("bank.json", bank), ("empty.txt", "")]);
    let (items, remarks) = import(folder.path(), &["bank.json", "a.cpp"]);
    assert_eq!(items, ["ev 100", "ev 2 5"]);
    assert!(remarks.contains("bank.json: line 2: sound \"ev\" is added as \"ev 2\""), "{remarks}");
    let paths = ["a.cpp", "empty.txt"].map(|name| folder.path().join(name));
    let error =
        import::files(&paths, Destination::New(None), &ImportOptions::default()).unwrap_err();
    assert!(format!("{error:#}").ends_with("empty.txt: there is no text to import"));
}

#[test]
fn source_for_32blit_is_refused_by_name() {
    let folder = project(&[(
        "game.cpp",
        "#include \"32blit.hpp\"\nvoid zap() { channels[1].trigger_attack(); }",
    )]);
    for path in [folder.path().to_owned(), folder.path().join("game.cpp")] {
        for engine in [None, Some(Engine::Blit)] {
            let error = import::file(&path, Destination::New(engine)).unwrap_err();
            assert!(
                format!("{error:#}").contains("this is C++ for 32blit, which cannot be imported")
            );
        }
    }
}
