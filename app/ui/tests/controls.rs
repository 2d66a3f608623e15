use blipsmith_core::bank::pr32::params::{INSTRUMENT, LAYER};
use eframe::egui::{MouseWheelSource, MouseWheelUnit, TouchPhase};

use super::*;
use crate::testing::pr32_starter;

#[test]
fn space_plays_escape_stops_and_then_nothing_is_repainted() {
    let mut desk = Desk::new();
    assert_eq!(desk.listen(0.1), 0.0);
    desk.key(Key::Space);
    assert!(desk.listen(0.05) > 0.1);
    assert!(desk.says("live") && desk.harness.ctx.has_requested_repaint());
    desk.key(Key::Escape);
    desk.listen(0.15);
    assert_eq!(desk.listen(0.05), 0.0);
    desk.harness.run_steps(30);
    assert!(!desk.harness.ctx.has_requested_repaint());
}

#[test]
fn every_parameter_has_a_named_knob() {
    let mut desk = Desk::new();
    let knobs = |desk: &Desk| {
        desk.harness
            .query_all_by_role(Role::Slider)
            .filter_map(|node| node.accesskit_node().label())
            .collect::<Vec<_>>()
    };
    let of_layer = knobs(&desk);
    assert!(LAYER.iter().all(|field| of_layer.iter().any(|label| label == field.param.label)));
    desk.click("Instruments");
    let of_instrument = knobs(&desk);
    assert!(
        INSTRUMENT.iter().all(|field| of_instrument.iter().any(|label| label == field.param.label))
    );
}

