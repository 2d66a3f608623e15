//! The board or the running game: connecting, flashing, where sound plays, and how it is doing.

pub mod game;
mod output;

use eframe::egui::{Button, Color32, Grid, ProgressBar, RichText, ScrollArea, Ui};

use crate::device::wiring::{self, chip_name};
use crate::device::{Connection, State, Status, Task, is_socket};
use crate::ui::action::{Action, BoardAction};
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::engines::Engines;
use crate::ui::outputs::PlayOn;
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::choice::{chip, list};

#[derive(Default)]
pub struct BoardPanel {
    /// The port that was picked in the list.
    port: Option<String>,
    output: output::Draft,
}

impl BoardPanel {
    /// The port in use, or else the one that was picked, or else the likeliest.
    pub fn port(&self, state: &State) -> Option<String> {
        let in_use = state.port.clone().filter(|_| state.connection != Connection::Disconnected);
        let picked = state.ports.iter().find(|port| Some(&port.name) == self.port.as_ref());
        in_use.or(picked.or(state.ports.first()).map(|port| port.name.clone()))
    }

    pub fn possible_actions(&self, state: &State) -> Vec<BoardAction> {
        let (has_port, is_off) =
            (self.port(state).is_some(), state.connection == Connection::Disconnected);
        let can_flash = self.port(state).is_some_and(|port| !is_socket(&port));
        let has_firmware =
            matches!(state.connection, Connection::Connected { .. }) && state.game.is_none();
        let all = [
            (BoardAction::Connect, is_off && has_port),
            (BoardAction::Disconnect, !is_off),
            (BoardAction::Flash, can_flash),
            (BoardAction::FlashFile, can_flash),
            (BoardAction::Push, has_firmware),
        ];
        let is_idle = state.progress.is_none();
        all.into_iter().filter_map(|(action, can)| (can && is_idle).then_some(action)).collect()
    }
}

pub fn show(
    card: &mut Card,
    cx: &mut PanelContext,
    panel: &mut BoardPanel,
    engines: &mut Engines,
    state: &State,
) {
    if !cx.actions.is_looking_for_boards {
        cx.send(Command::LookForBoards);
    }
    let (color, words) = summary(&card.header, state);
    card.header.label(RichText::new(words).small().color(color));
    ScrollArea::vertical().auto_shrink(false).show(&mut card.body, |ui| {
        ui.spacing_mut().item_spacing.y = 7.0;
        ports(ui, cx, panel, state);
        if let Some(report) = &state.game {
            messages(ui, state);
            if matches!(state.connection, Connection::Connected { .. }) {
                play_on(ui, cx, "Game");
                game::show(ui, cx, report);
            }
            if !state.port.as_deref().is_some_and(is_socket) {
                ui.separator();
                game::log(ui, &state.log);
            }
            return;
        }
        if state.connection == Connection::Disconnected {
            game::introduction(ui, state);
        }
        ui.horizontal(|ui| {
            for action in [BoardAction::Flash, BoardAction::FlashFile, BoardAction::Push] {
                cx.button(ui, Action::Board(action));
            }
        });
        messages(ui, state);
        let connected = match state.connection {
            Connection::Connected { greeting, status, output } => {
                Some((greeting.chip, status, output))
            }
            _ => None,
        };
        engines.board_advice(ui, cx, connected.map(|board| board.0));
        if let Some((_, status, _)) = connected {
            play_on(ui, cx, "Board");
            readings(ui, status);
        }
        ui.separator();

        let chip = connected.map_or(engines.likely_chip(cx.document), |board| board.0);
        output::show(ui, cx, &mut panel.output, chip, connected.map(|board| board.2));
        ui.separator();
        card::small_print(ui, wiring::TEST_STATUS);
    });
}

