//! The settings over the grid: the track's, the typed notes', and each channel's.

use blipsmith_core::bank::params::Param;
use blipsmith_core::bank::picotron::{Bank, params};
use blipsmith_core::bank::{EngineBank, Kind, layers};
use eframe::egui::{DragValue, Rect, RichText, Ui};
use synth::picotron::Track;

use super::tracker;
use crate::ui::command::Command;
use crate::ui::keys::OCTAVE;
use crate::ui::picotron::{Draft, PicotronEditor, bank, set_locks, switch, type_with};
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card;
use crate::ui::widgets::choice::{chip, list};
use crate::ui::widgets::mute_solo::mute_solo;
use crate::ui::widgets::number::number;

/// Under this width the track's title is left out.
const ROOMY: f32 = 760.0;

pub fn header(
    ui: &mut Ui,
    editor: &mut PicotronEditor,
    track: Option<usize>,
    pattern_and_channel: Option<[usize; 2]>,
) {
    if let Some(number) = track {
        if ui.available_width() > ROOMY {
            let title = RichText::new(format!("TRACK {number}")).font(theme::bold(10.5));
            ui.add_space(2.0);
            ui.label(title.extra_letter_spacing(0.7).weak());
            ui.add_space(8.0);
        }
        let stored = bank(editor).tracks[number];
        let mut draft = Draft::new(if stored.is_free() { Track::default() } else { stored });
        timing(ui, &mut draft);
        draft.commit(editor, |bank| bank.track_mut(number));
        match pattern_and_channel {
            Some(place) => sharing(ui, editor, number, place),
            None => lock(ui, editor),
        }
    }
    card::from_right(ui, |ui| entry(ui, editor, pattern_and_channel.is_some()));
}

fn lock(ui: &mut Ui, editor: &mut PicotronEditor) {
    let mut locks = bank(editor).locks.clone();
    let help = "Generators and Mutate keep the rows as they are, and change only the instrument.";
    if switch(ui, "Lock rows", locks.contains(params::ROWS), help).is_some() {
        layers::toggle(&mut locks, params::ROWS);
    }
    set_locks(editor, locks);
}

fn sharing(ui: &mut Ui, editor: &mut PicotronEditor, track: usize, [pattern, channel]: [usize; 2]) {
    let patterns = bank(editor).numbers(Kind::Song).map(|number| bank(editor).patterns[number]);
    let uses: usize =
        patterns.map(|pattern| pattern.playing().filter(|&used| used == track).count()).sum();
    let help = format!(
        "This track plays in {uses} places, and all hear a change to it. Click to give this one a copy of its own."
    );
    if uses > 1
        && chip(ui, "Shared", "Make own copy", true, Palette::of(ui).weak)
            .on_hover_text(help)
            .clicked()
    {
        editor.cx.document.edit("Copy track", |bank: &mut Bank| {
            bank.open_channel(pattern, channel);
            if let Some(copy) = bank.patterns[pattern].track(channel).filter(|&copy| copy != track)
            {
                *bank.track_mut(copy) = bank.tracks[track];
            }
        });
    }
}

fn whole(ui: &mut Ui, param: &'static Param, value: usize) -> Option<u8> {
    number(ui, param, value as f32).map(params::byte)
}

fn timing(ui: &mut Ui, track: &mut Draft<Track>) {
    if let Some(speed) = whole(ui, &params::SPEED, track.row_ticks() as usize) {
        track.edit("Change speed").speed = speed;
    }
    let (length, from) = (track.length() as u8, track.looped().map(|rows| rows.start as u8));
    let rows = whole(ui, &params::LENGTH, length.into()).unwrap_or(length);
    let loops = switch(ui, "Loop", from.is_some(), "Goes back and repeats until it is stopped.");
    let start = from.map(|from| whole(ui, &params::LOOP_START, from.into()).unwrap_or(from));
    let start = loops.map_or(start, |loops| loops.then_some(0));
    if (rows, start) != (length, from) {
        track.edit("Change length").set_length(rows, start);
    }
}

/// From the right.
fn entry(ui: &mut Ui, editor: &mut PicotronEditor, is_pattern: bool) {
    if is_pattern {
        let follows = &mut tracker(editor).follows;
        *follows =
            switch(ui, "Follow", *follows, "Shows the rows that are playing.").unwrap_or(*follows);
    }
    let octave = editor.cx.note_keys.octave;
    if let Some(octave) = whole(ui, &OCTAVE, octave.into()) {
        editor.cx.send(Command::SetOctave(octave));
    }

    let bank = bank(editor);
    let Some(current) = bank.entry_instrument(editor.cx.audition) else { return };
    let label = |item| format!("{} {}", bank.detail(item), bank.name(item));
    let options = bank.items(Kind::Instrument).map(|item| (item, label(item)));
    let (picked, list) = list(ui, "Typing instrument", &current, &label(current), options);
    list.on_hover_text("The instrument that notes are typed with, and that the piano plays.");
    picked.into_iter().for_each(|item| type_with(editor, item));
}

pub fn channel(
    ui: &mut Ui,
    rect: Rect,
    editor: &mut PicotronEditor,
    pattern: usize,
    channel: usize,
) {
    let (rect, track) =
        (rect.with_max_y(rect.bottom() - 4.0), bank(editor).patterns[pattern].track(channel));
    let (row, name) =
        (&mut card::row(ui, rect, ("channel", channel)), format!("Channel {}", channel + 1));
    row.spacing_mut().item_spacing.x = 3.0;
    row.spacing_mut().button_padding.x = 4.0;
    let power = chip(
        row,
        &(channel + 1).to_string(),
        &name,
        track.is_some(),
        Palette::of(ui).layer(channel),
    );
    if power.on_hover_text(format!("{name}: turn it on or off in this pattern.")).clicked() {
        editor.cx.document.edit("Switch channel", |bank: &mut Bank| match track {
            Some(_) => bank.patterns[pattern].set_track(channel, None),
            None => bank.open_channel(pattern, channel),
        });
    }
    let Some(mut number) = track.map(|track| track as u8) else { return };
    let field =
        row.add(DragValue::new(&mut number).speed(0.1).prefix("#").update_while_editing(false));
    if field
        .accessible_name(format!("Track of channel {}", channel + 1))
        .on_hover_text("The track that it plays.")
        .changed()
    {
        editor.cx.document.edit("Change track", |bank: &mut Bank| {
            bank.patterns[pattern].set_track(channel, Some(number))
        });
    }
    mute_solo(ui, rect, &mut editor.cx.audition.mute_solo, "channel", channel);
}
