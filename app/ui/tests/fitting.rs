use std::collections::HashSet;

use eframe::egui::Shape;

use super::*;

fn editor_of_size(size: [f32; 2]) -> TestEditor {
    let mut app = TestEditor::new();
    app.harness.set_size(size.into());
    app.settle();
    app
}

#[test]
fn the_whole_editor_is_in_sight_in_small_and_large_windows() {
    for size in [[1280.0, 640.0], [1024.0, 600.0], [890.0, 480.0], [2560.0, 1440.0]] {
        let mut app = editor_of_size(size);
        app.press(COMMAND, Key::Num4);
        let window = app.harness.ctx.content_rect();
        assert!(window.size().x >= 1270.0 && window.size().y >= 680.0, "{size:?}: {window}");
        assert!(window.width() < 2_000.0, "{size:?}: {window}");
    }
}

#[test]
fn the_zoom_is_the_users_to_change_and_is_remembered() {
    let mut app = TestEditor::new();
    app.press(COMMAND, Key::Equals);
    app.press(COMMAND | Modifiers::SHIFT, Key::Plus);
    assert_eq!(app.harness.ctx.zoom_factor(), 1.2);
    let mut app = TestEditor::in_folder(app.folder.clone());
    assert_eq!(app.editor().prefs.zoom, 1.2);
    app.press(COMMAND, Key::Num0);
    assert_eq!(app.harness.ctx.zoom_factor(), 1.0);
}

#[test]
fn the_knobs_of_a_row_line_up() {
    for size in [[1280.0, 720.0], [1280.0, 1024.0], [1920.0, 1040.0]] {
        let app = editor_of_size(size);
        let span = |name| app.harness.get_by_role_and_label(Role::Slider, name).rect().y_range();
        for [first, second, third] in
            [["Duty", "Sweep to", "Start"], ["Attack", "Rate", "Duty sweep"]]
        {
            assert_eq!([span(second), span(third)], [span(first); 2], "{first} in {size:?}");
        }
    }
}

#[test]
fn resizing_the_window_draws_text_in_few_sizes() {
    let mut app = TestEditor::new();
    let mut sizes = HashSet::new();
    for step in 0..60_u8 {
        app.harness.set_size(vec2(1280.0, 720.0) + Vec2::splat(4.0 * f32::from(step)));
        app.harness.step();
        for painted in &app.harness.output().shapes {
            if let Shape::Text(text) = &painted.shape {
                let sections = text.galley.job.sections.iter();
                sizes.extend(sections.map(|section| section.format.font_id.size.to_bits()));
            }
        }
    }
    assert!((5..=16).contains(&sizes.len()), "{} sizes", sizes.len());
}
