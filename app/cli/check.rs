//! `check`.

use std::path::PathBuf;

use anyhow::Result;
use blipsmith_core::bank::{self, warnings};

use super::{open_bank, say};

#[derive(clap::Args)]
pub struct Check {
    /// The bank file
    bank: PathBuf,
}

impl Check {
    pub fn run(self) -> Result<()> {
        let (bank, path) = (open_bank(&self.bank)?, self.bank.display());
        let warnings = warnings::of_bank(&*bank);
        warnings.iter().for_each(|warning| say(format_args!("{path}: warning: {warning}")));
        let counts =
            bank.kinds().iter().map(|&kind| bank::counted(bank.count(kind), bank.noun(kind)));
        let contents = counts.collect::<Vec<_>>().join(", ");
        say(format_args!("{path}: {contents}, {}", bank::counted(warnings.len(), "warning")));
        Ok(())
    }
}
