//! The names in a bank's exported code.

use blipsmith_core::bank::document::DocumentBank;
use eframe::egui::{Button, Grid, TextEdit, Ui};

use crate::ui::context::PanelContext;
use crate::ui::theme::Palette;
use crate::ui::widgets::menu::settings_menu;

/// A setting's label, and how it is read and written in a `B`.
pub type Setting<B> = (&'static str, fn(&B) -> String, fn(&mut B, &str));

/// What is typed reaches the bank only while it is valid, so that the bank can always be saved.
pub fn show<B: DocumentBank>(ui: &mut Ui, cx: &mut PanelContext<B>, settings: &[Setting<B>]) {
    settings_menu(ui, Button::new("Names"), |ui| {
        ui.set_max_width(320.0);
        let mut problem = None;
        Grid::new("names").spacing([12.0, 6.0]).show(ui, |ui| {
            for setting in settings {
                problem = field(ui, cx, setting).or(problem.take());
                ui.end_row();
            }
        });
        problem.map(|problem| ui.colored_label(Palette::of(ui).error, problem));
    });
}

/// Returns what is wrong with the text.
fn field<B: DocumentBank>(
    ui: &mut Ui,
    cx: &mut PanelContext<B>,
    &(label, read, write): &Setting<B>,
) -> Option<String> {
    let (id, kept) = (ui.make_persistent_id(label), read(cx.document.bank()));
    let draft =
        ui.data(|data| data.get_temp(id)).filter(|_| ui.memory(|memory| memory.has_focus(id)));
    let (mut typed, before): (String, String) =
        draft.unwrap_or_else(|| (kept.clone(), kept.clone()));
    ui.weak(label);
    let field = ui
        .add(TextEdit::singleline(&mut typed).id(id).min_size([180.0, 0.0].into()))
        .accessible_name(label);
    ui.data_mut(|data| data.insert_temp(id, (typed.clone(), before.clone())));
    if typed.trim() == kept {
        return None;
    }
    let mut changed = cx.document.bank().clone();
    write(&mut changed, typed.trim());
    let problem = changed.engine_bank().problems().into_iter().next().map(|problem| match problem
        .split_once("must be")
    {
        Some((_, rule)) => format!("{label} must be{rule}."),
        None => problem,
    });
    if problem.is_some() {
        // Otherwise the bank would keep the first letters, which were valid while they were typed.
        write(&mut changed, &before);
    }
    if read(&changed) != kept {
        cx.document.edit("Change names", |bank: &mut B| *bank = changed);
    }
    problem.as_ref().filter(|_| field.lost_focus()).inspect(|problem| cx.notify(*problem));
    problem
}
