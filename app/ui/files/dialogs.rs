//! Questions and errors, one at a time in front of the window.

use std::time::Duration;

use blipsmith_core::bank::counted;
use blipsmith_core::bank::limits::MAX_EXAMPLES;
use blipsmith_core::import::Report;
use eframe::egui::{
    Button, Frame, Id, Key, Label, Modal, Modifiers, ProgressBar, RichText, ScrollArea, TextEdit,
    Ui, vec2,
};

use super::exchange::checked_import;
use super::{
    BankChoice, Dialog, FileContext, Files, Outcome, PathPurpose, Picker, UnsavedWork, file_name,
};
use crate::device::firmware::Firmware;
use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::help;
use crate::ui::midi_form::{self, MidiForm};
use crate::ui::theme::Palette;
use crate::ui::widgets::card;

/// `engine_help` is the help of the open bank's engine.
pub fn show_dialog(files: &mut Files, cx: &mut FileContext, engine_help: &[(&str, &str)]) {
    let ctx = &files.ctx.clone();
    let Some(dialog) = files.dialog.take() else { return };
    let frame = Frame::window(&ctx.global_style());
    let kept =
        Modal::new(Id::unique(std::mem::discriminant(&dialog))).frame(frame).show(ctx, |ui| {
            ui.set_width(if matches!(dialog, Dialog::Midi(_)) { midi_form::WIDTH } else { 480.0 });
            ui.spacing_mut().item_spacing.y = 8.0;
            contents(ui, files, cx, dialog, engine_help)
        });
    match kept.inner {
        Some(dialog) => files.dialog = Some(dialog),
        None => ctx.request_repaint(),
    }
}

/// Returns the dialog if it is to stay open.
fn contents(
    ui: &mut Ui,
    files: &mut Files,
    cx: &mut FileContext,
    dialog: Dialog,
    engine_help: &[(&str, &str)],
) -> Option<Dialog> {
    let ctx = &ui.ctx().clone();
    match dialog {
        Dialog::Unsaved(reason) => {
            say(
                ui,
                &format!("Save the changes to {}?", files.name()),
                "They are lost if you don't.",
            );
            match answer(ui, &["Save", "Discard", "Cancel"]) {
                None => return Some(Dialog::Unsaved(reason)),
                Some("Save") => files.save(cx, Some(reason)),
                Some("Discard") => files.close(cx, reason),
                Some(_) => {}
            }
        }
        Dialog::Pick(picker) => return pick(ui, files, cx, picker).map(Dialog::Pick),
        Dialog::Replace { path, purpose } => {
            say(
                ui,
                &format!("Replace {}?", file_name(&path)),
                &format!("{} is there already.", path.display()),
            );
            match answer(ui, &["Choose another name", "Replace", "Cancel"]) {
                None => return Some(Dialog::Replace { path, purpose }),
                Some("Replace") => files.use_path(cx, path, purpose),
                Some("Cancel") => {}
                Some(_) => files.ask_for_path(cx, purpose),
            }
        }
        Dialog::ChangedOnDisk { path, then } => {
            say(
                ui,
                &format!("{} has changed on disk", file_name(&path)),
                "Another program or editor has written it since it was opened here. Saving over it loses those changes.",
            );
            match answer(ui, &["Save as…", "Save over it", "Discard mine and reload", "Cancel"]) {
                None => return Some(Dialog::ChangedOnDisk { path, then }),
                Some("Discard mine and reload") => files.use_path(cx, path, PathPurpose::Open),
                Some("Save over it") => files.use_path(cx, path, PathPurpose::Save { then }),
                Some("Cancel") => {}
                Some(_) => files.ask_for_path(cx, PathPurpose::Save { then }),
            }
        }
        Dialog::Working { title, ref job, .. } => {
            ui.heading(title);
            ui.add(
                ProgressBar::new(job.progress()).desired_height(8.0).fill(Palette::of(ui).accent),
            );
            ctx.request_repaint_after(Duration::from_millis(50));
            let cancel = |ui: &mut Ui| ui.add_enabled(!job.is_committed(), Button::new("Cancel"));
            let is_cancelled = card::from_right_line(ui, cancel).clicked() && job.cancel();
            return (!is_cancelled).then_some(dialog);
        }
        Dialog::Message { title, ref text } => {
            say(ui, title, text);
            return answer(ui, &["OK"]).is_none().then_some(dialog);
        }
        Dialog::ExportChanged(request, then) => {
            let title = format!("{} has changed on disk", file_name(&request.destination));
            say(
                ui,
                &title,
                "Something else has written it since this bank was last exported. Exporting over it loses those changes.",
            );
            let choices: &[_] = match then {
                Some(_) => &["Close without exporting", "Export over it", "Keep editing"],
                None => &["Export to another file…", "Export over it", "Cancel"],
            };
            match answer(ui, choices) {
                None => return Some(Dialog::ExportChanged(request, then)),
                Some("Export over it") => files.export(cx, request, None, then),
                Some("Export to another file…") => {
                    files.ask_for_path(cx, PathPurpose::Export(request.format))
                }
                Some("Close without exporting") => {
                    then.into_iter().for_each(|reason| files.close(cx, reason))
                }
                Some(_) => {}
            }
        }
        Dialog::Flash { port, firmware } => {
            let what = match &firmware {
                Firmware::Own => "Blipsmith's firmware".to_owned(),
                Firmware::Elf(path) => file_name(path),
            };
            let warning = format!(
                "This replaces the program that is on the board with {what}. Flash your game again to get it back."
            );
            say(ui, &format!("Flash the board on {port}?"), &warning);
            match answer(ui, &["Flash", "Cancel"]) {
                None => return Some(Dialog::Flash { port, firmware }),
                Some("Flash") => cx.commands.push(Command::Flash { port, firmware }),
                Some(_) => {}
            }
        }
        Dialog::ChooseBank(mut choice) => {
            let title =
                format!("{} has {} banks", file_name(&choice.file.path), choice.banks.len());
            say(ui, &title, "Choose one. For another, import the cartridge again.");
            let is_double_clicked = bank_list(ui, &mut choice);
            match answer(ui, &["Import", "Cancel"]).or(is_double_clicked.then_some("Import")) {
                None => return Some(Dialog::ChooseBank(choice)),
                Some("Import") => {
                    choice.file.sfx = Some(choice.banks.swap_remove(choice.chosen).path);
                    files.import_file(cx, choice.file);
                }
                Some(_) => {}
            }
        }
        Dialog::Recover(work) => {
            say(ui, "Restore your unsaved work?", &describe(&work));
            match answer(ui, &["Restore", "Delete it", "Ask next time"]) {
                None => return Some(Dialog::Recover(work)),
                Some("Restore") => files.restore(cx, work),
                Some("Delete it") => {
                    if let Some(recovery) = &files.recovery {
                        recovery.delete(work);
                    }
                }
                Some(_) => {}
            }
        }
        Dialog::Generator(mut form) => {
            let advice = format!(
                "Tick up to {MAX_EXAMPLES} sounds that belong together. The generator gets a button that makes new sounds like them. It keeps its own copies, and is saved with the bank."
            );
            say(ui, form.title(), &advice);
            ui.scope(|ui| form.show(ui, cx.document.bank()));
            let is_done = answer(ui, &["OK", "Cancel"])
                .is_some_and(|it| it == "Cancel" || form.save(cx.document));
            return (!is_done).then_some(Dialog::Generator(form));
        }
        Dialog::Midi(form) => return choose_parts(ui, files, cx, form).map(Dialog::Midi),
        Dialog::Help => {
            ui.heading("Using the editor");
            help::show(ui, cx.document.bank(), engine_help);
            return answer(ui, &["Close"]).is_none().then_some(dialog);
        }
    }
    None
}

