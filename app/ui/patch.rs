//! One voice's settings, as the knobs and the curves edit them for a frame.

use blipsmith_core::bank::layers::{self, EngineLayer};
use blipsmith_core::bank::warnings::Warning;
use eframe::egui::{Color32, Rect, Ui};

use super::theme::Palette;
use super::widgets::lock;

pub struct LayerEditor<T> {
    pub patch: T,
    pub warnings: Vec<Warning>,
    /// Which layer this is; none for an instrument by itself.
    pub index: Option<usize>,
    /// The name of the edit, once one is made.
    pub edited: Option<String>,
}

impl<T: EngineLayer> LayerEditor<T> {
    /// Of an item's warnings, it keeps those about layer `index`.
    pub fn new(patch: T, index: Option<usize>, warnings: Vec<(Option<usize>, Warning)>) -> Self {
        let own = warnings.into_iter().filter(|(layer, _)| *layer == index);
        Self { patch, warnings: own.map(|(_, warning)| warning).collect(), index, edited: None }
    }

    pub fn color(&self, ui: &Ui) -> Color32 {
        Palette::of(ui).layer(self.index.unwrap_or(0))
    }

    /// Names the step of undo, and hands out the tone to make it on.
    pub fn edit(&mut self, what: &str) -> &mut T {
        self.edited = Some(format!("Change {}", what.to_lowercase()));
        &mut self.patch
    }

    pub fn set(&mut self, key: &str, value: f32) {
        self.edit(self.patch.param(key).label).set(key, value);
    }

    /// For a value that was dragged to, and so needs rounding.
    pub fn drag(&mut self, key: &str, value: f32) {
        self.set(key, self.patch.param(key).tidy(value));
    }

    pub fn shown(&self, key: &str) -> String {
        self.patch.param(key).show(self.patch.get(key))
    }

    /// Shows a setting's padlock. An instrument by itself is never generated, and so has none.
    pub fn lock(&mut self, ui: &Ui, area: Rect, key: &str, label: &str) {
        if self.index.is_some() && lock::badge(ui, area, label, self.patch.locks().contains(key)) {
            layers::toggle(self.edit("lock").locks_mut(), key);
        }
    }

    pub fn warning(&self, key: &str) -> Option<&str> {
        self.warnings.iter().find(|warning| warning.key == key).map(|warning| &*warning.text)
    }
}
