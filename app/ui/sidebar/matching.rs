//! The pane that turns a file or a recording into a sound, and compares the two.

mod comparison;
mod stretch;

use eframe::egui::{Button, ProgressBar, Response, RichText, ScrollArea, Ui};

use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::matcher::{MAX_RECORDING_SECONDS, Matcher, Work};
use crate::ui::theme::Palette;
use crate::ui::widgets::card::{self, Card};

/// In decibels. A stretch is played as loud as the library's sounds are.
const LIBRARY_LOUDNESS: f32 = -18.0;

pub fn show(card: &mut Card, cx: &mut PanelContext, matcher: &mut Matcher) {
    let ui = &mut card.body;

    let height = ui.available_height();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let top = ui.cursor().top();
        ui.horizontal(|ui| buttons(ui, cx, matcher));
        if let Some(problem) = &matcher.problem {
            ui.colored_label(Palette::of(ui).error, problem);
        }
        source(ui, cx, matcher);
        let room = height - (ui.cursor().top() - top);
        comparison::show(ui, room, cx, matcher);
    });
}

fn buttons(ui: &mut Ui, cx: &mut PanelContext, matcher: &mut Matcher) {
    let open = ui.button("Open a file…");
    cx.bind(open, Action::Import);
    let palette = Palette::of(ui);
    let record = match matcher.is_recording() {
        true => {
            Button::new(RichText::new("Stop recording").color(palette.card)).fill(palette.error)
        }
        false => Button::new("Record"),
    };
    if ui.add(record).clicked() {
        cx.send(Action::Record);
    }
    match &matcher.work {
        Some(Work::Recording(job, status)) => {
            ui.weak(format!("{:.1} s", job.progress() * MAX_RECORDING_SECONDS));
            bar(ui, status.level().sqrt()).accessible_name("Microphone level");
        }
        Some(Work::Matching(job)) => {
            let done = job.progress();
            card::from_right(ui, |ui| {
                if ui.button("Cancel").clicked() {
                    matcher.work = None;
                }
                bar(ui, done).accessible_name("Progress of matching");
            });
        }
        None => {}
    }
}

fn bar(ui: &mut Ui, share: f32) -> Response {
    ui.add(ProgressBar::new(share).desired_height(8.0).fill(Palette::of(ui).accent))
}

fn source(ui: &mut Ui, cx: &mut PanelContext, matcher: &mut Matcher) {
    let (is_idle, is_recording) = (matcher.work.is_none(), matcher.is_recording());
    let has_guide = matcher.guide(cx.document).is_some();
    let is_shown = matcher.shows_source(cx.document);
    let Some(source) = matcher.source.as_mut().filter(|_| is_shown) else {
        if is_recording {
            ui.weak("Make the sound, and then click Stop recording.");
        } else if !has_guide {
            ui.weak(
                "Bring any sound, and get the nearest one that your engine can play. Open or drop a \
                 WAV, MP3, Ogg or FLAC file, record your voice, or paste a jsfxr link or a ZzFX call.",
            );
        }
        return;
    };
    stretch::show(ui, source);
    let mut wants_match = false;
    ui.horizontal(|ui| {
        stretch::numbers(ui, source);
        card::from_right(ui, |ui| {
            wants_match = ui
                .add_enabled(is_idle, Button::new("Match"))
                .accessible_name("Match this stretch")
                .clicked();
            if ui.button("Play").accessible_name("Play this stretch").clicked() {
                cx.send(Command::Preview(
                    source.clip.stretch(&source.stretch).at_loudness(LIBRARY_LOUDNESS).program(),
                ));
            }
        });
    });
    if wants_match {
        matcher.start_matching(ui.ctx(), cx.document.bank());
    } else if is_idle && !has_guide {
        card::small_print(ui, "Drag across the waveform to choose a stretch, and click Match.");
    }
}
