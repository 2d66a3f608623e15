//! Export, import and the clipboard.

use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::Result;
use blipsmith_core::bank::{self, Bank, Item, counted};
use blipsmith_core::export::{self, ExportFormat, ExportRequest, wav};
use blipsmith_core::import::{self, Destination, Report};
use eframe::egui::{Context, Event};
use serde::{Deserialize, Serialize};

use super::origin::{fingerprint_of, has_changed, read_bank};
use super::{Dialog, Done, Intent, Purpose};
use crate::ui::Editor;

/// How many remarks a dialog lists. The command line lists them all.
const REMARKS_SHOWN: usize = 200;

/// A bank's last export. It is kept in the preferences, since its path is this machine's.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Habit {
    #[serde(rename = "job")]
    pub request: ExportRequest,
    pub on_save: bool,
    /// Of what was written, unless that was a folder.
    pub fingerprint: Option<u64>,
}

impl Editor {
    pub(super) fn export_job(
        &self,
        format: ExportFormat,
        destination: PathBuf,
        only: Option<Item>,
    ) -> ExportRequest {
        let only = only.map(|item| self.document.bank().name(item).clone());
        ExportRequest { format, destination, wav: wav::Options { only, ..self.prefs.wav.clone() } }
    }

    /// With `expected`, stops short if something else has written the file since.
    pub(in crate::ui) fn export(
        &mut self,
        ctx: &Context,
        request: ExportRequest,
        expected: Option<u64>,
        then: Option<Intent>,
    ) {
        let bank = self.document.bank().clone();
        self.work(ctx, "Exporting…", "Nothing was exported", move |watch| {
            if has_changed(&request.destination, expected) {
                return Ok(Done::Ask(Dialog::ExportChanged(request, then).into()));
            }
            let files = request.run(&bank, &mut |done| {
                watch.set_progress(done);
                if watch.is_wanted() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            let (notice, fingerprint) =
                (export_notice(&request, &bank, files), fingerprint_of(&request.destination));
            Ok(Done::Exported { request, notice, fingerprint, then })
        });
    }

    /// The first time, it asks where the engine's main format should go.
    pub(in crate::ui) fn export_again(&mut self, ctx: &Context) {
        match self.files.habit.clone() {
            Some(habit) => self.export(ctx, habit.request, habit.fingerprint, None),
            None => {
                self.ask_for_path(ctx, Purpose::Export(export::formats(self.document.bank())[0]))
            }
        }
    }

    pub(super) fn note_export(
        &mut self,
        request: ExportRequest,
        notice: String,
        fingerprint: Option<u64>,
    ) {
        self.studio.generated = None;
        self.tell(notice);
        // What is made in passing must not displace the game's header: one sound's WAV file, or
        // another format while that is exported on every save.
        let habit = self.files.habit.as_ref();
        let is_in_passing = |habit: &Habit| {
            (request.wav.only.is_some() && habit.request.wav.only.is_none())
                || (habit.on_save && habit.request.format != request.format)
        };
        if !habit.is_some_and(is_in_passing) {
            self.files.habit = Some(Habit {
                request,
                fingerprint,
                on_save: habit.is_some_and(|habit| habit.on_save),
            });
            self.remember_habit();
        }
    }

    pub(in crate::ui) fn toggle_export_on_save(&mut self) {
        self.files.habit.iter_mut().for_each(|habit| habit.on_save ^= true);
        self.remember_habit();
    }

    pub(super) fn remember_habit(&mut self) {
        if let (Some(origin), Some(habit)) = (&self.files.origin, &self.files.habit)
            // JSON can't hold a path that isn't Unicode.
            && origin.path.to_str().and(habit.request.destination.to_str()).is_some()
        {
            self.prefs.habits.insert(origin.path.clone(), habit.clone());
        }
    }

    /// A bank that was dropped on the window is opened instead.
    pub(super) fn import_file(&mut self, ctx: &Context, path: PathBuf, is_dropped: bool) {
        let bank = self.document.bank().clone();
        self.work(ctx, "Importing…", "Nothing was imported", move |_| {
            if is_dropped && read_bank(&path).is_ok() {
                return Ok(Done::Wanted(Intent::Open(Some(path))));
            }
            if is_dropped && import::is_whole_bank(&path) {
                let alone = import::file(&path, Destination::New(None))?;
                return Ok(Done::Wanted(Intent::Imported(alone.into())));
            }
            import::file(&path, Destination::Bank(&bank)).and_then(saveable).or_else(|error| {
                let is_for_another_engine =
                    |(other, _): &(Bank, _)| !other.engine().is_same_family(bank.engine());
                let alone =
                    import::file(&path, Destination::New(None)).ok().filter(is_for_another_engine);
                alone.map(|it| Done::Wanted(Intent::Imported(it.into()))).ok_or(error)
            })
        });
    }

    /// Makes `bank`, which is the open one with more in it, one step of undo.
    pub(in crate::ui) fn take_imported(&mut self, label: &str, bank: Bank, report: Report) {
        let selection = report.main_item().map_or(self.document.selection(), Into::into);
        self.document.step(label, |open| {
            *open = bank;
            selection
        });
        self.report_import(&report);
    }

    pub(super) fn report_import(&mut self, report: &Report) {
        let summary = report.summary().replacen("added", "Added", 1) + ".";
        if report.remarks.len() > report.renames {
            let lines =
                report.remarks.iter().take(REMARKS_SHOWN).map(|remark| format!("\n\n{remark}"));
            let more = if report.remarks.len() > REMARKS_SHOWN { "\n\n…" } else { "" };
            let text = format!("{summary}{}{more}", lines.collect::<String>());
            self.files.dialog =
                Some(Dialog::Message { title: "Not all of it came over as it was", text });
        }
        let renames = report.remarks.iter().filter(|_| self.files.dialog.is_none());
        self.tell(
            renames.take(3).fold(summary, |told, remark| format!("{told} The {}.", remark.text)),
        );
    }

    /// Takes what no panel has taken: dropped files, and copy and paste.
    pub(in crate::ui) fn take_arrivals(&mut self, ctx: &Context) {
        let dropped =
            ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        if let Some(path) = dropped {
            return self.import_file(ctx, path, true);
        }
        for event in ctx.input(|input| input.events.clone()) {
            match event {
                Event::Copy => self.copy(ctx),
                Event::Paste(text) => {
                    let mut bank = self.document.bank().clone();
                    self.work(ctx, "Pasting…", "Nothing was pasted", move |_| {
                        let mut report = import::into(&mut bank, &text)?;
                        if text.contains(bank::file::FORMAT) {
                            // Nobody has read the lines of a sound that was copied.
                            report.remarks.iter_mut().for_each(|remark| remark.line = 0);
                        }
                        saveable((bank, report))
                    });
                }
                _ => {}
            }
        }
    }

    fn copy(&mut self, ctx: &Context) {
        // Text that is selected in the code pane has been copied already.
        let is_copied = ctx.output(|output| !output.commands.is_empty());
        let (bank, Some(item), false) = (self.document.bank(), self.document.selected(), is_copied)
        else {
            return;
        };
        let told = match bank::file::to_text(&bank.extract(item)) {
            Ok(text) => {
                ctx.copy_text(text);
                format!(
                    "Copied “{}” as text, to paste into another bank or a chat.",
                    bank.name(item)
                )
            }
            Err(error) => format!("It was not copied: {error:#}"),
        };
        self.tell(told);
    }
}

/// What is imported may be within every limit, and still make the bank's file too large.
fn saveable(imported: (Bank, Report)) -> Result<Done> {
    bank::file::to_text(&imported.0)?;
    Ok(Done::Imported(imported.into()))
}

fn export_notice(request: &ExportRequest, bank: &Bank, files: usize) -> String {
    let what = if files == 1 { String::new() } else { format!("{} to ", counted(files, "file")) };
    let cut = match &request.cut_sounds(bank)[..] {
        [] => String::new(),
        [(name, seconds)] => format!(". “{name}” never ends, so it is cut at {seconds} s."),
        many => format!(". {} sounds never end, so they are cut.", many.len()),
    };
    format!("Exported {what}{}{cut}", request.destination.display())
}
