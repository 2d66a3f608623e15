mod arranging;
mod recording;

use blipsmith_core::bank::pr32::Note;
use blipsmith_core::bank::pr32::roll::Roll;
use eframe::egui::pos2;

use super::*;

impl TestEditor {
    fn with_new_song() -> Self {
        let mut app = Self::new();
        app.click("Songs");
        app.click("Add song");
        app
    }

    /// A new song shows 68 ticks, about the key 66.
    fn cell(&self, tick: f32, key: f32) -> Pos2 {
        let roll = self.find("Piano roll").rect();
        roll.left_center() + vec2((tick + 0.5) * roll.width() / 68.0, (66.0 - key) * 10.0)
    }

    fn draw(&mut self, tick: f32, key: f32) {
        self.click_at(self.cell(tick, key), PointerButton::Primary, 1);
    }

    fn drag_cells(&mut self, from: [f32; 2], to: [f32; 2]) {
        let (from, to) = (self.cell(from[0], from[1]), self.cell(to[0], to[1]));
        self.drag_from(from, to - from);
    }

    /// Each note's start, length and key.
    fn notes(&self, track: usize) -> Vec<[u32; 3]> {
        let roll = Roll { bank: self.bank(), song: self.bank().songs.last().unwrap() };
        let notes = roll.notes(&roll.song.tracks[track]);
        notes.iter().map(|it| [it.start, it.length, it.note.key().unwrap_or(0).into()]).collect()
    }

    fn playhead(&self) -> f32 {
        self.editor().transport.position(self.editor().document.selection().item).unwrap()
    }
}

#[test]
fn notes_are_drawn_moved_resized_copied_and_deleted_and_all_undoes() {
    let mut app = TestEditor::with_new_song();
    let empty = app.bank().clone();
    app.draw(0.0, 60.0);
    app.draw(4.0, 64.0);
    app.drag_cells([4.0, 64.0], [8.0, 67.0]);
    app.drag_cells([1.3, 60.0], [4.3, 60.0]);
    assert_eq!(app.notes(0), [[0, 5, 60], [8, 2, 67]]);

    app.drag_cells([14.0, 70.0], [2.0, 58.0]);
    let text = app.copied(Event::Copy);
    app.paste(&text);
    app.press(Modifiers::SHIFT, Key::ArrowUp);
    assert_eq!(app.notes(0)[2..], [[12, 5, 61], [20, 2, 68]]);
    app.key(Key::Delete);
    app.click_at(app.cell(8.0, 67.0), PointerButton::Secondary, 1);
    assert_eq!(app.notes(0), [[0, 5, 60]]);
    (0..8).for_each(|_| app.press(COMMAND, Key::Z));
    assert_eq!(*app.bank(), empty);
}

#[test]
fn the_drum_lane_edits_the_noise_track() {
    let mut app = TestEditor::with_new_song();
    app.click("Add a drum kit");
    let lane = app.find("Drum lane").rect();
    for row in [0.0, 2.0] {
        app.click_at(
            pos2(app.cell(4.0, 0.0).x, lane.top() + 6.0 + 12.0 * row),
            PointerButton::Primary,
            1,
        );
    }
    assert_eq!(app.notes(3), [[4, 1, 0], [4, 1, 0]]);
    assert!(app.listen(0.05) > 0.05);
}

#[test]
fn the_playhead_follows_the_audio_clock_through_a_pause_an_edit_and_a_loop() {
    let mut app = TestEditor::with_new_song();
    app.click("Bars");
    app.enter("1");
    app.draw(0.0, 60.0);
    app.key(Key::Space);
    app.listen(0.5);
    app.click("Pause");
    app.listen(0.3);
    assert!((app.playhead() - 0.5).abs() < 0.01, "{}", app.playhead());
    app.key(Key::Space);
    app.until(|app| app.editor().transport.outputs.live.is_playing());
    app.listen(0.1);
    app.draw(12.0, 70.0);
    app.until(|app| !app.editor().transport.is_seeking());
    app.listen(0.55);
    assert!(app.listen(0.15) > 0.1, "the new note is heard on this lap");
    app.listen(0.5);
    assert!((app.playhead() - 0.2).abs() < 0.01, "{}", app.playhead());

    app.click("Mute track 1");
    app.until(|app| !app.editor().transport.is_seeking());
    app.listen(0.2);
    assert_eq!(app.listen(1.6), 0.0);
}

#[test]
fn the_meter_names_the_note_that_a_fired_effect_stole() {
    let mut app = TestEditor::with_new_song();
    app.choose("Engine", "4-ch");
    app.draw(0.0, 60.0);
    app.drag_cells([1.3, 60.0], [14.3, 60.0]);
    app.key(Key::Space);
    app.listen(0.1);
    (0..2).for_each(|_| app.click("Fire"));
    app.listen(0.02);
    app.settle();
    assert!(app.says("Stolen: B5 of an effect"));
}

