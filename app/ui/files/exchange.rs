//! Export, import and the clipboard.

use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, Result};
use blipsmith_core::bank::{self, Bank, Item, counted};
use blipsmith_core::export::{self, ExportFormat, ExportRequest, wav};
use blipsmith_core::import::midi::Midi;
use blipsmith_core::import::{self, BankSummary, Destination, ImportOptions, Report};
use eframe::egui::Event;

use super::source::{fingerprint_of, has_changed, read_bank};
use super::{Dialog, FileContext, Files, Outcome, PathPurpose, file_name};
use crate::ui::command::{CloseReason, Command};
use crate::ui::matcher::Source;
use crate::ui::midi_form::MidiForm;
use crate::ui::prefs::LastExport;

/// How many remarks a dialog lists. The command line lists them all.
const REMARKS_SHOWN: usize = 200;

pub struct FileToImport {
    pub path: PathBuf,
    /// A dropped file that is a whole bank is opened, and not imported.
    is_dropped: bool,
    /// The bank that the user chose in a cartridge.
    pub sfx: Option<String>,
}

impl FileToImport {
    pub fn new(path: PathBuf, is_dropped: bool) -> Self {
        Self { path, is_dropped, sfx: None }
    }
}

pub struct BankChoice {
    pub file: FileToImport,
    pub banks: Vec<BankSummary>,
    pub chosen: usize,
}

impl Files {
    /// Exports the whole bank, or `only` one item.
    pub(super) fn export_to(
        &mut self,
        cx: &mut FileContext,
        format: ExportFormat,
        destination: PathBuf,
        only: Option<Item>,
    ) {
        let only = only.map(|item| cx.document.bank().name(item).clone());
        let wav = wav::Options { only, ..cx.prefs.wav.clone() };
        self.export(cx, ExportRequest { format, destination, wav }, None, None);
    }

