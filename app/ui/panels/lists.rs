//! The lists of sounds, instruments and songs.

use std::collections::HashMap;

use blipsmith_core::bank::{Bank, Item, Kind, Selection};
use eframe::egui::{
    Align2, Key, Popup, Rect, Response, Role, ScrollArea, Sense, Stroke, Ui, WidgetInfo, pos2, vec2,
};

use crate::device::GameReport;
use crate::ui::action::{Action, List};
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::engines::Engines;
use crate::ui::sidebar::board::game;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card;
use crate::ui::widgets::choice::chip;
use crate::ui::widgets::icon::{self, Icon};
use crate::ui::widgets::text::{self, Entry, Typed};

const ROW: f32 = 24.0;
const TOOLBAR: f32 = 26.0;

#[derive(Default)]
pub struct Lists {
    renaming: Option<(Item, Entry)>,
    /// What each list had selected when it was last shown.
    selected: HashMap<Kind, Selection>,
    /// The item that was last scrolled into view.
    revealed: Option<Item>,
}

impl Lists {
    pub fn start_renaming(&mut self, bank: &Bank, item: Item) {
        (self.renaming, self.revealed) = (Some((item, Entry::replacing(bank.name(item)))), None);
    }

    pub fn last_selected(&self, kind: Kind) -> Selection {
        self.selected.get(&kind).copied().unwrap_or(kind.at(0).into())
    }

