//! The ruler above the roll: the playhead, the intro, and the region of bars to work in.

use std::ops::Range;

use blipsmith_core::bank::pr32::roll::BAR;
use eframe::egui::{Align2, PointerButton, Role, Sense, Stroke, Ui, WidgetInfo, remap};

use super::SongEditor;
use super::commands::ON_BARS;
use super::grid::Grid;
use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::text;

pub fn handle(ui: &Ui, grid: &Grid, editor: &mut SongEditor) {
    let ruler = ui.interact(grid.ruler, ui.make_persistent_id("ruler"), Sense::CLICK | Sense::DRAG);
    ruler.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Ruler"));
    let last_bar = editor.roll().length().div_ceil(BAR).max(1) - 1;
    let bar_at = |x| (grid.tick_at(x) as u32 / BAR).min(last_bar);
    if let Some(at) = ruler.interact_pointer_pos() {
        let is_outside =
            editor.cx.audition.region.as_ref().is_some_and(|bars| !bars.contains(&bar_at(at.x)));
        if let Some(from) = ui
            .input(|input| input.pointer.press_origin())
            .filter(|_| ruler.dragged_by(PointerButton::Primary))
        {
            let (from, to) = (bar_at(from.x), bar_at(at.x));
            editor.set_region(Some(from.min(to)..from.max(to) + 1));
        } else if ruler.clicked() {
            editor.cx.audition.region.take_if(|_| is_outside);
            editor.seek_to(editor.state.snap.nearest(grid.tick_at(at.x)));
        } else if ruler.secondary_clicked() {
            if is_outside {
                editor.set_region(None);
            }
            editor.state.cursor = bar_at(at.x) * BAR;
        }
    }
    ruler.context_menu(|ui| {
        ui.weak(editor.describe_bars());
        editor.cx.menu_entries(ui, &[&ON_BARS.map(Action::Song)]);
        let bar = editor.bars().start;
        if ui
            .button(format!("Loop back to bar {}", bar + 1))
            .on_hover_text("The bars before it become an intro, which plays once.")
            .clicked()
        {
            editor.change_song("Change Intro", |song| song.intro_bars = bar);
        }
    });
    ruler.on_hover_text("Click to move the playhead, and drag to loop some bars while you work on them. Right-click to insert, delete or repeat bars.");
}

/// Call this after the notes are painted.
pub fn paint(ui: &Ui, grid: &Grid, editor: &SongEditor) {
    let (palette, whole) = (Palette::of(ui), grid.ruler.union(grid.volumes));
    let (painter, ruler) = (ui.painter_at(whole), grid.ruler.shrink2([0.0, 2.0].into()));
    let across = |ticks: Range<u32>| {
        ruler.with_min_x(grid.x(ticks.start as f32)).with_max_x(grid.x(ticks.end as f32))
    };
    let line =
        |tick: f32, color| painter.vline(grid.x(tick), whole.y_range(), Stroke::new(1.5, color));
    if let intro @ 1.. = editor.roll().loop_start() {
        let band = across(0..intro).intersect(ruler);
        painter.rect_filled(band, 3, palette.warning.gamma_multiply(0.14));
        line(intro as f32, palette.warning.gamma_multiply(0.7));
        let label = grid.keys.with_max_x(band.right() - 5.0).with_max_y(grid.keys.top() + 18.0);
        if label.width() > 90.0 {
            text::fitted(
                ui,
                label,
                Align2::RIGHT_CENTER,
                "Intro plays once",
                theme::font(10.5),
                palette.warning,
            );
        }
    }
    if let Some(bars) = &editor.cx.audition.region {
        let band = across(bars.start * BAR..bars.end * BAR);
        painter.rect_filled(band, 3, palette.accent.gamma_multiply(0.3));
        let lanes = grid.keys.union(grid.volumes);
        for outside in [lanes.with_max_x(band.left()), lanes.with_min_x(band.right())] {
            painter.rect_filled(outside, 0, palette.card.gamma_multiply(0.45));
        }
    }
    let (playhead, is_recording) = (editor.playhead(), editor.state.recorder.is_on);
    if is_recording && (playhead.is_none() || editor.cx.playback.is_paused) {
        line(editor.state.cursor as f32, palette.error);
    } else if let Some(tick) = playhead {
        line(tick, if is_recording { palette.error } else { palette.text });
    }
}

impl SongEditor<'_, '_> {
    /// The bars that the bar commands change: the region, or else the cursor's bar.
    pub(super) fn bars(&self) -> Range<u32> {
        let bar = self.state.cursor.min(self.roll().length().max(1) - 1) / BAR;
        self.cx.audition.region.clone().unwrap_or(bar..bar + 1)
    }

    pub(super) fn describe_bars(&self) -> String {
        match self.bars() {
            bars if bars.len() == 1 => format!("Bar {}", bars.end),
            bars => format!("Bars {}–{}", bars.start + 1, bars.end),
        }
    }

    /// The ticks that play again and again.
    pub(super) fn lap(&self) -> Range<u32> {
        let whole = self.roll().loop_start()..self.roll().length();
        self.cx.audition.region.as_ref().map_or(whole, |bars| bars.start * BAR..bars.end * BAR)
    }

    pub(super) fn repeats(&self) -> bool {
        self.cx.audition.region.is_some() || self.roll().song.loops()
    }

    /// Music that is playing goes to the start of a new region, and plays on when a region ends.
    pub(super) fn set_region(&mut self, region: Option<Range<u32>>) {
        if region != self.cx.audition.region {
            let playhead = self.playhead().map(|tick| tick as u32);
            let tick = region.as_ref().map(|bars| bars.start * BAR).or(playhead).unwrap_or(0);
            self.cx.audition.region = region;
            self.seek_to(tick);
        }
    }

    fn seek_to(&mut self, tick: u32) {
        let frame = self.convert(tick as f32, 0).map_or(0.0, |frame| frame - self.first_frame());
        self.state.cursor = tick;
        self.cx.send(Command::Seek(frame as u64));
    }

    /// Converts between ticks (0) and samples (1) by the longest track, whose notes are rounded
    /// one by one under a tempo factor.
    fn convert(&self, time: f32, from: usize) -> Option<f32> {
        let roll = self.roll();
        let tracks = roll.song.tracks.iter().take(roll.bank.target.tracks());
        let clock = roll.clock(tracks.max_by_key(|track| roll.track_length(track))?);
        let leg = clock.windows(2).find(|leg| time < leg[1][from])?;
        Some(remap(time, leg[0][from]..=leg[1][from], leg[0][1 - from]..=leg[1][1 - from]))
    }

    /// The sample of the song at which playback starts.
    fn first_frame(&self) -> f32 {
        let region = self.cx.audition.region.as_ref();
        region.and_then(|bars| self.convert((bars.start * BAR) as f32, 0)).unwrap_or(0.0)
    }

    /// The tick that is heard `seconds` into playback.
    pub(super) fn tick_at(&self, seconds: f32) -> Option<f32> {
        self.convert(self.first_frame() + seconds * self.roll().bank.target.sample_rate as f32, 1)
    }

    /// In ticks, by the audio clock.
    pub(super) fn playhead(&self) -> Option<f32> {
        self.tick_at(self.cx.playback.position(self.cx.document.selection().item)?)
    }
}
