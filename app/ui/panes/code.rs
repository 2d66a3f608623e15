//! The selection as the game's code, kept up with every edit.

use blipsmith_core::bank::Item;
use blipsmith_core::bank::document::Revision;
use blipsmith_core::export::{self, Snippet};
use eframe::egui::text::LayoutJob;
use eframe::egui::{Button, FontId, Frame, Label, RichText, ScrollArea, TextFormat, Ui};

use crate::ui::action::Action;
use crate::ui::job::Derived;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::text;
use crate::ui::{Editor, engines};

pub type Listing = Derived<(Revision, Item), Snippet>;

pub fn show(card: &mut Card, editor: &mut Editor) {
    let (ui, bank) = (&mut card.body, editor.document.bank());
    let Some(item) = editor.document.selected() else {
        return text::placeholder(ui, ui.max_rect(), "Select something to see its code.");
    };
    let snippet = editor.listing.get_with(ui.ctx(), &(editor.document.revision(), item), || {
        let bank = bank.clone();
        move |_: &_| Some(export::snippet(&bank, item))
    });
    ui.horizontal(|ui| {
        let action = Action::Export(export::formats(editor.document.bank())[0]);
        let button = ui.button(format!("Export {}", action.label()));
        editor.bind(button, action);
        (engines::views(editor.document.bank()).code_settings)(ui, editor);
    });
    let Some(snippet) = snippet else { return };
    block(ui, editor, "In the game", &snippet.usage, false);
    block(ui, editor, "In the export", &snippet.code, true);
}

fn block(ui: &mut Ui, editor: &mut Editor, title: &str, code: &str, takes_the_rest: bool) {
    ui.horizontal(|ui| {
        ui.label(RichText::new(title).weak());
        let copy = card::from_right(ui, |ui| ui.add(Button::new("Copy").small()));
        if copy.accessible_name(format!("Copy: {title}")).clicked() {
            ui.copy_text(code.to_owned());
            editor.tell("The code is on the clipboard.");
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

/// Numbers stand out, since they are what an edit changes, and comments recede.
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
