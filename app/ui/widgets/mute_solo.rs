//! A layer's or a track's mute and solo switches.

use blipsmith_core::bank::MuteSolo;
use eframe::egui::{Rect, Ui, vec2};

use super::card;
use super::choice::chip;
use crate::ui::theme::Palette;

/// They go at the right of `rect`.
pub fn mute_solo(ui: &mut Ui, rect: Rect, mute_solo: &mut MuteSolo, noun: &str, part: usize) {
    let palette = Palette::of(ui);
    card::from_right(&mut card::row(ui, rect.shrink2(vec2(2.0, 0.0)), ("switches", part)), |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (letter, verb, mask, lit) in [
            ("S", "Solo", &mut mute_solo.soloed, palette.accent),
            ("M", "Mute", &mut mute_solo.muted, palette.warning),
        ] {
            let name = format!("{verb} {noun} {}", part + 1);
            if chip(ui, letter, &name, *mask >> part & 1 == 1, lit).on_hover_text(&name).clicked() {
                *mask ^= 1 << part;
            }
        }
    });
}
