//! The parts of the window that differ from engine to engine.

use blipsmith_core::bank::{Bank, Item, Kind};
use blipsmith_core::render::analysis::Overview;
use eframe::egui::{Rect, Ui};

use super::action::SongAction;
use super::panels::{menus, timeline};
use super::{Editor, blit, picotron, pr32};
use crate::device::Chip;

pub struct Views {
    /// The menus between Play and View.
    pub menus: fn(&mut Ui, &mut Editor),
    /// Tasks and their gestures, for the help, beyond those of every engine.
    pub gestures: &'static [(&'static str, &'static str)],
    /// The item that music has gone on to, if that is not the one it was started from.
    pub sounding: fn(&Editor) -> Option<Item>,
    /// The top bar's controls after the choice of engine.
    pub target_bar: fn(&mut Ui, &mut Editor),
    /// More buttons for under a list.
    pub list_tools: fn(&mut Ui, &mut Editor, Kind),
    /// Edits the selected item. It is 640 points wide or more, and 440 high or more.
    pub workbench: fn(&mut Ui, Rect, &mut Editor, Item, &Overview),
    /// Controls for the names in exported code.
    pub code_settings: fn(&mut Ui, &mut Editor),
    /// What the wiring is shown for until a board says what it is.
    pub likely_board: fn(&Bank) -> Chip,
    /// Says how a board would differ from the bank's target, given its chip if one is connected.
    pub board_advice: fn(&mut Ui, &mut Editor, Option<Chip>),
    /// Whether an entry of the Song menu applies to the selection, and what it does.
    pub can: fn(&Editor, SongAction) -> bool,
    pub perform: fn(&mut Editor, SongAction),
}

impl Views {
    /// For an engine to fill in.
    pub const BARE: Self = Self {
        menus: menus::sound,
        gestures: &[],
        sounding: |_| None,
        target_bar: |_, _| {},
        list_tools: |_, _, _| {},
        workbench: timeline::show,
        code_settings: |_, _| {},
        likely_board: |_| Chip::Esp32C3,
        board_advice: |_, _, _| {},
        can: |_, _| false,
        perform: |_, _| {},
    };
}

/// What each engine's panels remember. It starts afresh with each bank.
#[derive(Default)]
pub struct Memory {
    pub pr32: pr32::Memory,
    pub blit: blit::Memory,
    pub picotron: picotron::Memory,
}

pub fn views(bank: &Bank) -> &'static Views {
    match bank {
        Bank::Pr32(_) => &pr32::VIEWS,
        Bank::Blit(_) => &blit::VIEWS,
        Bank::Picotron(_) => &picotron::VIEWS,
    }
}
