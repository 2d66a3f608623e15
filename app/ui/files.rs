//! New, open and save: what the user is asked first, and what is then done.
//!
//! Nothing here touches the disk on the window's thread.

mod dialogs;
mod exchange;
mod picker;
mod recovery;
mod source;
mod work;

use std::path::{Path, PathBuf};

use anyhow::Result;
use blipsmith_core::bank::document::{Document, Revision};
use blipsmith_core::bank::{self, Bank, Item};
use blipsmith_core::export::{ExportFormat, ExportRequest};
use blipsmith_core::files::atomic;
pub use dialogs::show_dialog;
use eframe::egui::{Context, ViewportCommand};
use exchange::{BankChoice, FileToImport};
use picker::Picker;
use recovery::Recovery;
pub use recovery::{UnsavedWork, find_unsaved_work};
pub use source::{Opened, read_bank};
use source::{SourceFile, fingerprint, has_changed};
use work::Outcome;

use super::command::{CloseReason, Command};
use super::generator_form::GeneratorForm;
use super::job::Job;
use super::midi_form::MidiForm;
use super::prefs::{LastExport, Prefs, UserDirs};
use crate::device::firmware::Firmware;
use crate::library::starter_bank;

/// What a path is wanted for.
#[derive(Clone)]
pub enum PathPurpose {
    Open,
    Save {
        then: Option<CloseReason>,
    },
    Import,
    ImportFolder,
    Firmware,
    /// The whole bank.
    Export(ExportFormat),
    Wav(Item),
}

/// The window shows one of these at a time. A `then` is what happens after the file is written.
pub enum Dialog {
    Unsaved(CloseReason),
    Pick(Picker),
    Replace {
        path: PathBuf,
        purpose: PathPurpose,
    },
    ChangedOnDisk {
        path: PathBuf,
        then: Option<CloseReason>,
    },
    Working {
        title: &'static str,
        /// The title of the message that is shown if the work fails.
        failure: &'static str,
        job: Job<Result<Outcome>>,
    },
    /// An error or a report.
    Message {
        title: &'static str,
        text: String,
    },
    Flash {
        port: String,
        firmware: Firmware,
    },
    /// The file to export to has changed since the last export.
    ExportChanged(ExportRequest, Option<CloseReason>),
    /// A cartridge has several banks.
    ChooseBank(BankChoice),
    Recover(UnsavedWork),
    Generator(GeneratorForm),
    Midi(Box<MidiForm>),
    Help,
}

/// The parts of the editor that file operations read and change.
pub struct FileContext<'a> {
    pub document: &'a mut Document,
    pub prefs: &'a mut Prefs,
    pub commands: &'a mut Vec<Command>,
}

impl FileContext<'_> {
    fn notify(&mut self, text: impl Into<String>) {
        self.commands.push(Command::Notify(text.into()));
    }
}

