//! PixelRoot32's sounds as lists of tones.

use synth::pr32::Instrument;

use super::params::{COOLDOWN, RENDER_LENGTH, SOUND};
use super::tone::Tone;
use super::{Bank, Layer, realise};
use crate::bank::effects::{self, Tones};
use crate::bank::params::{Param, find};
use crate::bank::sketch::Sketch;
use crate::bank::{Contents, Effects, Kind, Name};

impl Effects for Bank {
    fn tones(&self, sound: usize) -> Tones {
        self.sounds[sound].layers.iter().map(|layer| self.tone(layer.clone())).collect()
    }

    /// A layer keeps its instrument if that is unchanged. Otherwise it gets one named after the
    /// sound, so that whatever shared the old one sounds as before.
    fn set_tones(&mut self, sound: usize, tones: Tones) {
        let tones: Vec<&Tone> = tones.iter().map(|tone| tone.of()).collect();
        let kept = |tone: &Tone| {
            tone.layer
                .instrument
                .clone()
                .filter(|name| self.instruments.get(name) == Some(&tone.instrument))
        };
        let mut layers: Vec<_> = tones
            .iter()
            .map(|tone| Layer { instrument: kept(tone), ..tone.layer.clone() })
            .collect();
        self.drop_own_instruments(sound, &layers);

        let (name, mut made) = (self.sounds[sound].name.clone(), Vec::<(Instrument, Name)>::new());
        for (layer, Tone { instrument, .. }) in layers.iter_mut().zip(tones) {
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

    fn plain_tone(&self) -> Box<dyn effects::Tone> {
        self.tone(Layer::default())
    }

    fn realise(&self, sketch: &Sketch) -> (Tones, Vec<String>) {
        let mut report = Vec::new();
        let tones = realise::tones(sketch, self.target, &mut report);
        (tones.into_iter().map(|tone| Box::new(tone) as _).collect(), report)
    }

    fn length(&self, sound: usize) -> f32 {
        self.sounds[sound].length(&self.instruments, &self.target)
    }

    fn settings(&self, sound: usize) -> Vec<(&'static Param, f32)> {
        let sound = &self.sounds[sound];
        let fields = [Some(&COOLDOWN), sound.is_endless(&self.target).then_some(&RENDER_LENGTH)];
        fields.into_iter().flatten().map(|field| (&field.param, (field.get)(sound))).collect()
    }

    fn set_setting(&mut self, sound: usize, key: &str, value: f32) {
        if let Some(field) = find(SOUND, key) {
            (field.set)(self.sound_mut(sound), value);
        }
    }
}

impl Bank {
    fn tone(&self, layer: Layer) -> Box<dyn effects::Tone> {
        let instrument = self.instruments.of(&layer.instrument);
        Box::new(Tone::new(layer, instrument, self.target))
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
