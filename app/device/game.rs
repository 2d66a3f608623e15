//! What a running game plays, and what it must be sent so that it plays the open bank.

mod comparison;
mod parts;

use std::time::Instant;

use anyhow::Result;
use blipsmith_core::bank::{Bank, Name, Program};
use blipsmith_core::export::cpp::fingerprint::SoundValues;
pub use comparison::Change;
use comparison::{BankSound, Comparison};
use link::game::{self, Activity, BuiltSound};
use link::message::{Control, Greeting};
use link::part::Part;
use synth::pr32::Layer;

/// How many of the sounds that the game played last are remembered.
const MAX_HEARD: usize = 8;

/// What the user is shown about a game.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GameReport {
    /// Why the bank's edits are not sent to the game.
    pub mismatch: Option<String>,
    /// Ways in which the game sounds unlike the editor.
    pub warnings: Vec<String>,
    /// The bank's sounds that differ from the built game's.
    pub changes: Vec<(Name, Change)>,
    /// How many of the game's sounds are no longer in the bank.
    pub removed: usize,
    /// Whether the master volume or the bitcrush differs from the built game's.
    pub has_new_master: bool,
    /// The sounds that the game played last, and when. The newest is first.
    pub heard: Vec<(Name, Instant)>,
    /// The bytes in use, and all the bytes.
    pub memory: [u32; 2],
}

/// One thing to send to the game. The numbers are those of its sounds.
pub enum Step {
    Control(Control),
    Restore(u16),
    Replace(u16, Vec<Part>),
}

/// One of the game's sounds as it plays now.
struct GameSound {
    hash: u32,
    /// Empty if the editor has never seen them.
    layers: Vec<Layer>,
    /// The hash of an edit that did not fit.
    refused: Option<u32>,
}

pub struct Game {
    greeting: Greeting,
    built: game::Game,
    built_sounds: Vec<BuiltSound>,
    sounds: Vec<GameSound>,
    master_volume: f32,
    bitcrush: u8,
    /// None until a bank is followed.
    wanted: Option<Comparison>,
    memory_used: u32,
    /// The memory that was in use when an edit last failed to fit on a second try.
    full_at: Option<u32>,
    heard: Vec<(u16, Instant)>,
}

impl Game {
    pub(super) fn new(
        greeting: Greeting,
        built: game::Game,
        built_sounds: Vec<BuiltSound>,
    ) -> Self {
        let unseen =
            |it: &BuiltSound| GameSound { hash: it.data_hash, layers: Vec::new(), refused: None };
        Self {
            greeting,
            built,
            sounds: built_sounds.iter().map(unseen).collect(),
            built_sounds,
            master_volume: built.master_volume,
            bitcrush: built.bitcrush,
            wanted: None,
            memory_used: 0,
            full_at: None,
            heard: Vec::new(),
        }
    }

    pub(super) fn memory(&self) -> u32 {
        self.built.memory
    }

    pub(super) fn follow(&mut self, bank: &Bank) {
        let wanted = Comparison::new(bank, &self.greeting, &self.built, &self.built_sounds);
        for (sound, wanted) in self.sounds.iter_mut().zip(&wanted.sounds) {
            if let Some(same) = wanted.as_ref().filter(|wanted| wanted.hash == sound.hash) {
                sound.layers.clone_from(&same.values.layers);
            }
        }
        self.wanted = Some(wanted);
    }

    /// None when the game has everything that fits.
    pub(super) fn next_step(&self) -> Option<Step> {
        let wanted = self.wanted.as_ref()?;
        if wanted.master_volume != self.master_volume {
            return Some(Step::Control(Control::MasterVolume(wanted.master_volume)));
        }
        if wanted.bitcrush != self.bitcrush {
            return Some(Step::Control(Control::Bitcrush(wanted.bitcrush)));
        }
        let outdated =
            (0..self.sounds.len()).filter(|&it| self.sounds[it].hash != self.wanted_hash(it));
        if let Some(undone) =
            outdated.clone().find(|&it| self.wanted_hash(it) == self.built_sounds[it].data_hash)
        {
            return Some(Step::Restore(undone as u16));
        }
        let may_retry = self.full_at != Some(self.memory_used);
        let edits = outdated.filter_map(|it| Some((it, wanted.sounds[it].as_ref()?)));
        let (number, edit) = edits
            .filter(|&(number, _)| may_retry || !self.was_refused(number))
            .min_by_key(|&(number, edit)| (self.was_refused(number), edit.values.layers.len()))?;
        Some(Step::Replace(number as u16, self.replacement(number as u16, &edit.values)))
    }

