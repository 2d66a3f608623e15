//! The lanes, the ruler, the snap, undo, and the parts of a MIDI file.

use super::*;

impl TestEditor {
    fn on_ruler(&self, tick: f32) -> Pos2 {
        pos2(self.cell(tick, 0.0).x, self.place("Ruler").y)
    }

    fn starts(&self, track: usize) -> Vec<u32> {
        self.notes(track).iter().map(|note| note[0]).collect()
    }
}

#[test]
fn the_roll_has_most_of_the_window_and_a_new_song_has_four_bars() {
    let app = TestEditor::with_new_song();
    let roll = app.find("Ruler").rect().union(app.find("Volume lane").rect());
    assert!(roll.area() > 0.55 * app.harness.ctx.content_rect().area());
    assert_eq!(Roll { bank: app.bank(), song: &app.bank().songs[0] }.length(), 64);
}

#[test]
fn a_drag_paints_drums_on_the_snap_and_a_right_drag_erases_them() {
    let mut app = TestEditor::with_new_song();
    app.click("Add a drum kit");
    app.choose("Snap", "1/8");
    let top = app.find("Drum lane").rect().top();
    let [from, middle, to] = [1.0, 5.0, 10.0].map(|tick| pos2(app.cell(tick, 0.0).x, top + 6.0));
    app.drag_from(from, to - from);
    assert_eq!(app.starts(3), [0, 2, 4, 6, 8, 10]);
    app.button(middle, PointerButton::Secondary, true);
    app.harness.event(Event::PointerMoved(to - vec2(20.0, 0.0)));
    app.harness.event(Event::PointerMoved(to));
    app.button(to, PointerButton::Secondary, false);
    app.settle();
    assert_eq!(app.starts(3), [0, 2, 4]);
    (0..2).for_each(|_| app.press(COMMAND, Key::Z));
    assert_eq!(app.starts(3), [0; 0]);
}

#[test]
fn a_stroke_in_the_volume_lane_sets_the_notes_that_it_passes() {
    let mut app = TestEditor::with_new_song();
    [0.0, 8.0, 16.0, 24.0].into_iter().for_each(|tick| app.draw(tick, 60.0));
    let lane = app.find("Volume lane").rect();
    let from = pos2(app.cell(7.0, 0.0).x, lane.top() + 5.0);
    app.drag_from(from, pos2(app.cell(17.0, 0.0).x, lane.bottom() - 5.0) - from);
    let notes = app.bank().songs[0].tracks[0].notes.iter().filter(|note| note.key().is_some());
    let volumes: Vec<_> = notes.map(|note| note.volume).collect();
    assert!(matches!(volumes[..], [0.5, 0.8..1.0, 0.05..0.25, 0.5]), "{volumes:?}");
}

#[test]
fn a_region_loops_and_its_bars_are_repeated_and_deleted() {
    let mut app = TestEditor::with_new_song();
    [0.0, 20.0, 48.0].into_iter().for_each(|tick| app.draw(tick, 60.0));
    let from = app.on_ruler(18.0);
    app.drag_from(from, app.on_ruler(28.0) - from);
    app.key(Key::Space);
    for _ in 0..2 {
        assert!(app.listen(0.39) < 0.01 && app.listen(0.2) > 0.1);
        app.listen(1.01);
    }
    app.choose("Song", "Repeat bars");
    assert_eq!(app.starts(0), [0, 20, 36, 64]);
    app.choose("Song", "Insert empty bars");
    assert_eq!(app.starts(0), [0, 36, 52, 80]);
    app.choose("Song", "Delete bars");
    assert_eq!(
        (app.starts(0), &app.editor().transport.audition.region),
        (vec![0, 20, 36, 64], &None)
    );

    app.click_at(app.on_ruler(34.0), PointerButton::Secondary, 1);
    app.click("Loop back to bar 3");
    assert_eq!(app.bank().songs[0].intro_bars, 2);
}

#[test]
fn selecting_a_track_does_not_scroll_and_a_paste_during_playback_lands_on_a_beat() {
    let mut app = TestEditor::with_new_song();
    app.draw(0.0, 80.0);
    let text = app.copied(Event::Copy);
    app.click("Track 2");
    app.click("Track 1");
    app.draw(32.0, 60.0);
    app.click("Track 2");
    app.key(Key::Space);
    app.listen(0.7);
    app.settle();
    app.paste(&text);
    assert_eq!([app.notes(0)[1], app.notes(1)[0]], [[32, 2, 60], [8, 2, 80]]);
}

#[test]
fn undo_brings_back_the_selection_and_shows_the_notes() {
    let mut app = TestEditor::with_new_song();
    app.click("Bars");
    app.enter("32");
    app.draw(4.0, 60.0);
    app.drag_cells([4.0, 60.0], [8.0, 62.0]);
    let far_end = app.find("Scroll sideways").rect().right_center() - vec2(4.0, 0.0);
    app.click_at(far_end, PointerButton::Primary, 1);
    app.press(COMMAND, Key::Z);
    app.press(Modifiers::SHIFT, Key::ArrowUp);
    app.draw(10.0, 70.0);
    assert_eq!(app.notes(0), [[4, 2, 61], [14, 2, 70]]);
}

#[test]
fn the_parts_of_a_midi_file_are_heard_and_chosen_before_the_import() {
    let mut app = TestEditor::new();
    app.press(COMMAND, Key::I);
    app.enter(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/import/melody-under-pads.mid"));
    app.click("Hear 3 Strings");
    assert!(app.listen(0.1) > 0.05);
    app.click("3 Strings on track 2");
    assert!(app.says("\"Pad\" is left out"));
    app.click("Hear the song");
    assert!(app.listen(0.1) > 0.05);
    app.key(Key::Enter);
    assert_eq!([0, 1].map(|track| app.notes(track)[0][2]), [72, 55]);
}
