//! The factory library: search, hear, and copy into the bank.

use anyhow::Result;
use blipsmith_core::bank::{Bank, Kind};
use blipsmith_core::import::Report;
use eframe::egui::{
    Align2, Button, Key, Modifiers, Rect, Role, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, vec2,
};

use crate::library::{Entry, Library};
use crate::ui::action::{Action, List};
use crate::ui::command::Command;
use crate::ui::context::PanelContext;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::choice::chip;
use crate::ui::widgets::{icon, text};

const ROW: f32 = 24.0;

pub struct Browser {
    library: Library,
    kind: Kind,
    search: String,
    pub picked: Option<Entry>,
}

impl Browser {
    pub fn new(bank: &Bank) -> Self {
        Self {
            library: Library::of(bank),
            kind: bank.kinds()[0],
            search: String::new(),
            picked: None,
        }
    }

    /// A copy of `bank` with the picked entry added. None if no entry is picked.
    pub fn with_picked_added(&self, bank: &Bank) -> Option<Result<(Bank, Report)>> {
        let mut bank = bank.clone();
        let report = self.library.copy(self.picked?, &mut bank);
        // The remarks would only say that the library was made for another rate or engine.
        Some(report.map(|report| (bank, Report { remarks: Vec::new(), ..report })))
    }
}

pub fn show(card: &mut Card, cx: &mut PanelContext, browser: &mut Browser) {
    let (ui, bank) = (&mut card.body, cx.document.bank());

    let search = ui
        .horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (list, kind) in List::all_of(bank) {
                let title = cx.describe(Action::Show(list));
                if chip(
                    ui,
                    &title,
                    &format!("Factory {}", title.to_lowercase()),
                    kind == browser.kind,
                    Palette::of(ui).text,
                )
                .clicked()
                {
                    (browser.kind, browser.picked) = (kind, None);
                }
            }
            ui.add_space(6.0);
            ui.add(
                TextEdit::singleline(&mut browser.search)
                    .hint_text("Search")
                    .desired_width(f32::INFINITY)
                    .margin(vec2(6.0, 3.0)),
            )
            .accessible_name("Search")
        })
        .inner;
    let found = browser.library.search(browser.kind, &browser.search);
    browser.picked.take_if(|picked| !found.contains(picked));
    let leaves_by = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
    let is_left = (search.lost_focus() && leaves_by(Key::Enter))
        || (search.has_focus() && leaves_by(Key::ArrowDown));
    let (list, footer) =
        card::split_top(ui.available_rect_before_wrap(), ui.available_height() - 32.0);
    if found.is_empty() {
        text::placeholder(ui, list, "Nothing has such a name.");
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical()
        .id_salt(browser.kind)
        .max_height(list.height())
        .auto_shrink(false)
        .show_rows(ui, ROW, found.len(), |ui, shown| {
            let Some(&first) = found.get(shown.start) else { return };
            for &entry in &found[shown] {
                let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
                if is_left && entry == first {
                    ui.memory_mut(|memory| memory.request_focus(ui.make_persistent_id(entry)));
                }
                row(ui, rect, cx, browser, entry);
            }
        });

    let ui = &mut card::row(ui, footer, "footer");
    ui.weak("Click to hear it, and double-click to add it.");
    card::from_right(ui, |ui| {
        let button = ui.add_enabled(cx.can(Action::AddFromLibrary), Button::new("Add to the bank"));
        cx.bind(button, Action::AddFromLibrary)
    });
}

fn row(ui: &Ui, rect: Rect, cx: &mut PanelContext, browser: &mut Browser, entry: Entry) {
    let (palette, name, is_picked) =
        (Palette::of(ui), browser.library.name(entry), browser.picked == Some(entry));
    let response = ui.interact(rect, ui.make_persistent_id(entry), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::ListBoxOption, true, is_picked, format!("Factory {name}"))
    });
    icon::backdrop(ui, rect.shrink2(vec2(0.0, 1.0)), &response, is_picked, palette.accent);
    let inner = rect.shrink2(vec2(8.0, 0.0));
    text::fitted(ui, inner, Align2::LEFT_CENTER, name, theme::font(12.5), palette.text);
    text::fitted(
        ui,
        inner,
        Align2::RIGHT_CENTER,
        &browser.library.detail(entry),
        theme::font(10.5),
        palette.faint,
    );
    if response.double_clicked() {
        cx.send(Action::AddFromLibrary);
    } else if response.clicked() || (response.has_focus() && !is_picked) || response.gained_focus()
    {
        browser.picked = Some(entry);
        response.request_focus();
        response.scroll_to_me(None);
        // It is copied into an empty bank for the same target, to sound as it would in this one.
        let mut alone = cx.document.bank().blank();
        if let Some(item) =
            browser.library.copy(entry, &mut alone).ok().and_then(|report| report.main_item())
        {
            cx.send(Command::Preview(alone.program(item)));
        }
    }
}
