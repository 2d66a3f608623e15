//! The panels for a PixelRoot32 bank.

mod board;
mod curves;
mod instrument_picker;
mod knobs;
mod layer;
mod lfo;
mod sharing;
mod song;
mod target_bar;

use std::sync::Arc;

use blipsmith_core::bank::document::Document;
use blipsmith_core::bank::pr32::Bank;
use blipsmith_core::bank::{Item, Kind};
use eframe::egui::{Rect, RichText, Ui};

use super::action::{Action, SongAction};
use super::engine_panels::EnginePanels;
use super::theme::Palette;
use super::widgets::menu::menu;
use super::{export_names, layer_editor};
use crate::device::Chip;
use crate::ui::context::PanelContext;

#[derive(Default)]
pub struct Pr32Panels {
    curves: curves::Curves,
    sharing: sharing::Sharing,
    song: song::SongState,
}

impl EnginePanels for Pr32Panels {
    type Bank = Bank;

    fn help(&self) -> &'static [(&'static str, &'static str)] {
        &[
            (
                "Draw a song",
                "Click to add a note and right-click to remove it. Drag it, or its end.",
            ),
            (
                "Work on some bars",
                "Drag along the ruler to loop them. Right-click it to insert, delete or repeat them.",
            ),
            ("Look around a song", "Scroll; with Shift sideways, and with Ctrl to zoom."),
        ]
    }

    fn target_bar(&mut self, ui: &mut Ui, cx: &mut PanelContext<Bank>) {
        target_bar::show(ui, cx.document);
    }

    fn menus(&mut self, ui: &mut Ui, cx: &mut PanelContext<Bank>) {
        menu(ui, "Song", |ui| song::menu(ui, cx));
    }

    fn board_advice(&mut self, ui: &mut Ui, cx: &mut PanelContext<Bank>, chip: Option<Chip>) {
        board::advise(ui, cx.document, chip);
        if let Some(warning) =
            cx.document.bank().intro_warning("A board or a running game that plays for the editor")
        {
            ui.label(RichText::new(warning + ".").small().color(Palette::of(ui).warning));
        }
    }

    fn likely_chip(&self, bank: &Bank) -> Chip {
        board::likely(bank)
    }

    fn song_actions(&self, document: &Document<Bank>) -> Vec<SongAction> {
        song::possible_actions(document, &self.song)
    }

    fn perform(&mut self, cx: &mut PanelContext<Bank>, action: SongAction) {
        song::perform(&mut song::SongEditor { cx, state: &mut self.song }, action);
    }

    fn item_editor(&mut self, ui: &mut Ui, rect: Rect, cx: &mut PanelContext<Bank>, item: Item) {
        if item.kind == Kind::Song {
            self.sharing = Default::default();
            return song::show(ui, rect, &mut song::SongEditor { cx, state: &mut self.song });
        }
        let (knobs, curves) = layer_editor::split(rect);
        let Some(mut layer) = layer::of(cx.document, cx.audition.wave.into()) else {
            return;
        };
        self.sharing.follow(cx.document.selection(), &layer);
        knobs::show(ui, knobs, cx, &mut self.sharing, &mut layer);
        curves::show(ui, curves, &mut self.curves, cx.playback.position(item), &mut layer);
        let edits_instrument = self.sharing.edits_instrument(&layer);
        layer::commit(layer, edits_instrument, cx.document);
    }

    fn has_song_tools(&self) -> bool {
        true
    }

    fn song_tools(&mut self, ui: &mut Ui, rect: Rect, cx: &mut PanelContext<Bank>) {
        song::show_tools(ui, rect, &mut song::SongEditor { cx, state: &mut self.song });
    }

    fn list_tools(&mut self, ui: &mut Ui, cx: &mut PanelContext<Bank>) {
        if cx.document.selection().item.kind != Kind::Instrument || !cx.can(Action::Add) {
            return;
        }
        if let Some((name, instrument)) = instrument_picker::built_in(ui, cx.document.bank()) {
            cx.document
                .step("Add instrument", |bank| bank.add_instrument(&name, instrument).into());
        }
    }

    fn export_names(&mut self, ui: &mut Ui, cx: &mut PanelContext<Bank>) {
        macro_rules! setting {
            ($label:literal, $field:ident) => {
                (
                    $label,
                    |bank| bank.export.$field.clone(),
                    |bank, text| Arc::make_mut(&mut bank.export).$field = text.into(),
                )
            };
        }
        let settings: [export_names::Setting<Bank>; 7] = [
            setting!("Namespace", namespace),
            setting!("Id type", id_type),
            setting!("Bank type", bank_type),
            setting!("Player type", player_type),
            setting!("Instruments' namespace", preset_namespace),
            setting!("Songs' namespace", song_namespace),
            (
                "The game's id header",
                |bank| bank.export.id_header.clone().unwrap_or_default(),
                |bank, text| {
                    Arc::make_mut(&mut bank.export).id_header =
                        (!text.is_empty()).then(|| text.into())
                },
            ),
        ];
        export_names::show(ui, cx, &settings);
    }
}
