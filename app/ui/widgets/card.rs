//! The titled box that each part of the window sits in.

use eframe::egui::{Align, Layout, Rect, Response, RichText, Ui, UiBuilder, vec2};

use crate::ui::theme::{self, Palette, RADIUS};

pub const HEADER: f32 = 30.0;
pub const PADDING: f32 = 8.0;

pub struct Card {
    /// Laid out from the left, after the title.
    pub header: Ui,
    pub body: Ui,
}

/// A small grey label, for a remark or a caption.
pub fn small_print(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.label(RichText::new(text).small().weak())
}

/// `name` sets the card apart from others, and is its title unless `has_title` is false.
fn new(ui: &mut Ui, rect: Rect, name: &str, has_title: bool) -> Card {
    let palette = Palette::of(ui);
    ui.painter().rect_filled(rect, RADIUS, palette.card);
    let (top, rest) = rect.shrink2(vec2(PADDING, 0.0)).split_top_bottom_at_y(rect.top() + HEADER);
    let mut header = row(ui, top.translate(vec2(0.0, 1.0)), (name, "header"));
    if has_title {
        header.add_space(2.0);
        header.label(
            RichText::new(name.to_uppercase())
                .font(theme::bold(10.5))
                .extra_letter_spacing(0.7)
                .color(palette.weak),
        );
    }
    let rest = rest.with_max_y(rest.bottom() - PADDING);
    let mut body = ui.new_child(
        UiBuilder::new()
            .id_salt((name, "body"))
            .max_rect(rest)
            .layout(Layout::top_down(Align::Min)),
    );
    body.shrink_clip_rect(rect);
    Card { header, body }
}

pub fn titled(ui: &mut Ui, rect: Rect, title: &str) -> Card {
    new(ui, rect, title, true)
}

pub fn untitled(ui: &mut Ui, rect: Rect, name: &str) -> Card {
    new(ui, rect, name, false)
}

/// A line of widgets, centred in the height of `rect`.
pub fn row(ui: &mut Ui, rect: Rect, id: impl std::hash::Hash + std::fmt::Debug) -> Ui {
    ui.new_child(
        UiBuilder::new().id_salt(id).max_rect(rect).layout(Layout::left_to_right(Align::Center)),
    )
}

/// Adds widgets from the right end of a row.
pub fn from_right<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.with_layout(Layout::right_to_left(Align::Center), add).inner
}

/// The same, on a line of its own in a column.
pub fn from_right_line<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.horizontal(|ui| from_right(ui, add)).inner
}

/// The dark background of a plot.
pub fn well(ui: &Ui, rect: Rect) {
    ui.painter().rect_filled(rect, RADIUS - 2, Palette::of(ui).well);
}

/// Cuts `rect` into columns whose widths are in proportion to `shares`, with gaps between.
pub fn columns<const N: usize>(rect: Rect, shares: [f32; N]) -> [Rect; N] {
    let unit = (rect.width() - theme::GAP * (N - 1) as f32) / shares.iter().sum::<f32>();
    let mut left = rect.left();
    shares.map(|share| {
        let column = rect.with_min_x(left.round()).with_max_x((left + share * unit).round());
        left += share * unit + theme::GAP;
        column
    })
}

/// The top `height` of `rect`, and what is left after a gap.
pub fn split_top(rect: Rect, height: f32) -> (Rect, Rect) {
    let y = (rect.top() + height).round();
    (rect.with_max_y(y), rect.with_min_y(y + theme::GAP))
}
