use blipsmith_core::bank::{Kind, file};
use blipsmith_core::render;

use super::*;

fn open(path: &std::path::Path) -> anyhow::Result<Bank> {
    file::open(path).map(|bank| bank.pr32().clone())
}

impl Desk {
    pub(super) fn enter_path(&mut self, name: &str) {
        let path = self.path(name);
        self.enter(path.to_str().unwrap());
    }

    fn edit_and_save_as(&mut self, name: &str) {
        self.set("Pitch", "123");
        self.press(COMMAND, Key::S);
        self.enter_path(name);
    }
}

#[test]
fn saving_adds_the_extension_and_the_bank_reopens_from_the_recent_files() {
    let mut desk = Desk::new();
    desk.edit_and_save_as("my sounds é");
    let saved = desk.bank().clone();
    assert_eq!(open(&desk.path("my sounds é.json")).unwrap(), saved);

    let mut later = Desk::in_folder(desk.folder.clone());
    later.choose("File", "Open recent");
    later.click("my sounds é.json");
    assert_eq!(*later.bank(), saved);
}

#[test]
fn an_exported_wav_holds_the_render() {
    let mut desk = Desk::new();
    desk.press(COMMAND | Modifiers::SHIFT, Key::E);
    desk.enter_path("coin");
    let written: Vec<i16> = hound::WavReader::open(desk.path("coin.wav"))
        .unwrap()
        .into_samples()
        .map(Result::unwrap)
        .collect();
    assert_eq!(written, render::samples(&desk.bank().program(Kind::Sound.at(0))));
}

#[test]
fn it_asks_before_discarding_work() {
    let mut desk = Desk::new();
    desk.set("Pitch", "123");
    desk.press(COMMAND, Key::Q);
    desk.click("Cancel");
    assert!(!desk.editor().files.may_quit);
    desk.press(COMMAND, Key::N);
    desk.click("Save");
    desk.enter_path("kept");
    assert_eq!(open(&desk.path("kept.json")).unwrap().sounds[0].layers[0].frequency, 123.0);
    assert_eq!(desk.bank().sounds.len(), 1);
}

#[test]
fn a_damaged_file_and_a_failed_save_leave_the_open_work_untouched() {
    let mut desk = Desk::new();
    std::fs::write(desk.path("bad.json"), "{\n  \"format\": oops").unwrap();
    desk.edit_and_save_as("no folder/bank");
    assert!(desk.says("there is no folder"));
    desk.click("OK");
    desk.press(COMMAND, Key::O);
    desk.click("Discard");
    desk.enter_path("bad");
    assert!(desk.says("bad.json: line 2, column 13"));
    assert_eq!((desk.layer().frequency, desk.editor().document.is_modified()), (123.0, true));
}

#[test]
fn another_file_or_another_programs_change_is_not_replaced_unasked() {
    let mut desk = Desk::new();
    let path = desk.path("bank.json");
    std::fs::write(&path, "theirs").unwrap();
    desk.edit_and_save_as("bank");
    assert_eq!(std::fs::read(&path).unwrap(), b"theirs");
    desk.click("Replace");

    std::fs::write(&path, "theirs again").unwrap();
    desk.press(COMMAND, Key::S);
    assert!(desk.says("has changed on disk"));
    assert_eq!(std::fs::read(&path).unwrap(), b"theirs again");
    desk.click("Save over it");
    assert_eq!(open(&path).unwrap(), *desk.bank());
}

#[test]
fn unsaved_work_is_offered_back_only_once_its_editor_is_gone() {
    let mut first = Desk::new();
    first.edit_and_save_as("bank");
    first.set("Pitch", "456");
    let has_copy = |desk: &Desk| {
        let folders = std::fs::read_dir(desk.path("recovery")).into_iter().flatten().flatten();
        folders
            .filter_map(|folder| open(&folder.path().join("bank.json")).ok())
            .any(|copy| copy == *desk.bank())
    };
    first.until(has_copy);
    assert!(!Desk::in_folder(first.folder.clone()).says("Restore"));

    first.harness.state_mut().files.finish();
    let mut second = Desk::in_folder(first.folder.clone());
    second.click("Restore");
    assert_eq!((second.bank(), second.editor().document.is_modified()), (first.bank(), true));
    second.press(COMMAND, Key::S);
    assert_eq!(open(&first.path("bank.json")).unwrap(), *first.bank());
    second.harness.state_mut().files.finish();
    assert!(!Desk::in_folder(first.folder.clone()).says("Restore"));
}

#[test]
fn saving_from_a_text_field_saves_what_was_typed_in_it() {
    let mut desk = Desk::new();
    desk.edit_and_save_as("bank");
    desk.harness.get_by_role_and_label(Role::Slider, "Pitch").focus();
    desk.settle();
    desk.harness.event(Event::Text("234".into()));
    desk.settle();
    desk.press(COMMAND, Key::S);
    assert_eq!(open(&desk.path("bank.json")).unwrap().sounds[0].layers[0].frequency, 234.0);
}

#[test]
fn a_file_that_changed_meanwhile_is_pointed_out_on_coming_back() {
    let mut desk = Desk::new();
    desk.edit_and_save_as("bank");
    std::fs::write(desk.path("bank.json"), "{}").unwrap();
    desk.harness.event(Event::WindowFocused(true));
    desk.until(|desk| desk.says("Another program has changed bank.json"));
    assert_eq!(desk.layer().frequency, 123.0);
}