    pub(super) fn record(&mut self, step: &Step, has_fitted: bool) {
        let number = match *step {
            Step::Control(Control::MasterVolume(volume)) => return self.master_volume = volume,
            Step::Control(Control::Bitcrush(bits)) => return self.bitcrush = bits,
            Step::Control(_) => return,
            Step::Restore(number) | Step::Replace(number, _) => usize::from(number),
        };
        let hash = self.wanted_hash(number);
        if has_fitted {
            let layers = self
                .bank_sound(number)
                .map(|sound| sound.values.layers.clone())
                .unwrap_or_default();
            self.sounds[number] = GameSound { hash, layers, refused: None };
        } else {
            self.full_at = self.was_refused(number).then_some(self.memory_used);
            self.sounds[number].refused = Some(hash);
        }
    }

    /// The bank's sound of the same name as the game's.
    fn bank_sound(&self, number: usize) -> Option<&BankSound> {
        self.wanted.as_ref()?.sounds[number].as_ref()
    }

    fn wanted_hash(&self, number: usize) -> u32 {
        self.bank_sound(number).map_or(self.built_sounds[number].data_hash, |sound| sound.hash)
    }

    fn was_refused(&self, number: usize) -> bool {
        self.sounds[number].refused == Some(self.wanted_hash(number))
    }

    pub(super) fn observe(&mut self, activity: &Activity) {
        self.memory_used = activity.memory_used;
        for &sound in &activity.fired {
            self.heard.retain(|heard| heard.0 != sound);
            self.heard.insert(0, (sound, Instant::now()));
        }
        self.heard.truncate(MAX_HEARD);
    }

    /// The parts that load `program`, which need not be one of the game's sounds.
    pub(super) fn audition(&self, program: &Program) -> Result<Vec<Part>> {
        parts::of_program(program, &self.greeting, |layer| self.copy_of(layer))
    }

    fn replacement(&self, number: u16, values: &SoundValues) -> Vec<Part> {
        parts::of_edit(number, values, &self.greeting, |layer| self.copy_of(layer))
    }

    /// A knob changes one layer, so the others need not be sent again.
    fn copy_of(&self, layer: &Layer) -> Option<Part> {
        (0..=u16::MAX).zip(&self.sounds).find_map(|(sound, known)| {
            let layer = known.layers.iter().position(|other| other == layer)? as u8;
            Some(Part::SameLayer { sound, layer })
        })
    }

    pub fn report(&self) -> GameReport {
        let memory = [self.memory_used, self.built.memory];
        let Some(wanted) = &self.wanted else {
            return GameReport { memory, ..GameReport::default() };
        };
        let edits = wanted.sounds.iter().enumerate().filter_map(|(number, edit)| {
            let edit =
                edit.as_ref().filter(|edit| edit.hash != self.built_sounds[number].data_hash)?;
            let is_in_game = self.sounds[number].hash == edit.hash;
            Some((edit.name.clone(), if is_in_game { Change::Edited } else { Change::DoesNotFit }))
        });
        let heard = |&(number, at): &(u16, Instant)| {
            Some((wanted.sounds.get(usize::from(number))?.as_ref()?.name.clone(), at))
        };
        GameReport {
            mismatch: wanted.mismatch.clone(),
            warnings: wanted.warnings.clone(),
            changes: edits
                .chain(wanted.added.iter().map(|name| (name.clone(), Change::New)))
                .collect(),
            removed: wanted
                .sounds
                .iter()
                .filter(|it| it.is_none() && wanted.mismatch.is_none())
                .count(),
            has_new_master: (self.master_volume, self.bitcrush)
                != (self.built.master_volume, self.built.bitcrush),
            heard: self.heard.iter().filter_map(heard).collect(),
            memory,
        }
    }
}
