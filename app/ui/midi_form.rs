//! The form in which the user chooses which parts of a MIDI file go to which track.

use anyhow::Result;
use blipsmith_core::bank::{Bank, Program};
use blipsmith_core::import::Report;
use blipsmith_core::import::midi::{Midi, Part, Tracks};
use eframe::egui::{Align2, Color32, Label, Mesh, Rect, RichText, ScrollArea, Ui, pos2, vec2};

use super::theme::{self, Palette};
use super::widgets::choice::chip;
use super::widgets::icon::{self, Icon};
use super::widgets::{card, text};

pub const WIDTH: f32 = 700.0;
const ROW: f32 = 32.0;
const MAX_ROWS_SHOWN: usize = 10;
const NAME_WIDTH: f32 = 200.0;
const TRACK_BUTTONS_WIDTH: f32 = 104.0;

pub struct MidiForm {
    pub file_name: String,
    midi: Midi,
    bank: Bank,
    tracks: Tracks,
    /// What importing with these tracks gives.
    pub outcome: Result<(Bank, Report)>,
}

impl MidiForm {
    /// It starts with the automatic choice, and fails if that can't be imported.
    pub fn new(file_name: String, midi: Midi, bank: Bank) -> Result<Self> {
        let tracks = midi.tracks(&bank, &[])?;
        let outcome = Ok(midi.import(&tracks, &bank)?);
        Ok(Self { file_name, midi, bank, tracks, outcome })
    }

    /// Returns what the user wants to hear.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Program> {
        let (count, before, mut heard) = (self.midi.parts().len(), self.tracks.clone(), None);
        let height = ROW * count.min(MAX_ROWS_SHOWN) as f32;
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let list = ScrollArea::vertical()
                .id_salt("parts")
                .max_height(height)
                .min_scrolled_height(height);
            list.show_rows(ui, ROW, count, |ui, shown| {
                for part in shown {
                    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
                    if self.row(ui, rect, part) {
                        heard = self.alone(part);
                    }
                }
            });
        });
        if self.tracks != before {
            self.outcome = self.midi.import(&self.tracks, &self.bank);
        }
        self.remarks(ui);
        heard
    }

    /// The song as it would be imported.
    pub fn song(&self) -> Option<Program> {
        program(self.outcome.as_ref().ok()?)
    }

    /// The part from its first note on, so that there is no wait for it.
    fn alone(&self, part: usize) -> Option<Program> {
        program(&self.midi.solo(part).import(&vec![vec![0]], &self.bank).ok()?)
    }

    /// Returns whether the user wants to hear the part.
    fn row(&mut self, ui: &mut Ui, rect: Rect, index: usize) -> bool {
        let (palette, part) = (Palette::of(ui), &self.midi.parts()[index]);
        let (row, name) = (&mut card::row(ui, rect, index), format!("{} {}", index + 1, part.name));
        let play = icon::button(row, Icon::Play, &format!("Hear {name}"), None, vec2(24.0, 22.0));
        let (words, rest) = rect
            .with_min_x(play.rect.right() + 6.0)
            .split_left_right_at_x(rect.left() + NAME_WIDTH);
        let track = self.tracks.iter().position(|parts| parts.contains(&index));
        let words = words.shrink2(vec2(0.0, 2.0));
        text::fitted(
            row,
            words,
            Align2::LEFT_TOP,
            &part.name,
            theme::font(12.0),
            if track.is_some() { palette.text } else { palette.weak },
        );
        text::fitted(
            row,
            words,
            Align2::LEFT_BOTTOM,
            &part.summary(),
            theme::font(10.0),
            palette.faint,
        );
        let picture = rest.with_max_x(rest.right() - TRACK_BUTTONS_WIDTH).shrink2(vec2(4.0, 2.0));
        paint_notes(
            row,
            picture,
            part,
            self.midi.seconds(),
            track.map_or(palette.faint, |it| palette.layer(it)),
        );

        let buttons = &mut card::row(ui, rect.with_min_x(picture.right() + 6.0), ("tracks", index));
        buttons.spacing_mut().item_spacing.x = 2.0;
        for track in 0..self.tracks.len() {
            let (number, is_on) = ((track + 1).to_string(), self.tracks[track].contains(&index));
            if chip(
                buttons,
                &number,
                &format!("{name} on track {number}"),
                is_on,
                palette.layer(track),
            )
            .clicked()
            {
                // A track plays either drums or notes.
                let stays = |other: &usize| {
                    *other != index && self.midi.parts()[*other].is_drums == part.is_drums
                };
                self.tracks[track].retain(stays);
                // Shift adds the part to those that the track has.
                if !is_on && !ui.input(|input| input.modifiers.shift) {
                    self.tracks[track].clear();
                }
                self.tracks[track].extend((!is_on).then_some(index));
            }
        }
        play.on_hover_text("Hear this part alone.").clicked()
    }

    fn remarks(&self, ui: &mut Ui) {
        const HEIGHT: f32 = 76.0;
        let area = ScrollArea::vertical()
            .id_salt("remarks")
            .max_height(HEIGHT)
            .min_scrolled_height(HEIGHT)
            .auto_shrink(false);
        area.show(ui, |ui| match &self.outcome {
            Ok((_, report)) => {
                let lines: Vec<_> =
                    report.remarks.iter().map(|remark| format!("• {remark}")).collect();
                ui.add(Label::new(RichText::new(lines.join("\n")).small().weak()).wrap())
            }
            Err(error) => {
                ui.colored_label(Palette::of(ui).error, format!("It can't be imported: {error:#}."))
            }
        });
    }
}

fn program((bank, report): &(Bank, Report)) -> Option<Program> {
    Some(bank.program(report.main_item()?))
}

fn paint_notes(ui: &Ui, rect: Rect, part: &Part, seconds: f64, color: Color32) {
    card::well(ui, rect);
    let (area, mut mesh) = (rect.shrink(3.0), Mesh::default());
    let keys = || part.notes.iter().map(|note| f32::from(note.key));
    let (low, high) = (keys().fold(127.0, f32::min), keys().fold(0.0, f32::max));
    let x = |time: f64| area.left() + (time / seconds.max(0.001)) as f32 * area.width();
    for note in &part.notes {
        let y =
            area.bottom() - (f32::from(note.key) - low + 0.5) / (high - low + 1.0) * area.height();
        let right = x(note.end).max(x(note.start) + 1.0);
        mesh.add_colored_rect(
            Rect::from_min_max(pos2(x(note.start), y - 0.75), pos2(right, y + 0.75)),
            color,
        );
    }
    ui.painter().add(mesh);
}
