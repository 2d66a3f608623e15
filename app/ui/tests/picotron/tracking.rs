//! The tracker and the song.

use blipsmith_core::bank::picotron::words;
use synth::picotron::Pattern;

use super::*;
use crate::ui::action::Action;

/// The factory bank's first free track.
const NEW: usize = 12;

/// Typing into a new track, from its top left.
fn with_new_track() -> TestEditor {
    let mut app = TestEditor::with_picotron();
    app.click("Tracks");
    app.click("Add track");
    app.click_at(app.find("Tracker").rect().min + vec2(40.0, 8.0), PointerButton::Primary, 1);
    app
}

/// As a keyboard sends them: the key, then its text.
fn type_text(app: &mut TestEditor, text: &str) {
    for letter in text.chars().map(String::from) {
        Key::from_name(&letter).into_iter().for_each(|key| app.harness.key_press(key));
        app.harness.event(Event::Text(letter));
    }
    app.settle();
}

fn keys(app: &mut TestEditor, keys: &[Key]) {
    keys.iter().for_each(|&key| app.key(key));
}

fn rows(app: &TestEditor, track: usize, count: usize) -> Vec<String> {
    (0..count)
        .map(|index| words::cells(app.picotron().tracks[track].row(index)).join(" "))
        .collect()
}

fn is_shown(app: &TestEditor, tile: &str) -> bool {
    app.find(tile).accesskit_node().toggled() == Some(true.into())
}

#[test]
fn notes_digits_and_effects_are_typed_and_each_is_a_step_of_undo() {
    let mut app = with_new_track();
    app.choose("Typing instrument", "fm bell");
    app.find("Tracker").focus();
    type_text(&mut app, "a-zwx");
    keys(&mut app, &[Key::Home, Key::ArrowRight]);
    type_text(&mut app, "0b");
    keys(&mut app, &[Key::ArrowRight, Key::ArrowRight]);
    type_text(&mut app, "ff");
    keys(&mut app, &[Key::ArrowRight, Key::ArrowRight]);
    type_text(&mut app, "k647");
    assert_eq!(rows(&app, NEW, 3), ["C-4 0b 30 ...", "... .. fe ...", "C#3 04 30 a47"]);
    app.press(COMMAND, Key::Z);
    assert_eq!(rows(&app, NEW, 3)[2], "C#3 04 30 a40");
}

#[test]
fn the_piano_and_the_grid_put_the_same_note_on_a_key_in_both_layouts() {
    let mut app = with_new_track();
    for (row, name) in ["D#4", "E-4"].into_iter().enumerate() {
        app.find("Tracker").focus();
        type_text(&mut app, "e");
        assert_eq!(rows(&app, NEW, 2)[row][..3], *name);
        app.click("Instruments");
        app.hold(Key::E, true);
        assert!(app.editor().keys.is_down(63 + row as u8));
        app.hold(Key::E, false);
        app.click("Tracks");
        app.harness.state_mut().commands.push(Action::TrackerKeys.into());
        app.settle();
    }
}

#[test]
fn a_new_track_is_typed_with_the_instrument_that_was_just_made() {
    let mut app = TestEditor::with_picotron();
    app.click("Add instrument");
    app.click("Tracks");
    app.click("Add track");
    app.find("Tracker").focus();
    type_text(&mut app, "a");
    assert_eq!(rows(&app, NEW, 1), ["C-4 0f 30 ..."]);
}

#[test]
fn rows_are_inserted_removed_transposed_and_pasted() {
    let mut app = with_new_track();
    let notes =
        |app: &TestEditor| rows(app, NEW, 4).iter().map(|row| &row[..4]).collect::<String>();
    type_text(&mut app, "asd");
    keys(&mut app, &[Key::Home, Key::Insert]);
    assert_eq!(notes(&app), "... C-4 D-4 E-4 ");
    keys(&mut app, &[Key::ArrowDown, Key::ArrowDown, Key::Backspace]);
    app.press(Modifiers::SHIFT, Key::ArrowDown);
    type_text(&mut app, "]");
    assert_eq!(notes(&app), "... D#4 F-4 ... ");
    app.key(Key::Delete);
    app.harness.event(Event::Paste("A-2 01 40 v42\n... .. .. ...\nB-2 .. .. ...\n".into()));
    app.settle();
    assert_eq!(notes(&app), "... A-2 ... B-2 ");
}

