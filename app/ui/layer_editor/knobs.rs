//! The cards of knobs that every engine's layers have, and helpers for an engine's own cards.

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::layers::{DELAY, DURATION, EngineLayer, SWEEP_END, SWEEP_TIME, VOLUME};
use eframe::egui::{Color32, Rect, Ui};

use crate::ui::layer_editor::LayerEditor;
use crate::ui::theme::Palette;
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::choice::{chip, chips};
use crate::ui::widgets::knob::Knob;
use crate::ui::widgets::{lock, rack};

pub const NOTE: [&str; 3] = [DELAY, DURATION, VOLUME];

impl<T: EngineLayer> LayerEditor<T> {
    pub fn knobs(&mut self, card: &mut Card, keys: &[&str]) {
        for (&key, cell) in keys.iter().zip(rack::cells(card, keys.len())) {
            let (param, value, color) =
                (self.patch.param(key), self.patch.get(key), self.color(&card.body));
            let knob = Knob {
                param,
                value,
                color,
                unused: self.patch.unused(key),
                warning: self.warning(key),
            };
            if let Some(value) = knob.show(&mut card.body, cell) {
                self.set(key, value);
            }
            self.lock(&card.body, rack::lock_area(cell), key, param.label);
        }
    }

    /// A control at the right of a card's header, dimmed and explained if it has no effect.
    pub fn switch<R>(
        &mut self,
        card: &mut Card,
        [key, label, help]: [&str; 3],
        add: impl FnOnce(&mut Ui, Color32, &str) -> R,
    ) -> R {
        let (result, area) = card::from_right(&mut card.header, |ui| {
            let result = match self.patch.unused(key) {
                Some((_, why)) => {
                    ui.multiply_opacity(0.55);
                    let help = format!("{help}\nNo effect now, but the setting is kept. {why}");
                    add(ui, Palette::of(ui).weak, &help)
                }
                None => add(ui, self.color(ui), help),
            };
            (result, ui.min_rect())
        });
        self.lock(&card.header, lock::beside(area), key, label);
        result
    }

    /// A switch that is on or off. If it was clicked, returns the patch so that the caller can flip it.
    pub fn toggle(
        &mut self,
        card: &mut Card,
        words @ [_, label, _]: [&str; 3],
        is_on: bool,
    ) -> Option<&mut T> {
        let add = |ui: &mut Ui, color, help: &str| {
            chip(ui, label, label, is_on, color).on_hover_text(help).clicked()
        };
        self.switch(card, words, add).then(|| self.edit(label))
    }

    pub fn sweep_card<C: Keyword>(&mut self, ui: &mut Ui, rect: Rect, curve: fn(&mut T) -> &mut C) {
        let (mut card, current) = (card::titled(ui, rect, "Sweep"), *curve(&mut self.patch));
        let words = [
            "sweep_curve",
            "Sweep curve",
            "Whether pitch slides in equal steps of hertz (Lin) or of semitones (Exp).",
        ];
        if let Some(picked) = self
            .switch(&mut card, words, |ui, color, help| chips(ui, "Curve", current, color, help))
        {
            *curve(self.edit("sweep curve")) = picked;
        }
        let had_sweep = self.patch.get(SWEEP_END) > 0.0 || self.patch.get(SWEEP_TIME) > 0.0;
        self.knobs(&mut card, &[SWEEP_END, SWEEP_TIME]);
        if !had_sweep && self.patch.get(SWEEP_END) > 0.0 {
            // A sweep needs both knobs, and one that does nothing when turned looks broken.
            self.patch.set(SWEEP_TIME, self.patch.get(DURATION));
        }
    }
}