pub struct Files {
    pub dialog: Option<Dialog>,
    pub may_quit: bool,
    pub last_export: Option<LastExport>,
    ctx: Context,
    has_system_dialogs: bool,
    source: Option<SourceFile>,
    /// Finds out whether another program has changed the source file.
    source_check: Option<Job<Option<SourceFile>>>,
    recovery: Option<Recovery>,
    /// The unsaved revision that was last sent to the recovery file.
    backed_up: Option<Revision>,
    /// Work that earlier editors left, and that the user has not been asked about yet.
    unsaved: Vec<UnsavedWork>,
    /// The folder of the last file that was picked or opened.
    folder: Option<PathBuf>,
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl Files {
    pub fn new(ctx: &Context, dirs: &UserDirs, unsaved: Vec<UnsavedWork>) -> Self {
        Self {
            dialog: None,
            may_quit: false,
            last_export: None,
            ctx: ctx.clone(),
            has_system_dialogs: dirs.has_system_dialogs,
            source: None,
            source_check: None,
            recovery: Some(Recovery::start(ctx, dirs.recovery.clone())),
            backed_up: None,
            unsaved,
            folder: None,
        }
    }

    pub fn name(&self) -> String {
        self.source.as_ref().map_or("Untitled".to_owned(), |source| file_name(&source.path))
    }

    /// The recovery file is deleted only if the user chose to quit.
    pub fn finish(&mut self) {
        if let Some(recovery) = self.recovery.take() {
            if self.may_quit {
                recovery.clear();
            }
            recovery.finish();
        }
    }

    /// Closes the bank, but asks first if that would lose work.
    pub fn ask_to_close(&mut self, cx: &mut FileContext, reason: CloseReason) {
        cx.document.end_gesture();
        if self.is_working() {
            return;
        }
        if cx.document.is_modified() {
            self.dialog = Some(Dialog::Unsaved(reason));
        } else {
            self.close(cx, reason);
        }
    }

    fn close(&mut self, cx: &mut FileContext, reason: CloseReason) {
        match reason {
            CloseReason::New => {
                self.replace_bank(cx, cx.document.bank().engine().new_bank(), None, true)
            }
            CloseReason::Starter(engine) => self.replace_bank(cx, starter_bank(engine), None, true),
            CloseReason::Open(None) => self.ask_for_path(cx, PathPurpose::Open),
            CloseReason::Open(Some(path)) => self.use_path(cx, path, PathPurpose::Open),
            CloseReason::Imported(imported) => {
                self.replace_bank(cx, imported.0, None, false);
                self.report_import(cx, &imported.1);
            }
            CloseReason::Quit => {
                self.may_quit = true;
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    pub fn replace_bank(
        &mut self,
        cx: &mut FileContext,
        bank: Bank,
        source: Option<SourceFile>,
        is_saved: bool,
    ) {
        cx.document.replace(bank, is_saved);
        self.last_export =
            source.as_ref().and_then(|source| cx.prefs.last_exports.get(&source.path).cloned());
        self.source = source;
        cx.commands.push(Command::BankReplaced);
    }

    pub fn show_opened(&mut self, cx: &mut FileContext, Opened { bank, source, guess }: Opened) {
        cx.prefs.remember(&source.path);
        cx.notify(format!("Opened {}", file_name(&source.path)));
        if let Some(guess) = guess {
            let text = format!(
                "{}, {guess}. Saving here writes the names as you see them.",
                file_name(&source.path)
            );
            self.dialog = Some(Dialog::Message { title: "Check the names in this bank", text });
        }
        self.folder = source.path.parent().map(Path::to_owned);
        self.replace_bank(cx, bank, Some(source), true);
    }

    pub fn save(&mut self, cx: &mut FileContext, then: Option<CloseReason>) {
        match self.source.clone() {
            Some(source) => self.write_bank(cx, source.path, Some(source.fingerprint), then),
            None => self.ask_for_path(cx, PathPurpose::Save { then }),
        }
    }

    /// If the file's fingerprint is not the `expected` one, it asks the user instead of writing.
    fn write_bank(
        &mut self,
        cx: &mut FileContext,
        path: PathBuf,
        expected: Option<u64>,
        then: Option<CloseReason>,
    ) {
        cx.document.end_gesture();
        let (bank, revision) = (cx.document.bank().clone(), cx.document.revision());
        self.start_work(cx, "Saving…", "The bank was not saved", move |control| {
            if has_changed(&path, expected) {
                return Ok(Outcome::Ask(Dialog::ChangedOnDisk { path, then }.into()));
            }
            let text = bank::file::to_text(&bank)?;
            anyhow::ensure!(control.commit(), "it was cancelled");
            atomic::write(&path, text.as_bytes())?;
            let source = SourceFile { path, fingerprint: fingerprint(text.as_bytes()) };
            Ok(Outcome::Saved { source, revision, then })
        });
    }

    pub fn ask_for_path(&mut self, cx: &FileContext, purpose: PathPurpose) {
        let bank_path = self.source.as_ref().map(|source| &source.path).or(cx.prefs.recent.first());
        let folder = self.folder.clone().or_else(|| Some(bank_path?.parent()?.to_owned()));
        let name = match &purpose {
            PathPurpose::Open
            | PathPurpose::Import
            | PathPurpose::ImportFolder
            | PathPurpose::Firmware => String::new(),
            PathPurpose::Save { .. } if self.source.is_some() => self.name(),
            PathPurpose::Save { .. } => "sounds.json".to_owned(),
            PathPurpose::Export(ExportFormat::Wav) => "sounds".to_owned(),
            PathPurpose::Export(ExportFormat::Sfx) => "0.sfx".to_owned(),
            PathPurpose::Export(format) => format!("sfx.{}", format.extensions()[0]),
            PathPurpose::Wav(item) => {
                bank::spelling::file_stem(cx.document.bank().name(*item)) + ".wav"
            }
        };
        let folder = folder.or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let picker = Picker::new(&self.ctx, purpose, folder, &name, self.has_system_dialogs);
        self.dialog = Some(Dialog::Pick(picker));
    }

    /// The user has agreed that whatever is at `path` may be replaced.
    fn use_path(&mut self, cx: &mut FileContext, path: PathBuf, purpose: PathPurpose) {
        match purpose {
            PathPurpose::Open => {
                self.start_work(cx, "Opening…", "The file was not opened", move |_| {
                    Ok(Outcome::Opened(Box::new(read_bank(&path)?)))
                })
            }
            PathPurpose::Save { then } => self.write_bank(cx, path, None, then),
            PathPurpose::Firmware => cx.commands.push(Command::AskToFlash(Firmware::Elf(path))),
            PathPurpose::Import | PathPurpose::ImportFolder => {
                self.import_file(cx, FileToImport::new(path, false))
            }
            PathPurpose::Export(format) => self.export_to(cx, format, path, None),
            PathPurpose::Wav(item) => self.export_to(cx, ExportFormat::Wav, path, Some(item)),
        }
    }

    fn restore(&mut self, cx: &mut FileContext, work: UnsavedWork) {
        self.start_work(cx, "Restoring…", "The work was not restored", move |_| {
            Ok(Outcome::Restored(Box::new(work.read_bank()?), work))
        });
    }

    /// Applies finished work, keeps the recovery file current, and offers work that was left unsaved.
    pub fn update(&mut self, cx: &mut FileContext) {
        self.finish_work(cx);
        self.check_source(cx);
        let unsaved = cx.document.is_modified().then(|| cx.document.revision());
        if self.dialog.is_none()
            && unsaved.is_none()
            && let Some(work) = self.unsaved.pop()
        {
            self.dialog = Some(Dialog::Recover(work));
            self.ctx.request_repaint();
        }
        let Some(recovery) = &self.recovery else { return };
        if std::mem::replace(&mut self.backed_up, unsaved) != unsaved {
            match unsaved {
                Some(_) => recovery.write(cx.document.bank(), self.source.as_ref()),
                None => recovery.clear(),
            }
        }
        if let Some(failure) = recovery.failure() {
            cx.notify(failure);
        }
    }
}