fn choose_parts(
    ui: &mut Ui,
    files: &mut Files,
    cx: &mut FileContext,
    mut form: Box<MidiForm>,
) -> Option<Box<MidiForm>> {
    let advice = "Click a number to give that track to a part. Shift-click adds a part that plays in the track's rests.";
    say(ui, &format!("Choose the parts of {}", form.file_name), advice);
    cx.commands.extend(form.show(ui).map(Command::Preview));
    match answer(ui, &["Import", "Hear the song", "Stop", "Cancel"]) {
        Some("Hear the song") => cx.commands.extend(form.song().map(Command::Preview)),
        Some("Stop") => cx.commands.push(Action::Stop.into()),
        Some("Cancel") => {
            cx.commands.push(Action::Stop.into());
            return None;
        }
        Some(_) if form.outcome.is_ok() => {
            cx.commands.push(Action::Stop.into());
            // The form has shown the remarks.
            let without_remarks = |(bank, report)| (bank, Report { remarks: Vec::new(), ..report });
            files.start_work(cx, "Importing…", "Nothing was imported", move |_| {
                form.outcome.map(without_remarks).and_then(checked_import)
            });
            return None;
        }
        _ => {}
    }
    Some(form)
}

/// Returns whether a bank was double-clicked.
fn bank_list(ui: &mut Ui, BankChoice { banks, chosen, .. }: &mut BankChoice) -> bool {
    let pressed = |key| ui.input(|input| isize::from(input.key_pressed(key)));
    let step = pressed(Key::ArrowDown) - pressed(Key::ArrowUp);
    *chosen = chosen.saturating_add_signed(step).min(banks.len() - 1);
    let list = ScrollArea::vertical()
        .id_salt("banks")
        .max_height(360.0)
        .min_scrolled_height(360.0)
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let mut is_double_clicked = false;
            for (index, bank) in banks.iter().enumerate() {
                let row = Button::selectable(index == *chosen, &bank.path)
                    .right_text(RichText::new(&bank.contents).weak())
                    .truncate();
                let row = ui
                    .add(row.min_size(vec2(ui.available_width(), 24.0)))
                    .accessible_name(&bank.path);
                if row.clicked() {
                    *chosen = index;
                }
                if step != 0 && index == *chosen {
                    row.scroll_to_me(None);
                }
                is_double_clicked |= row.double_clicked();
            }
            is_double_clicked
        });
    list.inner
}

