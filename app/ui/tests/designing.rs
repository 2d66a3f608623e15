use blipsmith_core::bank::NoteOn;

use super::*;
use crate::testing::pr32_starter;

#[test]
fn a_generator_adds_one_sound_however_often_it_is_pressed_until_that_is_edited_or_saved() {
    let mut desk = Desk::new();
    desk.click("Generate coin");
    assert!(desk.listen(0.1) > 0.05);
    (0..3).for_each(|_| desk.click("Generate laser"));
    let added: Vec<_> = desk.bank().sounds[9..].iter().map(|sound| &*sound.name).collect();
    assert_eq!(added, ["coin 2", "laser 2"]);
    assert!(desk.bank().instruments.keys().filter(|name| name.starts_with("laser")).count() <= 2);
    desk.set("Volume", "10%");
    desk.click("Generate laser");
    assert_eq!((desk.bank().sounds.len(), desk.bank().sounds[10].layers[0].volume), (12, 0.1));
    desk.press(COMMAND, Key::S);
    desk.enter_path("bank");
    desk.click("Generate laser");
    assert_eq!(desk.bank().sounds.len(), 13);
}

#[test]
fn a_locked_knob_survives_generators_and_mutation() {
    let mut desk = Desk::new();
    desk.click("Lock pitch");
    for button in ["Generate explosion", "Mutate", "Generate jump"] {
        let before = desk.bank().clone();
        desk.click(button);
        assert_ne!(*desk.bank(), before);
        assert_eq!((desk.layer().frequency, desk.bank().sounds.len()), (987.77, 9));
    }
}

#[test]
fn a_variation_is_heard_bred_from_and_kept_and_the_history_brings_the_original_back() {
    let mut desk = Desk::new();
    desk.key(Key::Space);
    desk.click("Variations");
    desk.click("Variation 5");
    assert!(desk.listen(0.1) > 0.05 && !desk.editor().document.is_modified());
    let heard = desk.editor().studio.variations[4].program.clone();
    desk.click("Breed");
    assert!(desk.editor().studio.variations.iter().all(|child| child.program != heard));
    desk.click("Keep");
    let playing = |desk: &Desk| desk.bank().program(desk.editor().document.selection().item);
    assert_eq!(playing(&desk), heard);

    let original = pr32_starter().program(desk.editor().document.selection().item);
    desk.click("Side B");
    assert_eq!(playing(&desk), original);
    desk.click("Side A");
    assert_eq!(playing(&desk), heard);
    desk.click_at(desk.place("History 2"), PointerButton::Primary, 2);
    assert_eq!(playing(&desk), original);
}

#[test]
fn one_knob_transposes_every_layer() {
    let mut desk = Desk::new();
    desk.set("Tune", "493.885");
    let pitches: Vec<_> =
        desk.bank().sounds[0].layers.iter().map(|layer| layer.frequency).collect();
    assert_eq!(pitches, [493.9, 659.3]);
}

#[test]
fn the_library_is_searched_heard_and_copied_from() {
    let mut desk = Desk::new();
    desk.click("Library");
    desk.click("Search");
    desk.enter("BIG expl");
    assert!(!desk.says("Factory coin"));
    desk.click("Factory explosion big");
    assert!(desk.listen(0.1) > 0.05 && !desk.editor().document.is_modified());
    desk.click("Add to the bank");
    assert_eq!(&*desk.bank().sounds[9].name, "explosion big");
}

#[test]
fn keys_play_chords_by_their_places_and_letting_go_plays_the_release() {
    let mut desk = Desk::new();
    desk.click("Instruments");
    [Key::A, Key::D, Key::G].into_iter().for_each(|place| desk.hold(place, true));
    desk.listen(2.0);
    desk.listen(2.0);
    desk.listen(0.01);
    assert_eq!(desk.voices().len(), 3);
    [Key::A, Key::D, Key::G].into_iter().for_each(|place| desk.hold(place, false));
    assert!(desk.listen(0.05) > 0.05);
    desk.listen(0.2);
    assert_eq!(desk.listen(0.05), 0.0);

    desk.key(Key::F2);
    desk.hold(Key::A, true);
    assert_eq!(desk.listen(0.1), 0.0, "typing plays nothing");
}

