//! Designing by ear: generating, mutating, variations, the history and the A/B switch.

use std::collections::VecDeque;
use std::rc::Rc;

use blipsmith_core::bank::document::Revision;
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::layers::LayerPatch;
use blipsmith_core::bank::{Item, Kind, Name, Program};
use blipsmith_core::generate::whole::WholeSoundKnob;
use blipsmith_core::generate::{self, Category, Random, ScratchSound};
use blipsmith_core::render::analysis;
use eframe::egui::Context;

use super::Editor;

pub const VARIATIONS: usize = 9;
const HISTORY: usize = 500;

/// A sound that is not in the bank.
pub struct Take {
    pub name: Name,
    pub program: Program,
    pub outline: Vec<[i16; 2]>,
    patches: Vec<LayerPatch>,
}

#[derive(Default)]
pub struct Studio {
    pub variations: Vec<Rc<Take>>,
    /// The latest first.
    pub history: VecDeque<Rc<Take>>,
    /// The take that was last clicked.
    pub picked: Option<Rc<Take>>,
    /// Whether the A/B switch is on B.
    pub is_on_b: bool,
    other_side: Vec<LayerPatch>,
    /// The sound that all but the history belongs to. Its place may pass to another; its name can't.
    subject: Option<(Kind, Name)>,
    random: Random,
    /// Until the bank is changed, saved or exported, this generator replaces the sound it made.
    pub generated: Option<(Category, Revision)>,
    /// The bank that the variations go with.
    varied_at: Revision,
    /// What a run of mutations began with, and the bank after the last of them.
    anchor: Option<(Revision, Vec<LayerPatch>)>,
    /// The same for a turn of a whole-sound knob, so that its rounding doesn't add up.
    unscaled: Option<(Revision, &'static str, Vec<LayerPatch>)>,
}

impl Take {
    fn new(scratch: &ScratchSound, name: Name, patches: Vec<LayerPatch>) -> Rc<Self> {
        let program = scratch.program(&patches);
        Rc::new(Self { name, outline: analysis::thumbnail(&program), program, patches })
    }
}

impl Studio {
    fn remember(&mut self, take: Rc<Take>) {
        self.history.retain(|known| known.program != take.program);
        self.history.push_front(take);
        self.history.truncate(HISTORY);
    }
}

impl Editor {
    /// None unless a sound made of layers is selected.
    pub(super) fn scratch(&self) -> Option<(Item, ScratchSound)> {
        let item = self.document.selected()?;
        Some((item, ScratchSound::of(self.document.bank(), item)?))
    }

    fn selected_name(&self) -> Option<(Kind, Name)> {
        self.document.selected().map(|item| (item.kind, self.document.bank().name(item).clone()))
    }

    fn follow_subject(&mut self) {
        if self.studio.subject != self.selected_name() {
            let Studio { history, picked, random, .. } = std::mem::take(&mut self.studio);
            self.studio = Studio {
                history,
                picked,
                random,
                subject: self.selected_name(),
                ..Studio::default()
            };
            self.hold_for_comparison();
        }
    }

    /// Follows the selection, and notes what has been played once the pointer lets go.
    pub(super) fn tend_studio(&mut self, ctx: &Context) {
        self.follow_subject();
        if ctx.input(|input| input.pointer.any_down()) {
            return;
        }
        if self.studio.varied_at != self.document.revision() {
            // Keeping one of them would throw the edit away.
            self.studio.variations.clear();
        }
        if std::mem::take(&mut self.transport.has_played)
            && let Some((item, scratch)) = self.scratch()
        {
            self.studio.remember(Take::new(
                &scratch,
                self.document.bank().name(item).clone(),
                scratch.patches(),
            ));
        }
    }

    /// Adds a sound, unless the selected one has locks or has only just come from this generator.
    pub(super) fn generate(&mut self, ctx: &Context, category: Category) {
        self.follow_subject();
        let is_fresh = self.studio.generated == Some((category, self.document.revision()));
        let replaced = self
            .scratch()
            .filter(|(_, scratch)| is_fresh || generate::has_locks(&scratch.patches()));
        if replaced.is_none() && !self.document.bank().has_room_for(Kind::Sound) {
            return self.tell("The bank has as many sounds as it can hold.");
        }
        let random = &mut self.studio.random;
        self.document.step(&format!("Generate {}", category.word()), |bank| {
            let item = replaced.as_ref().map_or_else(|| bank.add(Kind::Sound), |(item, _)| *item);
            if replaced.is_none() {
                let name = bank.free_name(Kind::Sound, category.word());
                bank.set_name(item, name);
            }
            if let Some(scratch) =
                replaced.map(|(_, scratch)| scratch).or_else(|| ScratchSound::of(bank, item))
            {
                bank.set_patches(item, generate::generate(&scratch, category, random));
            }
            item.into()
        });
        self.transport.play(ctx, &self.document);
        self.tend_studio(ctx);
        self.studio.generated = Some((category, self.document.revision()));
        self.fill_variations(|scratch, random| generate::generate(scratch, category, random));
    }

