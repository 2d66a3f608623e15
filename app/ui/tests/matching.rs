use blipsmith_core::bank::Kind;
use blipsmith_core::export::wav;
use synth::pr32::Wave;

use super::*;
use crate::testing::{bank_with, pr32_starter};

impl TestEditor {
    /// Imports a WAV file called `beeps`, which has a short beep at each `[seconds, hertz]`.
    fn import_beeps(&mut self, beeps: &[[f32; 2]]) {
        let beep =
            |&[delay, hz]: &[f32; 2]| Layer { delay, ..Layer::new(Wave::Saw, hz, 0.06, 0.5) };
        let program = bank_with("pr32-2", beeps.iter().map(beep)).program(Kind::Sound.at(0));
        wav::write_program(&self.path("beeps.wav"), &program).unwrap();
        self.press(COMMAND, Key::I);
        self.enter_path("beeps.wav");
    }
}

#[test]
fn a_short_file_is_matched_at_once_and_stays_as_a_guide_through_edits_and_a_rename() {
    let mut app = TestEditor::new();
    app.import_beeps(&[[0.3, 500.0]]);
    app.until(|app| app.says("A very close match"));
    assert!(&*app.bank().sounds[9].name == "beeps" && (app.layer().frequency - 500.0).abs() < 10.0);

    app.set("Volume", "0");
    app.until(|app| app.says("A poor match"));
    app.key(Key::F2);
    app.enter("beep");
    let mut heard = || {
        app.listen(0.5);
        app.press(Modifiers::SHIFT, Key::R);
        app.listen(0.05) > 0.05
    };
    assert_eq!([heard(), heard(), heard()], [true, false, true]);

    app.click("Match 1");
    app.until(|app| app.says("A very close match"));
    app.click("Forget the original");
    assert!(!app.says("A very close match"));
    (0..4).for_each(|_| app.press(COMMAND, Key::Z));
    assert_eq!(*app.bank(), pr32_starter());
}

#[test]
fn in_a_long_file_a_stretch_is_dragged_and_a_search_can_be_cancelled() {
    let mut app = TestEditor::new();
    app.import_beeps(&[[0.0, 300.0], [2.5, 400.0], [8.0, 900.0]]);
    assert!(app.editor().panels.matcher.work.is_none());
    ["Match this stretch", "Cancel"].into_iter().for_each(|button| app.click(button));
    assert!(app.editor().panels.matcher.work.is_none() && !app.editor().document.is_modified());

    let view = app.find("Whole recording").rect();
    app.drag_from(view.center(), vec2(view.width() / 2.0, 0.0));
    app.click("Match this stretch");
    app.until(|app| app.bank().sounds.len() == 10);
    assert!((app.layer().frequency - 900.0).abs() < 15.0);
}

#[test]
fn a_pasted_call_is_matched_and_has_its_guide() {
    let mut app = TestEditor::new();
    app.paste("zzfx(...[,0,700,,.02,.03]); // tick");
    app.until(|app| app.says("close match"));
    assert!(&*app.bank().sounds[9].name == "tick" && app.listen(0.05) > 0.05);
}

#[test]
fn a_search_survives_a_paste_and_follows_a_change_of_target() {
    let mut app = TestEditor::new();
    app.import_beeps(&[[0.0, 500.0]]);
    app.paste("zzfx(...[,0,700,,.1,.1]); // tick");
    app.until(|app| app.bank().sounds.len() == 11);

    app.press(COMMAND, Key::Z);
    app.import_beeps(&[[0.0, 500.0]]);
    app.choose("Engine", "PixelRoot32 4-ch");
    app.until(|app| app.bank().sounds.len() == 11);
    assert_ne!(app.layer().wave, Wave::Saw);
}
