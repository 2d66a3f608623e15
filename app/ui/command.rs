//! What a panel, a dialog or finished work asks the editor to do.

use std::path::PathBuf;

use blipsmith_core::bank::{Bank, Engine, Item, NoteOn, Program};
use blipsmith_core::generate::Generator;
use blipsmith_core::import::Report;
use blipsmith_core::matching::Matches;

use super::action::Action;
use super::keys::KeySource;
use super::matcher::Source;
use crate::device::Output;
use crate::device::firmware::Firmware;

/// The editor runs these in order, in the same frame, after everything is drawn.
pub enum Command {
    Action(Action),
    /// Shows a message in the status bar.
    Notify(String),
    /// Selects an item, and plays it if play-on-change is on.
    Select(Item),
    CloseBank(CloseReason),
    /// Another bank was put in the document, so what the panels remember no longer applies.
    BankReplaced,
    /// The bank was saved or exported.
    BankWritten,

    /// Adds a sound of one style, or from one of the user's generators.
    Generate(Generator),
    /// Opens the form for the user's generator at this index, or for a new one.
    EditGenerator(Option<usize>),

    /// Shows a file or a recording in the sidebar, and matches it if it is short.
    Match(Box<Source>),
    /// These sounds were just matched. Their originals stay beside them as guides.
    Matched(Vec<(Item, Matches)>),

    /// Plays something that is not in the bank, such as a variation or a factory sound.
    Preview(Program),
    /// Plays a sound on top of what is playing.
    Fire(Program),
    /// Moves the selected music's playhead to this frame.
    Seek(u64),
    NoteOn(NoteOn),
    NoteOff(u8),
    /// Moves the notes of the computer's keyboard.
    SetOctave(u8),
    /// The piano key that the pointer is holding down, if there is one.
    PointerOnKey(KeySource, Option<u8>),

    LookForBoards,
    ConfigureBoard(Output),
    AskToFlash(Firmware),
    Flash {
        port: String,
        firmware: Firmware,
    },
}

/// Why the open bank is being closed. The user is asked first if it has unsaved changes.
#[derive(Clone)]
pub enum CloseReason {
    New,
    Starter(Engine),
    Open(Option<PathBuf>),
    /// A file could not be added to the open bank, and was made into this new one.
    Imported(Box<(Bank, Report)>),
    Quit,
}

impl From<Action> for Command {
    fn from(action: Action) -> Self {
        Self::Action(action)
    }
}
