use std::collections::HashSet;

use eframe::egui::Shape;

use super::*;

fn desk_of(size: [f32; 2]) -> Desk {
    let mut desk = Desk::new();
    desk.harness.set_size(size.into());
    desk.settle();
    desk
}

#[test]
fn the_whole_editor_is_in_sight_in_small_and_large_windows() {
    for size in [[1280.0, 640.0], [1024.0, 600.0], [890.0, 480.0], [2560.0, 1440.0]] {
        let mut desk = desk_of(size);
        desk.press(COMMAND, Key::Num4);
        let window = desk.harness.ctx.content_rect();
        assert!(window.size().x >= 1270.0 && window.size().y >= 680.0, "{size:?}: {window}");
        assert!(window.width() < 2_000.0, "{size:?}: {window}");
    }
}

#[test]
fn the_zoom_is_the_users_to_change_and_is_remembered() {
    let mut desk = Desk::new();
    desk.press(COMMAND, Key::Equals);
    desk.press(COMMAND | Modifiers::SHIFT, Key::Plus);
    assert_eq!(desk.harness.ctx.zoom_factor(), 1.2);
    let mut desk = Desk::in_folder(desk.folder.clone());
    assert_eq!(desk.editor().prefs.zoom, 1.2);
    desk.press(COMMAND, Key::Num0);
    assert_eq!(desk.harness.ctx.zoom_factor(), 1.0);
}

#[test]
fn the_knobs_of_a_row_line_up() {
    for size in [[1280.0, 720.0], [1280.0, 1024.0], [1920.0, 1040.0]] {
        let desk = desk_of(size);
        let span = |name| desk.harness.get_by_role_and_label(Role::Slider, name).rect().y_range();
        for [first, second, third] in
            [["Duty", "Sweep to", "Start"], ["Attack", "Rate", "Duty sweep"]]
        {
            assert_eq!([span(second), span(third)], [span(first); 2], "{first} in {size:?}");
        }
    }
}

#[test]
fn resizing_the_window_draws_text_in_few_sizes() {
    let mut desk = Desk::new();
    let mut sizes = HashSet::new();
    for step in 0..60_u8 {
        desk.harness.set_size(vec2(1280.0, 720.0) + Vec2::splat(4.0 * f32::from(step)));
        desk.harness.step();
        for painted in &desk.harness.output().shapes {
            if let Shape::Text(text) = &painted.shape {
                let sections = text.galley.job.sections.iter();
                sizes.extend(sections.map(|section| section.format.font_id.size.to_bits()));
            }
        }
    }
    assert!((5..=16).contains(&sizes.len()), "{} sizes", sizes.len());
}
