//! A bank being edited: what is selected, what can be undone, and whether it is saved.

use std::collections::VecDeque;
use std::mem;

use super::export_names::ExportNames;
use super::{Bank, EngineBank, Item, Kind, LayeredSounds, Selection, blit, picotron, pr32};

/// Roughly how many bytes undo may hold. Past this, the oldest steps are dropped.
const UNDO_BUDGET: usize = 64 << 20;
/// This many steps are kept even if they are over the budget.
const MIN_STEPS: usize = 50;

/// A number that is different for every state that a document has been in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(u64);

/// What a document can hold: a [`Bank`] of any engine, or one engine's own bank type.
pub trait DocumentBank: Clone + Into<Bank> {
    fn engine_bank(&self) -> &dyn EngineBank;
    fn engine_bank_mut(&mut self) -> &mut dyn EngineBank;
}

impl DocumentBank for Bank {
    fn engine_bank(&self) -> &dyn EngineBank {
        &**self
    }

    fn engine_bank_mut(&mut self) -> &mut dyn EngineBank {
        &mut **self
    }
}

impl<B: EngineBank + Clone + Into<Bank>> DocumentBank for B {
    fn engine_bank(&self) -> &dyn EngineBank {
        self
    }

    fn engine_bank_mut(&mut self) -> &mut dyn EngineBank {
        self
    }
}

/// A state that undo or redo leads to.
struct Step {
    /// The name of the edit that is undone or redone.
    label: String,
    bank: Bank,
    selection: Selection,
    revision: Revision,
    bytes: usize,
}

#[derive(Default)]
struct History {
    undo: VecDeque<Step>,
    redo: Vec<Step>,
    /// The state before the gesture in progress, such as the turn of a knob. It becomes a step of
    /// undo when the gesture ends, if the gesture changed something.
    gesture: Option<Step>,
    revision: Revision,
    newest: Revision,
    saved: Option<Revision>,
}

pub struct Document<B = Bank> {
    bank: B,
    selection: Selection,
    history: History,
}

