use blipsmith_core::bank::pr32::Note;
use blipsmith_core::bank::pr32::roll::Roll;
use eframe::egui::pos2;

use super::*;

impl Desk {
    fn with_new_song() -> Self {
        let mut desk = Self::new();
        desk.click("Songs");
        desk.click("Add song");
        desk
    }

    /// A new song shows 68 ticks, about the key 66.
    fn cell(&self, tick: f32, key: f32) -> Pos2 {
        let roll = self.find("Piano roll").rect();
        roll.left_center() + vec2((tick + 0.5) * roll.width() / 68.0, (66.0 - key) * 9.0)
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
    let mut desk = Desk::with_new_song();
    let empty = desk.bank().clone();
    desk.draw(0.0, 60.0);
    desk.draw(4.0, 64.0);
    desk.drag_cells([4.0, 64.0], [8.0, 67.0]);
    desk.drag_cells([1.3, 60.0], [4.3, 60.0]);
    assert_eq!(desk.notes(0), [[0, 5, 60], [8, 2, 67]]);

    desk.drag_cells([14.0, 70.0], [2.0, 58.0]);
    let text = desk.copied(Event::Copy);
    desk.paste(&text);
    desk.press(Modifiers::SHIFT, Key::ArrowUp);
    assert_eq!(desk.notes(0)[2..], [[12, 5, 61], [20, 2, 68]]);
    desk.key(Key::Delete);
    desk.click_at(desk.cell(8.0, 67.0), PointerButton::Secondary, 1);
    assert_eq!(desk.notes(0), [[0, 5, 60]]);
    (0..8).for_each(|_| desk.press(COMMAND, Key::Z));
    assert_eq!(*desk.bank(), empty);
}

#[test]
fn the_drum_lane_edits_the_noise_track() {
    let mut desk = Desk::with_new_song();
    desk.click("Add a drum kit");
    let lane = desk.find("Drum lane").rect();
    for row in [0.0, 2.0] {
        desk.click_at(
            pos2(desk.cell(4.0, 0.0).x, lane.top() + 6.0 + 12.0 * row),
            PointerButton::Primary,
            1,
        );
    }
    assert_eq!(desk.notes(3), [[4, 1, 0], [4, 1, 0]]);
    assert!(desk.listen(0.05) > 0.05);
}

#[test]
fn the_playhead_follows_the_audio_clock_through_a_pause_an_edit_and_a_loop() {
    let mut desk = Desk::with_new_song();
    desk.draw(0.0, 60.0);
    desk.key(Key::Space);
    desk.listen(0.5);
    desk.click("Pause");
    desk.listen(0.3);
    assert!((desk.playhead() - 0.5).abs() < 0.01, "{}", desk.playhead());
    desk.key(Key::Space);
    desk.until(|desk| desk.editor().transport.speakers.live.is_playing());
    desk.listen(0.1);
    desk.draw(12.0, 70.0);
    desk.until(|desk| !desk.editor().transport.is_winding());
    desk.listen(0.55);
    assert!(desk.listen(0.15) > 0.1, "the new note is heard on this lap");
    desk.listen(0.5);
    assert!((desk.playhead() - 0.2).abs() < 0.01, "{}", desk.playhead());

    desk.click("Mute track 1");
    desk.until(|desk| !desk.editor().transport.is_winding());
    desk.listen(0.2);
    assert_eq!(desk.listen(1.6), 0.0);
}

#[test]
fn the_meter_names_the_note_that_a_fired_effect_stole() {
    let mut desk = Desk::with_new_song();
    desk.choose("Engine", "4-ch");
    desk.draw(0.0, 60.0);
    desk.drag_cells([1.3, 60.0], [14.3, 60.0]);
    desk.key(Key::Space);
    desk.listen(0.1);
    (0..2).for_each(|_| desk.click("Fire"));
    desk.listen(0.02);
    desk.settle();
    assert!(desk.says("Stolen: B5 of an effect"));
}

#[test]
fn notes_are_not_edited_behind_a_dialog_or_once_their_track_is_gone() {
    let mut desk = Desk::with_new_song();
    desk.draw(0.0, 60.0);
    desk.key(Key::F1);
    desk.harness.event(Event::Cut);
    desk.key(Key::Escape);
    assert_eq!(desk.notes(0).len(), 1);
    (0..4).for_each(|_| desk.click("Delete track"));
    desk.press(COMMAND, Key::A);
    desk.key(Key::Delete);
    assert_eq!(desk.bank().songs[0].tracks, []);
}

#[test]
fn the_playhead_stays_with_its_song_when_that_is_moved() {
    let mut desk = Desk::with_new_song();
    desk.draw(0.0, 60.0);
    desk.click("Duplicate song");
    desk.key(Key::Space);
    desk.click("Move up");
    desk.listen(0.5);
    assert!((desk.playhead() - 0.5).abs() < 0.01);
}

#[test]
fn the_drum_lane_has_a_row_for_each_drum_in_use_and_for_the_chosen_one() {
    let mut desk = Desk::with_new_song();
    let drum = synth::pr32::Instrument { duty: 0.0, ..synth::pr32::Instrument::DEFAULT };
    let name = |number: usize| Some(format!("drum {number}").into());
    desk.harness.state_mut().document.edit_as("Drums", |bank: &mut Bank| {
        (0..14).for_each(|number| _ = bank.add_instrument(&format!("drum {number}"), drum));
        let hit = |number| Note { instrument: name(number), duration: 1.0, ..Note::rest() };
        let song = bank.song_mut(bank.songs.len() - 1);
        song.tracks[3].notes = (2..12).map(hit).collect();
    });
    let rows = |desk: &mut Desk| {
        desk.settle();
        (desk.find("Drum lane").rect().height() / 12.0).round()
    };
    assert_eq!(rows(&mut desk), 10.0);
    desk.harness.state_mut().transport.audition.instrument = name(13);
    assert_eq!(rows(&mut desk), 11.0);
}

#[test]
fn notes_that_another_is_moved_past_or_drawn_before_are_kept() {
    let mut desk = Desk::with_new_song();
    desk.draw(4.0, 64.0);
    desk.draw(0.0, 60.0);
    (0..7).for_each(|_| desk.press(Modifiers::SHIFT, Key::ArrowRight));
    assert_eq!(desk.notes(0), [[4, 2, 64], [7, 2, 60]]);
    desk.drag_cells([8.3, 60.0], [20.3, 60.0]);
    desk.draw(1.0, 67.0);
    assert_eq!(desk.notes(0), [[1, 3, 67], [4, 2, 64], [7, 14, 60]]);
}

#[test]
fn hits_that_are_pasted_on_a_melody_go_to_the_drums() {
    let mut desk = Desk::with_new_song();
    desk.draw(0.0, 60.0);
    desk.click("Add a drum kit");
    let hit = pos2(desk.cell(8.0, 0.0).x, desk.find("Drum lane").rect().top() + 6.0);
    desk.click_at(hit, PointerButton::Primary, 1);
    let text = desk.copied(Event::Copy);
    desk.click("Track 1");
    desk.paste(&text);
    assert_eq!([desk.notes(0), desk.notes(3)], [vec![[0, 2, 60]], vec![[0, 1, 0], [8, 1, 0]]]);
}

#[test]
fn a_note_takes_a_built_in_instrument_in_one_step() {
    let mut desk = Desk::with_new_song();
    desk.draw(0.0, 60.0);
    let before = desk.bank().clone();
    desk.choose("Add a built-in instrument", "pulse lead");
    let note = &desk.bank().songs[0].tracks[0].notes[0];
    assert_eq!(note.instrument.as_deref(), Some("pulse lead"));
    desk.press(COMMAND, Key::Z);
    assert_eq!(*desk.bank(), before);
}

#[test]
fn a_long_song_scrolls_by_its_bar_and_a_refused_length_says_why() {
    let mut desk = Desk::with_new_song();
    desk.click("Bars");
    desk.enter("32");
    let far_end = desk.find("Scroll sideways").rect().right_center() - vec2(4.0, 0.0);
    desk.click_at(far_end, PointerButton::Primary, 1);
    desk.draw(0.0, 60.0);
    assert_eq!(desk.notes(0)[0][0], 32 * 16 - 68);
    desk.click("Bars");
    desk.enter("1");
    assert!(desk.says("kept long enough"));
    desk.click("BPM");
    desk.enter("9999");
    assert!(desk.says("300"));
}

#[test]
fn a_song_plays_on_through_a_change_of_sound_card() {
    let mut desk = Desk::with_new_song();
    desk.draw(8.0, 60.0);
    desk.key(Key::Space);
    desk.listen(0.7);
    desk.callback = desk.harness.state_mut().transport.speakers.live.change_card();
    desk.settle();
    desk.until(|desk| !desk.editor().transport.is_winding());
    assert!(desk.listen(0.2) > 0.05);
    assert!((0.85..0.95).contains(&desk.playhead()), "{}", desk.playhead());
}
