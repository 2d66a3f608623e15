//! Exploring sounds by ear: generating, mutating, variations, the history and the A/B switch.

use std::collections::VecDeque;
use std::mem::{self, Discriminant};
use std::rc::Rc;

use anyhow::Result;
use blipsmith_core::bank::document::{Document, Revision};
use blipsmith_core::bank::{Item, Kind, Name, Program, Selection};
use blipsmith_core::generate::{self, Category, Generator, Random, ScratchSound, Style};
use blipsmith_core::render::analysis;

const VARIATIONS: usize = 9;
const MAX_HISTORY: usize = 500;
/// Every category has more styles than this.
const STYLES_NOT_REPEATED: usize = 4;

/// A sound that can be heard and kept, but is not in the bank.
pub struct Candidate {
    pub name: Name,
    pub program: Program,
    pub outline: Vec<[i16; 2]>,
    sound: ScratchSound,
}

#[derive(Default)]
pub struct Explorer {
    pub variations: Vec<Rc<Candidate>>,
    /// The latest first.
    pub history: VecDeque<Rc<Candidate>>,
    /// The candidate that was last clicked.
    pub picked: Option<Rc<Candidate>>,
    /// Whether the A/B switch is on B.
    pub is_on_b: bool,
    other_side: Option<ScratchSound>,
    /// The sound that the variations and the A/B switch belong to. It is stored by name, because
    /// indexes change when the list is reordered.
    sound: Option<(Kind, Name)>,
    random: Random,
    /// The last generator used, and the revision that it made. Pressing it again replaces its
    /// sound, until the bank is changed, saved or exported.
    generated: Option<((Discriminant<Generator>, Name), Revision)>,
    /// The latest first.
    recent_styles: VecDeque<Style>,
    /// The revision that the variations were made from.
    varied_at: Revision,
    /// The revision after the last mutation, and the sound before the first of that series.
    anchor: Option<(Revision, ScratchSound)>,
}

impl Candidate {
    fn new(name: Name, sound: ScratchSound) -> Rc<Self> {
        let program = sound.own_program();
        Rc::new(Self { name, outline: analysis::thumbnail(&program), program, sound })
    }
}

/// None unless the selection can be varied.
fn selected_sound(document: &Document) -> Option<(Item, ScratchSound)> {
    let item = document.selected()?;
    Some((item, ScratchSound::of(document.bank(), item)?))
}

fn selected_name(document: &Document) -> Option<(Kind, Name)> {
    document.selected().map(|item| (item.kind, document.bank().name(item).clone()))
}

fn replace_selected(document: &mut Document, label: &str, sound: &ScratchSound) -> Result<()> {
    let (selection, mut changed) = (document.selection(), document.bank().clone());
    sound.put_in(&mut changed, selection.item)?;
    document.step(label, |bank| {
        *bank = changed;
        selection
    });
    Ok(())
}

fn describe(generator: &Generator, sound: &str, has_locks: bool) -> String {
    let style = match generator {
        Generator::Style(style) => format!(" in the {} style", style.word),
        _ => String::new(),
    };
    let locks = if has_locks {
        " It has the padlocks and the locked settings of the sound before."
    } else {
        ""
    };
    format!("Made “{sound}”{style}.{locks}")
}

impl Explorer {
    /// Forgets the variations and the A/B switch if another sound has been selected.
    pub fn follow_selection(&mut self, document: &Document) {
        let sound = selected_name(document);
        if self.sound != sound {
            let Self { history, picked, random, recent_styles, .. } = mem::take(self);
            *self = Self { history, picked, random, recent_styles, sound, ..Self::default() };
            self.copy_to_other_side(document);
        }
    }

    /// Variations made before an edit are dropped, because keeping one would undo that edit.
    pub fn drop_stale_variations(&mut self, document: &Document) {
        if self.varied_at != document.revision() {
            self.variations.clear();
        }
    }

    pub fn add_selection_to_history(&mut self, document: &Document) {
        if let Some((item, scratch)) = selected_sound(document) {
            let name = document.bank().name(item).clone();
            self.add_to_history(Candidate::new(name, scratch));
        }
    }

    fn add_to_history(&mut self, candidate: Rc<Candidate>) {
        self.history.retain(|known| known.program != candidate.program);
        self.history.push_front(candidate);
        self.history.truncate(MAX_HISTORY);
    }

    /// Makes the next press of a generator add a sound, and not replace the last one.
    pub fn keep_generated_sound(&mut self) {
        self.generated = None;
    }

    /// A random style of `category` that is not one of the last few, so that each press surprises.
    pub fn next_style(&mut self, category: Category) -> Style {
        let mut styles = Style::all_of(category);
        styles.retain(|style| !self.recent_styles.contains(style));
        let style = self.random.pick(&styles);
        self.recent_styles.push_front(style);
        self.recent_styles.truncate(STYLES_NOT_REPEATED);
        style
    }