/// A light and a few words, for the sidebar and the status bar.
pub fn summary(ui: &Ui, state: &State) -> (Color32, String) {
    let palette = Palette::of(ui);
    match state.connection {
        Connection::Disconnected => (palette.faint, "Not connected".to_owned()),
        Connection::Connecting => (palette.warning, "Connecting…".to_owned()),
        Connection::Reconnecting if state.game.is_some() => {
            (palette.warning, "The game is away: looking for it".to_owned())
        }
        Connection::Connected { greeting, .. } if greeting.is_game() => {
            (palette.accent, "Game connected".to_owned())
        }
        Connection::Reconnecting => {
            (palette.warning, "The board is away: looking for it".to_owned())
        }
        Connection::Connected { greeting, .. } => {
            (palette.accent, format!("{} connected", chip_name(greeting.chip)))
        }
    }
}

fn ports(ui: &mut Ui, cx: &mut PanelContext, panel: &mut BoardPanel, state: &State) {
    let Some(port) = panel.port(state) else {
        ui.weak("Looking for ports…");
        return;
    };
    ui.horizontal(|ui| {
        let action = if state.connection == Connection::Disconnected {
            BoardAction::Connect
        } else {
            BoardAction::Disconnect
        };
        let button = ui.add_enabled(
            cx.can(Action::Board(action)),
            Button::new(Action::Board(action).label()).min_size([88.0, 0.0].into()),
        );
        cx.bind(button, Action::Board(action));
        let shown = &if is_socket(&port) { format!("Desktop game ({port})") } else { port.clone() };
        let all = state
            .ports
            .iter()
            .map(|port| (port.name.clone(), format!("{} ({})", port.name, port.description())));
        if let (Some(picked), _) = ui
            .add_enabled_ui(action == BoardAction::Connect, |ui| {
                list(ui, "Port", &port, shown, all)
            })
            .inner
        {
            panel.port = Some(picked);
        }
    });
}

fn messages(ui: &mut Ui, state: &State) {
    let palette = Palette::of(ui);
    if let Some(progress) = state.progress {
        ui.weak(match progress.task {
            Task::Build => "Building the firmware. The first time takes a few minutes…",
            Task::Flash => "Flashing…",
            Task::Push => "Storing the bank…",
        });
        ui.add(ProgressBar::new(progress.done).desired_height(8.0).fill(palette.accent));
    }
    for (text, color) in [(&state.problem, palette.error), (&state.notice, palette.text)] {
        text.as_deref().map(|text| ui.colored_label(color, sentence(text)));
    }
}

fn sentence(text: &str) -> String {
    let mut letters = text.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// `other_end` is the word for what is connected.
fn play_on(ui: &mut Ui, cx: &mut PanelContext, other_end: &str) {
    ui.horizontal(|ui| {
        ui.weak("Play on");
        ui.spacing_mut().item_spacing.x = 1.0;
        for (choice, label) in
            [(PlayOn::Computer, "Computer"), (PlayOn::Board, other_end), (PlayOn::Both, "Both")]
        {
            let (name, is_on) = (format!("Play on: {label}"), cx.prefs.play_on == choice);
            let button = chip(ui, label, &name, is_on, Palette::of(ui).accent);
            if button.on_hover_text("Where Space, the piano and songs are heard.").clicked() {
                cx.prefs.play_on = choice;
            }
        }
    });
}

fn readings(ui: &mut Ui, Status { load, voices, underruns, drops, .. }: Status) {
    let all = [
        ("Load", format!("{:.1} %", f32::from(load) / 10.0)),
        ("Voices", voices.to_string()),
        ("Underruns", underruns.to_string()),
        ("Damaged frames", drops.to_string()),
    ];
    Grid::new("readings").min_col_width(74.0).spacing([8.0, 0.0]).min_row_height(16.0).show(
        ui,
        |ui| {
            all.iter().for_each(|(name, _)| _ = card::small_print(ui, *name));
            ui.end_row();
            all.iter().for_each(|(_, value)| _ = ui.label(value));
        },
    );
}
