//! PixelRoot32's sounds as lists of layer patches.

use synth::pr32::Instrument;

use super::params::{COOLDOWN, RANDOM, RENDER_LENGTH, SOUND};
use super::patch::Patch;
use super::{Bank, Layer, adapt};
use crate::bank::layers::LayerPatch;
use crate::bank::params::{Param, find};
use crate::bank::portable::PortableSound;
use crate::bank::{EngineBank, Kind, LayeredSounds, Name};

impl LayeredSounds for Bank {
    fn patches(&self, sound: usize) -> Vec<LayerPatch> {
        self.sounds[sound].layers.iter().map(|layer| self.patch(layer.clone())).collect()
    }

    /// A layer keeps its instrument if the instrument's settings are unchanged. Otherwise it gets a
    /// new instrument named after the sound, so that other users of the old one do not change.
    fn set_patches(&mut self, sound: usize, patches: Vec<LayerPatch>) {
        let to_pr32 = |patch| match patch {
            LayerPatch::Pr32(patch) => vec![patch],
            other => adapt::patches(&vec![other.to_portable().0], self.target, &mut Vec::new()),
        };
        let patches: Vec<Patch> = patches.into_iter().flat_map(to_pr32).collect();
        let kept = |patch: &Patch| {
            patch
                .layer
                .instrument
                .clone()
                .filter(|name| self.instruments.get(name) == Some(&patch.instrument))
        };
        let mut layers: Vec<_> = patches
            .iter()
            .map(|patch| Layer { instrument: kept(patch), ..patch.layer.clone() })
            .collect();
        self.drop_own_instruments(sound, &layers);

        let (name, mut made) = (self.sounds[sound].name.clone(), Vec::<(Instrument, Name)>::new());
        for (layer, Patch { instrument, .. }) in layers.iter_mut().zip(&patches) {
            if layer.instrument.is_some() || *instrument == Instrument::DEFAULT {
                continue;
            }
            if !made.iter().any(|(known, _)| known == instrument)
                && self.has_room_for(Kind::Instrument)
            {
                let added = self.add_instrument(&name, *instrument);
                made.push((*instrument, self.name(added).clone()));
            }
            layer.instrument =
                made.iter().find(|(known, _)| known == instrument).map(|(_, name)| name.clone());
        }
        self.sound_mut(sound).layers = layers;
    }

    fn default_patch(&self) -> LayerPatch {
        self.patch(Layer::default())
    }

    fn adapt(&self, portable: &PortableSound) -> (Vec<LayerPatch>, Vec<String>) {
        let mut report = Vec::new();
        let patches = adapt::patches(portable, self.target, &mut report);
        (patches.into_iter().map(LayerPatch::Pr32).collect(), report)
    }

    fn length(&self, sound: usize) -> f32 {
        self.sounds[sound].length(&self.instruments, &self.target)
    }

    fn settings(&self, sound: usize) -> Vec<(&'static Param, f32)> {
        let sound = &self.sounds[sound];
        let fields = [Some(&COOLDOWN), sound.is_endless(&self.target).then_some(&RENDER_LENGTH)];
        fields.into_iter().flatten().map(|field| (&field.param, (field.get)(sound))).collect()
    }

    fn random_settings(&self, sound: usize) -> Vec<(&'static Param, f32)> {
        RANDOM.iter().map(|field| (&field.param, (field.get)(&self.sounds[sound]))).collect()
    }

    fn set_setting(&mut self, sound: usize, key: &str, value: f32) {
        if let Some(field) = find(SOUND, key).or(find(RANDOM, key)) {
            (field.set)(self.sound_mut(sound), value);
        }
    }
}

impl Bank {
    fn patch(&self, layer: Layer) -> LayerPatch {
        let instrument = self.instruments.of(&layer.instrument);
        LayerPatch::Pr32(Patch::new(layer, instrument, self.target))
    }

    /// Deletes the instruments that were made for this sound alone, unless `layers` still use them.
    fn drop_own_instruments(&mut self, sound: usize, layers: &[Layer]) {
        fn stem(name: &str) -> &str {
            name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end()
        }
        let item = Kind::Sound.at(sound);
        for index in self.instruments_of(item).into_iter().rev() {
            let name = self.name(Kind::Instrument.at(index));
            if stem(name) == stem(self.name(item))
                && layers.iter().all(|layer| layer.instrument.as_ref() != Some(name))
                && self.users(name).all(|user| user == item)
            {
                self.instruments.edit().shift_remove_index(index);
            }
        }
    }
}
