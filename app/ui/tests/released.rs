//! The editor's own files, as the first release wrote them.

use std::fs;

use serde_json::Value;

use super::*;

const BANK: &str = include_str!("../../../tests/version-1/pr32-2.json");
const PREFERENCES: &str = include_str!("../../../tests/version-1/editor/preferences.json");
const ORIGIN: &str = include_str!("../../../tests/version-1/editor/origin.json");

fn within(folder: &TempDir, json: &str) -> String {
    let quoted = serde_json::to_string(folder.path()).unwrap();
    json.replace("$FOLDER", quoted.trim_matches('"'))
}

/// An editor that finds a bank, its export, preferences, and unsaved work with another master volume.
fn after_a_crash(bank: &str, header: &str) -> TestEditor {
    let folder = tempfile::tempdir().unwrap();
    let mut unsaved: Value = serde_json::from_str(BANK).unwrap();
    unsaved["master_volume"] = 0.125.into();
    fs::create_dir_all(folder.path().join("recovery/editor-1")).unwrap();
    for (name, text) in [
        ("bank.json", bank.to_owned()),
        ("sfx.h", header.to_owned()),
        ("preferences.json", within(&folder, PREFERENCES)),
        ("recovery/editor-1/origin.json", within(&folder, ORIGIN)),
        ("recovery/editor-1/bank.json", unsaved.to_string()),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    TestEditor::in_folder(Rc::new(folder))
}

#[test]
fn version_1_preferences_are_read_whole() {
    let app = after_a_crash(BANK, "");
    let read: Value =
        serde_json::from_str(&serde_json::to_string(&app.editor().prefs).unwrap()).unwrap();
    assert_eq!(read, serde_json::from_str::<Value>(&within(&app.folder, PREFERENCES)).unwrap());
}

#[test]
fn version_1_work_is_restored_and_its_fingerprints_still_match() {
    let mut app = after_a_crash(BANK, "// an export");
    app.click("Restore");
    app.press(COMMAND, Key::S);
    assert!(app.editor().files.dialog.is_none());
    assert!(fs::read_to_string(app.path("bank.json")).unwrap().contains("0.125"));
    assert!(fs::read_to_string(app.path("sfx.h")).unwrap().contains("0.125f"));
}

#[test]
fn version_1_fingerprints_still_notice_a_change() {
    for (bank, header, changed) in [("{}", "// an export", "bank.json"), (BANK, "// mine", "sfx.h")]
    {
        let mut app = after_a_crash(bank, header);
        app.click("Restore");
        app.press(COMMAND, Key::S);
        assert!(app.says(&format!("{changed} has changed on disk")));
    }
}

#[test]
fn the_recovery_dialog_reads_no_file_while_it_is_shown() {
    let mut app = after_a_crash(BANK, "");
    fs::remove_file(app.path("recovery/editor-1/origin.json")).unwrap();
    app.settle();
    assert!(app.says("bank.json were saved"));
}
