//! Exported 32blit headers, compiled and run against the declarations in `tests/cpp`.

use std::process::Command;

use serde_json::{Value, json};
use synth::blit::{Channel, Mixer, Settings, Stage, Waveforms};

use crate::export_cpp::{compile, compilers};
use crate::export_support::{
    awkward_bank, blit_bank, export, first_play_in_editor, list, quietly, read_json, sandbox_with,
};
use crate::support::{Sandbox, repository};

/// Each sound's samples, from a mixer that is told what the header told its channels.
fn played_by_header(sandbox: &Sandbox, compiler: &str) -> Vec<Vec<i16>> {
    export(sandbox, "cpp", "sfx.h");
    quietly(&mut compile(sandbox, compiler, 0, "blit_game.cpp"));
    let (mut mixer, mut sounds) = (Mixer::new(), Vec::<Vec<i16>>::new());
    for line in
        serde_json::Deserializer::from_slice(&quietly(&mut Command::new(sandbox.path("game"))))
            .into_iter()
    {
        let line: Vec<Value> = line.unwrap();
        let n = |index: usize| line[index].as_i64().unwrap() as u16;
        let first = usize::from(n(1));
        match line[0].as_str().unwrap() {
            "sound" => {
                mixer = Mixer::new();
                mixer.master_volume = n(1);
                sounds.push(Vec::new());
            }
            "attack" => {
                assert_eq!(n(2), 1, "the channel's state must be reset");
                assert!(n(7) > 0 && n(8) > 0 && n(10) > 0, "0 ms divides by zero in the SDK");
                mixer.channels[first] = Channel::new(Settings {
                    waveforms: Waveforms(n(3) as u8),
                    frequency: n(4),
                    volume: n(5),
                    pulse_width: n(6),
                    attack_ms: n(7),
                    decay_ms: n(8),
                    sustain: n(9),
                    release_ms: n(10),
                    filter_enable: n(11) == 1,
                    filter_cutoff_frequency: n(12),
                    wave_buffer: std::array::from_fn(|index| n(13 + index) as i16),
                });
                mixer.channels[first].trigger(Stage::Attack);
            }
            "release" => mixer.channels[first].trigger(Stage::Release),
            "pitch" => mixer.channels[first].settings.frequency = n(2),
            _ => {
                let mut piece = vec![0; first];
                mixer.render(&mut piece);
                sounds.last_mut().unwrap().extend(piece);
            }
        }
    }
    sounds
}

/// Every case with every compiler that is installed.
fn with_each_compiler<T: Clone>(cases: [T; 2]) -> impl Iterator<Item = (&'static str, T)> {
    compilers().flat_map(move |compiler| cases.clone().map(|case| (compiler, case)))
}

#[test]
fn a_header_plays_what_render_writes_in_all_channels_or_too_few() {
    let mut bank = read_json(&repository("presets/32blit.json"));
    bank["master_volume"] = json!(0.8);
    bank["sounds"][0]["layers"][0]["attack"] = json!(0);
    bank["sounds"][0]["layers"][0]["release"] = json!(0);
    for (compiler, channels) in with_each_compiler([[0, 7], [5, 6]]) {
        bank["channels"] = json!(channels);
        let sandbox = sandbox_with(&bank);
        let played = played_by_header(&sandbox, compiler);
        assert_eq!(played.len(), list(&bank["sounds"]).len());
        for (played, sound) in played.iter().zip(list(&bank["sounds"])) {
            let name = sound["name"].as_str().unwrap();
            let rendered =
                sandbox.samples(&["render", "bank.json", "--sound", name, "--length", "3"]);
            assert!(*played == rendered, "{name} in channels {channels:?}");
        }
    }
}

#[test]
fn a_header_has_the_editors_random_values_and_can_stop_and_turn_down_its_sounds() {
    let mut bank = blit_bank();
    bank["sounds"][0]["layers"][0]["pitch_envelope"] = json!([[0, 300], [0.15, 900]]);
    let late = json!({ "delay": 0.05, "waveforms": ["saw"], "frequency": 100, "duration": 1, "volume": 0.5 });
    let hum = json!({ "name": "hum", "layers": [late, late] });
    bank["sounds"] = json!([bank["sounds"][0], hum]);
    bank["sounds"][1]["layers"][0]["delay"] = 0.into();
    (bank["sounds"][0]["random_pitch"], bank["sounds"][0]["random_volume"]) =
        (0.3.into(), 0.5.into());
    bank["version"] = 2.into();
    let sandbox = sandbox_with(&bank);
    for compiler in compilers() {
        let played = played_by_header(&sandbox, compiler).swap_remove(0);
        assert!(played == first_play_in_editor(&bank, played.len()), "{compiler}");
        quietly(&mut compile(&sandbox, compiler, 0, "blit_controls.cpp"));
        quietly(&mut Command::new(sandbox.path("game")));
    }
}

#[test]
fn any_names_and_no_sounds_compile() {
    let (mut bank, named) = (blit_bank(), awkward_bank());
    let layers = bank["sounds"][0]["layers"].clone();
    let awkward = list(&named["sounds"])
        .iter()
        .map(|sound| json!({ "name": sound["name"], "layers": layers }));
    let awkward: Vec<_> = awkward.chain([json!({ "name": "$Table$" })]).collect();
    for (compiler, sounds) in with_each_compiler([awkward, Vec::new()]) {
        bank["sounds"] = json!(sounds);
        assert_eq!(played_by_header(&sandbox_with(&bank), compiler).len(), sounds.len());
    }
}

#[test]
fn a_header_for_32blit_is_named_when_it_is_imported() {
    let sandbox = sandbox_with(&blit_bank());
    export(&sandbox, "cpp", "sfx.h");
    assert!(sandbox.fail(&["import", "sfx.h", "-o", "new.json"]).contains("a header for 32blit"));
}
