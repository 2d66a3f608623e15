//! The selected sound beside its original, and the other matches that were found.

use blipsmith_core::bank::{Bank, counted};
use blipsmith_core::matching::{BANDS, Match, RANGE_DB, Spectrogram};
use eframe::egui::{
    Align2, Button, Color32, Mesh, Rect, Response, RichText, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo, vec2,
};

use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::matcher::Matcher;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::{card, text};

const MAX_COLUMNS: usize = 180;
const ROW: f32 = 27.0;
const WRONG_TONE: &str = "It has the original's rhythm, but not its tone. A chip's waveforms can't \
    make the vowels of a voice, for example.";
const WRONG_SHAPE: &str = "This doesn't sound much like the original. A short stretch with one \
    clear sound in it matches best.";

/// The pictures get what is left of `room` after the text and the buttons.
pub fn show(ui: &mut Ui, room: f32, cx: &mut PanelContext, matcher: &mut Matcher) {
    let (Some(guide), Some(sound)) = (matcher.guide(cx.document), cx.document.selected()) else {
        return;
    };
    let (matches, palette) = (guide.matches.clone(), Palette::of(ui));
    let (original, program) = (&matches.original, cx.document.bank().program(sound));
    let Some(played) = matcher.spectrogram(ui.ctx(), original, program) else { return };
    let distance = original.spectrogram.distance(&played);

    ui.separator();
    ui.horizontal(|ui| {
        let ink = if distance.is_poor() { palette.warning } else { palette.text };
        ui.label(
            RichText::new(format!("A {} match", distance.in_words()))
                .font(theme::bold(13.0))
                .color(ink),
        );
        card::small_print(ui, format!("differs by {:.1} dB", distance.spectrum))
            .on_hover_text("The mean difference between the two pictures. It follows your edits.");
        if card::from_right(ui, |ui| ui.small_button("Forget the original")).clicked() {
            matcher.remove_guide(cx.document.bank().name(sound));
        }
    });
    if distance.is_poor() {
        card::small_print(ui, if distance.loudness < 2.0 { WRONG_TONE } else { WRONG_SHAPE });
    }
    let rows = matches.found.len() + 2 + usize::from(distance.is_poor());
    let height = ((room - ROW * rows as f32 - 24.0) / 2.0).clamp(48.0, 150.0);
    let frames = original.spectrogram.frames.len().max(played.frames.len());
    let pictures = [
        ("Original", &original.spectrogram, palette.warning, true),
        ("This sound", &*played, palette.accent, false),
    ];
    for (name, spectrogram, color, is_original) in pictures {
        let picture = Picture {
            name,
            spectrogram,
            frames,
            color,
            was_played_last: matcher.is_on_original == is_original,
        };
        if picture.show(ui, height).on_hover_text("Click to hear it.").clicked() {
            matcher.is_on_original = is_original;
            cx.send(if is_original {
                Command::Preview(original.clip.program())
            } else {
                Action::Play.into()
            });
        }
    }
    card::small_print(
        ui,
        "Press Shift+R to hear one and then the other. Low pitches are at the bottom.",
    );
    if !matches.are_for(cx.document.bank()) {
        card::small_print(ui, "This was matched for another target.");
        return;
    }
    for (index, found) in matches.found.iter().enumerate() {
        alternative(ui, cx, index, found);
    }
}

fn alternative(ui: &mut Ui, cx: &mut PanelContext, index: usize, found: &Match) {
    let sound = cx.document.selection().item;
    let mut waves: Vec<_> =
        found.patches.iter().map(|patch| patch.summary().label.to_lowercase()).collect();
    waves.sort();
    waves.dedup();
    let label = format!("{}: {}", counted(found.patches.len(), "layer"), waves.join(", "));
    let mut with_match = cx.document.bank().clone();
    with_match.set_patches(sound, found.patches.clone());
    let layers = |bank: &Bank| {
        Some(bank.patches(sound)?.iter().map(|patch| patch.to_portable().0).collect::<Vec<_>>())
    };
    let is_in_use = match layers(&with_match) {
        None => with_match == *cx.document.bank(),
        wanted => wanted == layers(cx.document.bank()),
    };
    let button = Button::selectable(is_in_use, label)
        .right_text(format!("{:.1} dB", found.distance.spectrum));
    let response = ui
        .add(button.min_size(vec2(ui.available_width(), 22.0)))
        .accessible_name(format!("Match {}", index + 1));
    if response.on_hover_text("Click to use this match in place of the sound.").clicked() {
        cx.document.step("Use another match", |bank| {
            *bank = with_match;
            sound.into()
        });
        cx.send(Action::Play);
    }
}

struct Picture<'a> {
    name: &'a str,
    spectrogram: &'a Spectrogram,
    /// How many frames fill the width.
    frames: usize,
    color: Color32,
    was_played_last: bool,
}

impl Picture<'_> {
    fn show(&self, ui: &mut Ui, height: f32) -> Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, self.was_played_last, self.name)
        });
        card::well(ui, rect);
        ui.painter().add(self.mesh(rect.shrink(3.0)));
        if self.was_played_last {
            ui.painter().rect_stroke(rect, 5, Stroke::new(1.0, self.color), StrokeKind::Inside);
        }
        text::fitted(
            ui,
            rect.shrink2(vec2(7.0, 4.0)),
            Align2::RIGHT_TOP,
            self.name,
            theme::font(11.0),
            Palette::of(ui).text,
        );
        response
    }

    /// A grid with a corner for each band of each column. The colours blend between the corners.
    fn mesh(&self, rect: Rect) -> Mesh {
        let (mut mesh, floor) = (Mesh::default(), self.spectrogram.peak() - RANGE_DB);
        let step = self.frames.div_ceil(MAX_COLUMNS).max(1);
        for (column, frame) in self.spectrogram.frames.iter().step_by(step).enumerate() {
            for (band, level) in frame.bands.iter().enumerate() {
                let place = vec2(
                    (column * step) as f32 / self.frames as f32,
                    1.0 - band as f32 / (BANDS - 1) as f32,
                );
                let strength = ((level - floor) / RANGE_DB).clamp(0.0, 1.0);
                mesh.colored_vertex(rect.lerp_inside(place), self.color.gamma_multiply(strength));
                if column > 0 && band > 0 {
                    let (corner, row) = ((column * BANDS + band) as u32, BANDS as u32);
                    mesh.add_triangle(corner, corner - 1, corner - row);
                    mesh.add_triangle(corner - 1, corner - row, corner - row - 1);
                }
            }
        }
        mesh
    }
}
