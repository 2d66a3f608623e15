//! The knobs that tune, stretch and amplify all the layers of a sound together.

use blipsmith_core::bank::Item;
use blipsmith_core::bank::document::{Document, Revision};
use blipsmith_core::bank::layers::LayerPatch;
use blipsmith_core::generate::whole::{KNOBS, WholeSoundKnob};
use eframe::egui::{Rect, Ui, vec2};

use crate::ui::theme::Palette;
use crate::ui::widgets::knob::Knob;
use crate::ui::widgets::{card, rack};

pub const WIDTH: f32 = 216.0;

#[derive(Default)]
pub struct WholeSound {
    turn: Option<Turn>,
}

/// Each step of a turn scales the original layers, so that rounding errors don't add up.
struct Turn {
    /// The sound, the knob's key, and the revision after the last step.
    of: (Item, &'static str, Revision),
    original: Vec<LayerPatch>,
}

impl WholeSound {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, document: &mut Document, item: Item) {
        let mut card = card::titled(ui, rect, "Whole sound");
        let (patches, color) =
            (document.bank().patches(item).unwrap_or_default(), Palette::of(ui).weak);
        for (knob, cell) in KNOBS.iter().zip(rack::cells(&card, KNOBS.len())) {
            let spare = (cell.height() - cell.width() * 1.5).max(0.0);
            let (cell, value) = (cell.shrink2(vec2(0.0, spare / 2.0)), (knob.read)(&patches));
            let unused = (value == 0.0)
                .then_some(("at zero", "Zero can't be scaled. Change it in a layer."));
            let widget = Knob { param: &knob.param, value, color, unused, warning: None };
            if let Some(value) = widget.show(&mut card.body, cell) {
                self.turn_to(document, item, knob, value);
            }
        }
    }

    fn turn_to(
        &mut self,
        document: &mut Document,
        item: Item,
        knob: &'static WholeSoundKnob,
        value: f32,
    ) {
        let turn =
            self.turn.take().filter(|turn| turn.of == (item, knob.param.key, document.revision()));
        let Some(original) =
            turn.map(|turn| turn.original).or_else(|| document.bank().patches(item))
        else {
            return;
        };
        let (mut patches, ratio) = (original.clone(), value / (knob.read)(&original));
        if ratio.is_normal() {
            (knob.scale)(&mut patches, ratio);
            document.edit(knob.param.label, |bank| bank.set_patches(item, patches));
            self.turn = Some(Turn { of: (item, knob.param.key, document.revision()), original });
        }
    }
}
