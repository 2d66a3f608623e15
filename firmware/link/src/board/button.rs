//! The BOOT button, debounced.

/// How long the contact must stay unchanged, in microseconds.
const DEBOUNCE_MICROS: u64 = 20_000;

#[derive(Default)]
pub struct Button {
    is_down: bool,
    /// When the contact last agreed with `is_down`.
    agreed_at: u64,
}

impl Button {
    /// True once for each press.
    pub fn was_pressed(&mut self, contact: bool, now: u64) -> bool {
        let has_changed = contact != self.is_down && now - self.agreed_at >= DEBOUNCE_MICROS;
        if has_changed || contact == self.is_down {
            (self.is_down, self.agreed_at) = (contact, now);
        }
        has_changed && contact
    }
}

#[cfg(test)]
mod tests {
    use super::Button;

    #[test]
    fn a_bouncing_press_and_release_count_once() {
        // One reading every 5 ms.
        let contact = "__#_#_##########_#_#_______#_____";
        let mut button = Button::default();
        let readings = contact.chars().zip((0..).step_by(5_000));
        assert_eq!(readings.filter(|&(c, now)| button.was_pressed(c == '#', now)).count(), 1);
    }
}
