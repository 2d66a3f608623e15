//! Where the panels go.

use blipsmith_core::bank::{Item, Kind};
use blipsmith_core::render::analysis::Overview;
use eframe::egui::{CentralPanel, Frame, Rect, ScrollArea, Sense, Ui, Vec2, vec2};

use super::panels::{generators, lists, monitors, piano, status, timeline, top_bar};
use super::theme::{GAP, Palette};
use super::widgets::{card, text};
use super::{Editor, engines, panes};

/// In points. With less room than this the window scrolls, so that nothing is squeezed or clipped.
pub const SMALLEST: Vec2 = vec2(1270.0, 680.0);

const TOP_BAR: f32 = 42.0;
const STATUS_BAR: f32 = 28.0;

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    CentralPanel::default().frame(Frame::new().fill(Palette::of(ui).window)).show(ui, |ui| {
        let size = ui.available_size().max(SMALLEST);
        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            let (window, _) = ui.allocate_exact_size(size, Sense::hover());
            arrange(ui, editor, window.shrink2(vec2(GAP, 0.0)));
        });
    });
}

fn arrange(ui: &mut Ui, editor: &mut Editor, window: Rect) {
    let (top, rest) = window.split_top_bottom_at_y(window.top() + TOP_BAR);
    let (middle, bottom) = rest.split_top_bottom_at_y(window.bottom() - STATUS_BAR);
    let side_width = (middle.width() * 0.14).clamp(216.0, 300.0);
    let [side, main] = card::columns(middle, [side_width, middle.width() - side_width - GAP]);

    top_bar::show(ui, top, editor);
    if editor.document.bank().layered().is_some() {
        let (list, generate) = card::split_top(side, side.height() - generators::HEIGHT - GAP);
        lists::show(ui, list, editor);
        generators::show(ui, generate, editor);
    } else {
        lists::show(ui, side, editor);
    }
    main_area(ui, main, editor);
    status::show(ui, bottom, editor);
}

fn main_area(ui: &mut Ui, mut rect: Rect, editor: &mut Editor) {
    if editor.prefs.piano || editor.document.selection().item.kind == Kind::Instrument {
        let keys;
        (rect, keys) = card::split_top(rect, rect.height() - piano::HEIGHT - GAP);
        piano::show(ui, keys, editor);
    }
    let (mut upper, monitors) = card::split_top(rect, rect.height() * 0.77);
    if let Some(pane) = editor.pane {
        let (width, side) = ((upper.width() * 0.3).clamp(390.0, 640.0), upper);
        upper.max.x -= width + GAP;
        panes::show(ui, side.with_min_x(upper.right() + GAP), editor, pane);
    }
    let overview = editor.transport.overview(ui.ctx(), &editor.document);
    match editor.document.selected() {
        Some(item) => {
            (engines::views(editor.document.bank()).workbench)(ui, upper, editor, item, &overview)
        }
        None => {
            let advice =
                format!("This bank has no {}s yet. Add one with + under the list.", editor.noun());
            card::untitled(ui, upper, "Nothing");
            text::placeholder(ui, upper, &advice);
        }
    }
    monitors::show(ui, monitors, editor, &overview);
}

/// Shows a sound's or an instrument's timeline. Returns where its knobs go, and its curves if
/// there is room for them; none if it has no layers.
pub fn sound(
    ui: &mut Ui,
    rect: Rect,
    editor: &mut Editor,
    item: Item,
    overview: &Overview,
) -> Option<(Rect, Option<Rect>)> {
    let knobs_width = (rect.width() * 0.6).clamp(626.0, 1100.0);
    // Any taller, and the knobs would outgrow their cards' width.
    let controls_height = (rect.height() * 0.6).clamp(296.0, (knobs_width * 0.48).min(470.0));
    let (mut top, controls) = card::split_top(rect, rect.height() - controls_height - GAP);
    if item.kind == Kind::Sound && rect.width() > 900.0 {
        let whole =
            top.with_min_x(top.right() - generators::WHOLE_SOUND_WIDTH.max(top.width() * 0.17));
        top.max.x = whole.left() - GAP;
        generators::whole_sound(ui, whole, editor, item);
    }
    timeline::show(ui, top, editor, item, overview);
    if item.kind == Kind::Sound && editor.document.bank().parts(item) == 0 {
        card::untitled(ui, controls, "No layer");
        text::placeholder(
            ui,
            controls,
            "This sound has no layers. Add one with + above the timeline.",
        );
        return None;
    }
    let curves_width = rect.width() - knobs_width - GAP;
    let [knobs, curves] = card::columns(controls, [knobs_width, curves_width]);
    Some(if curves_width < 280.0 { (controls, None) } else { (knobs, Some(curves)) })
}
