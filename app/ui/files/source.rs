//! Where a bank came from, and noticing that a file has changed since.

use std::hash::Hasher;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use blipsmith_core::bank::{self, Bank};
use blipsmith_core::files::text;
use eframe::egui::Event;
use serde::{Deserialize, Serialize};
use siphasher::sip::SipHasher13;

use super::{FileContext, Files, file_name};
use crate::ui::job::Job;

/// The file that a bank was read from or saved to, and the fingerprint of its contents then.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct SourceFile {
    pub path: PathBuf,
    pub(super) fingerprint: u64,
}

pub struct Opened {
    pub(super) bank: Bank,
    pub(super) source: SourceFile,
    /// A sentence about the encoding, if that had to be guessed.
    pub(super) guess: Option<String>,
}

pub fn read_bank(path: &Path) -> Result<Opened> {
    let read = || -> Result<Opened> {
        let bytes = text::read_bytes(path)?;
        let source =
            SourceFile { path: std::path::absolute(path)?, fingerprint: fingerprint(&bytes) };
        let (bank, guess) = bank::file::from_bytes(&bytes)?;
        Ok(Opened { bank, source, guess })
    };
    read().with_context(|| path.display().to_string())
}

/// Fingerprints are stored in the preferences and in recovery files, so this must never change. It
/// is SipHash-1-3 with a zero key, of the length as 8 little-endian bytes and then the contents.
pub(super) fn fingerprint(bytes: &[u8]) -> u64 {
    let mut hasher = SipHasher13::new();
    hasher.write(&(bytes.len() as u64).to_le_bytes());
    hasher.write(bytes);
    hasher.finish()
}

/// None unless `path` is a plain file that can be read. Reading a pipe could wait for ever.
pub(super) fn fingerprint_of(path: &Path) -> Option<u64> {
    path.is_file().then(|| text::read_bytes(path).ok())?.map(|bytes| fingerprint(&bytes))
}

/// A missing file counts as unchanged, because writing it again loses nothing.
pub(super) fn has_changed(path: &Path, expected: Option<u64>) -> bool {
    expected.is_some() && fingerprint_of(path).is_some_and(|found| Some(found) != expected)
}

impl Files {
    /// Checks the file when the user comes back to the window. A changed file is not loaded without
    /// asking, because the open bank may be the only copy of its old contents.
    pub(super) fn check_source(&mut self, cx: &mut FileContext) {
        if self.ctx.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            let source = self.source.clone();
            let is_stale =
                |source: &SourceFile| has_changed(&source.path, Some(source.fingerprint));
            self.source_check = Some(Job::spawn(&self.ctx, move |_| source.filter(is_stale)));
        }
        let Some(stale) = self.source_check.as_ref().and_then(|job| job.take(Duration::ZERO))
        else {
            return;
        };
        self.source_check = None;
        if let Some(stale) =
            stale.ok().flatten().filter(|stale| self.source.as_ref() == Some(stale))
        {
            cx.notify(format!(
                "Another program has changed {}. File › Open recent loads it, and saving asks first.",
                file_name(&stale.path)
            ));
            self.ctx.request_repaint();
        }
    }
}
