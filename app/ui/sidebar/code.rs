//! The selection as the game's code, updated with every edit.

use blipsmith_core::bank::Item;
use blipsmith_core::bank::document::Revision;
use blipsmith_core::export::{self, Snippet};
use eframe::egui::text::LayoutJob;
use eframe::egui::{Button, FontId, Frame, Label, RichText, ScrollArea, TextFormat, Ui};

use crate::ui::action::Action;
use crate::ui::context::PanelContext;
use crate::ui::engines::Engines;
use crate::ui::job::Derived;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::text;

#[derive(Default)]
pub struct CodePanel {
    snippet: Derived<(Revision, Item), Snippet>,
}

impl CodePanel {
    pub fn show(&mut self, card: &mut Card, cx: &mut PanelContext, engines: &mut Engines) {
        let (ui, bank) = (&mut card.body, cx.document.bank());
        let Some(item) = cx.document.selected() else {
            return text::placeholder(ui, ui.max_rect(), "Select something to see its code.");
        };
        let snippet = self.snippet.get_with(ui.ctx(), &(cx.document.revision(), item), || {
            let bank = bank.clone();
            move |_: &_| Some(export::snippet(&bank, item))
        });
        ui.horizontal(|ui| {
            let action = Action::Export(export::formats(cx.document.bank())[0]);
            let button = ui.button(format!("Export {}", action.label()));
            cx.bind(button, action);
            engines.export_names(ui, cx);
        });
        let Some(snippet) = snippet else { return };
        block(ui, cx, "In the game", &snippet.usage, false);
        block(ui, cx, "In the export", &snippet.code, true);
    }
}

fn block(ui: &mut Ui, cx: &mut PanelContext, title: &str, code: &str, takes_the_rest: bool) {
    ui.horizontal(|ui| {
        ui.label(RichText::new(title).weak());
        let copy = card::from_right(ui, |ui| ui.add(Button::new("Copy").small()));
        if copy.accessible_name(format!("Copy: {title}")).clicked() {
            ui.copy_text(code.to_owned());
            cx.notify("The code is on the clipboard.");
        }
    });
    let (palette, lines) = (Palette::of(ui), code.lines().collect::<Vec<_>>());
    Frame::new().fill(palette.well).corner_radius(5).inner_margin(7).show(ui, |ui| {
        let font = theme::monospace((ui.available_width() / 36.0).clamp(10.0, 12.5));
        ui.spacing_mut().item_spacing.y = 2.0;
        let height = ui.fonts_mut(|fonts| fonts.row_height(&font));
        let label = |line| Label::new(coloured(line, &font, palette)).selectable(true);
        if takes_the_rest {
            ScrollArea::both().auto_shrink(false).show_rows(
                ui,
                height,
                lines.len(),
                |ui, shown| {
                    lines[shown].iter().for_each(|line| _ = ui.add(label(line).extend()));
                },
            );
        } else {
            ui.take_available_width();
            lines.iter().for_each(|line| _ = ui.add(label(line).wrap()));
        }
    });
}

/// Numbers stand out, since they are what an edit changes, and comments are faint.
fn coloured(line: &str, font: &FontId, palette: &Palette) -> LayoutJob {
    let (code, comment) = line.split_at(line.find("//").or(line.find("--")).unwrap_or(line.len()));
    let mut job = LayoutJob::default();
    let mut add =
        |text: &str, color| job.append(text, 0.0, TextFormat::simple(font.clone(), color));
    let is_mark = |c: char| !c.is_alphanumeric() && !"._".contains(c);
    for piece in code.split_inclusive(is_mark) {
        let (word, mark) = piece.split_at(piece.trim_end_matches(is_mark).len());
        add(
            word,
            if word.starts_with(|c: char| c.is_ascii_digit()) {
                palette.accent
            } else {
                palette.text
            },
        );
        add(mark, palette.weak);
    }
    add(comment, palette.faint);
    job
}
