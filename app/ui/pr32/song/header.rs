//! A song's tempo and length, pause and loop, and the effect to fire over it.

use blipsmith_core::bank::pr32::params::{BARS, SONG};
use blipsmith_core::bank::pr32::roll::BAR;
use blipsmith_core::bank::{EngineBank, Kind};
use eframe::egui::{Rect, Ui, vec2};

use super::SongEditor;
use crate::ui::action::{Action, SongAction};
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::choice::{chip, long_list};
use crate::ui::widgets::icon::Icon;
use crate::ui::widgets::number::number;

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut SongEditor) {
    card::untitled(ui, rect, "Song");
    let ui = &mut card::row(ui, rect.shrink2(vec2(card::PADDING, 0.0)), "song");
    ui.spacing_mut().item_spacing.x = 4.0;
    editor.cx.icon_button(ui, Action::Pause, Icon::Pause, vec2(26.0, 22.0));
    let looping =
        chip(ui, "Loop", "Loop the song", editor.roll().song.loops(), Palette::of(ui).accent);
    editor.cx.bind(looping, Action::Song(SongAction::Loop));
    for field in SONG {
        ui.add_space(4.0);
        if let Some(value) = number(ui, &field.param, (field.get)(editor.roll().song)) {
            editor.change_song(&format!("Change {}", field.param.label), |song| {
                (field.set)(song, value)
            });
        }
    }
    ui.add_space(4.0);
    if let Some(bars) = number(ui, &BARS, editor.roll().length().div_ceil(BAR) as f32) {
        let is_done =
            editor.replace_song("Change length", editor.roll().resized(bars as u32 * BAR));
        if is_done && editor.roll().length() > bars as u32 * BAR {
            editor
                .cx
                .notify("The song is kept long enough for its notes. Delete them to shorten it.");
        }
    }
    card::from_right(ui, |ui| effect(ui, editor));
}

fn effect(ui: &mut Ui, editor: &mut SongEditor) {
    let Some(last) = editor.roll().bank.sounds.len().checked_sub(1) else { return };
    let selected = editor.state.effect.min(last);
    let bank = editor.roll().bank;
    let (picked, response) =
        long_list(ui, "Effect", selected, last + 1, |index| bank.name(Kind::Sound.at(index)));
    response.on_hover_text("Fire this over the music, to hear which voice it takes.");
    editor.state.effect = picked.unwrap_or(selected);
    let fire = ui.button("Fire");
    editor.cx.bind(fire, Action::Song(SongAction::Fire));
}
