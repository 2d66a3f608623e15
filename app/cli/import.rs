//! `import`.

use std::path::PathBuf;

use anyhow::Result;
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::{self, Engine};
use blipsmith_core::import::{self, Destination};

use super::{ensure_distinct, existing_bank, say};

#[derive(clap::Args)]
pub struct Import {
    /// C++ source, a Tool Suite .pr32sfx.json file, MIDI, .sfx, .p64, a bank or a copied sound
    file: PathBuf,
    /// The bank to add to. It is created if it doesn't exist
    #[arg(short, long, value_name = "BANK", value_parser = super::output_path())]
    output: PathBuf,
    /// A new bank's engine, such as pr32-1.5 [default: the file's, or pr32-2]
    #[arg(long, value_parser = Engine::from_word)]
    engine: Option<Engine>,
}

impl Import {
    pub fn run(self) -> Result<()> {
        ensure_distinct(&self.file, &self.output)?;
        let (file, output) = (self.file.display(), self.output.display());
        let existing = existing_bank(&self.output, self.engine)?;
        let to = existing.as_ref().map_or(Destination::New(self.engine), Destination::Bank);
        let (bank, report) = import::file(&self.file, to)?;
        // An unchanged bank is not saved, because saving drops the file's comments.
        if existing.as_ref() != Some(&bank) {
            bank::file::save(&bank, &self.output)?;
        }
        report.remarks.iter().for_each(|remark| say(format_args!("{file}: {remark}")));
        say(format_args!("{output}: {}", report.summary()));
        Ok(())
    }
}