#[test]
fn a_track_is_made_to_loop() {
    let mut app = with_new_track();
    app.click("Loop");
    app.click("Rows");
    app.enter("8");
    assert_eq!(app.picotron().tracks[NEW].looped(), Some(0..8));
}

#[test]
fn a_channel_is_given_a_track_and_typed_into_from_its_pattern() {
    let mut app = TestEditor::with_picotron();
    app.click("Patterns");
    app.click("Channel 3");
    app.click("Stop after");
    app.find("Tracker").focus();
    app.settle();
    (0..2).for_each(|_| app.press(Modifiers::SHIFT, Key::ArrowRight));
    app.harness.key_down(Key::D);
    app.settle();
    assert!(app.listen(0.1) > 0.02, "the note is heard as it is typed");
    let pattern = app.picotron().patterns[0];
    assert_eq!((pattern.track(2), pattern.flow.0), (Some(NEW), Pattern::STOP));
    assert_eq!(rows(&app, NEW, 1), ["E-4 00 30 ..."]);
}

#[test]
fn the_song_is_followed_from_the_cursors_row_into_the_next_pattern() {
    let mut app = TestEditor::with_picotron();

    app.click("Patterns");
    app.find("Tracker").focus();
    app.settle();
    keys(&mut app, &[Key::End, Key::Enter]);
    app.listen(0.01);
    app.until(|app| app.editor().transport.outputs.live.is_playing());
    app.listen(0.05);
    assert_eq!(
        app.editor().transport.outputs.live.meters().tracker_position.channels[0]
            .map(|place| place.row),
        Some(31)
    );
    assert!(is_shown(&app, "Go to pattern 0"));

    app.listen(0.3);
    assert!(is_shown(&app, "Go to pattern 1"));
    app.click("Follow");
    assert!(is_shown(&app, "Go to pattern 0"));

    app.click("Follow");
    app.find("Tracker").focus();
    app.settle();
    app.key(Key::Escape);
    app.listen_to_the_end();
    assert_eq!(app.editor().document.selected(), Some(Kind::Song.at(1)));
    assert!(app.find("Tracker").is_focused());
}

#[test]
fn typing_during_playback_changes_what_is_in_sight() {
    let mut app = TestEditor::with_picotron();
    app.click("Patterns");
    let (track, before) = (app.picotron().patterns[0].track(0).unwrap(), app.picotron().clone());
    app.harness
        .state_mut()
        .document
        .edit("Differ", |bank| bank.picotron_mut().patterns[1].set_track(0, Some(0)));
    app.find("Tracker").focus();
    app.key(Key::Space);
    app.listen(6.0);
    app.settle();
    type_text(&mut app, ";");
    assert_eq!(rows(&app, track, 26)[25][..3], *"E-5");
    app.until(|app| !app.editor().transport.is_seeking());

    app.click("Speed");
    app.listen(2.0);
    app.enter("9");
    assert_eq!(
        [track, 0].map(|track| app.picotron().tracks[track].speed),
        [9, before.tracks[0].speed]
    );
}

#[test]
fn a_duplicated_pattern_takes_its_own_copy_of_a_track_which_the_menu_edits() {
    let mut app = TestEditor::with_picotron();
    app.click("Patterns");
    app.click("Duplicate pattern");
    let shared = app.picotron().patterns[0].track(0).unwrap();
    app.click("Make own copy");
    let before = rows(&app, shared, 2);
    assert_eq!(rows(&app, NEW, 2), before);
    app.choose("Track", "Insert a row");
    assert_eq!(rows(&app, NEW, 2), ["... .. .. ...", &before[0]]);
    assert_eq!(rows(&app, shared, 2), before);
}

#[test]
fn a_song_that_ends_by_itself_leaves_its_first_pattern_selected() {
    let mut app = TestEditor::with_picotron();
    app.harness.state_mut().document.edit("Shorten", |bank| {
        let bank = bank.picotron_mut();
        (bank.patterns[0].length, bank.patterns[1].length) = ([4, 0], [4, 0]);
        bank.patterns[1].flow.set(Pattern::STOP, true);
    });
    app.click("Patterns");

    app.key(Key::Space);
    let reaches_second = (0..100).any(|_| {
        app.listen(0.05);
        is_shown(&app, "Go to pattern 1")
    });
    assert!(reaches_second, "the view never followed the song");
    app.listen_to_the_end();
    assert_eq!(app.editor().document.selected(), Some(Kind::Song.at(0)));
    assert!(is_shown(&app, "Go to pattern 0"));
}
