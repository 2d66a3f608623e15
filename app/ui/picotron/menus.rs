//! The Node menu of an instrument, and the Track menu of a track or a pattern.

use blipsmith_core::bank::Kind;
use eframe::egui::{Button, Event, Key, KeyboardShortcut, Modifiers, Ui};

use super::{nodes, with_instrument};
use crate::ui::picotron::PicotronEditor;
use crate::ui::widgets::menu::menu;

/// Each is carried out by the grid, as if its key had been pressed there.
const ROW_COMMANDS: [(&str, Modifiers, Key); 7] = [
    ("Play from the cursor", Modifiers::NONE, Key::Enter),
    ("Select all rows", Modifiers::COMMAND, Key::A),
    ("Clear", Modifiers::NONE, Key::Delete),
    ("Insert a row", Modifiers::NONE, Key::Insert),
    ("Remove the row above", Modifiers::NONE, Key::Backspace),
    ("Raise notes", Modifiers::NONE, Key::CloseBracket),
    ("Lower notes", Modifiers::NONE, Key::OpenBracket),
];

pub fn show(ui: &mut Ui, editor: &mut PicotronEditor) {
    let item = editor.cx.document.selected();
    if let Some(item) = item.filter(|item| item.kind == Kind::Instrument) {
        return menu(ui, "Node", |ui| {
            with_instrument(editor, item, |draft, node, _| nodes::menu(ui, draft, node))
        });
    }
    menu(ui, "Track", |ui| {
        for (label, modifiers, key) in ROW_COMMANDS {
            let is_typed = matches!(key, Key::OpenBracket | Key::CloseBracket);
            let shortcut = match is_typed {
                true => key.symbol_or_name().to_owned(),
                false => ui.ctx().format_shortcut(&KeyboardShortcut::new(modifiers, key)),
            };
            if ui.add_enabled(item.is_some(), Button::new(label).shortcut_text(&shortcut)).clicked()
            {
                editor.state.tracker.command = Some(match is_typed {
                    true => Event::Text(shortcut),
                    false => Event::Key {
                        key,
                        physical_key: None,
                        pressed: true,
                        repeat: false,
                        modifiers,
                    },
                });
            }
        }
    });
}
