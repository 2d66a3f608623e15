//! What is printed on the piano's keys on the user's own keyboard, such as an AZERTY one.

use std::collections::BTreeMap;

use eframe::egui::{Event, Key};
use serde::{Deserialize, Serialize};

/// The rows of keys that a layout can use, each with the X11 keycode of its first key.
const ROWS: [(&str, u8); 4] =
    [("1234567890", 10), ("QWERTYUIOP", 24), ("ASDFGHJKL;", 38), ("ZXCVBNM,./", 52)];

/// Each label that differs from QWERTY's, by the label that QWERTY has in that place.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct KeyLabels(BTreeMap<char, char>);

fn on_qwerty(place: Key) -> char {
    place.symbol_or_name().chars().next().unwrap_or_default()
}

impl KeyLabels {
    pub fn is_qwerty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, place: Key) -> char {
        self.0.get(&on_qwerty(place)).copied().unwrap_or(on_qwerty(place))
    }

    /// Learns the label of each key that is pressed, from the text that it types.
    pub fn learn(&mut self, events: &[Event]) {
        for pair in events.windows(2) {
            if let [
                Event::Key { physical_key: Some(place), pressed: true, modifiers, .. },
                Event::Text(text),
            ] = pair
                && modifiers.is_none()
                && place.symbol_or_name().len() == 1
                && ROWS.iter().any(|row| row.0.contains(on_qwerty(*place)))
                && let [typed] = text.chars().collect::<Vec<_>>()[..]
            {
                self.set(on_qwerty(*place), typed);
            }
        }
    }

    fn set(&mut self, on_qwerty: char, typed: char) {
        let label = typed.to_uppercase().next().unwrap_or(typed);
        if label == on_qwerty {
            self.0.remove(&label);
        } else {
            self.0.insert(on_qwerty, label);
        }
    }

    /// Reads all the labels at once from an X11 display, which most Wayland desktops also have.
    /// Without one, the labels stay as they were learned.
    pub fn ask_system(&mut self) {
        #[cfg(target_os = "linux")]
        for (on_qwerty, typed) in x11_characters().unwrap_or_default() {
            self.set(on_qwerty, typed);
        }
    }
}

/// For each key of [`ROWS`]: its label on QWERTY, and what it types.
#[cfg(target_os = "linux")]
fn x11_characters() -> Option<Vec<(char, char)>> {
    use x11rb::protocol::xproto::ConnectionExt;

    let (display, _) = x11rb::connect(None).ok()?;
    let character = |keycode| {
        let mapping = display.get_keyboard_mapping(keycode, 1).ok()?.reply().ok()?;
        xkeysym::Keysym::new(*mapping.keysyms.first()?).key_char()
    };
    let keys = ROWS.iter().flat_map(|&(labels, first)| labels.chars().zip(first..));
    Some(keys.filter_map(|(label, keycode)| Some((label, character(keycode)?))).collect())
}