/// A document whose type says which engine its bank is for.
pub enum TypedDocument<'a> {
    Pr32(&'a mut Document<pr32::Bank>),
    Blit(&'a mut Document<blit::Bank>),
    Picotron(&'a mut Document<picotron::Bank>),
}

impl Document {
    pub fn new(bank: Bank) -> Self {
        let kinds = bank.kinds();
        let kind = kinds.iter().find(|&&kind| bank.count(kind) > 0).unwrap_or(&kinds[0]);
        let history = History { saved: Some(Revision::default()), ..History::default() };
        Self { bank, selection: kind.at(0).into(), history }
    }

    /// Puts another bank in place of this one. This can't be undone.
    pub fn replace(&mut self, bank: Bank, is_saved: bool) {
        let revision = Revision(self.history.newest.0 + 1);
        let saved = is_saved.then_some(revision);
        let history = History { revision, newest: revision, saved, ..History::default() };
        *self = Self { history, ..Self::new(bank) };
    }

    /// Gives `work` this same document with its bank's own type, to read and to edit.
    pub fn with_typed<R>(&mut self, work: impl FnOnce(TypedDocument) -> R) -> R {
        // The bank is moved out and not cloned, because this runs several times in every frame.
        let placeholder = Bank::Blit(blit::Bank::default());
        match mem::replace(&mut self.bank, placeholder) {
            Bank::Pr32(bank) => self.lend(bank, |it| work(TypedDocument::Pr32(it))),
            Bank::Blit(bank) => self.lend(bank, |it| work(TypedDocument::Blit(it))),
            Bank::Picotron(bank) => self.lend(bank, |it| work(TypedDocument::Picotron(it))),
        }
    }

    fn lend<B: DocumentBank, R>(&mut self, bank: B, work: impl FnOnce(&mut Document<B>) -> R) -> R {
        let history = mem::take(&mut self.history);
        let mut typed = Document { bank, selection: self.selection, history };
        let result = work(&mut typed);
        let Document { bank, selection, history } = typed;
        *self = Self { bank: bank.into(), selection, history };
        result
    }

    /// [`Self::edit`], for a bank whose sounds are made of layers.
    pub fn edit_layered(&mut self, label: &str, change: impl FnOnce(&mut dyn LayeredSounds)) {
        self.edit(label, |bank| bank.layered_mut().map(change));
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        if let Some(mut step) = self.history.undo.pop_back() {
            self.swap_with(&mut step);
            self.history.redo.push(step);
        }
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        if let Some(mut step) = self.history.redo.pop() {
            self.swap_with(&mut step);
            self.history.undo.push_back(step);
        }
    }

    fn swap_with(&mut self, step: &mut Step) {
        mem::swap(&mut self.bank, &mut step.bank);
        mem::swap(&mut self.selection, &mut step.selection);
        mem::swap(&mut self.history.revision, &mut step.revision);
    }
}

impl<B: DocumentBank> Document<B> {
    pub fn bank(&self) -> &B {
        &self.bank
    }

    pub fn revision(&self) -> Revision {
        self.history.revision
    }

    pub fn selection(&self) -> Selection {
        self.selection
    }

    /// None if the selected list is empty.
    pub fn selected(&self) -> Option<Item> {
        let item = self.selection.item;
        (item.index < self.bank.engine_bank().count(item.kind)).then_some(item)
    }

    /// The word for an item of the selected list, such as "sound".
    pub fn selected_noun(&self) -> &'static str {
        self.bank.engine_bank().noun(self.selection.item.kind)
    }

    /// An index past the end selects the last item or part.
    pub fn select(&mut self, selection: impl Into<Selection>) {
        let Selection { item: Item { kind, index }, part } = selection.into();
        let bank = self.bank.engine_bank();
        let item = kind.at(index.min(bank.count(kind).saturating_sub(1)));
        self.selection = Selection { item, part: part.min(bank.parts(item).saturating_sub(1)) };
    }

    /// Makes one whole step of undo, and selects what `change` returns.
    pub fn step(&mut self, label: &str, change: impl FnOnce(&mut B) -> Selection) {
        self.end_gesture();
        let selection = self.edit(label, change);
        self.select(selection);
        self.end_gesture();
    }

    /// Changes the bank. Edits with the same label are one step of undo until [`Self::end_gesture`].
    pub fn edit<R>(&mut self, label: &str, change: impl FnOnce(&mut B) -> R) -> R {
        if self.history.gesture.as_ref().is_none_or(|step| step.label != label) {
            self.end_gesture();
            self.history.gesture = Some(self.snapshot(label));
        }
        let export_names = ExportNames::of(self.bank.engine_bank());
        let result = change(&mut self.bank);
        export_names.keep_in(self.bank.engine_bank_mut());
        self.history.newest.0 += 1;
        self.history.revision = self.history.newest;
        self.select(self.selection);
        result
    }

    fn snapshot(&self, label: &str) -> Step {
        // A step holds its own copy of the lists and of the edited item. It shares the rest.
        let bank = self.bank.engine_bank();
        let lists = 8 * bank.count(Kind::Sound) + 100 * bank.count(Kind::Instrument);
        Step {
            label: label.to_owned(),
            bank: self.bank.clone().into(),
            selection: self.selection,
            revision: self.revision(),
            bytes: 1024 + lists + self.selected().map_or(0, |item| bank.bytes(item)),
        }
    }

    pub fn end_gesture(&mut self) {
        let Some(step) = self.history.gesture.take() else { return };
        if step.bank != self.bank.clone().into() {
            self.history.push(step);
        } else if self.is_modified() {
            self.history.revision = step.revision;
        }
    }

    pub fn undo_label(&self) -> Option<&str> {
        self.history.gesture.as_ref().or(self.history.undo.back()).map(|step| &*step.label)
    }

    pub fn redo_label(&self) -> Option<&str> {
        self.history.redo.last().map(|step| &*step.label)
    }

    pub fn is_modified(&self) -> bool {
        self.history.saved != Some(self.revision())
    }

    /// The bank may change while it is being saved, so the caller says which revision it wrote.
    pub fn mark_saved(&mut self, revision: Revision) {
        self.history.saved = Some(revision);
    }
}

impl History {
    fn push(&mut self, step: Step) {
        self.redo.clear();
        self.undo.push_back(step);
        let mut total = 0;
        let fits = |step: &&Step| {
            total += step.bytes;
            total <= UNDO_BUDGET
        };
        let kept = self.undo.iter().rev().take_while(fits).count().max(MIN_STEPS);
        self.undo.drain(..self.undo.len().saturating_sub(kept));
    }
}