    pub(super) fn mutate(&mut self, ctx: &Context) {
        self.follow_subject();
        let Some((_, scratch)) = self.scratch() else { return };
        let run =
            self.studio.anchor.take().filter(|(revision, _)| *revision == self.document.revision());
        let anchor = run.map_or_else(|| scratch.patches(), |(_, anchor)| anchor);
        let patches =
            generate::mutate(&scratch, &anchor, self.prefs.mutation, &mut self.studio.random);
        self.adopt(ctx, "Mutate", patches);
        self.studio.anchor = Some((self.document.revision(), anchor));
    }

    /// Fills the grid with variations of `parent`, or with none of the selected sound.
    pub(super) fn breed(&mut self, parent: Option<&Take>) {
        let amount = self.prefs.mutation;
        self.fill_variations(|scratch, random| {
            let anchor = parent.map_or_else(|| scratch.patches(), |take| take.patches.clone());
            generate::mutate(&scratch.with(&anchor), &anchor, amount, random)
        });
    }

    fn fill_variations(&mut self, draw: impl Fn(&ScratchSound, &mut Random) -> Vec<LayerPatch>) {
        let Some((item, scratch)) = self.scratch() else { return };
        let name = self.document.bank().name(item);
        let take = |_| Take::new(&scratch, name.clone(), draw(&scratch, &mut self.studio.random));
        self.studio.variations = (0..VARIATIONS).map(take).collect();
        self.studio.varied_at = self.document.revision();
    }

    pub(super) fn audition(&mut self, take: Rc<Take>) {
        // The target may have changed since the take was made.
        let program = self
            .scratch()
            .map_or(take.program.clone(), |(_, scratch)| scratch.program(&take.patches));
        self.transport.preview(&program);
        if self.studio.history.iter().all(|known| known.program != take.program) {
            self.studio.remember(take.clone());
        }
        self.studio.picked = Some(take);
    }

    /// Puts the picked take in place of the selected sound, or beside it.
    pub(super) fn keep_picked(&mut self, ctx: &Context, as_new: bool) {
        let (Some(take), Some(item)) = (self.studio.picked.clone(), self.document.selected())
        else {
            return;
        };
        if as_new {
            self.document.step("Add variation", |bank| {
                let copy = bank.duplicate(item);
                bank.set_patches(copy, take.patches.clone());
                copy.into()
            });
            self.studio.is_on_b = false;
            self.hold_for_comparison();
        } else {
            self.adopt(ctx, "Keep variation", take.patches.clone());
        }
        // The rest of the grid may be worth keeping too.
        (self.studio.subject, self.studio.varied_at) =
            (self.selected_name(), self.document.revision());
    }

    /// Makes the other side of the A/B switch the same as this one.
    pub(super) fn hold_for_comparison(&mut self) {
        self.studio.other_side =
            self.scratch().map(|(_, scratch)| scratch.patches()).unwrap_or_default();
    }

    pub(super) fn switch_sides(&mut self, ctx: &Context) {
        self.follow_subject();
        let Some((_, scratch)) = self.scratch() else { return };
        let other = std::mem::replace(&mut self.studio.other_side, scratch.patches());
        self.studio.is_on_b ^= true;
        self.adopt(ctx, "Switch sides", other);
        self.tell(format!("This is side {}.", if self.studio.is_on_b { "B" } else { "A" }));
    }

    fn adopt(&mut self, ctx: &Context, label: &str, patches: Vec<LayerPatch>) {
        let selection = self.document.selection();
        self.document.step(label, |bank| {
            bank.set_patches(selection.item, patches);
            selection
        });
        self.transport.play(ctx, &self.document);
    }

    /// Turns one of the whole-sound knobs to `value`.
    pub(super) fn rescale(&mut self, item: Item, knob: &'static WholeSoundKnob, value: f32) {
        self.follow_subject();
        let (now, key) = (self.document.revision(), knob.param.key);
        let turn = self.studio.unscaled.take().filter(|turn| (turn.0, turn.1) == (now, key));
        let Some(unscaled) = turn.map(|turn| turn.2).or_else(|| self.document.bank().patches(item))
        else {
            return;
        };
        let (mut patches, ratio) = (unscaled.clone(), value / (knob.read)(&unscaled));
        if ratio.is_normal() {
            (knob.scale)(&mut patches, ratio);
            self.document.edit(knob.param.label, |bank| bank.set_patches(item, patches));
            self.studio.unscaled = Some((self.document.revision(), key, unscaled));
        }
    }
}
