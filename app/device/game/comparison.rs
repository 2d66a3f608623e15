//! Compares a bank with what a game was built from.

use std::collections::{HashMap, HashSet};

use blipsmith_core::bank::export_names::{ExportNames, Scope};
use blipsmith_core::bank::{Bank, Name, counted, pr32};
use blipsmith_core::export::cpp::fingerprint::{SoundValues, id_hash};
use link::game::{BuiltSound, Game};
use link::message::Greeting;
use synth::pr32::Route;

use super::parts;

/// How one of the bank's sounds differs from the built game.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// The game plays the edited sound.
    Edited,
    /// The game has no memory left for the edit.
    DoesNotFit,
    /// The game has no sound of this name.
    New,
}

pub struct BankSound {
    pub name: Name,
    pub values: SoundValues,
    pub hash: u32,
}

/// What the game should play.
pub struct Comparison {
    /// For each of the game's sounds, the bank's sound of the same name.
    pub sounds: Vec<Option<BankSound>>,
    /// The bank's other sounds.
    pub added: Vec<Name>,
    pub master_volume: f32,
    pub bitcrush: u8,
    pub mismatch: Option<String>,
    pub warnings: Vec<String>,
}

impl Comparison {
    /// If the bank is not the game's, the game should play what it was built with.
    pub fn new(bank: &Bank, greeting: &Greeting, game: &Game, built: &[BuiltSound]) -> Self {
        let compared = match bank {
            Bank::Pr32(bank) if bank.target.engine == parts::generation(greeting) => {
                Self::of_same_engine(bank, greeting, built)
            }
            _ => Err(parts::wrong_engine(greeting)),
        };
        compared.unwrap_or_else(|mismatch| Self {
            sounds: built.iter().map(|_| None).collect(),
            added: Vec::new(),
            master_volume: game.master_volume,
            bitcrush: game.bitcrush,
            mismatch: Some(mismatch),
            warnings: Vec::new(),
        })
    }

    fn of_same_engine(
        bank: &pr32::Bank,
        greeting: &Greeting,
        built: &[BuiltSound],
    ) -> Result<Self, String> {
        // Two ids can have the same hash. Such sounds are paired in their order.
        let mut numbers = HashMap::<_, Vec<_>>::new();
        for (number, sound) in built.iter().enumerate().rev() {
            numbers.entry(sound.id_hash).or_default().push(number);
        }
        let mut sounds: Vec<_> = built.iter().map(|_| None).collect();
        let (mut added, mut added_hashes) = (Vec::new(), HashSet::new());
        for (sound, id) in bank.sounds.iter().zip(ExportNames::of(bank).list(Scope::CppSounds)) {
            let (name, values) = (sound.name.clone(), SoundValues::of(bank, sound));
            let hash = values.hash();
            match numbers.get_mut(&id_hash(&id)).and_then(Vec::pop) {
                Some(number) => sounds[number] = Some(BankSound { name, values, hash }),
                None => {
                    added.push(name);
                    added_hashes.insert(hash);
                }
            }
        }

        // A renamed sound still counts as a sign that this is the game's bank.
        let is_shared = |(ours, built): &(&Option<BankSound>, &BuiltSound)| {
            ours.is_some() || added_hashes.contains(&built.data_hash)
        };
        let shared = sounds.iter().zip(built).filter(is_shared).count();
        if shared * 2 < built.len() {
            return Err(format!(
                "the game was built from another bank: this one has {shared} of its {}, so no edits are sent; open the game's bank, or export this one and rebuild the game",
                counted(built.len(), "sound")
            ));
        }
        Ok(Self {
            sounds,
            added,
            master_volume: bank.master_volume,
            bitcrush: bank.bitcrush,
            mismatch: None,
            warnings: warnings(&bank.target, greeting),
        })
    }
}

fn warnings(target: &pr32::Target, game: &Greeting) -> Vec<String> {
    let (rate, route) = (game.limits.rates[0], game.chip.route());
    let arithmetic =
        if route == Route::Integer { "whole numbers" } else { "floating-point numbers" };
    let rate = (rate != target.sample_rate).then(|| {
        format!(
            "the game plays at {rate} Hz and the bank is for {} Hz, so noise may sound different",
            target.sample_rate
        )
    });
    let route = (route != target.route()).then(|| {
        format!("the game calculates with {arithmetic} and the bank's chip does not, so it sounds different")
    });
    rate.into_iter().chain(route).collect()
}