    /// Makes the other list show the [partner](Bank::partner) of `item`, if it has one.
    pub fn remember_partner(&mut self, bank: &Bank, item: Item) {
        if let Some(partner) =
            bank.partner(item).filter(|&it| it != self.last_selected(it.kind).item)
        {
            self.selected.insert(partner.kind, partner.into());
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        cx: &mut PanelContext,
        engines: &mut Engines,
        game: Option<&GameReport>,
    ) {
        let selected = cx.document.selection().item;
        self.selected.insert(selected.kind, cx.document.selection());
        self.renaming.take_if(|(item, _)| Some(*item) != cx.document.selected());

        let mut card = card::untitled(ui, rect, "Lists");
        card.header.spacing_mut().item_spacing.x = 2.0;
        for (list, kind) in List::all_of(cx.document.bank()) {
            let tab = Action::Show(list);
            let (title, ink) = (cx.describe(tab), Palette::of(ui).text);
            if chip(&mut card.header, &title, &title, kind == selected.kind, ink).clicked() {
                cx.send(tab);
            }
        }
        let body = card.body.max_rect();
        let playing = engines.playing_item(cx.document);
        self.rows(&mut card.body, body.height() - TOOLBAR - 2.0, cx, playing, game);
        toolbar(
            &mut card::row(
                &mut card.body,
                body.with_min_y(body.bottom() - TOOLBAR + 4.0),
                "toolbar",
            ),
            cx,
            engines,
        );
    }

    fn rows(
        &mut self,
        ui: &mut Ui,
        height: f32,
        cx: &mut PanelContext,
        playing: Option<Item>,
        game: Option<&GameReport>,
    ) {
        let selected = cx.document.selection().item;
        ui.spacing_mut().item_spacing.y = 0.0;
        let count = cx.document.bank().count(selected.kind);
        let list = ScrollArea::vertical()
            .id_salt(selected.kind)
            .max_height(height)
            .auto_shrink(false)
            .animated(false);
        list.show_rows(ui, ROW, count, |ui, shown| {
            let top = ui.max_rect().top() - shown.start as f32 * ROW;
            let across = ui.max_rect().x_range();
            let rect_of = |index: usize| {
                Rect::from_x_y_ranges(
                    across,
                    top + index as f32 * ROW..=top + (index + 1) as f32 * ROW,
                )
            };
            if self.revealed.replace(selected) != Some(selected) {
                ui.scroll_to_rect(rect_of(selected.index), None);
            }
            // The selected row is kept even when scrolled away, since it may be dragged or renamed.
            let off_screen = (selected.index < count && !shown.contains(&selected.index))
                .then_some(selected.index);
            ui.allocate_space(vec2(across.span(), shown.len() as f32 * ROW));
            for index in shown.chain(off_screen) {
                let item = selected.kind.at(index);
                if let (Kind::Sound, Some(game)) = (item.kind, game) {
                    let glow = game::glow(ui, game, cx.document.bank().name(item));
                    let light = Palette::of(ui).accent.gamma_multiply(0.35 * glow);
                    ui.painter().rect_filled(rect_of(index).shrink2(vec2(0.0, 1.0)), 4.0, light);
                }
                let response = self.row(ui, rect_of(index), cx, item, playing == Some(item));
                drag(ui, &response, cx, item, top);
            }
        });
        walk_with_arrows(ui, cx);
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        cx: &mut PanelContext,
        item: Item,
        is_playing: bool,
    ) -> Response {
        let (palette, bank) = (Palette::of(ui), cx.document.bank());
        let is_selected = cx.document.selected() == Some(item);
        let response = ui.interact(rect, ui.make_persistent_id(item), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| {
            WidgetInfo::selected(Role::ListBoxOption, true, is_selected, bank.name(item))
        });
        icon::backdrop(ui, rect.shrink2(vec2(0.0, 1.0)), &response, is_selected, palette.accent);

        let inner = rect.shrink2(vec2(8.0, 0.0));
        if is_selected && self.renaming.is_some() {
            self.rename(ui, rect.shrink2(vec2(3.0, 2.0)), cx, item);
            return response;
        }
        let detail = ui.painter().text(
            inner.right_center(),
            Align2::RIGHT_CENTER,
            bank.detail(item),
            theme::font(10.5),
            palette.weak,
        );
        let mut name_end = detail.left() - 6.0;
        let warnings = bank.warnings(item);
        if !warnings.is_empty() {
            Icon::Warning.paint(
                ui.painter(),
                pos2(name_end - 6.0, rect.center().y),
                10.0,
                palette.warning,
            );
            name_end -= 16.0;
        }
        if is_playing {
            Icon::Play.paint(
                ui.painter(),
                pos2(name_end - 6.0, rect.center().y),
                9.0,
                palette.accent,
            );
            name_end -= 16.0;
        }
        text::fitted(
            ui,
            inner.with_max_x(name_end),
            Align2::LEFT_CENTER,
            bank.name(item),
            theme::font(12.5),
            palette.text,
        );

        if response.double_clicked() && is_selected {
            cx.send(Action::Rename);
        } else if response.clicked() {
            cx.send(Command::Select(item));
        } else if (response.secondary_clicked() || response.drag_started()) && !is_selected {
            cx.document.select(item);
        }
        response.context_menu(|ui| cx.menu_entries(ui, &[Action::ON_ITEM, &[Action::ExportWav]]));
        match warnings.first() {
            Some((_, warning)) => response.on_hover_text(&warning.text),
            None => response,
        }
    }

    fn rename(&mut self, ui: &mut Ui, rect: Rect, cx: &mut PanelContext, item: Item) {
        let Some((_, entry)) = &mut self.renaming else { return };
        let renamed = |name: &str| {
            let mut bank = cx.document.bank().clone();
            bank.rename(item, name).map(|()| bank)
        };
        match entry.show(ui, ui.make_persistent_id("rename"), rect, "Name", renamed) {
            Typed::StillTyping => return,
            Typed::Accepted(renamed) => {
                let label = cx.describe(Action::Rename);
                cx.document.edit(&label, |bank| *bank = renamed)
            }
            Typed::Abandoned => {}
        }
        self.renaming = None;
    }
}

/// Shows where a dragged row would land, and puts it there when it is let go.
fn drag(ui: &mut Ui, row: &Response, cx: &mut PanelContext, item: Item, list_top: f32) {
    let Some(pointer) = row.interact_pointer_pos().filter(|_| row.dragged() || row.drag_stopped())
    else {
        return;
    };
    let gap = (((pointer.y - list_top) / ROW).round().max(0.0) as usize)
        .min(cx.document.bank().count(item.kind));
    let y = list_top + gap as f32 * ROW;
    ui.painter().hline(row.rect.x_range(), y, Stroke::new(2.0, Palette::of(ui).accent));
    ui.scroll_to_rect(Rect::from_x_y_ranges(row.rect.x_range(), y - ROW..=y + ROW), None);
    if row.drag_stopped() {
        let to = gap - usize::from(gap > item.index);
        let label = format!("Move {}", cx.document.selected_noun());
        cx.document.step(&label, |bank| bank.reorder(item, to).into());
    }
}

/// With no control focused, the arrow keys belong to the list.
fn walk_with_arrows(ui: &Ui, cx: &mut PanelContext) {
    if ui.memory(|memory| memory.focused().is_some())
        || cx.is_typing
        || ui.dragged_id().is_some()
        || Popup::is_any_open(ui.ctx())
    {
        return;
    }
    for (key, action) in [(Key::ArrowUp, Action::Previous), (Key::ArrowDown, Action::Next)] {
        if ui.input(|input| input.key_pressed(key)) {
            cx.send(action);
        }
    }
}

fn toolbar(ui: &mut Ui, cx: &mut PanelContext, engines: &mut Engines) {
    let size = vec2(24.0, 22.0);
    ui.spacing_mut().item_spacing.x = 1.0;
    for (action, icon) in [
        (Action::Add, Icon::Plus),
        (Action::Duplicate, Icon::Copy),
        (Action::MoveUp, Icon::Up),
        (Action::MoveDown, Icon::Down),
    ] {
        cx.icon_button(ui, action, icon, size);
    }
    engines.list_tools(ui, cx);
    card::from_right(ui, |ui| cx.icon_button(ui, Action::Delete, Icon::Trash, size));
}