#[test]
fn a_drag_is_one_step_of_undo_and_shift_makes_it_fine() {
    let mut desk = Desk::new();
    desk.drag("Volume", 0.0, -66.0);
    assert_eq!(desk.layer().volume, 0.85);
    desk.harness.event(Event::ModifiersChanged(Modifiers::SHIFT));
    desk.drag("Volume", 0.0, 66.0);
    assert_eq!(desk.layer().volume, 0.82);
    desk.press(COMMAND, Key::Z);
    assert_eq!(desk.layer().volume, 0.85);
    desk.press(COMMAND, Key::Z);
    assert_eq!(*desk.bank(), pr32_starter());
    desk.press(COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(desk.layer().volume, 0.85);
}

fn pitch_knob(desk: &Desk) -> Pos2 {
    desk.harness.get_by_role_and_label(Role::Slider, "Pitch").rect().center()
}

#[test]
fn double_click_resets_and_the_wheel_and_arrows_step_by_semitones() {
    let mut desk = Desk::new();
    desk.click_at(pitch_knob(&desk), PointerButton::Primary, 2);
    assert_eq!(desk.layer().frequency, 440.0);
    let (unit, phase, source) = (MouseWheelUnit::Line, TouchPhase::Move, MouseWheelSource::Wheel);
    desk.harness.event(Event::MouseWheel {
        unit,
        delta: vec2(0.0, 12.0),
        phase,
        source,
        modifiers: Modifiers::NONE,
    });
    desk.settle();
    assert_eq!(desk.layer().frequency, 880.0);
    desk.key(Key::ArrowDown);
    assert_eq!(desk.layer().frequency, 830.6);
    desk.press(COMMAND, Key::Z);
    assert_eq!(desk.layer().frequency, 440.0);
}

#[test]
fn values_are_typed_and_nonsense_is_refused() {
    let mut desk = Desk::new();
    desk.set("Pitch", "A5");
    desk.set("Length", "120ms");
    desk.set("Volume", "0,5");
    assert_eq!(
        (desk.layer().frequency, desk.layer().duration, desk.layer().volume),
        (880.0, 0.12, 0.5)
    );

    desk.harness.event(Event::Text("7".into()));
    desk.settle();
    desk.harness.event(Event::Text("5".into()));
    desk.key(Key::Enter);
    assert_eq!(desk.layer().volume, 0.75);

    let dial = desk.harness.get_by_role_and_label(Role::Slider, "Pitch").rect();
    desk.click_at(dial.center_bottom() + vec2(0.0, 8.0), PointerButton::Primary, 1);
    desk.harness.event(Event::Text("A3".into()));
    desk.key(Key::Enter);
    assert_eq!(desk.layer().frequency, 220.0);

    desk.set("Pitch", "loud");
    assert!(desk.says("Type a value such as 440"));
    desk.key(Key::Escape);
    assert_eq!(desk.layer().frequency, 220.0);
}

#[test]
fn play_on_change_is_a_toggle_and_typing_a_space_plays_nothing() {
    let mut desk = Desk::new();
    desk.drag("Volume", 0.0, -30.0);
    assert!(desk.listen(2.0) > 0.1);
    desk.click("Play on change");
    desk.listen(2.0);
    desk.drag("Volume", 0.0, 30.0);
    desk.key(Key::F2);
    desk.key(Key::Space);
    assert_eq!(desk.listen(0.2), 0.0);
}

#[test]
fn a_control_without_effect_says_why_and_keeps_its_value() {
    let mut desk = Desk::new();
    desk.set("Duty", "20%");
    desk.click("Sine");
    let duty =
        desk.harness.get_by_role_and_label(Role::Slider, "Duty").accesskit_node().description();
    assert_eq!((duty.as_deref(), desk.layer().duty), (Some("Only a pulse has a duty."), 0.2));
}

#[test]
fn envelope_handles_give_the_layer_an_instrument_and_a_long_release_is_warned_of() {
    let mut desk = Desk::new();
    desk.until(|desk| desk.says("Decay handle"));
    desk.drag("Decay handle", 100.0, 106.0);
    let instrument = desk.bank().instruments.of(&desk.layer().instrument);
    assert_eq!(desk.layer().instrument.as_deref(), Some("coin"));
    assert!(
        (instrument.sustain - 0.5).abs() < 0.05 && (instrument.decay - 0.023).abs() < 0.005,
        "{instrument:?}"
    );
    desk.press(COMMAND, Key::Z);
    assert_eq!(*desk.bank(), pr32_starter());
    desk.set("Release", "0.3");
    assert!(desk.says("The engine cuts every release to 100 ms."));
}

#[test]
fn the_lfo_crest_sets_rate_and_depth() {
    let mut desk = Desk::new();
    desk.click("LFO: pitch");
    desk.click("LFO curve");
    desk.until(|desk| desk.says("Crest handle"));
    desk.drag("Crest handle", -90.0, -20.0);
    let instrument = desk.bank().instruments.of(&desk.layer().instrument);
    assert!(instrument.lfo_frequency > 20.0 && instrument.lfo_depth > 0.06, "{instrument:?}");
}

#[test]
fn pitch_points_and_duty_steps_are_added_dragged_and_removed() {
    let mut desk = Desk::new();
    desk.click("Pitch curve");
    desk.until(|desk| desk.says("Add point"));
    desk.click("Add point");
    desk.drag("Point 2 handle", 0.0, -60.0);
    let pitches: Vec<_> = desk.layer().pitch_envelope.iter().map(|point| point[1]).collect();
    assert!(matches!(pitches[..], [987.8, 1_500.0..2_000.0, 987.8]), "{pitches:?}");
    desk.click_at(desk.place("Point 2 handle"), PointerButton::Secondary, 1);
    assert_eq!(desk.layer().pitch_envelope.len(), 2);

    desk.click("Duty curve");
    desk.click_at(desk.place("Duty handle") + vec2(150.0, 53.0), PointerButton::Primary, 2);
    assert!(
        matches!(desk.layer().duty_steps[..], [[0.03..0.04, 0.2..0.3]]),
        "{:?}",
        desk.layer().duty_steps
    );
}

#[test]
fn switching_the_target_warns_and_loses_nothing() {
    let mut desk = Desk::new();
    desk.click("game over");
    desk.choose("Engine", "PixelRoot32 1.5");
    assert!(desk.says("The pitch points are kept but not played."));
    desk.choose("Chip", "ESP32-C3");
    assert!(desk.says("13 dB quieter"));
    desk.choose("Engine", "4-ch");
    desk.choose("Engine", "2.x");
    desk.choose("Chip", "Desktop");
    assert_eq!(
        (&desk.bank().sounds, &desk.bank().instruments),
        (&pr32_starter().sounds, &pr32_starter().instruments)
    );
}

#[test]
fn a_one_millisecond_sound_and_a_silent_one_are_drawn() {
    let mut desk = Desk::new();
    desk.click("menu blip");
    desk.set("Length", "1ms");
    desk.until(|desk| desk.says("peak −"));
    desk.set("Volume", "0");
    desk.until(|desk| desk.says("· silent"));
    assert!(desk.find("Layer 1 Whole").rect().width() > 100.0);
}

#[test]
fn the_board_pane_refuses_a_pin_of_the_flash_and_shows_the_wiring_of_a_free_one() {
    let mut desk = Desk::new();
    desk.click("Board");
    assert!(desk.says("never run on a real chip"));
    assert!(desk.says("Output of an ESP32") && desk.says("GPIO 26"));
    desk.choose("Chip", "ESP32-C3");
    desk.click("Board output: PDM");
    for (pin, words) in [("14", "GPIO 14 of the ESP32-C3 is kept for the flash"), ("7", "10 nF")] {
        desk.click("Pin");
        desk.enter(pin);
        assert!(desk.says(words));
        assert_eq!(
            desk.editor().prefs.board_output.unwrap().pins()[0],
            if pin == "7" { 7 } else { 6 }
        );
    }
}

#[test]
fn a_board_that_would_sound_unlike_the_banks_chip_offers_to_become_it() {
    use crate::device::Chip;
    let mut desk = Desk::new();
    for (chip, is_offered) in
        [(Chip::Esp32S3, false), (Chip::Esp32C3, true), (Chip::Esp32C3, false)]
    {
        let editor = desk.harness.state_mut();
        let mut pane =
            Harness::new_ui(|ui| (crate::ui::pr32::VIEWS.board_advice)(ui, editor, Some(chip)));
        let offer = pane.query_by_label_contains("Design for");
        assert_eq!(offer.inspect(Node::click).is_some(), is_offered, "{chip:?}");
        pane.run();
    }
    assert_eq!(desk.bank().target.route(), synth::pr32::Route::Integer);
}