fn say(ui: &mut Ui, title: &str, text: &str) {
    ui.add(Label::new(RichText::new(title).heading()).wrap());
    ScrollArea::vertical()
        .max_height(320.0)
        .auto_shrink([false, true])
        .show(ui, |ui| ui.add(Label::new(RichText::new(text).weak()).selectable(true).wrap()));
}

/// A row of buttons. Enter picks the first, which never loses unsaved work, and Esc the last.
pub(super) fn answer(ui: &mut Ui, choices: &[&'static str]) -> Option<&'static str> {
    ui.add_space(4.0);
    let palette = Palette::of(ui);
    let mut chosen = card::from_right_line(ui, |ui| {
        let buttons = choices.iter().enumerate().map(|(index, &choice)| {
            let button = match index {
                0 => Button::new(RichText::new(choice).color(palette.card)).fill(palette.accent),
                _ => Button::new(choice),
            };
            ui.add(button.min_size(vec2(76.0, 26.0))).clicked().then_some(choice)
        });
        buttons.fold(None, Option::or)
    });
    for (key, choice) in [(Key::Enter, choices.first()), (Key::Escape, choices.last())] {
        if ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)) {
            chosen = chosen.or(choice.copied());
        }
    }
    chosen
}

fn pick(
    ui: &mut Ui,
    files: &mut Files,
    cx: &mut FileContext,
    mut picker: Picker,
) -> Option<Picker> {
    let picked = if let Some(answer) = picker.system_answer() {
        answer?
    } else if picker.is_waiting_for_system() {
        say(
            ui,
            picker.purpose.title(),
            "Choose in the system's dialog. If none has appeared, you can type the path here.",
        );
        match answer(ui, &["Type a path", "Cancel"]) {
            Some("Cancel") => return None,
            Some(_) => picker.type_instead(),
            None => {}
        }
        return Some(picker);
    } else {
        say(ui, picker.purpose.title(), "Type the path:");
        path_field(ui, &mut picker);
        match (answer(ui, &[picker.purpose.verb(), "Cancel"]), picker.typed_answer()) {
            (Some("Cancel"), _) => return None,
            (Some(_), Some(picked)) => picked,
            (pressed, _) => {
                // Enter takes the focus out of the field, even if the path is not complete.
                picker.wants_focus |= pressed.is_some();
                return Some(picker);
            }
        }
    };
    let purpose = picker.purpose;
    files.start_work(cx, "Looking for the file…", "The path could not be used", move |_| {
        Ok(Outcome::Picked(picked.check(&purpose), purpose))
    });
    None
}

fn path_field(ui: &mut Ui, picker: &mut Picker) {
    let id = ui.make_persistent_id("path");
    // A dialog can't take the focus in its first frame, so it asks until it has it.
    if picker.wants_focus {
        ui.ctx().request_repaint();
        let name_starts = picker
            .typed
            .rfind(std::path::is_separator)
            .map_or(0, |at| picker.typed[..=at].chars().count());
        crate::ui::widgets::text::focus_and_select(
            ui,
            id,
            name_starts..picker.typed.chars().count(),
        );
    }
    let field =
        TextEdit::singleline(&mut picker.typed).id(id).desired_width(f32::INFINITY).margin(6.0);
    let has_focus = ui.add(field).accessible_name("Path").has_focus();
    picker.wants_focus &= !has_focus || ui.is_sizing_pass();
}

fn describe(work: &UnsavedWork) -> String {
    let bank = work
        .source
        .as_ref()
        .map_or("a new bank".to_owned(), |source| source.path.display().to_string());
    let minutes = work
        .written
        .and_then(|time| time.elapsed().ok())
        .map_or(0, |age| age.as_secs() as usize / 60);
    let when = match minutes {
        0 => "just now".to_owned(),
        1..120 => format!("{} ago", counted(minutes, "minute")),
        120..2_880 => format!("{} ago", counted(minutes / 60, "hour")),
        _ => format!("{} ago", counted(minutes / 1_440, "day")),
    };
    format!(
        "The editor closed before your changes to {bank} were saved. The last of them was made {when}."
    )
}
