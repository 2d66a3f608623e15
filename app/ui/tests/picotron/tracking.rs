//! The tracker and the song.

use blipsmith_core::bank::picotron::words;
use synth::picotron::Pattern;

use super::*;

/// The factory bank's first free track.
const NEW: usize = 12;

/// Typing into a new track, from its top left.
fn with_new_track() -> Desk {
    let mut desk = Desk::with_picotron();
    desk.click("Tracks");
    desk.click("Add track");
    desk.click_at(desk.find("Tracker").rect().min + vec2(40.0, 8.0), PointerButton::Primary, 1);
    desk
}

/// As a keyboard sends them: the key, then its text.
fn type_text(desk: &mut Desk, text: &str) {
    for letter in text.chars().map(String::from) {
        Key::from_name(&letter).into_iter().for_each(|key| desk.harness.key_press(key));
        desk.harness.event(Event::Text(letter));
    }
    desk.settle();
}

fn keys(desk: &mut Desk, keys: &[Key]) {
    keys.iter().for_each(|&key| desk.key(key));
}

fn rows(desk: &Desk, track: usize, count: usize) -> Vec<String> {
    (0..count)
        .map(|index| words::cells(desk.picotron().tracks[track].row(index)).join(" "))
        .collect()
}

#[test]
fn notes_digits_and_effects_are_typed_and_each_is_a_step_of_undo() {
    let mut desk = with_new_track();
    desk.choose("Typing instrument", "fm bell");
    desk.find("Tracker").focus();
    type_text(&mut desk, "q-s");
    keys(&mut desk, &[Key::Home, Key::ArrowRight]);
    type_text(&mut desk, "0b");
    keys(&mut desk, &[Key::ArrowRight, Key::ArrowRight]);
    type_text(&mut desk, "ff");
    keys(&mut desk, &[Key::ArrowRight, Key::ArrowRight]);
    type_text(&mut desk, "k647");
    assert_eq!(rows(&desk, NEW, 3), ["C-4 0b 30 ...", "... .. fe ...", "C#3 04 30 a47"]);
    desk.press(COMMAND, Key::Z);
    assert_eq!(rows(&desk, NEW, 3)[2], "C#3 04 30 a40");
}

#[test]
fn rows_are_inserted_removed_transposed_and_pasted() {
    let mut desk = with_new_track();
    let notes = |desk: &Desk| rows(desk, NEW, 4).iter().map(|row| &row[..4]).collect::<String>();
    type_text(&mut desk, "qwe");
    keys(&mut desk, &[Key::Home, Key::Insert]);
    assert_eq!(notes(&desk), "... C-4 D-4 E-4 ");
    keys(&mut desk, &[Key::ArrowDown, Key::ArrowDown, Key::Backspace]);
    desk.press(Modifiers::SHIFT, Key::ArrowDown);
    type_text(&mut desk, "]");
    assert_eq!(notes(&desk), "... D#4 F-4 ... ");
    desk.key(Key::Delete);
    desk.harness.event(Event::Paste("A-2 01 40 v42\n... .. .. ...\nB-2 .. .. ...\n".into()));
    desk.settle();
    assert_eq!(notes(&desk), "... A-2 ... B-2 ");
}

#[test]
fn a_track_is_made_to_loop() {
    let mut desk = with_new_track();
    desk.click("Loop");
    desk.click("Rows");
    desk.enter("8");
    assert_eq!(desk.picotron().tracks[NEW].looped(), Some(0..8));
}

#[test]
fn a_channel_is_given_a_track_and_typed_into_from_its_pattern() {
    let mut desk = Desk::with_picotron();
    desk.click("Patterns");
    desk.click("Channel 3");
    desk.click("Stop after");
    desk.find("Tracker").focus();
    desk.settle();
    (0..2).for_each(|_| desk.press(Modifiers::SHIFT, Key::ArrowRight));
    desk.harness.key_down(Key::E);
    desk.settle();
    assert!(desk.listen(0.1) > 0.02, "the note is heard as it is typed");
    let pattern = desk.picotron().patterns[0];
    assert_eq!((pattern.track(2), pattern.flow.0), (Some(NEW), Pattern::STOP));
    assert_eq!(rows(&desk, NEW, 1), ["E-4 00 30 ..."]);
}

