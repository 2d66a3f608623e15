//! Imports several files at once.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::merge::Merger;
use super::{
    Destination, ImportOptions, NO_32BLIT_SOURCE, Report, cpp, file_with, is_32blit_source,
};
use crate::bank::Bank;
use crate::bank::export_names::ExportNames;
use crate::files::text;

/// Returns the bank with the items of all the files added, or the first error.
///
/// The C++ files are read together, as parts of one program.
pub fn files(
    paths: &[PathBuf],
    to: Destination,
    options: &ImportOptions,
) -> Result<(Bank, Report)> {
    if let [only] = paths {
        return file_with(only, to, options);
    }
    ensure!(
        options.stretch.is_none() && options.sfx.is_none() && options.parts.is_empty(),
        "a part of a file can be chosen only when that file is imported by itself"
    );
    let (sources, others): (Vec<_>, Vec<_>) =
        paths.iter().cloned().partition(|path| cpp::is_cpp(path) && path.is_file());
    let mut sum = if sources.is_empty() { None } else { Some(program(&sources, to)?) };
    if let (Some((bank, _)), Destination::Bank(before)) = (&mut sum, to) {
        ExportNames::of(&**before).keep_in(&mut **bank);
    }
    for (index, path) in others.iter().enumerate() {
        let progress = |done| (options.progress)((index as f32 + done) / others.len() as f32);
        let options = ImportOptions { progress: &progress, ..ImportOptions::default() };
        let to = sum.as_ref().map_or(to, |(bank, _)| Destination::Bank(bank));
        let (bank, mut report) = file_with(path, to, &options)?;
        for remark in &mut report.remarks {
            remark.file.get_or_insert_with(|| path.clone());
        }
        sum = Some((bank, sum.map(|it| it.1).unwrap_or_default().and(report)));
    }
    sum.ok_or_else(|| anyhow::anyhow!("there is no file to import"))
}

/// Imports the C++ files of one program.
pub(super) fn program(sources: &[PathBuf], to: Destination) -> Result<(Bank, Report)> {
    let is_for_32blit =
        || sources.iter().any(|it| text::read(it).is_ok_and(|it| is_32blit_source(&it)));
    let mut merger = match (to.bank(), to) {
        (Bank::Pr32(bank), Destination::Bank(_)) => Merger::adding_to(bank),
        (Bank::Pr32(empty), Destination::New(engine)) => Merger::creating(empty, engine.is_some()),
        _ if is_for_32blit() => bail!(NO_32BLIT_SOURCE),
        _ => bail!("C++ can be imported only into a bank for PixelRoot32"),
    };
    cpp::read_files(sources, &mut merger)?;
    match merger.finish() {
        Err(_) if is_for_32blit() => bail!(NO_32BLIT_SOURCE),
        outcome => outcome.map(super::as_any_bank),
    }
}
