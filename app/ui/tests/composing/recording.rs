//! Notes from the keys, and the metronome.

use super::*;

impl TestEditor {
    /// The key is down for `seconds` of sound.
    fn play_key(&mut self, key: Key, seconds: f32) {
        self.hold(key, true);
        self.listen(seconds);
        self.settle();
        self.hold(key, false);
        self.until(|app| !app.editor().transport.is_seeking());
    }
}

#[test]
fn keys_enter_notes_step_by_step_only_while_record_is_on() {
    let mut app = TestEditor::with_new_song();
    app.play_key(Key::A, 0.0);
    app.click("Record notes");
    app.choose("Snap", "1/8");
    [Key::A, Key::D].into_iter().for_each(|key| app.play_key(key, 0.0));
    app.key(Key::ArrowRight);
    [Key::G, Key::H].into_iter().for_each(|key| app.play_key(key, 0.0));
    app.key(Key::Backspace);
    app.play_key(Key::K, 0.0);
    assert_eq!(app.notes(0), [[0, 2, 60], [2, 2, 64], [6, 2, 67], [8, 2, 72]]);
    app.press(COMMAND, Key::Z);
    assert_eq!(app.notes(0).len(), 3);

    app.click("Add a drum kit");
    app.click("Track 4");
    app.hold(Key::A, true);
    app.play_key(Key::D, 0.0);
    assert_eq!(app.notes(3), [[8, 1, 0]; 2], "undo also took the cursor back");
}

#[test]
fn a_phrase_stays_on_its_track_and_a_deleted_track_takes_it_along() {
    for (button, notes) in [("Track 2", 1), ("Delete track", 0)] {
        let mut app = TestEditor::with_new_song();
        app.click("Record notes");
        app.key(Key::Space);
        app.listen(0.1);
        app.settle();
        app.hold(Key::A, true);
        app.click(button);
        app.hold(Key::A, false);
        assert_eq!([app.notes(0).len(), app.notes(1).len()], [notes, 0], "{button}");
    }
}

#[test]
fn keys_are_recorded_in_time_over_the_metronome() {
    let mut app = TestEditor::with_new_song();
    app.click("Record notes");
    app.click("Metronome");
    app.key(Key::Space);
    let [click, rest] = [0.05, 0.33].map(|seconds| app.listen(seconds));
    assert!(click > 0.1 && rest < 0.01, "{click} {rest}");
    // A tick lasts a tenth of a second.
    app.settle();
    app.play_key(Key::A, 0.31);
    app.listen(0.13);
    app.settle();
    app.play_key(Key::G, 0.02);
    assert_eq!(app.notes(0), [[4, 3, 60], [8, 1, 67]]);
}