#[test]
fn the_song_is_followed_from_the_cursors_row_into_the_next_pattern() {
    let mut desk = Desk::with_picotron();
    let is_shown =
        |desk: &Desk, tile| desk.find(tile).accesskit_node().toggled() == Some(true.into());
    desk.click("Patterns");
    desk.find("Tracker").focus();
    desk.settle();
    keys(&mut desk, &[Key::End, Key::Enter]);
    desk.listen(0.01);
    desk.until(|desk| desk.editor().transport.speakers.live.is_playing());
    desk.listen(0.05);
    assert_eq!(
        desk.editor().transport.speakers.live.meters().tracker_position.channels[0]
            .map(|place| place.row),
        Some(31)
    );
    assert!(is_shown(&desk, "Go to pattern 0"));

    desk.listen(0.3);
    assert!(is_shown(&desk, "Go to pattern 1"));
    desk.click("Follow");
    assert!(is_shown(&desk, "Go to pattern 0"));

    desk.click("Follow");
    desk.find("Tracker").focus();
    desk.settle();
    desk.key(Key::Escape);
    desk.listen_to_the_end();
    assert_eq!(desk.editor().document.selected(), Some(Kind::Song.at(1)));
    assert!(desk.find("Tracker").is_focused());
}

#[test]
fn typing_during_playback_changes_what_is_in_sight() {
    let mut desk = Desk::with_picotron();
    desk.click("Patterns");
    let (track, before) = (desk.picotron().patterns[0].track(0).unwrap(), desk.picotron().clone());
    desk.harness
        .state_mut()
        .document
        .edit_as("Differ", |bank: &mut picotron::Bank| bank.patterns[1].set_track(0, Some(0)));
    desk.find("Tracker").focus();
    desk.key(Key::Space);
    desk.listen(6.0);
    desk.settle();
    type_text(&mut desk, "p");
    assert_eq!(rows(&desk, track, 26)[25][..3], *"E-5");
    desk.until(|desk| !desk.editor().transport.is_winding());

    desk.click("Speed");
    desk.listen(2.0);
    desk.enter("9");
    assert_eq!(
        [track, 0].map(|track| desk.picotron().tracks[track].speed),
        [9, before.tracks[0].speed]
    );
}

#[test]
fn a_duplicated_pattern_takes_its_own_copy_of_a_track_which_the_menu_edits() {
    let mut desk = Desk::with_picotron();
    desk.click("Patterns");
    desk.click("Duplicate pattern");
    let shared = desk.picotron().patterns[0].track(0).unwrap();
    desk.click("Make own copy");
    let before = rows(&desk, shared, 2);
    assert_eq!(rows(&desk, NEW, 2), before);
    desk.choose("Track", "Insert a row");
    assert_eq!(rows(&desk, NEW, 2), ["... .. .. ...", &before[0]]);
    assert_eq!(rows(&desk, shared, 2), before);
}

#[test]
fn a_song_that_ends_by_itself_leaves_its_first_pattern_selected() {
    let mut desk = Desk::with_picotron();
    desk.harness.state_mut().document.edit_as("Shorten", |bank: &mut picotron::Bank| {
        (bank.patterns[0].length, bank.patterns[1].length) = ([4, 0], [4, 0]);
        bank.patterns[1].flow.set(Pattern::STOP, true);
    });
    desk.click("Patterns");
    desk.key(Key::Space);
    desk.listen_to_the_end();
    assert_eq!(desk.editor().document.selected(), Some(Kind::Song.at(0)));
}
