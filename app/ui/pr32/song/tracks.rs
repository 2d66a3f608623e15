//! The list of tracks, the selected one's waveform, and the instrument and volume of its notes.
//! Under them is the effect to fire over the music.

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::pr32::params::{DUTY, VOLUME};
use blipsmith_core::bank::pr32::roll::TimedNote;
use blipsmith_core::bank::pr32::{Bank, Note};
use blipsmith_core::bank::{EngineBank, Kind, Name};
use eframe::egui::{Align2, Button, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use synth::pr32::{Instrument, TRACKS, Wave};

use super::SongEditor;
use crate::ui::action::{Action, SongAction};
use crate::ui::pr32::{instrument_picker, knobs};
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::choice::long_list;
use crate::ui::widgets::icon::{self, Icon};
use crate::ui::widgets::mute_solo::mute_solo;
use crate::ui::widgets::number::number;
use crate::ui::widgets::{card, text};

const ROW: f32 = 26.0;

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut SongEditor) {
    let (upper, rest) = card::split_top(rect, card::HEADER + TRACKS as f32 * ROW + 62.0);
    let (lower, effect_row) =
        card::split_top(rest, rest.height() - card::HEADER - 4.0 - theme::GAP);
    effect(ui, effect_row, editor);
    let mut card = card::titled(ui, upper, "Tracks");
    card::from_right(&mut card.header, |ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        for (action, icon) in
            [(SongAction::DeleteTrack, Icon::Trash), (SongAction::AddTrack, Icon::Plus)]
        {
            editor.cx.icon_button(ui, Action::Song(action), icon, vec2(24.0, 22.0));
        }
    });
    let (_, rows) =
        card.body.allocate_space(vec2(card.body.available_width(), TRACKS as f32 * ROW));
    for part in 0..editor.roll().song.tracks.len() {
        let top = rows.top() + part as f32 * ROW;
        row(&mut card.body, rows.with_min_y(top).with_max_y(top + ROW - 2.0), editor, part);
    }
    let mut notes = card::titled(
        ui,
        lower,
        if editor.selected_notes().0.is_empty() { "New notes" } else { "Selected notes" },
    );
    if !editor.roll().song.tracks.is_empty() {
        waveform(&mut card.body, editor);
        note_settings(&mut notes.body, editor);
    }
}

fn effect(ui: &mut Ui, rect: Rect, editor: &mut SongEditor) {
    card::untitled(ui, rect, "Effect");
    let ui = &mut card::row(ui, rect.shrink2(vec2(card::PADDING, 0.0)), "effect");
    let fire = ui.add_enabled(editor.cx.can(Action::Song(SongAction::Fire)), Button::new("Fire"));
    editor.cx.bind(fire, Action::Song(SongAction::Fire));
    let Some(last) = editor.roll().bank.sounds.len().checked_sub(1) else { return };
    let (selected, bank) = (editor.state.effect.min(last), editor.roll().bank);
    let (picked, response) =
        long_list(ui, "Effect", selected, last + 1, |index| bank.name(Kind::Sound.at(index)));
    response.on_hover_text("Fire this over the music, to hear which voice it takes.");
    editor.state.effect = picked.unwrap_or(selected);
}

fn row(ui: &mut Ui, rect: Rect, editor: &mut SongEditor, part: usize) {
    let (palette, wave) = (Palette::of(ui), editor.roll().song.tracks[part].wave);
    let is_heard =
        editor.cx.audition.mute_solo.hears(part) && part < editor.roll().bank.target.tracks();
    let (color, is_selected) = (
        if is_heard { palette.layer(part) } else { palette.faint },
        editor.cx.document.selection().part == part,
    );
    let response = ui.interact(rect, ui.make_persistent_id(part), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::ListBoxOption, true, is_selected, format!("Track {}", part + 1))
    });
    icon::backdrop(ui, rect, &response, is_selected, color);
    Icon::Wave(wave.into()).paint(
        ui.painter(),
        pos2(rect.left() + 14.0, rect.center().y),
        12.0,
        color,
    );
    let name = format!("{} {}", part + 1, wave.label());
    text::fitted(
        ui,
        rect.with_min_x(rect.left() + 28.0),
        Align2::LEFT_CENTER,
        &name,
        theme::font(12.0),
        palette.text,
    );
    mute_solo(ui, rect, &mut editor.cx.audition.mute_solo, "track", part);
    if response.clicked() {
        editor.select_track(part);
    }
    if response.on_hover_text("Double-click to bring its notes into sight.").double_clicked()
        && let (Some(key), Some(view)) = (editor.middle_key(), &mut editor.state.view)
    {
        view.middle_key = key;
    }
}

