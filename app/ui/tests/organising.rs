use blipsmith_core::bank::Kind;
use blipsmith_core::export::ExportFormat;

use super::*;
use crate::testing::pr32_starter;
use crate::ui::action::Action;

fn names(desk: &Desk, kind: Kind) -> Vec<String> {
    desk.bank().items(kind).take(3).map(|item| desk.bank().name(item).to_string()).collect()
}

#[test]
fn sounds_are_duplicated_renamed_reordered_and_deleted_and_all_undoes() {
    let mut desk = Desk::new();
    desk.click("Duplicate sound");
    desk.key(Key::F2);
    desk.enter("jump");
    assert!(desk.says("is taken"));
    desk.enter("gem");
    assert_eq!(names(&desk, Kind::Sound), ["coin", "gem", "jump"]);
    desk.drag("jump", 0.0, -58.0);
    assert_eq!(names(&desk, Kind::Sound), ["jump", "coin", "gem"]);
    desk.click("Delete sound");
    desk.click("Add sound");
    assert_eq!(&*desk.bank().sounds.last().unwrap().name, "sound");
    (0..5).for_each(|_| desk.press(COMMAND, Key::Z));
    assert_eq!(*desk.bank(), pr32_starter());
}

#[test]
fn a_shared_instrument_changes_for_all_until_a_layer_takes_its_own_copy() {
    let mut desk = Desk::new();
    desk.click("hit");
    desk.set("Attack", "20ms");
    assert_eq!(desk.bank().instruments["knock"].attack, 0.02);
    desk.click("Make own copy");
    desk.set("Attack", "40ms");
    assert_eq!(
        [desk.bank().instruments["knock"].attack, desk.bank().instruments["hit"].attack],
        [0.02, 0.04]
    );
}

#[test]
fn a_built_in_instrument_is_copied_into_the_bank() {
    let mut desk = Desk::new();
    desk.click("Instruments");
    desk.choose("Add a built-in instrument", "kick");
    assert_eq!(desk.bank().instruments["kick"].noise_period, 60);
}

#[test]
fn layers_are_dragged_in_start_and_length() {
    let mut desk = Desk::new();
    let second = desk.find("Layer 2 Whole").rect().width() / 0.225;
    desk.drag("Layer 2 Whole", 0.05 * second, 0.0);
    assert!((desk.layer().delay - 0.12).abs() < 0.003, "{}", desk.layer().delay);
    desk.drag("Layer 2 End", -150.0, 0.0);
    assert!(desk.layer().duration < 0.16);
    let end = desk.layer().delay + desk.layer().duration;
    desk.drag("Layer 2 Start", 60.0, 0.0);
    assert!(
        desk.layer().delay > 0.13
            && (desk.layer().delay + desk.layer().duration - end).abs() < 0.001
    );
}

#[test]
fn mute_and_solo_change_what_is_heard_but_not_the_bank() {
    let mut desk = Desk::new();
    desk.click("Solo layer 2");
    desk.key(Key::Space);
    assert_eq!(desk.listen(0.06), 0.0);
    assert!(desk.listen(0.1) > 0.1);
    desk.click("Solo layer 2");
    desk.click("Mute layer 2");
    desk.key(Key::Space);
    assert!(desk.listen(0.15) > 0.1);
    assert!(desk.listen(0.1) < 0.001);
    assert!(!desk.editor().document.is_modified());
}

#[test]
fn every_action_is_in_a_menu_with_its_shortcut() {
    let (mut desk, mut entries) = (Desk::new(), Vec::new());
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
            let named = desk.harness.query_all_by_role_and_label(Role::Button, title);
            let leftmost =
                named.map(|node| node.rect().center()).min_by(|a, b| a.x.total_cmp(&b.x));
            desk.click_at(leftmost.unwrap(), PointerButton::Primary, 1);
        }
        entries.extend(
            desk.harness
                .query_all_by_role(Role::Button)
                .filter_map(|node| node.accesskit_node().label()),
        );
        desk.key(Key::Escape);
    }
    // Only a Picotron bank has that format.
    for &action in Action::ALL.iter().filter(|&&action| action != Action::Export(ExportFormat::Sfx))
    {
        let shortcut = action.shortcut().map(|keys| desk.harness.ctx.format_shortcut(&keys));
        let expected =
            format!("{} {}", desk.editor().describe(action), shortcut.unwrap_or_default());
        assert!(
            entries.iter().any(|entry| entry.trim() == expected.trim()),
            "no entry is {expected:?}"
        );
    }
}
