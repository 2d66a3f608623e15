//! A running game: what it has played, how it differs from the bank, and its log.

use std::collections::VecDeque;

use blipsmith_core::bank::{Kind, Name, counted};
use blipsmith_core::export::ExportFormat;
use eframe::egui::{Button, FontId, Frame, Label, ProgressBar, Response, RichText, ScrollArea, Ui};

use super::sentence;
use crate::device::{Change, GameReport, State, is_socket};
use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::theme::Palette;
use crate::ui::widgets::card;

/// How long a sound stays lit after the game has played it.
const GLOW_SECONDS: f32 = 0.9;

const MIN_LOG_HEIGHT: f32 = 70.0;
const LOG_TEXT_SIZE: f32 = 10.5;

/// From 1 when the game has just played the sound, down to 0. It keeps the window repainting.
pub fn glow(ui: &Ui, game: &GameReport, sound: &Name) -> f32 {
    let heard = game.heard.iter().find(|heard| heard.0 == *sound);
    let glow = heard.map_or(0.0, |heard| 1.0 - heard.1.elapsed().as_secs_f32() / GLOW_SECONDS);
    if glow > 0.0 {
        ui.ctx().request_repaint();
    }
    glow.max(0.0)
}

/// Makes `button` select the sound, without playing it over the game.
pub fn selects(button: Response, cx: &mut PanelContext, sound: &Name) {
    let bank = cx.document.bank();
    if button.on_hover_text("Select this sound").clicked()
        && let Some(item) = bank.items(Kind::Sound).find(|&item| bank.name(item) == sound)
    {
        cx.document.select(item);
    }
}

pub fn introduction(ui: &mut Ui, state: &State) {
    if state.ports.iter().all(|port| is_socket(&port.name)) {
        ui.weak("Plug in a board by USB, and it appears in this list.");
    }
    let text = "Connect to your PixelRoot32 game, built with -DBLIPSMITH_LIVE and calling \
        SfxBank::pollEditor() in every frame. Or flash Blipsmith's firmware in its place.";
    card::small_print(ui, text);
}

pub fn show(ui: &mut Ui, cx: &mut PanelContext, game: &GameReport) {
    let palette = Palette::of(ui);
    for warning in game.mismatch.iter().chain(&game.warnings) {
        ui.colored_label(palette.warning, sentence(warning));
    }
    if game.mismatch.is_none() {
        ui.separator();
        heard(ui, cx, game);
        ui.separator();
        changes(ui, cx, game);
    }
    memory(ui, game);
}

fn heard(ui: &mut Ui, cx: &mut PanelContext, game: &GameReport) {
    ui.horizontal_wrapped(|ui| {
        ui.weak("Just heard");
        if game.heard.is_empty() {
            ui.label(RichText::new("nothing yet").color(Palette::of(ui).faint));
        }
        // In the order of their names, so that a button doesn't move from under the pointer.
        let mut sounds: Vec<_> = game.heard.iter().map(|heard| &heard.0).collect();
        sounds.sort();
        for sound in sounds {
            let plain = ui.visuals().widgets.inactive.weak_bg_fill;
            let fill = plain.lerp_to_gamma(Palette::of(ui).accent, 0.6 * glow(ui, game, sound));
            selects(ui.add(Button::new(&**sound).fill(fill).truncate()), cx, sound);
        }
    });
}

fn changes(ui: &mut Ui, cx: &mut PanelContext, game: &GameReport) {
    let palette = Palette::of(ui);
    if game.changes.is_empty() && game.removed == 0 && !game.has_new_master {
        ui.weak("The game was built with these sounds. Turn a knob, and it plays your edit.");
        return;
    }
    ui.horizontal(|ui| {
        ui.weak("Differs from the built game");
        card::from_right(ui, |ui| export_button(ui, cx));
    });
    let row_height = ui.spacing().interact_size.y;
    let list = ScrollArea::vertical().id_salt("changes").max_height(4.5 * row_height);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        list.auto_shrink([false, true]).min_scrolled_height(0.0).show_rows(
            ui,
            row_height,
            game.changes.len(),
            |ui, shown| {
                for (sound, change) in &game.changes[shown] {
                    let (words, color) = match change {
                        Change::Edited => ("edited, and playing in the game", palette.accent),
                        Change::DoesNotFit => ("edited, but the memory is full", palette.warning),
                        Change::New => ("new, so the game can't play it yet", palette.weak),
                    };
                    let name = Button::new(&**sound).frame_when_inactive(false).truncate();
                    let state = name.right_text(RichText::new(words).small().color(color));
                    selects(ui.add_sized([ui.available_width(), row_height], state), cx, sound);
                }
            },
        );
    });
    if game.has_new_master {
        card::small_print(ui, "The master volume or the bitcrush has changed.");
    }
    if game.removed > 0 {
        let text =
            format!("The game has {} that the bank no longer has.", counted(game.removed, "sound"));
        card::small_print(ui, text);
    }
}

fn export_button(ui: &mut Ui, cx: &mut PanelContext) {
    let (action, label) = match &cx.actions.last_export {
        Some((ExportFormat::Cpp, _)) => (Action::ExportAgain, "Export"),
        _ => (Action::Export(ExportFormat::Cpp), "Export…"),
    };
    let advice = "Edits last until the game restarts without the editor. To keep them, export and \
        rebuild the game. Disconnect before you upload to a board.";
    if ui.button(label).on_hover_text(advice).clicked() {
        cx.send(Command::Action(action));
    }
}

fn memory(ui: &mut Ui, game: &GameReport) {
    let (palette, [used, all]) = (Palette::of(ui), game.memory.map(|bytes| bytes as f32 / 1024.0));
    let is_full = game.changes.iter().any(|change| change.1 == Change::DoesNotFit);
    ui.horizontal(|ui| {
        card::small_print(ui, format!("Memory for edits: {used:.1} of {all:.0} KB"));
        let color = if is_full { palette.warning } else { palette.accent };
        ui.add(ProgressBar::new(used / all.max(0.001)).desired_height(4.0).fill(color));
    });
    if is_full {
        let advice =
            "Export and rebuild the game to empty it, or build with a larger BLIPSMITH_LIVE_BYTES.";
        ui.label(RichText::new(advice).small().color(palette.warning));
    }
}

pub fn log(ui: &mut Ui, log: &VecDeque<String>) {
    if log.is_empty() {
        card::small_print(ui, "What the game prints on its serial port appears here.");
        return;
    }
    let height = (ui.available_height() - 10.0).max(MIN_LOG_HEIGHT);
    Frame::new().fill(Palette::of(ui).window).corner_radius(4.0).inner_margin(4.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let font = FontId::monospace(LOG_TEXT_SIZE);
        let row_height = ui.fonts_mut(|fonts| fonts.row_height(&font));
        let area = ScrollArea::both().id_salt("log").max_height(height).min_scrolled_height(height);
        area.auto_shrink(false).stick_to_bottom(true).show_rows(
            ui,
            row_height,
            log.len(),
            |ui, shown| {
                for line in log.range(shown) {
                    ui.add(
                        Label::new(RichText::new(line).font(font.clone()))
                            .selectable(true)
                            .extend(),
                    );
                }
            },
        );
    });
}
