//! Where the panels go.

use blipsmith_core::bank::{Item, Kind};
use eframe::egui::{CentralPanel, Frame, Rect, ScrollArea, Sense, Ui, Vec2, vec2};

use super::context::PanelContext;
use super::engines::Engines;
use super::explorer::Explorer;
use super::keys::Keys;
use super::layer_editor;
use super::matcher::Matcher;
use super::panels::lists::Lists;
use super::panels::whole_sound::{self, WholeSound};
use super::panels::{generators, monitors, piano, status, timeline, top_bar};
use super::sidebar::Sidebar;
use super::theme::{GAP, Palette};
use super::widgets::{card, text};
use crate::audio::live::Live;
use crate::device;

/// In points. With less room than this the window scrolls, so that nothing is squeezed or clipped.
pub const SMALLEST: Vec2 = vec2(1270.0, 680.0);
const TOP_BAR: f32 = 42.0;
const STATUS_BAR: f32 = 28.0;
const SONG_TOOLS: f32 = 346.0;
const VOICES: f32 = 96.0;

/// What the panels remember between frames. Each panel is given only its own part.
#[derive(Default)]
pub struct Panels {
    pub lists: Lists,
    pub engines: Engines,
    pub explorer: Explorer,
    pub matcher: Matcher,
    pub sidebar: Sidebar,
    whole_sound: WholeSound,
}

impl Panels {
    pub fn reset_for_new_bank(&mut self) {
        *self = Self { sidebar: std::mem::take(&mut self.sidebar), ..Self::default() };
        self.sidebar.library = None;
    }
}

/// Read-only state that only one or two panels show.
pub struct EditorStatus<'a> {
    pub live: &'a Live,
    pub board: device::State,
    pub keys: &'a Keys,
    pub notice: Option<&'a str>,
}

pub fn show(ui: &mut Ui, panels: &mut Panels, cx: &mut PanelContext, status: &EditorStatus) {
    CentralPanel::default().frame(Frame::new().fill(Palette::of(ui).window)).show(ui, |ui| {
        let size = ui.available_size().max(SMALLEST);
        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            let (window, _) = ui.allocate_exact_size(size, Sense::hover());
            arrange(ui, window.shrink2(vec2(GAP, 0.0)), panels, cx, status);
        });
    });
}

fn arrange(
    ui: &mut Ui,
    window: Rect,
    panels: &mut Panels,
    cx: &mut PanelContext,
    status: &EditorStatus,
) {
    let (top, rest) = window.split_top_bottom_at_y(window.top() + TOP_BAR);
    let (middle, bottom) = rest.split_top_bottom_at_y(window.bottom() - STATUS_BAR);
    let side_width = (middle.width() * 0.14).clamp(216.0, 300.0);
    let [side, main] = card::columns(middle, [side_width, middle.width() - side_width - GAP]);

    top_bar::show(ui, top, cx, &mut panels.engines);
    let game = status.board.game.as_deref();
    let is_song = cx.document.selection().item.kind == Kind::Song;
    let has_song_tools =
        is_song && cx.document.selected().is_some() && panels.engines.has_song_tools(cx.document);
    let under_list = match (is_song, has_song_tools) {
        (false, _) => generators::height(cx.document.bank()),
        (true, true) => SONG_TOOLS + GAP + VOICES,
        (true, false) => -GAP,
    };
    let (list, under_list) = card::split_top(side, side.height() - under_list - GAP);
    panels.lists.show(ui, list, cx, &mut panels.engines, game);
    if has_song_tools {
        let (tools, voices) = card::split_top(under_list, SONG_TOOLS);
        panels.engines.song_tools(ui, tools, cx);
        monitors::voices(ui, voices, cx, status.live.recent());
    } else if !is_song {
        generators::show(ui, under_list, cx);
    }
    main_area(ui, main, panels, cx, status, !has_song_tools);
    status::show(ui, bottom, cx, status.live, &status.board, status.notice);
}

fn main_area(
    ui: &mut Ui,
    mut rect: Rect,
    panels: &mut Panels,
    cx: &mut PanelContext,
    status: &EditorStatus,
    has_monitors: bool,
) {
    if cx.prefs.piano || cx.document.selection().item.kind == Kind::Instrument {
        let keys;
        (rect, keys) = card::split_top(rect, rect.height() - piano::HEIGHT - GAP);
        piano::show(ui, keys, cx, status.keys);
    }
    let is_layered =
        cx.document.selection().item.kind != Kind::Song && cx.document.bank().layered().is_some();
    let (mut upper, mut monitors) =
        card::split_top(rect, rect.height() * if has_monitors { 0.77 } else { 1.0 });
    if panels.sidebar.tab.is_some() {
        let pane = upper.with_min_x(upper.right() - (upper.width() * 0.3).clamp(390.0, 640.0));
        upper.max.x = pane.left() - GAP;
        if is_layered && layer_editor::is_stacked(upper) {
            // The monitors move under the sidebar, and the curves take their place.
            (upper.max.y, monitors.min.x) = (rect.bottom(), pane.left());
        }
        let Panels { sidebar, engines, explorer, matcher, .. } = panels;
        sidebar.show(ui, pane, cx, engines, (explorer, matcher), &status.board);
    }
    match cx.document.selected() {
        Some(item) if is_layered => layered_item(ui, upper, panels, cx, item),
        Some(item) => panels.engines.item_editor(ui, upper, cx, item),
        None => {
            let noun = cx.document.selected_noun();
            let advice = format!("This bank has no {noun}s yet. Add one with + under the list.");
            card::untitled(ui, upper, "Nothing");
            text::placeholder(ui, upper, &advice);
        }
    }
    if has_monitors {
        monitors::show(ui, monitors, cx, status.live.recent());
    }
}

/// A sound's or an instrument's timeline, with the engine's own controls under it.
fn layered_item(ui: &mut Ui, rect: Rect, panels: &mut Panels, cx: &mut PanelContext, item: Item) {
    let (mut top, controls) =
        card::split_top(rect, rect.height() - layer_editor::height(rect) - GAP);
    if item.kind == Kind::Sound && rect.width() > 900.0 {
        let whole = top.with_min_x(top.right() - whole_sound::WIDTH.max(top.width() * 0.17));
        top.max.x = whole.left() - GAP;
        panels.whole_sound.show(ui, whole, cx.document, item);
    }
    let original = panels.matcher.guide(cx.document).map(|guide| &guide.overview);
    timeline::show(ui, top, cx, item, original);

    if item.kind == Kind::Sound && cx.document.bank().parts(item) == 0 {
        card::untitled(ui, controls, "No layer");
        text::placeholder(
            ui,
            controls,
            "This sound has no layers. Add one with + above the timeline.",
        );
    } else {
        panels.engines.item_editor(ui, controls, cx, item);
    }
}
