use std::fs;

use super::*;
use crate::testing::pr32_starter;

#[test]
fn a_header_is_exported_again_with_one_key_and_then_on_every_save() {
    let mut desk = Desk::new();
    let header = desk.path("game.h");
    let holds = |text: &str| fs::read_to_string(&header).unwrap().contains(text);
    desk.press(COMMAND, Key::E);
    desk.enter_path("game");
    assert!(holds("987.77f"));
    desk.set("Pitch", "123");
    desk.press(COMMAND, Key::E);
    assert!(holds("123.0f"));

    desk.choose("File", "Export on every save");
    desk.press(COMMAND, Key::S);
    desk.enter_path("bank");
    let mut later = Desk::in_folder(desk.folder.clone());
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
    let mut desk = Desk::new();
    desk.choose("File", "WAV format");
    desk.click("8-bit");
    desk.choose("File", "Export the bank as");
    desk.click_entry("WAV files…");
    desk.enter_path("out");
    assert_eq!(fs::read_dir(desk.path("out")).unwrap().count(), 9);
    assert_eq!(
        hound::WavReader::open(desk.path("out/coin.wav")).unwrap().spec().bits_per_sample,
        8
    );
}

#[test]
fn the_code_pane_follows_edits_and_only_valid_names_reach_the_bank() {
    let mut desk = Desk::new();
    desk.click("Code");
    desk.set("Pitch", "123");
    desk.until(|desk| desk.says("123.0f"));
    desk.click("Names");
    desk.click("Namespace");
    desk.press(COMMAND, Key::A);
    for letters in ["cl", "ass"] {
        desk.harness.event(Event::Text(letters.into()));
        desk.settle();
    }
    desk.key(Key::Enter);
    assert!(desk.says("Namespace must be"));
    assert_eq!(desk.bank().export.namespace, "sfx");
    desk.click("Namespace");
    desk.enter("game::audio");
    desk.until(|desk| desk.says("player.play(game::audio::SfxId::Coin);"));
}

#[test]
fn pasted_code_is_one_step_of_undo_and_what_it_lacks_is_reported() {
    let mut desk = Desk::new();
    desk.paste(
        "AudioEvent zap{WaveType::SAW, 321.0f, 0.2f, 0.5f, 0.5f};
         AudioEvent odd{WaveType::SAW, PITCH, 0.2f, 0.5f, 0.5f};",
    );
    assert!(desk.says("line 2: `PITCH`"));
    desk.click("OK");
    assert_eq!(desk.layer().frequency, 321.0);
    desk.press(COMMAND, Key::Z);
    assert_eq!(*desk.bank(), pr32_starter());
}

#[test]
fn a_paste_that_only_needs_another_name_says_so_without_a_dialog() {
    let mut desk = Desk::new();
    let text = desk.copied(Event::Copy);
    desk.paste(&text);
    assert!(desk.editor().files.dialog.is_none() && desk.says("is added as \"coin 2\""));
}

#[test]
fn a_copied_sound_is_pasted_into_another_engines_bank_with_a_report() {
    let mut desk = Desk::new();
    desk.click("jump");
    let text = desk.copied(Event::Copy);
    desk.choose("Engine", "New 32blit bank");
    desk.paste(&text);
    assert!(desk.says("32blit has no duty sweep"));
    let document = &desk.editor().document;
    assert_eq!(&**document.bank().name(document.selection().item), "jump 2");
}

#[test]
fn a_dropped_source_file_is_imported_and_a_dropped_bank_is_opened() {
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
    let mut desk = Desk::new();
    let files = [
        ("a.json", include_str!("../../../presets/library.json"), 72),
        ("b.cpp", "AudioEvent zap{WaveType::SAW, 1, 1, 1, 1};", 73),
    ];
    for (name, text, sounds) in files {
        let path = desk.path(name);
        fs::write(&path, text).unwrap();
        desk.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
        desk.settle();
        assert_eq!(desk.bank().sounds.len(), sounds);
    }
}

#[test]
fn wav_files_in_passing_tell_of_a_cut_sound_and_leave_the_header_on_every_save() {
    let mut desk = Desk::new();
    desk.press(COMMAND, Key::E);
    desk.enter_path("sfx.h");
    desk.choose("File", "Export on every save");
    desk.choose("File", "Export the bank as");
    desk.click_entry("WAV files");
    desk.enter_path("waves");
    assert!(desk.says("“engine” never ends"));
    let habit = desk.editor().files.habit.as_ref().unwrap();
    assert!(habit.on_save && habit.request.destination == desk.path("sfx.h"));
}