fn waveform(ui: &mut Ui, editor: &mut SongEditor) {
    let part = editor.cx.document.selection().part;
    let (track, target) = (&editor.roll().song.tracks[part], editor.roll().bank.target);
    let (wave, duty, color) = (track.wave, track.duty, Palette::of(ui).layer(part));
    if let Some(wave) = ui.horizontal(|ui| knobs::waves(ui, wave, &target, color)).inner {
        editor.change_song("Change waveform", |song| song.tracks[part].wave = wave);
    }
    if wave == Wave::Pulse
        && let Some(duty) = ui.horizontal(|ui| number(ui, &DUTY.param, duty)).inner
    {
        editor.change_song("Change duty", |song| song.tracks[part].duty = duty);
    }
}

/// They show the first selected note, and change all of them and the next to be drawn.
fn note_settings(ui: &mut Ui, editor: &mut SongEditor) {
    let first = editor
        .selected_notes()
        .0
        .into_iter()
        .next()
        .map_or_else(|| editor.next_note(), |timed| timed.note);
    let bank = editor.roll().bank;
    let (mut picked, mut built_in) = (None, None);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let help = "What gives the notes their envelope and LFO. The Library has more.";
        picked = instrument_picker::list(ui, bank, &first.instrument, "None", help);
        if bank.has_room_for(Kind::Instrument) {
            built_in = instrument_picker::built_in(ui, bank);
        }
    });
    if let Some((name, instrument)) = built_in {
        let add = |bank: &mut Bank| bank.find_or_add_instrument(&name, instrument);
        let added = editor.cx.document.edit("Change instrument", add);
        picked = Some(Some(editor.cx.document.bank().name(added).clone()));
    }
    if let Some(name) = picked {
        editor.state.volume = Some(editor.roll().bank.instruments.of(&name).base_volume);
        editor.cx.audition.instrument = name.clone();
        // Drum hits keep their instrument, because it is what makes them a drum.
        editor.change_selected("Change instrument", |note| {
            if note.key().is_some() {
                note.instrument = name.clone()
            }
        });
    }
    if let Some(volume) = ui.horizontal(|ui| number(ui, &VOLUME.param, first.volume)).inner {
        editor.state.volume = Some(volume);
        editor.change_selected("Change volume", |note| note.volume = volume);
    }
}

impl SongEditor<'_, '_> {
    /// A new note, with the instrument and the volume that were chosen last.
    pub(super) fn note(&self, start: u32, length: u32, key: u8) -> TimedNote {
        let mut note = self.next_note();
        note.set_key(key);
        TimedNote { start, length, note }
    }

    pub(super) fn hit(&self, start: u32, drum: &Name) -> TimedNote {
        let instrument = Some(drum.clone());
        let volume = self.roll().bank.instruments.of(&instrument).base_volume;
        TimedNote { start, length: 1, note: Note { volume, instrument, ..Note::rest() } }
    }

    /// The note that the next click would draw, without its pitch and length.
    fn next_note(&self) -> Note {
        let known = |name: &_| self.roll().bank.instruments.contains_key(name);
        let volume = self.state.volume.unwrap_or(Instrument::DEFAULT.base_volume);
        Note {
            volume,
            instrument: self.cx.audition.instrument.clone().filter(known),
            ..Note::rest()
        }
    }

    fn change_selected(&mut self, label: &str, change: impl Fn(&mut Note)) {
        let (mut selected, others) = self.selected_notes();
        if !selected.is_empty() {
            selected.iter_mut().for_each(|timed| change(&mut timed.note));
            self.write_notes(label, &selected, others);
        }
    }
}
