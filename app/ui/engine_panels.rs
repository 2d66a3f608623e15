//! The parts of the window that differ from engine to engine.

use blipsmith_core::bank::Item;
use blipsmith_core::bank::document::{Document, DocumentBank};
use eframe::egui::{Rect, Ui};

use super::action::SongAction;
use super::context::PanelContext;
use crate::device::Chip;

/// One engine's panels. The value holds what they remember, and is reset for each new bank.
pub trait EnginePanels {
    type Bank: DocumentBank;

    /// Tasks and how to do them, for the help. These add to the ones that every engine has.
    fn help(&self) -> &'static [(&'static str, &'static str)];

    /// The top bar's controls after the choice of engine.
    fn target_bar(&mut self, ui: &mut Ui, cx: &mut PanelContext<Self::Bank>);

    /// Edits the selected item. For a sound made of layers, `rect` is the area under the timeline.
    fn item_editor(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        cx: &mut PanelContext<Self::Bank>,
        item: Item,
    );

    /// Whether a song has [`Self::song_tools`]. They take the place of the scope and the spectrum.
    fn has_song_tools(&self) -> bool {
        false
    }

    /// The selected song's controls, for the column under the list.
    fn song_tools(&mut self, _: &mut Ui, _: Rect, _: &mut PanelContext<Self::Bank>) {}

    /// More menus, for the place before View.
    fn menus(&mut self, _: &mut Ui, _: &mut PanelContext<Self::Bank>) {}

    /// More buttons for under the list.
    fn list_tools(&mut self, _: &mut Ui, _: &mut PanelContext<Self::Bank>) {}

    /// Controls for the names in exported code.
    fn export_names(&mut self, _: &mut Ui, _: &mut PanelContext<Self::Bank>) {}

    /// Says how a board would sound unlike the bank's target. `chip` is the connected board's.
    fn board_advice(&mut self, _: &mut Ui, _: &mut PanelContext<Self::Bank>, _chip: Option<Chip>) {}

    /// The chip whose wiring is shown until a board is connected.
    fn likely_chip(&self, _: &Self::Bank) -> Chip {
        Chip::Esp32C3
    }

    /// The item that the music has reached, for an engine whose songs run through several items.
    fn playing_item(&self, _: &Self::Bank) -> Option<Item> {
        None
    }

    /// The entries of the Song menu that apply to the selection.
    fn song_actions(&self, _: &Document<Self::Bank>) -> Vec<SongAction> {
        Vec::new()
    }

    fn perform(&mut self, _: &mut PanelContext<Self::Bank>, _: SongAction) {}
}