#[test]
fn notes_are_not_edited_behind_a_dialog_or_once_their_track_is_gone() {
    let mut app = TestEditor::with_new_song();
    app.draw(0.0, 60.0);
    app.key(Key::F1);
    app.harness.event(Event::Cut);
    app.key(Key::Escape);
    assert_eq!(app.notes(0).len(), 1);
    (0..4).for_each(|_| app.click("Delete track"));
    app.press(COMMAND, Key::A);
    app.key(Key::Delete);
    assert_eq!(app.bank().songs[0].tracks, []);
}

#[test]
fn the_playhead_stays_with_its_song_when_that_is_moved() {
    let mut app = TestEditor::with_new_song();
    app.draw(0.0, 60.0);
    app.click("Duplicate song");
    app.key(Key::Space);
    app.click("Move up");
    app.listen(0.5);
    assert!((app.playhead() - 0.5).abs() < 0.01);
}

#[test]
fn the_drum_lane_has_a_row_for_each_drum_in_use_and_for_the_chosen_one() {
    let mut app = TestEditor::with_new_song();
    let drum = synth::pr32::Instrument { duty: 0.0, ..synth::pr32::Instrument::DEFAULT };
    let name = |number: usize| Some(format!("drum {number}").into());
    app.harness.state_mut().document.edit("Drums", |bank| {
        let bank = bank.pr32_mut();
        (0..14).for_each(|number| _ = bank.add_instrument(&format!("drum {number}"), drum));
        let hit = |number| Note { instrument: name(number), duration: 1.0, ..Note::rest() };
        let song = bank.song_mut(bank.songs.len() - 1);
        song.tracks[3].notes = (2..12).map(hit).collect();
    });
    let rows = |app: &mut TestEditor| {
        app.settle();
        (app.find("Drum lane").rect().height() / 12.0).round()
    };
    assert_eq!(rows(&mut app), 10.0);
    app.harness.state_mut().transport.audition.instrument = name(13);
    assert_eq!(rows(&mut app), 11.0);
}

#[test]
fn notes_that_another_is_moved_past_or_drawn_before_are_kept() {
    let mut app = TestEditor::with_new_song();
    app.draw(4.0, 64.0);
    app.draw(0.0, 60.0);
    (0..7).for_each(|_| app.press(Modifiers::SHIFT, Key::ArrowRight));
    assert_eq!(app.notes(0), [[4, 2, 64], [7, 2, 60]]);
    app.drag_cells([8.3, 60.0], [20.3, 60.0]);
    app.draw(1.0, 67.0);
    assert_eq!(app.notes(0), [[1, 3, 67], [4, 2, 64], [7, 14, 60]]);
}

#[test]
fn hits_that_are_pasted_on_a_melody_go_to_the_drums() {
    let mut app = TestEditor::with_new_song();
    app.draw(0.0, 60.0);
    app.click("Add a drum kit");
    let hit = pos2(app.cell(8.0, 0.0).x, app.find("Drum lane").rect().top() + 6.0);
    app.click_at(hit, PointerButton::Primary, 1);
    let text = app.copied(Event::Copy);
    app.click("Track 1");
    app.paste(&text);
    assert_eq!([app.notes(0), app.notes(3)], [vec![[0, 2, 60]], vec![[0, 1, 0], [8, 1, 0]]]);
}

#[test]
fn a_note_takes_a_built_in_instrument_in_one_step() {
    let mut app = TestEditor::with_new_song();
    app.draw(0.0, 60.0);
    let before = app.bank().clone();
    app.choose("Add a built-in instrument", "pulse lead");
    let note = &app.bank().songs[0].tracks[0].notes[0];
    assert_eq!(note.instrument.as_deref(), Some("pulse lead"));
    app.press(COMMAND, Key::Z);
    assert_eq!(*app.bank(), before);
}

#[test]
fn a_long_song_scrolls_by_its_bar_and_a_refused_length_says_why() {
    let mut app = TestEditor::with_new_song();
    app.click("Bars");
    app.enter("32");
    let far_end = app.find("Scroll sideways").rect().right_center() - vec2(4.0, 0.0);
    app.click_at(far_end, PointerButton::Primary, 1);
    app.draw(0.0, 60.0);
    assert_eq!(app.notes(0)[0][0], 32 * 16 - 68);
    app.click("Bars");
    app.enter("1");
    assert!(app.says("kept long enough"));
    app.click("BPM");
    app.enter("9999");
    assert!(app.says("300"));
}

#[test]
fn a_song_plays_on_through_a_change_of_sound_card() {
    let mut app = TestEditor::with_new_song();
    app.draw(8.0, 60.0);
    app.key(Key::Space);
    app.listen(0.7);
    app.callback = app.harness.state_mut().transport.outputs.live.change_card();
    app.settle();
    app.until(|app| !app.editor().transport.is_seeking());
    assert!(app.listen(0.2) > 0.05);
    assert!((0.85..0.95).contains(&app.playhead()), "{}", app.playhead());
}
