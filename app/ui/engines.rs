//! Passes each call to the panels of the open bank's engine.

use blipsmith_core::bank::Item;
use blipsmith_core::bank::document::{Document, TypedDocument};
use eframe::egui::{Rect, Ui};

use super::action::SongAction;
use super::blit::BlitPanels;
use super::context::PanelContext;
use super::engine_panels::EnginePanels;
use super::picotron::PicotronPanels;
use super::pr32::Pr32Panels;
use crate::device::Chip;

#[derive(Default)]
pub struct Engines {
    pr32: Pr32Panels,
    blit: BlitPanels,
    picotron: PicotronPanels,
}

/// Runs `$call` with the panels of the document's engine, and the document in that engine's type.
macro_rules! with_document {
    ($engines:ident, $document:expr, |$panels:ident, $typed:pat_param| $call:expr) => {
        $document.with_typed(|typed| match typed {
            TypedDocument::Pr32($typed) => {
                let $panels = &mut $engines.pr32;
                $call
            }
            TypedDocument::Blit($typed) => {
                let $panels = &mut $engines.blit;
                $call
            }
            TypedDocument::Picotron($typed) => {
                let $panels = &mut $engines.picotron;
                $call
            }
        })
    };
}

/// The same, with the whole context in that engine's type.
macro_rules! with_context {
    ($engines:ident, |$panels:ident, $cx:ident| $call:expr) => {
        with_document!($engines, $cx.document, |$panels, document| {
            let $cx = &mut PanelContext {
                document,
                audition: $cx.audition,
                prefs: $cx.prefs,
                playback: $cx.playback,
                actions: $cx.actions,
                note_keys: $cx.note_keys,
                played_keys: $cx.played_keys,
                is_typing: $cx.is_typing,
                commands: $cx.commands,
            };
            $call
        })
    };
}

/// [`EnginePanels`] describes these methods.
impl Engines {
    pub fn help(&mut self, document: &mut Document) -> &'static [(&'static str, &'static str)] {
        with_document!(self, document, |panels, _| panels.help())
    }

    pub fn target_bar(&mut self, ui: &mut Ui, cx: &mut PanelContext) {
        with_context!(self, |panels, cx| panels.target_bar(ui, cx));
    }

    pub fn item_editor(&mut self, ui: &mut Ui, rect: Rect, cx: &mut PanelContext, item: Item) {
        with_context!(self, |panels, cx| panels.item_editor(ui, rect, cx, item));
    }

    pub fn has_song_tools(&mut self, document: &mut Document) -> bool {
        with_document!(self, document, |panels, _| panels.has_song_tools())
    }

    pub fn song_tools(&mut self, ui: &mut Ui, rect: Rect, cx: &mut PanelContext) {
        with_context!(self, |panels, cx| panels.song_tools(ui, rect, cx));
    }

    pub fn menus(&mut self, ui: &mut Ui, cx: &mut PanelContext) {
        with_context!(self, |panels, cx| panels.menus(ui, cx));
    }

    pub fn list_tools(&mut self, ui: &mut Ui, cx: &mut PanelContext) {
        with_context!(self, |panels, cx| panels.list_tools(ui, cx));
    }

    pub fn export_names(&mut self, ui: &mut Ui, cx: &mut PanelContext) {
        with_context!(self, |panels, cx| panels.export_names(ui, cx));
    }

    pub fn board_advice(&mut self, ui: &mut Ui, cx: &mut PanelContext, chip: Option<Chip>) {
        with_context!(self, |panels, cx| panels.board_advice(ui, cx, chip));
    }

    pub fn likely_chip(&mut self, document: &mut Document) -> Chip {
        with_document!(self, document, |panels, typed| panels.likely_chip(typed.bank()))
    }

    pub fn playing_item(&mut self, document: &mut Document) -> Option<Item> {
        with_document!(self, document, |panels, typed| panels.playing_item(typed.bank()))
    }

    pub fn song_actions(&mut self, document: &mut Document) -> Vec<SongAction> {
        with_document!(self, document, |panels, typed| panels.song_actions(typed))
    }

    pub fn perform(&mut self, cx: &mut PanelContext, action: SongAction) {
        with_context!(self, |panels, cx| panels.perform(cx, action));
    }
}
