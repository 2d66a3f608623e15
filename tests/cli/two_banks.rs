//! Two exported headers in one program.

use std::process::Command;

use serde_json::{Value, json};

use crate::export_cpp::compilers;
use crate::export_support::{blit_bank, export, full_bank, quietly, sandbox_with};
use crate::support::{Sandbox, repository};

fn add_header(sandbox: &Sandbox, name: &str, mut bank: Value, hz: u32) {
    bank["sounds"][0]["name"] = "beep".into();
    bank["sounds"][0]["layers"][0]["frequency"] = hz.into();
    sandbox.write("bank.json", bank.to_string());
    export(sandbox, "cpp", name);
}

fn assert_prints(sandbox: &Sandbox, sources: &[&str], expected: &str) {
    for compiler in compilers() {
        let mut command = Command::new(compiler);
        command.args(["-std=c++17", "-Wall", "-Wextra", "-DENGINE=20", "-o", "game", "-I"]);
        command.arg(repository("tests/cpp/engine")).arg("-I");
        quietly(command.arg(repository("tests/cpp")).args(sources).current_dir(sandbox.path("")));
        assert_eq!(quietly(&mut Command::new(sandbox.path("game"))), expected.as_bytes());
    }
}

#[test]
fn banks_with_the_same_names_keep_their_sounds_in_separate_source_files() {
    for (bank, pitch) in [
        (full_bank("pr32-2"), "sfx::SfxBank::layerEvent(sfx::SfxId(id), 0).frequency"),
        (blit_bank(), "sfx::sfx_data::sounds[id].layers[0].frequency"),
    ] {
        let sandbox = sandbox_with(&bank);
        for (name, hz) in [("one", 100), ("two", 200)] {
            add_header(&sandbox, &format!("{name}.h"), bank.clone(), hz);
            let twice = format!("#include \"{name}.h\"\n").repeat(2);
            sandbox.write(
                &format!("{name}.cpp"),
                format!("{twice}int {name}(int id) {{ return {pitch}; }}"),
            );
        }
        let main = r#"int one(int), two(int); int main() { printf("%d %d", one(0), two(0)); }"#;
        sandbox.write("main.cpp", format!("#include <stdio.h>\n{main}"));
        assert_prints(&sandbox, &["one.cpp", "two.cpp", "main.cpp"], "100 200");
    }
}

#[test]
fn banks_in_their_own_namespaces_share_a_source_file() {
    let mut bank = full_bank("pr32-2");
    let sandbox = sandbox_with(&bank);
    for (name, hz) in [("one", 100), ("two", 200)] {
        bank["export"] = json!({ "namespace": name });
        add_header(&sandbox, &format!("{name}.h"), bank.clone(), hz);
    }
    let source = r#"#include <stdio.h>
        #include "one.h"
        #include "two.h"
        int main() {
            printf("%g %g", one::SfxBank::layerEvent(one::SfxId::Beep, 0).frequency,
                   two::SfxBank::layerEvent(two::SfxId::Beep, 0).frequency);
        }"#;
    sandbox.write("main.cpp", source);
    assert_prints(&sandbox, &["main.cpp"], "100 200");
}
