//! A bank being edited: what is selected, what can be undone, and whether it is saved.

use std::collections::VecDeque;

use super::{Bank, Contents, Effects, Item, Kind, Selection};

/// Roughly the bytes that undo may hold before its oldest steps go.
const UNDO_BUDGET: usize = 64 << 20;
const FEWEST_STEPS: usize = 50;

/// Tells apart every state that a document has been in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(u64);

#[derive(Clone)]
struct State {
    bank: Bank,
    selection: Selection,
    revision: Revision,
}

/// A state to go back or forward to, and the name of the edit in between.
struct Step {
    label: String,
    state: State,
    bytes: usize,
}

pub struct Document {
    now: State,
    undo: VecDeque<Step>,
    redo: Vec<Step>,
    /// The step that edits are still joining. It reaches `undo` only if it changed something.
    gesture: Option<Step>,
    saved: Option<Revision>,
    newest: Revision,
}

impl Document {
    pub fn new(bank: Bank) -> Self {
        let kinds = bank.kinds();
        let kind = kinds.iter().find(|&&kind| bank.count(kind) > 0).unwrap_or(&kinds[0]);
        let revision = Revision::default();
        Self {
            now: State { bank, selection: kind.at(0).into(), revision },
            undo: VecDeque::new(),
            redo: Vec::new(),
            gesture: None,
            saved: Some(revision),
            newest: revision,
        }
    }

    /// Puts another bank in place of this one, with no way back.
    pub fn replace(&mut self, bank: Bank, is_saved: bool) {
        let revision = Revision(self.newest.0 + 1);
        *self = Self { saved: is_saved.then_some(revision), newest: revision, ..Self::new(bank) };
        self.now.revision = revision;
    }

    pub fn bank(&self) -> &Bank {
        &self.now.bank
    }

    pub fn revision(&self) -> Revision {
        self.now.revision
    }

    pub fn selection(&self) -> Selection {
        self.now.selection
    }

    /// None if the selected list is empty.
    pub fn selected(&self) -> Option<Item> {
        let item = self.now.selection.item;
        (item.index < self.bank().count(item.kind)).then_some(item)
    }

    /// An index past the end selects the last.
    pub fn select(&mut self, selection: impl Into<Selection>) {
        let Selection { item: Item { kind, index }, part } = selection.into();
        let bank = self.bank();
        let item = kind.at(index.min(bank.count(kind).saturating_sub(1)));
        self.now.selection = Selection { item, part: part.min(bank.parts(item).saturating_sub(1)) };
    }

    /// Makes one whole step of undo, and selects what `change` returns.
    pub fn step(&mut self, label: &str, change: impl FnOnce(&mut Bank) -> Selection) {
        self.end_gesture();
        let selection = self.edit(label, change);
        self.select(selection);
        self.end_gesture();
    }

    /// Changes the bank. Edits with one label are one step of undo until [`Self::end_gesture`].
    pub fn edit<R>(&mut self, label: &str, change: impl FnOnce(&mut Bank) -> R) -> R {
        if self.gesture.as_ref().is_none_or(|step| step.label != label) {
            self.end_gesture();
            // A step copies the lists and the item that is edited, and shares the rest.
            let bank = self.bank();
            let lists = 8 * bank.count(Kind::Sound) + 100 * bank.count(Kind::Instrument);
            let bytes = 1024 + lists + self.selected().map_or(0, |item| bank.bytes(item));
            self.gesture = Some(Step { label: label.to_owned(), state: self.now.clone(), bytes });
        }
        let result = change(&mut self.now.bank);
        self.newest.0 += 1;
        self.now.revision = self.newest;
        self.select(self.now.selection);
        result
    }

    /// [`Self::edit`], for the panels of `T`'s engine.
    pub fn edit_as<T: Contents, R>(&mut self, label: &str, change: impl FnOnce(&mut T) -> R) -> R {
        self.edit(label, |bank| change(bank.of_mut()))
    }

    /// [`Self::edit`], for a bank whose sounds are made of layers.
    pub fn edit_effects(&mut self, label: &str, change: impl FnOnce(&mut dyn Effects)) {
        self.edit(label, |bank| bank.effects_mut().map(change));
    }

    pub fn end_gesture(&mut self) {
        let Some(step) = self.gesture.take() else { return };
        if step.state.bank == self.now.bank {
            if self.is_modified() {
                self.now.revision = step.state.revision;
            }
            return;
        }
        self.redo.clear();
        self.undo.push_back(step);
        let mut total = 0;
        let fits = |step: &&Step| {
            total += step.bytes;
            total <= UNDO_BUDGET
        };
        let excess = self
            .undo
            .len()
            .saturating_sub(self.undo.iter().rev().take_while(fits).count().max(FEWEST_STEPS));
        self.undo.drain(..excess);
    }

    pub fn undo_label(&self) -> Option<&str> {
        self.gesture.as_ref().or(self.undo.back()).map(|step| &*step.label)
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.redo.last().map(|step| &*step.label)
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        if let Some(mut step) = self.undo.pop_back() {
            std::mem::swap(&mut step.state, &mut self.now);
            self.redo.push(step);
        }
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        if let Some(mut step) = self.redo.pop() {
            std::mem::swap(&mut step.state, &mut self.now);
            self.undo.push_back(step);
        }
    }

    pub fn is_modified(&self) -> bool {
        self.saved != Some(self.now.revision)
    }

    /// Saving takes a while, so the caller says which revision it wrote.
    pub fn mark_saved(&mut self, revision: Revision) {
        self.saved = Some(revision);
    }
}
