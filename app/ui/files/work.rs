//! Reading and writing off the window's thread, and what follows when it is done.

use std::time::Duration;

use anyhow::Result;
use blipsmith_core::bank::Bank;
use blipsmith_core::bank::document::Revision;
use blipsmith_core::export;
use blipsmith_core::import::Report;
use eframe::egui::Context;

use super::{Dialog, Intent, Opened, Origin};
use crate::ui::Editor;
use crate::ui::job::{Job, Watch};
use crate::ui::recovery::Folder;

pub enum Done {
    Opened(Box<Opened>),
    Restored(Box<Bank>, Folder),
    Saved {
        origin: Origin,
        revision: Revision,
        then: Option<Intent>,
    },
    /// It stopped short, for the user to decide.
    Ask(Box<Dialog>),
    Exported {
        request: export::ExportRequest,
        notice: String,
        fingerprint: Option<u64>,
        then: Option<Intent>,
    },
    Imported(Box<(Bank, Report)>),
    /// The file calls for another bank in place of this one.
    Wanted(Intent),
}

impl Editor {
    pub(super) fn work(
        &mut self,
        ctx: &Context,
        title: &'static str,
        failure: &'static str,
        work: impl FnOnce(&Watch) -> Result<Done> + Send + 'static,
    ) {
        self.files.dialog = Some(Dialog::Working { title, failure, job: Job::spawn(ctx, work) });
        self.finish_work(ctx);
    }

    pub(super) fn finish_work(&mut self, ctx: &Context) {
        let Some(Dialog::Working { failure: title, job, .. }) = &self.files.dialog else { return };
        let (title, Some(outcome)) = (*title, job.take(Duration::from_millis(30))) else { return };
        self.files.dialog = None;
        ctx.request_repaint();
        match outcome {
            Ok(Done::Opened(opened)) => self.show_opened(*opened),
            Ok(Done::Restored(bank, folder)) => {
                self.replace_bank(*bank, folder.origin(), false);
                if let Some(recovery) = &self.files.recovery {
                    recovery.adopt(folder);
                }
                self.tell("Your work is back. It is not saved yet.");
            }
            Ok(Done::Saved { origin, revision, then }) => {
                self.note_save(ctx, origin, revision, then)
            }
            Ok(Done::Ask(question)) => self.files.dialog = Some(*question),
            Ok(Done::Exported { request, notice, fingerprint, then }) => {
                self.note_export(request, notice, fingerprint);
                then.into_iter().for_each(|intent| self.carry_out(ctx, intent));
            }
            Ok(Done::Imported(imported)) => self.take_imported("Import", imported.0, imported.1),
            Ok(Done::Wanted(intent)) => self.intend(ctx, intent),
            Err(error) => {
                self.files.dialog = Some(Dialog::Message { title, text: format!("{error:#}") })
            }
        }
    }

    fn note_save(
        &mut self,
        ctx: &Context,
        origin: Origin,
        revision: Revision,
        then: Option<Intent>,
    ) {
        self.document.mark_saved(revision);
        self.prefs.remember(&origin.path);
        self.tell(format!("Saved {}", origin.path.display()));
        // A copy must not export over the original's header.
        let is_copy = self.files.origin.as_ref().is_some_and(|old| old.path != origin.path);
        self.files.habit.take_if(|_| is_copy);
        (self.files.origin, self.studio.generated) = (Some(origin), None);
        self.remember_habit();
        match self.files.habit.clone().filter(|habit| habit.on_save) {
            Some(habit) => self.export(ctx, habit.request, habit.fingerprint, then),
            None => then.into_iter().for_each(|intent| self.carry_out(ctx, intent)),
        }
    }
}
