//! `import`.

use std::fs;

use serde_json::{Value, json};

use crate::export_support::{
    awkward_bank, blit_bank, export, full_bank, list, read_json, sandbox_with,
};
use crate::support::{Sandbox, repository};

fn fixture(name: &str) -> String {
    fs::read_to_string(repository("tests/import").join(name)).unwrap()
}

/// The bank that `contents` make, and what the command said.
fn import(contents: impl AsRef<[u8]>) -> (Value, String) {
    let sandbox = Sandbox::new();
    sandbox.write("in", contents);
    let said = sandbox.succeed(&["import", "in", "-o", "new.json"]).stdout;
    (read_json(&sandbox.path("new.json")), said)
}

#[test]
fn a_games_source_gives_its_sounds_and_names_what_is_left() {
    let (bank, said) = import(fixture("game.cpp"));
    let sounds = json!([
        { "name": "BOUNCE", "layers": [
            { "wave": "triangle", "frequency": 330, "duration": 0.05, "volume": 0.5, "instrument": "kBell" }
        ] },
        { "name": "Fanfare", "layers": [
            { "wave": "pulse", "frequency": 500, "duration": 0.25, "volume": 0.5, "duty": 0.25 },
            { "wave": "pulse", "frequency": 750, "duration": 0.25, "volume": 0.5, "duty": 0.25, "instrument": "PULSE_BASS" }
        ] }
    ]);
    assert_eq!(bank["sounds"], sounds);
    let bell = json!({
        "base_volume": 0.4, "default_octave": 5, "attack": 0.001, "decay": 0.25, "sustain": 0.125, "release": 0.0625
    });
    assert_eq!(bank["instruments"]["kBell"], bell);
    assert_eq!(bank["instruments"]["PULSE_BASS"]["sustain"], 0.55);
    assert!(said.contains("in: line 27: `LASER_HZ` cannot be evaluated"), "{said}");
    assert!(said.ends_with("new.json: added 2 sounds, 2 instruments; 2 remarks\n"), "{said}");
}

#[test]
fn the_engine_decides_what_a_built_in_preset_is() {
    let sandbox = Sandbox::new();
    sandbox.write("in", fixture("game.cpp"));
    sandbox.succeed(&["import", "in", "-o", "new.json", "--engine", "pr32-1.5"]);
    assert_eq!(read_json(&sandbox.path("new.json"))["instruments"]["PULSE_BASS"]["sustain"], 0.35);
    assert!(
        sandbox
            .fail(&["import", "in", "-o", "new.json", "--engine", "pr32-2"])
            .contains("a new bank")
    );
}

#[test]
fn a_tool_suite_project_keeps_its_names_with_or_without_its_wrapper() {
    let text = fixture("project.pr32sfx.json");
    let (bank, said) = import(&text);
    let layers = json!([
        { "wave": "noise", "frequency": 900, "duration": 0.08, "volume": 0.5, "noise_period": 12, "instrument": "Grit" },
        { "delay": 0.125, "wave": "pulse", "frequency": 220, "duration": 0.25, "volume": 0.5,
          "sweep_curve": "exponential", "pitch_envelope": [[0, 220], [0.25, 55]] }
    ]);
    assert_eq!(bank["sounds"], json!([{ "name": "Rock", "cooldown_ms": 250, "layers": layers }]));
    let grit = json!({
        "attack": 0.003, "decay": 0.25, "sustain": 0.5, "release": 0.0625,
        "lfo_target": "volume", "lfo_frequency": 8, "lfo_depth": 0.25, "noise_short": true
    });
    assert_eq!(bank["instruments"], json!({ "Grit": grit }));
    assert!(said.contains("line 23: `pan` is left out"), "{said}");
    assert!(
        said.contains(
            "line 27: a layer of \"Rock\" is left out: its preset \"ENV_LOST\" is missing"
        ),
        "{said}"
    );
    assert_eq!(
        import(serde_json::from_str::<Value>(&text).unwrap()["project"].to_string()).0,
        bank
    );

    let sandbox = sandbox_with(&bank);
    export(&sandbox, "cpp", "bank.h");
    let header = fs::read_to_string(sandbox.path("bank.h")).unwrap();
    for kept in
        ["namespace cavern {", "struct CavernSounds {", "namespace tones {", "    RockFalls,\n"]
    {
        assert!(header.contains(kept), "{kept}");
    }
}

