//! The generators and Mutate.

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::generate::Category;
use eframe::egui::{Button, Rect, RichText, Slider, Ui, vec2};

use crate::ui::action::Action;
use crate::ui::context::PanelContext;
use crate::ui::widgets::card;

pub const HEIGHT: f32 = 190.0;

const COLUMNS: usize = 3;
const ROW: f32 = 29.0;
const SPACE: f32 = 3.0;

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut PanelContext) {
    let ui = &mut card::titled(ui, rect, "Generate").body;
    let body = ui.max_rect();
    let pitch = vec2((body.width() + SPACE) / COLUMNS as f32, ROW);
    let cell = |index: usize| {
        let corner = body.min + pitch * vec2((index % COLUMNS) as f32, (index / COLUMNS) as f32);
        Rect::from_min_size(corner, pitch - vec2(SPACE, SPACE))
    };
    ui.spacing_mut().button_padding.x = 0.0;
    for (index, &(category, word, label)) in Category::ALL.iter().enumerate() {
        let button = ui.place(cell(index), Button::new(RichText::new(label).size(12.0)));
        let help = "Makes a new sound. Press it again for another in its place; edit, rename or save it to keep it.";
        if button.accessible_name(format!("Generate {word}")).on_hover_text(help).clicked() {
            cx.send(Action::Generate(category));
        }
    }
    let first = cell(Category::ALL.len()).translate(vec2(0.0, 8.0));
    let mutate = |ui: &mut Ui| ui.place(first, Button::new(RichText::new("Mutate").size(12.0)));
    let button = ui.add_enabled_ui(cx.can(Action::Mutate), mutate).inner;
    cx.bind(button, Action::Mutate);
    amount(
        &mut card::row(
            ui,
            first.with_min_x(first.right() + 10.0).with_max_x(body.right()),
            "amount",
        ),
        cx,
    );
}

fn amount(ui: &mut Ui, cx: &mut PanelContext) {
    ui.spacing_mut().interact_size.y = 14.0;
    ui.spacing_mut().slider_width = ui.available_width() - 42.0;
    ui.add(Slider::new(&mut cx.prefs.mutation, 0.05..=1.0).show_value(false))
        .accessible_name("Mutation amount")
        .on_hover_text("How much Mutate and the variations change the sound.");
    card::small_print(ui, format!("{:.0} %", cx.prefs.mutation * 100.0));
}
