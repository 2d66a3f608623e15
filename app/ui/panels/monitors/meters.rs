//! A bar for each voice and one for the output, and a message about the last stolen voice.

use blipsmith_core::bank::program::{StolenNote, Voice};
use blipsmith_core::bank::units::note_name;
use blipsmith_core::render::analysis::decibels;
use eframe::egui::{Align2, Id, Label, Rect, RichText, Sense, Stroke, StrokeKind, Ui, vec2};

use crate::ui::context::PanelContext;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::icon::Icon;
use crate::ui::widgets::text;

const FLOOR_DB: f32 = -48.0;

/// The message stays this long, because the note that stole a voice is often too short to read it.
const STOLEN_SHOWN_SECONDS: f64 = 2.5;

pub fn show(mut card: Card, cx: &PanelContext, peak: u16) {
    let (ui, (count, sharing)) = (&card.body, cx.document.bank().voices());
    let (palette, rect) = (Palette::of(ui), ui.max_rect());
    let (bars, labels) = rect.split_top_bottom_at_y(rect.bottom() - 14.0);
    let out_width = 26.0;
    let pitch = (rect.width() - out_width - 4.0) / count as f32;
    let fill = |bar: Rect, share: f32, color| {
        ui.painter().rect_filled(bar, 3, palette.well);
        if share > 0.0 {
            let height = (bar.height() * share.min(1.0)).max(2.0);
            ui.painter().rect_filled(bar.with_min_y(bar.bottom() - height), 3, color);
        }
    };
    let write = |rect: Rect, words: &str| {
        let font = theme::font(10.0);
        text::fitted(
            ui,
            rect.expand2(vec2(4.0, 0.0)),
            Align2::CENTER_BOTTOM,
            words,
            font,
            palette.faint,
        );
    };

    let voices = &cx.playback.meters.voices[..count];
    for (index, voice) in voices.iter().enumerate() {
        let left = rect.left() + index as f32 * pitch;
        let [bar, label] = [bars, labels]
            .map(|row| row.with_min_x(left.round()).with_max_x((left + pitch * 0.8).round()));
        let Voice { level, part, wave, stole, .. } = voice.unwrap_or_default();
        let color = part.map_or(palette.text, |part| palette.layer(cx.playback.part_playing(part)));
        fill(bar, level.sqrt(), color);
        if stole.is_some() {
            ui.painter().rect_stroke(bar, 3, Stroke::new(1.5, palette.warning), StrokeKind::Inside);
        }
        match wave {
            Some(wave) => {
                Icon::Wave(wave).paint(ui.painter(), label.center() + vec2(0.0, 2.0), 10.0, color)
            }
            None if pitch > 16.0 || index % 2 == 0 => write(label, &(index + 1).to_string()),
            None => {}
        }
    }
    let level = decibels(f32::from(peak) / 32_768.0);
    let color = if peak >= 32_767 { palette.error } else { palette.accent };
    fill(bars.with_min_x(rect.right() - out_width), 1.0 - level / FLOOR_DB, color);
    write(labels.with_min_x(rect.right() - out_width), "Out");
    ui.interact(rect, ui.make_persistent_id("meters"), Sense::hover()).on_hover_text(sharing);

    let reading = match (recently_stolen(ui, voices), peak) {
        (Some(message), _) => RichText::new(message).color(palette.warning),
        (None, 0) => RichText::default(),
        (None, _) => RichText::new(format!("{level:.1} dB").replace('-', "−")).weak(),
    };
    card::from_right(&mut card.header, |ui| ui.add(Label::new(reading.small()).truncate()));
}

fn recently_stolen(ui: &Ui, voices: &[Option<Voice>]) -> Option<String> {
    let (id, now) = (Id::unique("theft"), ui.ctx().time());
    if let Some(stolen) = voices.iter().flatten().find_map(|voice| voice.stole) {
        ui.data_mut(|data| data.insert_temp(id, (stolen, now + STOLEN_SHOWN_SECONDS)));
    }
    let (StolenNote { track, hz }, until): (StolenNote, f64) = ui.data(|data| data.get_temp(id))?;
    (now < until).then(|| {
        ui.ctx().request_repaint_after_secs((until - now) as f32);
        let name =
            hz.map_or("noise".to_owned(), |hz| note_name(hz).unwrap_or("a\u{a0}note".to_owned()));
        let owner = track.map_or("an effect".to_owned(), |track| format!("track {}", track + 1));
        format!("Stolen: {} of {owner}", name.split(' ').next().unwrap_or_default())
    })
}
