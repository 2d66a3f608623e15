//! Exports a bank. Each format has its own module.

mod blit;
pub mod cpp;
mod inline_namespace;
mod runtime;

mod request;
pub(crate) mod rust;
pub(crate) mod sfx;
pub mod wav;

pub use request::{ExportFormat, ExportRequest, Progress};

use crate::bank::{Bank, Item};

/// What the code pane shows for one item.
#[derive(Clone, Debug, PartialEq)]
pub struct Snippet {
    /// The exported code for the item and for the items that it uses.
    pub code: String,
    /// Example game code that plays the item.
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
