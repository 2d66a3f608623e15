//! A place to try layers out, away from the real bank.

use anyhow::Result;

use super::builder::note;
use super::locks::locked_layers;
use super::whole;
use crate::bank::layers::{LayerPatch, VOLUME};
use crate::bank::portable::{PortableLayer, PortableSound};
use crate::bank::waveform::Waveform;
use crate::bank::{Bank, Item, Kind, LayeredSounds, Program, pr32};
use crate::render::analysis;

/// How many random sounds are tried in order to find one without warnings.
const MAX_TRIES: usize = 24;

/// A copy of one sound in a bank of its own, with the same target. Patches can be tried on it
/// without changing the real bank.
///
/// For Picotron, the sound is a track with its instruments, or only an instrument. Picotron has no
/// layers, so the patches are PixelRoot32's, and they are converted each time that they are played.
#[derive(Clone)]
pub struct ScratchSound(pub(super) Bank);

impl ScratchSound {
    pub(crate) const SOUND: Item = Item { kind: Kind::Sound, index: 0 };
    /// The volume at which a square wave has the [standard loudness](Self::standard_loudness).
    pub(crate) const STANDARD_VOLUME: f32 = 0.335;

    /// An empty sound for the target of `bank`, at full master volume.
    pub fn blank(bank: &Bank) -> Self {
        let mut blank = bank.blank();
        blank.add(Kind::Sound);
        Self(blank).with(&[])
    }

    /// None unless `item` is a sound, or an instrument of Picotron.
    pub fn of(bank: &Bank, item: Item) -> Option<Self> {
        match (bank, item.kind) {
            (Bank::Picotron(bank), Kind::Instrument | Kind::Sound) => {
                Some(Self(bank.alone(bank.track_of(item).unwrap_or(item))))
            }
            (_, Kind::Sound) => Some(Self(bank.extract(item))),
            _ => None,
        }
    }

    /// Replaces `item` with this sound, and changes no other item.
    pub fn put_in(&self, bank: &mut Bank, item: Item) -> Result<()> {
        match (bank, &self.0) {
            (Bank::Picotron(bank), Bank::Picotron(source)) => bank.replace_with(item, source)?,
            (bank, _) => bank.set_patches(item, self.patches()),
        }
        Ok(())
    }

    /// Adds this sound to `bank` as a copy of `item` would be added. Returns the new item.
    pub fn add_beside(&self, bank: &mut Bank, item: Item) -> Result<Item> {
        let original = bank.partner(item).filter(|it| it.kind == Kind::Sound).unwrap_or(item);
        if original.kind == Kind::Sound {
            bank.ensure_room_for_sound()?;
        }
        let copy = bank.duplicate(original);
        self.put_in(bank, copy)?;
        Ok(bank.partner(copy).filter(|it| it.kind == item.kind).unwrap_or(copy))
    }

    /// What this sound would be if `other` were put in its place.
    pub fn replaced_by(&self, other: &Self) -> Self {
        let mut bank = self.0.clone();
        other.put_in(&mut bank, self.item()).map_or_else(|_| other.clone(), |()| Self(bank))
    }

    /// The sound as it is.
    pub fn own_program(&self) -> Program {
        self.0.program(self.item())
    }

    fn item(&self) -> Item {
        self.0.items(Kind::Sound).next().unwrap_or(Kind::Instrument.at(0))
    }

    pub fn has_locks(&self) -> bool {
        match &self.0 {
            Bank::Picotron(bank) => !bank.locks.is_empty(),
            _ => locked_layers(&self.patches()) > 0,
        }
    }

    pub fn patches(&self) -> Vec<LayerPatch> {
        self.0.patches(Self::SOUND).unwrap_or_default()
    }

    pub fn program(&self, patches: &[LayerPatch]) -> Program {
        self.bank_with(patches).program(Self::SOUND)
    }

    /// A copy whose sound has `patches` as its layers.
    pub fn with(&self, patches: &[LayerPatch]) -> Self {
        Self(self.bank_with(patches))
    }

    pub(crate) fn adapt(&self, portable: &PortableSound) -> Vec<LayerPatch> {
        match self.0.layered() {
            Some(sounds) => sounds.adapt(portable).0,
            None => {
                let target =
                    pr32::Target { sample_rate: self.0.format().sample_rate, ..Default::default() };
                pr32::Bank::empty(target).adapt(portable).0
            }
        }
    }

    pub(crate) fn bank_with(&self, patches: &[LayerPatch]) -> Bank {
        let mut bank = self.0.clone();
        bank.set_patches(Self::SOUND, patches.to_vec());
        bank
    }

    /// See [`analysis::loudness`].
    pub(crate) fn loudness(&self, patches: &[LayerPatch]) -> f32 {
        analysis::loudness(&self.program(patches))
    }

    /// How loud a new sound should be on this target, in decibels.
    ///
    /// It is the loudness of one fixed note, so that it follows the master volume and the chip. On
    /// an ESP32 at full master volume that note is at -18 dBFS, as the library's sounds are.
    pub(crate) fn standard_loudness(&self) -> f32 {
        let note = PortableLayer { volume: Self::STANDARD_VOLUME, ..note(Waveform::Pulse, 0.1) };
        self.loudness(&self.adapt(&vec![note]))
    }

    /// Changes all the volumes together, to get as near to `goal` decibels as the knobs allow.
    pub(crate) fn set_loudness(&self, patches: &mut [LayerPatch], goal: f32) {
        // PixelRoot32's mixer compresses loud sounds, so one step is not exact.
        for _ in 0..2 {
            let loudness = self.loudness(patches);
            if loudness <= analysis::SILENCE_DB {
                return;
            }
            let highest = patches.iter().map(|patch| patch.get(VOLUME)).fold(0.0, f32::max);
            let ratio = 10f32.powf((goal - loudness) / 20.0);
            whole::amplify(patches, ratio.min(highest.recip().max(1.0)));
        }
    }

    /// The layer index of each warning that `patches` would get.
    pub(crate) fn layers_with_warnings(&self, patches: &[LayerPatch]) -> Vec<usize> {
        self.bank_with(patches)
            .warnings(Self::SOUND)
            .iter()
            .map(|(layer, _)| layer.unwrap_or(0))
            .collect()
    }

    /// The first candidate with at most `allowed` warnings, or else the one with the fewest.
    pub(crate) fn best_of(
        &self,
        allowed: usize,
        mut make_candidate: impl FnMut() -> Vec<LayerPatch>,
    ) -> Vec<LayerPatch> {
        let mut best = (usize::MAX, Vec::new());
        for _ in 0..MAX_TRIES {
            let patches = make_candidate();
            let warnings = self.layers_with_warnings(&patches).len();
            if warnings < best.0 {
                best = (warnings, patches);
            }
            if best.0 <= allowed {
                break;
            }
        }
        best.1
    }
}
