//! What leaves the editor: one file a format.

mod blit;
pub mod cpp;
mod inline_namespace;
pub mod names;
mod request;
pub mod rust;
pub mod sfx;
pub mod wav;

pub use request::{ExportFormat, ExportRequest, Progress};

use crate::bank::{Bank, Item};

/// What the code pane shows for one item.
#[derive(Clone, Debug, PartialEq)]
pub struct Snippet {
    /// The export's lines for the item and for what it needs.
    pub code: String,
    /// The few lines of a game that play it.
    pub usage: String,
}

pub fn formats(bank: &Bank) -> &'static [ExportFormat] {
    match bank {
        Bank::Pr32(_) => &[ExportFormat::Cpp, ExportFormat::Rust, ExportFormat::Wav],
        Bank::Blit(_) => &[ExportFormat::Cpp, ExportFormat::Wav],
        Bank::Picotron(_) => &[ExportFormat::Sfx, ExportFormat::Wav],
    }
}

pub fn snippet(bank: &Bank, item: Item) -> Snippet {
    match bank {
        Bank::Pr32(bank) => cpp::snippet(bank, item),
        Bank::Blit(bank) => blit::snippet(bank, item),
        Bank::Picotron(bank) => sfx::snippet(bank, item),
    }
}
