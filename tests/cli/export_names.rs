//! The names that games depend on: they survive edits, clashes and the move from the Tool Suite.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::export_cpp::compilers;
use crate::export_support::{blit_bank, export, full_bank, quietly, read_json, sandbox_with};
use crate::support::{Sandbox, repository};

/// The enumerators of the bank's exported id type.
fn ids(sandbox: &Sandbox) -> Vec<String> {
    export(sandbox, "cpp", "bank.h");
    let header = fs::read_to_string(sandbox.path("bank.h")).unwrap();
    let lines = header.lines().skip_while(|line| !line.starts_with("enum class")).skip(1);
    lines.map_while(|line| Some(line.trim().strip_suffix(',')?.to_owned())).collect()
}

fn with_sounds(mut bank: Value, names: &[&str]) -> Sandbox {
    let layers = bank["sounds"][0]["layers"].clone();
    bank["sounds"] = names.iter().map(|name| json!({ "name": name, "layers": layers })).collect();
    sandbox_with(&bank)
}

#[test]
fn a_new_sound_never_takes_the_id_of_an_old_one() {
    for bank in [full_bank("pr32-2"), blit_bank()] {
        let sandbox = with_sounds(bank, &["coin"]);
        sandbox.succeed(&["generate", "coin", "--name", "Coin", "-o", "bank.json"]);
        assert_eq!(ids(&sandbox), ["Coin", "Coin_527952"]);
        assert_eq!(read_json(&sandbox.path("bank.json"))["version"], 2);
        export(&sandbox, "wav", "sounds");
        assert!(sandbox.path("sounds/coin.wav").exists());
    }
}

#[test]
fn kept_ids_survive_an_import_into_a_new_bank() {
    let sandbox = with_sounds(full_bank("pr32-2"), &["coin"]);
    sandbox.succeed(&["generate", "coin", "--name", "Coin", "-o", "bank.json"]);
    let before = ids(&sandbox);
    for (source, new) in [("bank.h", "one.json"), ("bank.json", "two.json")] {
        sandbox.succeed(&["import", source, "-o", new]);
        assert_eq!(ids(&sandbox_with(&read_json(&sandbox.path(new)))), before, "{source}");
    }
}

#[test]
fn a_bank_that_already_has_a_clash_keeps_its_ids_and_gets_a_warning() {
    let sandbox = with_sounds(full_bank("pr32-2"), &["coin", "Coin"]);
    assert_eq!(ids(&sandbox), ["Coin_D24D06", "Coin_527952"]);
    let check = sandbox.succeed(&["check", "bank.json"]);
    let said = check.stdout + &check.stderr;
    assert!(said.contains("spelled like \"Coin\", so it is exported as `Coin_D24D06`"), "{said}");
}

#[test]
fn a_suffix_that_is_not_a_hash_is_refused() {
    let mut bank = full_bank("pr32-2");
    bank["kept_names"] = json!([{ "in": "cpp_sounds", "name": "coin", "suffix": "}; int x" }]);
    assert!(sandbox_with(&bank).fail(&["check", "bank.json"]).contains("a suffix must be"));
}

#[test]
fn an_export_takes_the_place_of_a_tool_suite_header() {
    let mut project = read_json(&repository("tests/import/project.pr32sfx.json"));
    project["project"]["exportNamespace"] = "cavern::audio".into();
    project["project"]["sfxIdInclude"] = "audio/Ids.h".into();
    let header = fs::read_to_string(repository("tests/import/tool_suite_bank.h")).unwrap();
    for (source, id_type) in [(project.to_string(), "SfxId"), (header, "Effect")] {
        let sandbox = Sandbox::new();
        sandbox.write("old", source);
        sandbox.succeed(&["import", "old", "-o", "bank.json"]);
        export(&sandbox, "cpp", "bank.h");
        fs::create_dir(sandbox.path("audio")).unwrap();
        sandbox.write(
            "audio/Ids.h",
            format!("namespace cavern::audio {{ enum class {id_type} {{ Other, RockFalls }}; }}"),
        );
        let game = format!(
            "#include \"bank.h\"
            using namespace cavern::audio;
            constexpr auto event = CavernSounds::eventFor({id_type}::RockFalls);
            static_assert(event.frequency == 900.0f && event.preset == &tones::INSTR_SFX_GRIT);"
        );
        sandbox.write("game.cpp", game);
        for compiler in compilers() {
            let mut command = Command::new(compiler);
            command.args(["-std=c++17", "-fsyntax-only", "-DENGINE=20", "game.cpp", "-I"]);
            quietly(command.arg(repository("tests/cpp")).current_dir(sandbox.path("")));
        }
    }
}

#[test]
fn a_guessed_id_header_gets_a_remark_and_ids_in_the_file_need_none() {
    let header = fs::read_to_string(repository("tests/import/tool_suite_bank.h")).unwrap();
    let with_ids = format!("namespace cavern {{ enum class Effect {{ RockFalls }}; }}\n{header}");
    for (source, id_header) in [(header, json!("audio/Ids.h")), (with_ids, Value::Null)] {
        let sandbox = Sandbox::new();
        sandbox.write("old.h", source);
        let said = sandbox.succeed(&["import", "old.h", "-o", "bank.json"]).stdout;
        assert_eq!(read_json(&sandbox.path("bank.json"))["export"]["id_header"], id_header);
        assert_eq!(said.contains("`id_header`"), id_header.is_string(), "{said}");
    }
}