#[test]
fn an_exported_header_comes_back_unchanged() {
    let mut named = full_bank("pr32-2");
    named["export"] =
        json!({ "namespace": "a::b", "bank_type": "Noises", "ids": { "coin": "COIN" } });
    (named["sounds"][1]["random_pitch"], named["sounds"][1]["random_volume"]) =
        (0.1.into(), 0.3.into());
    (named["chip"], named["sample_rate"]) = ("esp32-c3".into(), 11_025.into());
    // An empty track would come back as the rest that stands in for it.
    named["songs"][0]["tracks"][1] = named["songs"][1]["tracks"][0].clone();
    for bank in [named, awkward_bank()] {
        let sandbox = sandbox_with(&bank);
        export(&sandbox, "cpp", "bank.h");
        let (back, said) = import(fs::read(sandbox.path("bank.h")).unwrap());
        assert_eq!(back, import(bank.to_string()).0, "{said}");
        assert_eq!(list(&back["sounds"]).len(), list(&bank["sounds"]).len());
        assert!(!said.contains("remark"), "{said}");
    }
}

#[test]
fn an_existing_bank_loses_nothing() {
    let bank = full_bank("pr32-1.5");
    let sandbox = sandbox_with(&bank);
    let mut other = full_bank("pr32-2");
    (other["instruments"]["everything"]["decay"], other["bitcrush"]) = (0.5.into(), 3.into());
    sandbox.write("other.json", other.to_string());
    let said = sandbox.succeed(&["import", "other.json", "-o", "bank.json"]).stdout;

    let (before, after) = (import(bank.to_string()).0, read_json(&sandbox.path("bank.json")));
    assert_eq!(list(&after["sounds"])[..6], list(&before["sounds"])[..]);
    assert_eq!(list(&after["songs"])[..2], list(&before["songs"])[..]);
    assert_eq!(after["instruments"]["everything"], before["instruments"]["everything"]);
    assert_eq!((&after["engine"], &after["bitcrush"]), (&bank["engine"], &bank["bitcrush"]));
    assert_eq!(after["sounds"][6]["name"], "coin 2");
    assert_eq!(after["sounds"][6]["layers"][1]["instrument"], "everything 2");
    assert_eq!(after["songs"][2]["tracks"][0]["notes"][0]["instrument"], "everything 2");
    assert_eq!(after["sounds"][8]["layers"][0]["instrument"], "kick");
    for remark in
        ["bitcrush was 3 and is 12", "only 2.x plays", "added 6 sounds, 1 instrument, 2 songs"]
    {
        assert!(said.contains(remark), "{said}");
    }
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    for text in ["game.cpp", "project.pr32sfx.json"].map(fixture) {
        let (clean, windows) = (import(&text), format!("\u{feff}{}", text.replace('\n', "\r\n")));
        assert_eq!(import(&windows), clean);
        assert_eq!(
            import(windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
            clean
        );
        assert_eq!(import(text.chars().map(|latin| latin as u8).collect::<Vec<_>>()), clean);
        assert_eq!(import(format!("```text\n{text}```\n")).0, clean.0);
    }
}

#[test]
fn bad_input_is_named_and_the_bank_stays_as_it_was() {
    let sandbox = sandbox_with(&full_bank("pr32-2"));
    let before = fs::read(sandbox.path("bank.json")).unwrap();
    for (contents, cause) in [
        ("", "there is no text"),
        ("RIFF....WAVE", "cut off"),
        ("Dear diary, it's Tuesday.", "found no sound or instrument"),
        ("{\"name\": \"x\"}", "not a Blipsmith bank, a Tool Suite project or"),
        ("{\"effects\": [], \"version\": 3}", "version is 3"),
        (&fixture("project.pr32sfx.json")[..700], "cut off"),
        (&fixture("game.cpp")[..500], "line 13: `{` is never closed"),
        (&"(".repeat(100_000), "nested more than 64 deep"),
        ("AudioEvent e{WaveType::SAW, hz, 1, 1, 1};", "line 1: `hz` cannot be evaluated"),
    ] {
        sandbox.write("in.txt", contents);
        for output in ["bank.json", "new.json"] {
            let error = sandbox.fail(&["import", "in.txt", "-o", output]);
            assert!(error.contains("in.txt") && error.contains(cause), "{error}");
        }
    }
    assert_eq!(fs::read(sandbox.path("bank.json")).unwrap(), before);
    assert!(!sandbox.path("new.json").exists());

    sandbox.write("in.txt", fixture("game.cpp"));
    sandbox.write("notes.txt", "not a bank");
    assert!(
        sandbox.fail(&["import", "in.txt", "-o", "notes.txt"]).contains("not a Blipsmith bank")
    );
    assert_eq!(fs::read(sandbox.path("notes.txt")).unwrap(), b"not a bank");
}

#[test]
fn a_32blit_bank_takes_sounds_of_its_own_engine_unchanged() {
    let (bank, sandbox) = (blit_bank(), sandbox_with(&full_bank("pr32-2")));
    sandbox.write("in", bank.to_string());
    sandbox.succeed(&["import", "in", "-o", "blit.json"]);
    sandbox.succeed(&["import", "in", "-o", "blit.json"]);
    let sounds = &read_json(&sandbox.path("blit.json"))["sounds"];
    assert_eq!([&sounds[0]["name"], &sounds[1]["name"]], ["beep", "beep 2"]);
    assert_eq!(sounds[1]["layers"][0]["frequency"], 440);
}

#[test]
fn a_sound_goes_between_engines_as_loud_and_as_high_with_a_report() {
    let sandbox = sandbox_with(&read_json(&repository("presets/starter.json")));
    let said =
        sandbox.succeed(&["import", "bank.json", "-o", "blit.json", "--engine", "32blit"]).stdout;
    assert!(
        said.contains(r#""jump": 32blit has no duty sweep"#) && said.contains("added 9 sounds"),
        "{said}"
    );
    assert!(said.contains(r#""engine": The loop could not be converted"#), "{said}");
    sandbox.succeed(&["import", "blit.json", "-o", "back.json", "--engine", "pr32-2"]);

    let measured = ["bank.json", "blit.json", "back.json"].map(|bank| {
        let coin = sandbox.samples(&["render", bank, "--sound", "coin"]);
        let cycles = coin[200..1_400].windows(2).filter(|pair| pair[0] < 0 && pair[1] >= 0).count();
        (cycles, coin[200..1_400].iter().map(|&sample| f32::from(sample).abs()).sum::<f32>())
    });
    for (cycles, level) in measured {
        assert!(
            cycles.abs_diff(54) <= 1 && (level / measured[0].1 - 1.0).abs() < 0.15,
            "{measured:?}"
        );
    }
}

#[test]
fn the_parts_of_a_midi_file_are_listed_chosen_and_previewed() {
    let (sandbox, file) = (Sandbox::new(), repository("tests/import/melody-under-pads.mid"));
    let import = |more: &[&str]| {
        sandbox.succeed(&[&["import", file.to_str().unwrap()], more].concat()).stdout
    };
    assert!(import(&["--list"]).starts_with("1 Melody (8 notes, C5 to C6): track 1\n"));
    assert!(
        import(&["--list", "--track", "2=strings"]).contains("Pad (1 note, E4 to E4): left out")
    );
    assert!(
        import(&["--track", "1=Pad", "--preview", "a.wav"]).contains("\"Strings\" is left out")
    );
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
    assert!(hound::WavReader::open(sandbox.path("a.wav")).unwrap().duration() > 40_000);
}

#[test]
fn a_bank_in_a_legacy_encoding_keeps_its_names_and_the_guess_is_told() {
    let sandbox = Sandbox::new();
    for (file, name, encoding) in [
        ("cp1251", "взрыв", "windows-1251"),
        ("gbk", "爆炸声音", "GBK"),
        ("cp932", "爆発ソ表", "Shift_JIS"),
    ] {
        let file = repository(&format!("tests/import/name-{file}.json"));
        let file = file.to_str().unwrap();
        let rendered = sandbox.succeed(&["render", file, "--sound", name, "-o", "a.wav"]);
        assert!(rendered.stderr.contains(&format!("read as {encoding}, which is a guess")));
        assert!(sandbox.succeed(&["import", file, "-o", "bank.json"]).stdout.contains(encoding));
    }
}

#[test]
fn several_files_are_one_program_and_each_remark_names_its_file() {
    let sandbox = Sandbox::new();
    sandbox.write("beep.cpp", "void beep(float hz) { playEvent({WaveType::SAW, hz, 1, 1, 1}); }");
    sandbox.write("doors.cpp", "void opens() { beep(610); }\nvoid shuts() { beep(rand()); }");
    let said = sandbox.succeed(&["import", "beep.cpp", "doors.cpp", "-o", "new.json"]).stdout;
    assert_eq!(
        said,
        "doors.cpp: line 2: `rand()` cannot be evaluated, so the event of \"shuts\" that line 2 plays is left out\n\
         new.json: added 1 sound; 1 remark\n"
    );
}
