use std::fs;

use super::*;
use crate::testing::pr32_starter;

#[test]
fn a_header_is_exported_again_with_one_key_and_then_on_every_save() {
    let mut app = TestEditor::new();
    let header = app.path("game.h");
    let holds = |text: &str| fs::read_to_string(&header).unwrap().contains(text);
    app.press(COMMAND, Key::E);
    app.enter_path("game");
    assert!(holds("987.77f"));
    app.set("Pitch", "123");
    app.press(COMMAND, Key::E);
    assert!(holds("123.0f"));

    app.choose("File", "Export on every save");
    app.press(COMMAND, Key::S);
    app.enter_path("bank");
    let mut later = TestEditor::in_folder(app.folder.clone());
    later.press(COMMAND, Key::O);
    later.enter_path("bank");
    later.set("Pitch", "456");
    later.press(COMMAND, Key::S);
    assert!(holds("456.0f"));

    fs::write(&header, "// by hand").unwrap();
    later.press(COMMAND, Key::E);
    assert!(later.says("game.h has changed on disk") && holds("by hand"));
    later.click("Export over it");
    later.set("Pitch", "789");
    later.press(COMMAND | Modifiers::SHIFT, Key::S);
    later.enter_path("copy");
    assert!(holds("456.0f"), "a copy of the bank leaves the header alone");
}

#[test]
fn a_folder_of_wav_files_has_the_chosen_format() {
    let mut app = TestEditor::new();
    app.choose("File", "WAV format");
    app.click("8-bit");
    app.choose("File", "Export the bank as");
    app.click_entry("WAV files…");
    app.enter_path("out");
    assert_eq!(fs::read_dir(app.path("out")).unwrap().count(), 9);
    assert_eq!(hound::WavReader::open(app.path("out/coin.wav")).unwrap().spec().bits_per_sample, 8);
}

#[test]
fn the_code_pane_follows_edits_and_only_valid_names_reach_the_bank() {
    let mut app = TestEditor::new();
    app.click("Code");
    app.set("Pitch", "123");
    app.until(|app| app.says("123.0f"));
    app.click("Names");
    app.click("Namespace");
    app.press(COMMAND, Key::A);
    for letters in ["cl", "ass"] {
        app.harness.event(Event::Text(letters.into()));
        app.settle();
    }
    app.key(Key::Enter);
    assert!(app.says("Namespace must be"));
    assert_eq!(app.bank().export.namespace, "sfx");
    app.click("Namespace");
    app.enter("game::audio");
    app.until(|app| app.says("::game::audio::SfxBank::play(::game::audio::SfxId::Coin);"));
}

#[test]
fn pasted_code_is_one_step_of_undo_and_what_it_lacks_is_reported() {
    let mut app = TestEditor::new();
    app.paste(
        "AudioEvent zap{WaveType::SAW, 321.0f, 0.2f, 0.5f, 0.5f};
         AudioEvent odd{WaveType::SAW, PITCH, 0.2f, 0.5f, 0.5f};",
    );
    assert!(app.says("line 2: `PITCH`"));
    app.click("OK");
    assert_eq!(app.layer().frequency, 321.0);
    app.press(COMMAND, Key::Z);
    assert_eq!(*app.bank(), pr32_starter());
}

#[test]
fn a_paste_that_only_needs_another_name_says_so_without_a_dialog() {
    let mut app = TestEditor::new();
    let text = app.copied(Event::Copy);
    app.paste(&text);
    assert!(app.editor().files.dialog.is_none() && app.says("is added as \"coin 2\""));
}

#[test]
fn a_copied_sound_is_pasted_into_another_engines_bank_with_a_report() {
    let mut app = TestEditor::new();
    app.click("jump");
    let text = app.copied(Event::Copy);
    app.choose("Engine", "New 32blit bank");
    app.paste(&text);
    assert!(app.says("32blit has no duty sweep"));
    let document = &app.editor().document;
    assert_eq!(&**document.bank().name(document.selection().item), "jump 2");
}

#[test]
fn source_files_and_folders_are_imported_and_a_dropped_bank_is_opened() {
    #[derive(Debug)]
    struct Dropped(PathBuf);
    impl eframe::egui::DroppedFile for Dropped {
        fn path(&self) -> &std::path::Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            fs::read(&self.0).map_err(|error| error.to_string())
        }
    }
    let mut app = TestEditor::new();
    let files = [
        ("a.json", include_str!("../../../presets/library.json"), 72),
        ("b.cpp", "AudioEvent zap{WaveType::SAW, 1, 1, 1, 1};", 73),
    ];
    for (name, text, sounds) in files {
        let path = app.path(name);
        fs::write(&path, text).unwrap();
        app.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
        app.settle();
        assert_eq!(app.bank().sounds.len(), sounds);
    }

    fs::create_dir(app.path("game")).unwrap();
    for (name, text) in [
        ("game/beep.cpp", "void beep(float hz) { playEvent({WaveType::SAW, hz, 1, 1, 1}); }"),
        ("game/doors.cpp", "void opens() { beep(1); } void shuts() { beep(2); }"),
    ] {
        let path = app.path(name);
        fs::write(&path, text).unwrap();
        app.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
    }
    app.settle();
    let together = app.bank().clone();
    assert_eq!(together.sounds.len(), 75);
    app.press(COMMAND, Key::Z);
    app.choose("File", "Import a folder");
    app.enter_path("game");
    assert_eq!(*app.bank(), together);
}

#[test]
fn wav_files_in_passing_tell_of_a_cut_sound_and_leave_the_header_on_every_save() {
    let mut app = TestEditor::new();
    app.press(COMMAND, Key::E);
    app.enter_path("sfx.h");
    app.choose("File", "Export on every save");
    app.choose("File", "Export the bank as");
    app.click_entry("WAV files");
    app.enter_path("waves");
    assert!(app.says("“engine” never ends"));
    let last_export = app.editor().files.last_export.as_ref().unwrap();
    assert!(last_export.on_save && last_export.request.destination == app.path("sfx.h"));
}
