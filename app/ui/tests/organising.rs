use blipsmith_core::bank::Kind;
use blipsmith_core::export::ExportFormat;

use super::*;
use crate::testing::pr32_starter;
use crate::ui::action::Action;

fn names(app: &TestEditor, kind: Kind) -> Vec<String> {
    app.bank().items(kind).take(3).map(|item| app.bank().name(item).to_string()).collect()
}

#[test]
fn sounds_are_duplicated_renamed_reordered_and_deleted_and_all_undoes() {
    let mut app = TestEditor::new();
    app.click("Duplicate sound");
    app.key(Key::F2);
    app.enter("jump");
    assert!(app.says("is taken"));
    app.enter("gem");
    assert_eq!(names(&app, Kind::Sound), ["coin", "gem", "jump"]);
    app.drag("jump", 0.0, -58.0);
    assert_eq!(names(&app, Kind::Sound), ["jump", "coin", "gem"]);
    app.click("Delete sound");
    app.click("Add sound");
    assert_eq!(&*app.bank().sounds.last().unwrap().name, "sound");
    (0..5).for_each(|_| app.press(COMMAND, Key::Z));
    assert_eq!(*app.bank(), pr32_starter());
}

#[test]
fn a_built_in_instrument_is_copied_into_the_bank() {
    let mut app = TestEditor::new();
    app.click("Instruments");
    app.choose("Add a built-in instrument", "snare");
    assert_eq!(app.bank().instruments["snare"].noise_period, 15);
}

#[test]
fn layers_are_dragged_in_start_and_length() {
    let mut app = TestEditor::new();
    let second = app.find("Layer 2 Whole").rect().width() / 0.225;
    app.drag("Layer 2 Whole", 0.05 * second, 0.0);
    assert!((app.layer().delay - 0.12).abs() < 0.003, "{}", app.layer().delay);
    app.drag("Layer 2 End", -150.0, 0.0);
    assert!(app.layer().duration < 0.16);
    let end = app.layer().delay + app.layer().duration;
    app.drag("Layer 2 Start", 60.0, 0.0);
    assert!(
        app.layer().delay > 0.13 && (app.layer().delay + app.layer().duration - end).abs() < 0.001
    );
}

#[test]
fn mute_and_solo_change_what_is_heard_but_not_the_bank() {
    let mut app = TestEditor::new();
    app.click("Solo layer 2");
    app.key(Key::Space);
    assert_eq!(app.listen(0.06), 0.0);
    assert!(app.listen(0.1) > 0.1);
    app.click("Solo layer 2");
    app.click("Mute layer 2");
    app.key(Key::Space);
    assert!(app.listen(0.15) > 0.1);
    assert!(app.listen(0.1) < 0.001);
    assert!(!app.editor().document.is_modified());
}

#[test]
fn every_action_is_in_a_menu_with_its_shortcut() {
    let (mut app, mut entries) = (TestEditor::new(), Vec::new());
    let menus = [
        "File/Export the bank as",
        "Edit",
        "Play/Board",
        "Sound/Generate",
        "Sound/Variations",
        "Song",
        "View",
        "Help",
    ];
    for path in menus {
        for title in path.split('/') {
            // Buttons further right in the top bar have some of the same names.
            let named = app.harness.query_all_by_role_and_label(Role::Button, title);
            let leftmost =
                named.map(|node| node.rect().center()).min_by(|a, b| a.x.total_cmp(&b.x));
            app.click_at(leftmost.unwrap(), PointerButton::Primary, 1);
        }
        entries.extend(
            app.harness
                .query_all_by_role(Role::Button)
                .filter_map(|node| node.accesskit_node().label()),
        );
        app.key(Key::Escape);
    }
    // Only a Picotron bank has that format.
    for &action in Action::ALL.iter().filter(|&&action| action != Action::Export(ExportFormat::Sfx))
    {
        let shortcut = action.shortcut().map(|keys| app.harness.ctx.format_shortcut(&keys));
        let expected = format!(
            "{} {}",
            app.harness.state_mut().action_state().describe(&app.editor().document, action),
            shortcut.unwrap_or_default()
        );
        assert!(
            entries.iter().any(|entry| entry.trim() == expected.trim()),
            "no entry is {expected:?}"
        );
    }
}