    /// If the file's fingerprint is not the `expected` one, it asks the user instead of writing.
    pub(super) fn export(
        &mut self,
        cx: &mut FileContext,
        request: ExportRequest,
        expected: Option<u64>,
        then: Option<CloseReason>,
    ) {
        let bank = cx.document.bank().clone();
        self.start_work(cx, "Exporting…", "Nothing was exported", move |control| {
            if has_changed(&request.destination, expected) {
                return Ok(Outcome::Ask(Dialog::ExportChanged(request, then).into()));
            }
            let files = request.run(&bank, &mut |done| {
                control.set_progress(done);
                // At 1 the destination is about to be replaced, so from there Cancel is refused.
                let goes_on = if done < 1.0 { control.is_wanted() } else { control.commit() };
                if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            let (notice, fingerprint) =
                (export_notice(&request, &bank, files), fingerprint_of(&request.destination));
            Ok(Outcome::Exported { request, notice, fingerprint, then })
        });
    }

    /// Repeats the last export. If there is none, it asks where to put the engine's main format.
    pub fn export_again(&mut self, cx: &mut FileContext) {
        match self.last_export.clone() {
            Some(last_export) => {
                self.export(cx, last_export.request, last_export.fingerprint, None)
            }
            None => {
                self.ask_for_path(cx, PathPurpose::Export(export::formats(cx.document.bank())[0]))
            }
        }
    }

    pub(super) fn record_export(
        &mut self,
        cx: &mut FileContext,
        request: ExportRequest,
        notice: String,
        fingerprint: Option<u64>,
    ) {
        cx.commands.push(Command::BankWritten);
        cx.notify(notice);
        // A one-off export must not make "Export again" forget the game's header. One-offs are one
        // sound's WAV file, and another format while the last export is repeated on every save.
        let last_export = self.last_export.as_ref();
        let is_one_off = |last_export: &LastExport| {
            (request.wav.only.is_some() && last_export.request.wav.only.is_none())
                || (last_export.on_save && last_export.request.format != request.format)
        };
        if !last_export.is_some_and(is_one_off) {
            self.last_export = Some(LastExport {
                request,
                fingerprint,
                on_save: last_export.is_some_and(|last_export| last_export.on_save),
            });
            self.store_last_export(cx);
        }
    }

    pub fn toggle_export_on_save(&mut self, cx: &mut FileContext) {
        self.last_export.iter_mut().for_each(|last_export| last_export.on_save ^= true);
        self.store_last_export(cx);
    }

    pub(super) fn store_last_export(&mut self, cx: &mut FileContext) {
        if let (Some(source), Some(last_export)) = (&self.source, &self.last_export)
            // JSON can't hold a path that isn't Unicode.
            && source.path.to_str().and(last_export.request.destination.to_str()).is_some()
        {
            cx.prefs.last_exports.insert(source.path.clone(), last_export.clone());
        }
    }

    pub(super) fn import_file(&mut self, cx: &mut FileContext, file: FileToImport) {
        let bank = cx.document.bank().clone();
        self.start_work(cx, "Importing…", "Nothing was imported", move |control| {
            let banks = import::banks_in(&file.path).ok().flatten().unwrap_or_default();
            if banks.len() > 1 && file.sfx.is_none() {
                return Ok(Outcome::Ask(
                    Dialog::ChooseBank(BankChoice { file, banks, chosen: 0 }).into(),
                ));
            }
            let FileToImport { path, is_dropped, sfx } = file;
            if let (Bank::Pr32(_), Some(midi)) = (&bank, Midi::open(&path)?) {
                let form = MidiForm::new(file_name(&path), midi, bank)
                    .with_context(|| path.display().to_string())?;
                return Ok(Outcome::Ask(Dialog::Midi(form.into()).into()));
            }
            if import::is_audio(&path) {
                let clip = import::read_audio(&path).with_context(|| path.display().to_string())?;
                return Ok(Outcome::Audio(Source::new(import::sound_name(&path), clip)?.into()));
            }
            let options = ImportOptions {
                sfx: sfx.as_deref(),
                progress: &|done| control.report(done),
                ..Default::default()
            };
            let import_to = |to| import::file_with(&path, to, &options);
            if is_dropped && read_bank(&path).is_ok() {
                return Ok(Outcome::Close(CloseReason::Open(Some(path))));
            }
            if is_dropped && import::is_whole_bank(&path) {
                let alone = import_to(Destination::New(None))?;
                return Ok(Outcome::Close(CloseReason::Imported(alone.into())));
            }
            import_to(Destination::Bank(&bank)).and_then(checked_import).or_else(|error| {
                let is_for_another_engine =
                    |(other, _): &(Bank, _)| !other.engine().is_same_family(bank.engine());
                let alone = import_to(Destination::New(None)).ok().filter(is_for_another_engine);
                alone.map(|it| Outcome::Close(CloseReason::Imported(it.into()))).ok_or(error)
            })
        });
    }

    /// Imports the files with no questions: MIDI parts, stretches and banks are the default ones.
    fn import_several(&mut self, cx: &mut FileContext, paths: Vec<PathBuf>) {
        let bank = cx.document.bank().clone();
        self.start_work(cx, "Importing…", "Nothing was imported", move |control| {
            let options =
                ImportOptions { progress: &|done| control.report(done), ..Default::default() };
            checked_import(import::files(&paths, Destination::Bank(&bank), &options)?)
        });
    }

    /// `bank` is the open bank with the imported items added. The change is one step of undo.
    pub fn apply_import(&mut self, cx: &mut FileContext, label: &str, bank: Bank, report: &Report) {
        let selection = report.main_item().map_or(cx.document.selection(), Into::into);
        cx.document.step(label, |open| {
            *open = bank;
            selection
        });
        self.report_import(cx, report);
    }

    pub(super) fn report_import(&mut self, cx: &mut FileContext, report: &Report) {
        if !report.matches.is_empty() {
            cx.commands.push(Command::Matched(report.matches.clone()));
        }
        let summary = report.summary().replacen("added", "Added", 1) + ".";
        if report.remarks.len() > report.renames {
            let lines =
                report.remarks.iter().take(REMARKS_SHOWN).map(|remark| format!("\n\n{remark}"));
            let more = if report.remarks.len() > REMARKS_SHOWN { "\n\n…" } else { "" };
            let text = format!("{summary}{}{more}", lines.collect::<String>());
            self.dialog =
                Some(Dialog::Message { title: "Not all of it came over as it was", text });
        }
        let renames = report.remarks.iter().filter(|_| self.dialog.is_none());
        cx.notify(
            renames.take(3).fold(summary, |told, remark| format!("{told} The {}.", remark.text)),
        );
    }

    /// Handles dropped files, and any copy or paste that no panel has handled.
    pub fn read_drops_and_clipboard(&mut self, cx: &mut FileContext) {
        let dropped = self.ctx.input(|input| input.raw.dropped_files.clone());
        match &dropped[..] {
            [] => {}
            [file] => return self.import_file(cx, FileToImport::new(file.path().to_owned(), true)),
            all => {
                return self
                    .import_several(cx, all.iter().map(|it| it.path().to_owned()).collect());
            }
        }
        for event in self.ctx.input(|input| input.events.clone()) {
            match event {
                Event::Copy => self.copy(cx),
                Event::Paste(text) => {
                    let mut bank = cx.document.bank().clone();
                    self.start_work(cx, "Pasting…", "Nothing was pasted", move |control| {
                        let options = ImportOptions {
                            progress: &|done| control.report(done),
                            ..Default::default()
                        };
                        let mut report = import::into_with(&mut bank, &text, &options)?;
                        if text.contains(bank::file::FORMAT) {
                            // Line numbers are of no use for a sound that was copied from an editor.
                            report.remarks.iter_mut().for_each(|remark| remark.line = 0);
                        }
                        checked_import((bank, report))
                    });
                }
                _ => {}
            }
        }
    }

    fn copy(&mut self, cx: &mut FileContext) {
        // Text that is selected in the code pane has been copied already.
        let is_copied = self.ctx.output(|output| !output.commands.is_empty());
        let (bank, Some(item), false) = (cx.document.bank(), cx.document.selected(), is_copied)
        else {
            return;
        };
        let told = match bank::file::to_text(&bank.extract(item)) {
            Ok(text) => {
                self.ctx.copy_text(text);
                format!(
                    "Copied “{}” as text, to paste into another bank or a chat.",
                    bank.name(item)
                )
            }
            Err(error) => format!("It was not copied: {error:#}"),
        };
        cx.notify(told);
    }
}

/// Fails if the import would make the bank's file too large to save.
pub(super) fn checked_import(imported: (Bank, Report)) -> Result<Outcome> {
    bank::file::to_text(&imported.0)?;
    Ok(Outcome::Imported(imported.into()))
}

fn export_notice(request: &ExportRequest, bank: &Bank, files: usize) -> String {
    let what = if files == 1 { String::new() } else { format!("{} to ", counted(files, "file")) };
    let cut = match &request.cut_sounds(bank)[..] {
        [] => String::new(),
        [(name, seconds)] => format!(". “{name}” never ends, so it is cut at {seconds} s."),
        many => format!(". {} sounds never end, so they are cut.", many.len()),
    };
    let intro = request.intro_warning(bank).map(|it| format!(", but {it}.")).unwrap_or_default();
    format!("Exported {what}{}{cut}{intro}", request.destination.display())
}
