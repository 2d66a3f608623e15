//! The bottom line: what just happened, and where the sound goes.

use blipsmith_core::bank::counted;
use eframe::egui::{
    Button, Color32, Label, Popup, Rect, Response, RichText, ScrollArea, Sense, Slider, Ui, vec2,
};

use crate::audio::live::{Connection, Live, SoundCard, SoundCardSettings};
use crate::device;
use crate::ui::action::{Action, SidebarTab};
use crate::ui::context::PanelContext;
use crate::ui::sidebar::board;
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::icon::Icon;

pub fn show(
    ui: &mut Ui,
    rect: Rect,
    cx: &mut PanelContext,
    live: &Live,
    state: &device::State,
    notice: Option<&str>,
) {
    let palette = Palette::of(ui);
    card::from_right(&mut card::row(ui, rect, "status"), |ui| {
        ui.scope(|ui| monitor_volume(ui, cx));
        sound_card(ui, live, &mut cx.prefs.sound_card);
        board(ui, cx, state);
        let dropped = live.dropped();
        if dropped > 0 {
            ui.colored_label(
                palette.warning,
                format!("{} dropped", counted(dropped as usize, "command")),
            )
            .on_hover_text("The sound card fell so far behind that its queue was full.");
        }
        let ui = &mut card::row(ui, ui.available_rect_before_wrap(), "notice");
        ui.add_space(4.0);
        for warning in cx.document.bank().target_warnings() {
            ui.add(Label::new(RichText::new(warning.text).color(palette.warning)).truncate());
        }
        if let Some(notice) = notice {
            ui.add(Label::new(RichText::new(notice).weak()).truncate());
        }
    });
}

/// It is shown only after the user has asked to connect.
fn board(ui: &mut Ui, cx: &mut PanelContext, state: &device::State) {
    if state.connection == device::Connection::Disconnected {
        return;
    }
    let mismatch = state.game.as_ref().and_then(|game| game.mismatch.as_ref());
    let (color, words) = match (state.problem.as_ref().or(mismatch), board::summary(ui, state)) {
        (Some(_), (_, words))
            if matches!(state.connection, device::Connection::Connected { .. }) =>
        {
            (Palette::of(ui).error, format!("{words}, with a problem"))
        }
        (_, summary) => summary,
    };
    ui.add_space(8.0);
    let button = light(ui, color, words);
    cx.bind(button, Action::Sidebar(SidebarTab::Board));
    if let Some((sound, _)) = state.game.as_ref().and_then(|game| game.heard.first()) {
        let name: String = sound.chars().take(24).collect();
        ui.add_space(8.0);
        let button = Button::new(RichText::new(format!("Just heard: {name}")).weak());
        board::game::selects(ui.add(button.frame_when_inactive(false)), cx, sound);
    }
}

/// A dot of `color`, then a flat button. The text is grey unless there is a problem.
fn light(ui: &mut Ui, color: Color32, words: String) -> Response {
    let ink = if color == Palette::of(ui).accent { Palette::of(ui).weak } else { color };
    let button = ui.add(Button::new(RichText::new(words).color(ink)).frame_when_inactive(false));
    let (dot, _) = ui.allocate_exact_size(vec2(4.0, 8.0), Sense::hover());
    ui.painter().circle_filled(dot.right_center() + vec2(3.0, 0.0), 3.5, color);
    button
}

fn sound_card(ui: &mut Ui, live: &Live, settings: &mut SoundCardSettings) {
    let palette = Palette::of(ui);
    let (color, text, detail) = match live.connection() {
        Connection::Opening => (palette.faint, "Opening the sound card…".to_owned(), String::new()),
        Connection::Open { name, sample_rate, is_fallback: false } => (
            palette.accent,
            name.chars().take(44).collect(),
            format!("{name}, at {sample_rate} Hz. "),
        ),
        Connection::Open { name, .. } => (
            palette.warning,
            "Your sound card is away: using the default".to_owned(),
            format!("Playing on {name} until it is back. "),
        ),
        Connection::Lost { reason } => {
            (palette.error, "No sound card: looking for one".to_owned(), format!("{reason}\n"))
        }
    };
    let button = light(ui, color, text);
    if button.clicked() {
        live.refresh_sound_cards();
    }
    let mut choice = settings.clone();
    Popup::menu(&button).show(|ui| sound_card_menu(ui, live.sound_cards(), &mut choice));
    if choice != *settings {
        live.choose(choice.clone());
        *settings = choice;
    }
    button.on_hover_text(format!("{detail}Click to choose a sound card."));
}

fn sound_card_menu(ui: &mut Ui, sound_cards: &[SoundCard], choice: &mut SoundCardSettings) {
    ui.set_min_width(340.0);
    // The list comes after the menu has opened, and so after it has been measured.
    ScrollArea::vertical().max_height(260.0).min_scrolled_height(260.0).show(ui, |ui| {
        ui.selectable_value(&mut choice.device, None, "The system's default");
        for SoundCard { id, name } in sound_cards {
            ui.selectable_value(&mut choice.device, Some(id.clone()), name).on_hover_text(id);
        }
    });
    ui.separator();
    ui.horizontal(|ui| {
        ui.weak("Buffer").on_hover_text("A longer one cures crackling, but keys sound later.");
        for ms in SoundCardSettings::BUFFERS_MS {
            ui.selectable_value(&mut choice.buffer_ms, ms, format!("{ms} ms"));
        }
    });
}

fn monitor_volume(ui: &mut Ui, cx: &mut PanelContext) {
    ui.spacing_mut().slider_width = 84.0;
    ui.spacing_mut().interact_size.y = 14.0;
    ui.add_space(4.0);
    ui.add(Slider::new(&mut cx.prefs.monitor_volume, 0.0..=1.0).show_value(false))
        .accessible_name("Monitor volume")
        .on_hover_text("Monitor volume: how loud the editor plays. It is no part of the sound, and is not exported.");
    let (speaker, _) = ui.allocate_exact_size(vec2(18.0, 18.0), Sense::hover());
    Icon::Speaker.paint(ui.painter(), speaker.center(), 13.0, Palette::of(ui).weak);
}