#[test]
fn midi_velocity_and_the_on_screen_piano_are_heard() {
    let mut desk = Desk::new();
    let [soft, loud] = [0.25, 1.0].map(|velocity| {
        desk.keyboard.send(MidiEvent::Down(NoteOn { key: 60, velocity })).unwrap();
        desk.settle();
        let level = desk.listen(0.1);
        desk.keyboard.send(MidiEvent::Up(60)).unwrap();
        desk.settle();
        desk.listen(0.3);
        level
    });
    assert!((3.0..4.2).contains(&(loud / soft)), "{soft} {loud}");
    desk.click("Piano");
    desk.button(desk.place("Piano keys"), PointerButton::Primary, true);
    desk.settle();
    assert!(desk.listen(0.1) > 0.05);
}

#[test]
fn a_32blit_bank_has_the_same_knobs_and_a_wave_buffer_to_draw_in() {
    let mut desk = Desk::new();
    desk.choose("Engine", "New 32blit bank");
    desk.set("Length", "123ms");
    desk.click("Saw");
    let well = desk.harness.get_by_role_and_label(Role::Canvas, "Wave buffer").rect();
    desk.drag_from(well.left_bottom() + vec2(1.0, -1.0), vec2(well.width(), -well.height()));
    let layer = &desk.editor().document.bank().blit().sounds[0].layers[0];
    assert_eq!((layer.duration, layer.waveforms.0), (0.12, 64 + 32 + 1));
    let buffer = &layer.wave_buffer;
    assert!(buffer.is_sorted() && buffer[0] < -30_000 && buffer[63] > 30_000, "{buffer:?}");
    desk.click("Generate alarm");
    assert!(desk.listen(0.2) > 0.05);
}

#[test]
fn what_was_done_to_one_sound_never_leaks_into_the_next_that_is_selected() {
    let (mut desk, starter) = (Desk::new(), pr32_starter());
    let pitch = |desk: &Desk| desk.layer().frequency;
    desk.set("Level", "20%");
    desk.click("jump");
    desk.set("Level", "30%");
    assert_eq!((desk.bank().sounds[1].layers.len(), pitch(&desk)), (1, 220.0));

    desk.click("Mutate");
    desk.click("laser");
    desk.click("Mutate");
    assert!(pitch(&desk) > 1_400.0);

    desk.click("Generate coin");
    desk.click("hit");
    desk.click("Generate blip");
    assert_eq!(desk.bank().sounds[4], starter.sounds[4]);

    desk.click("hit");
    desk.click("Delete sound");
    desk.press(COMMAND, Key::B);
    assert_eq!(desk.bank().sounds[4], starter.sounds[5]);
}

#[test]
fn a_variation_that_is_kept_as_new_is_on_both_of_its_sides() {
    let mut desk = Desk::new();
    desk.press(COMMAND, Key::Num4);
    desk.click("Variation 2");
    desk.click("Keep as new");
    let kept = desk.bank().clone();
    desk.press(COMMAND, Key::B);
    assert_eq!(*desk.bank(), kept);
}

#[test]
fn enter_in_the_librarys_search_plays_the_first_match() {
    let mut desk = Desk::new();
    desk.press(COMMAND, Key::Num5);
    desk.click("Search");
    desk.enter("teleport");
    assert!(desk.listen(0.1) > 0.02);
    desk.click("Add to the bank");
    assert_eq!(&*desk.bank().sounds.last().unwrap().name, "teleport");

    desk.click("Search");
    desk.enter("laser");
    let picked = |desk: &Desk| desk.editor().browser.as_ref().unwrap().picked;
    let first = picked(&desk);
    desk.key(Key::ArrowDown);
    assert!(first.is_some() && picked(&desk).is_some() && picked(&desk) != first);
    desk.click("Search");
    desk.enter("zzz");
    assert!(picked(&desk).is_none());
}