    /// Adds a sound, which inherits the locks of the selected one. If the selected sound has just
    /// come from the same button, it is replaced instead. With `varies_style`, the variations are
    /// of every style of the category. Returns a description of what was made.
    pub fn generate(
        &mut self,
        document: &mut Document,
        generator: &Generator,
        varies_style: bool,
    ) -> Result<String> {
        self.follow_selection(document);
        let button = (mem::discriminant(generator), Name::from(generator.sound_name()));
        let is_fresh = self.generated == Some((button.clone(), document.revision()));
        let (selected, mut changed) = (selected_sound(document), document.bank().clone());
        let before = selected.as_ref().map(|(_, scratch)| scratch);
        let item = match &selected {
            Some((item, scratch)) if is_fresh => {
                generate::new_sound(scratch, generator, &mut self.random)
                    .put_in(&mut changed, *item)?;
                *item
            }
            _ => {
                let sound =
                    generate::add_sound(&mut changed, generator, None, before, &mut self.random)?;
                // A user who is working on Picotron's instruments stays in that list.
                let list = document.selection().item.kind;
                changed.partner(sound).filter(|it| it.kind == list).unwrap_or(sound)
            }
        };
        let has_locks = before.is_some_and(ScratchSound::has_locks);
        let description = describe(generator, changed.name(item), has_locks);
        document.step(&format!("Generate {}", generator.sound_name()), |bank| {
            *bank = changed;
            // The knobs of a Picotron effect are on its first oscillator, and not on its root.
            Selection { item, part: (item.kind == Kind::Instrument).into() }
        });
        self.follow_selection(document);
        self.generated = Some((button, document.revision()));
        self.fill_variations(document, |index, scratch, random| {
            let varied = match generator {
                Generator::Style(style) if varies_style => {
                    let styles = Style::all_of(style.category);
                    &Generator::Style(styles[(index + 1) % styles.len()])
                }
                _ => generator,
            };
            generate::new_sound(scratch, varied, random)
        });
        Ok(description)
    }

    pub fn mutate(&mut self, document: &mut Document, amount: f32) -> Result<()> {
        self.follow_selection(document);
        let Some((_, scratch)) = selected_sound(document) else { return Ok(()) };
        let series = self.anchor.take().filter(|(revision, _)| *revision == document.revision());
        let anchor = series.map_or_else(|| scratch.clone(), |(_, anchor)| anchor);
        replace_selected(
            document,
            "Mutate",
            &generate::variation(&scratch, &anchor, amount, &mut self.random),
        )?;
        self.anchor = Some((document.revision(), anchor));
        Ok(())
    }

    /// Fills the grid with variations of `parent`, or of the selected sound if there is no parent.
    pub fn vary(&mut self, document: &Document, parent: Option<&Candidate>, amount: f32) {
        self.follow_selection(document);
        self.fill_variations(document, |_, scratch, random| {
            let anchor =
                parent.map_or_else(|| scratch.clone(), |parent| scratch.replaced_by(&parent.sound));
            generate::variation(&anchor, &anchor, amount, random)
        });
    }

    fn fill_variations(
        &mut self,
        document: &Document,
        make: impl Fn(usize, &ScratchSound, &mut Random) -> ScratchSound,
    ) {
        let Some((item, scratch)) = selected_sound(document) else { return };
        let name = document.bank().name(item);
        let variation =
            |index| Candidate::new(name.clone(), make(index, &scratch, &mut self.random));
        self.variations = (0..VARIATIONS).map(variation).collect();
        self.varied_at = document.revision();
    }

    /// Picks a candidate, and returns the program that plays it.
    pub fn pick(&mut self, document: &Document, candidate: Rc<Candidate>) -> Program {
        // It is compiled again, because the bank's target may have changed since it was made.
        let program = selected_sound(document).map_or(candidate.program.clone(), |(_, scratch)| {
            scratch.replaced_by(&candidate.sound).own_program()
        });
        if self.history.iter().all(|known| known.program != candidate.program) {
            self.add_to_history(candidate.clone());
        }
        self.picked = Some(candidate);
        program
    }

    /// Puts the picked candidate in place of the selected sound, or adds it after that sound.
    pub fn keep_picked(&mut self, document: &mut Document, as_new: bool) -> Result<()> {
        let (Some(picked), Some(item)) = (&self.picked, document.selected()) else { return Ok(()) };
        if as_new {
            let mut changed = document.bank().clone();
            let copy = picked.sound.add_beside(&mut changed, item)?;
            document.step("Add variation", |bank| {
                *bank = changed;
                copy.into()
            });
            self.is_on_b = false;
            self.copy_to_other_side(document);
        } else {
            replace_selected(document, "Keep variation", &picked.sound)?;
        }
        // The grid stays, because the user may want to keep another of its sounds.
        (self.sound, self.varied_at) = (selected_name(document), document.revision());
        Ok(())
    }

    /// Makes the other side of the A/B switch the same as this one.
    pub fn copy_to_other_side(&mut self, document: &Document) {
        self.other_side = selected_sound(document).map(|(_, scratch)| scratch);
    }

    pub fn switch_sides(&mut self, document: &mut Document) -> Result<()> {
        self.follow_selection(document);
        let Some((_, scratch)) = selected_sound(document) else { return Ok(()) };
        replace_selected(document, "Switch sides", self.other_side.as_ref().unwrap_or(&scratch))?;
        self.other_side = Some(scratch);
        self.is_on_b ^= true;
        Ok(())
    }
}
