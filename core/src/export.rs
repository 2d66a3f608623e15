//! What leaves the editor: one file a format.

mod blit;
pub mod cpp;
mod job;
pub mod names;
pub mod rust;
mod seal;
pub mod sfx;
pub mod wav;

use anyhow::{Result, bail};
pub use job::{Format, Job, Progress};

use crate::bank::{Bank, Item, pr32};

/// What the code pane shows for one item.
#[derive(Clone, Debug, PartialEq)]
pub struct Excerpt {
    /// The export's lines for the item and for what it needs.
    pub code: String,
    /// The few lines of a game that play it.
    pub usage: String,
}

pub fn formats(bank: &Bank) -> &'static [Format] {
    match bank {
        Bank::Pr32(_) => &[Format::Cpp, Format::Rust, Format::Wav],
        Bank::Blit(_) => &[Format::Cpp, Format::Wav],
        Bank::Picotron(_) => &[Format::Sfx, Format::Wav],
    }
}

pub fn excerpt(bank: &Bank, item: Item) -> Excerpt {
    match bank {
        Bank::Pr32(bank) => cpp::excerpt(bank, item),
        Bank::Blit(bank) => blit::excerpt(bank, item),
        Bank::Picotron(bank) => sfx::excerpt(bank, item),
    }
}

/// Refuses a song that would lock up the game's audio thread.
fn ensure_no_hang(bank: &pr32::Bank, song: &pr32::Song) -> Result<()> {
    if let Some(index) = song.tracks.iter().position(|track| song.hangs_on(track, &bank.target)) {
        bail!(
            "song {:?}, track {}: it loops but takes no time, which would hang the engine; \
             give a note a duration or turn the loop off",
            song.name,
            index + 1
        );
    }
    Ok(())
}
