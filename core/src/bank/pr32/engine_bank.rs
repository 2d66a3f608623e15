//! Implements [`EngineBank`] for a PixelRoot32 bank.

use std::collections::BTreeMap;
use std::sync::Arc;

use synth::pr32::Instrument;

use super::roll::{BAR, Roll};
use super::{Bank, Layer, Note, Shape, Song, Sound, Track, limits, params, warnings};
use crate::bank::export_names::KeptNames;
use crate::bank::item::shift;
use crate::bank::program::AudioFormat;
use crate::bank::units::Unit;
use crate::bank::warnings::Warning;
use crate::bank::{
    self, Audition, Engine, EngineBank, Item, Kind, LayeredSounds, Name, NoteOn, Program, Selection,
};

impl EngineBank for Bank {
    fn engine(&self) -> Engine {
        super::engine(self.target.engine)
    }

    fn set_engine(&mut self, engine: Engine) {
        if let Some(generation) = super::generation(engine) {
            self.target.engine = generation;
        }
    }

    fn format(&self) -> AudioFormat {
        AudioFormat { sample_rate: self.target.sample_rate, channels: 1 }
    }

    fn voices(&self) -> (usize, &'static str) {
        let sharing = match (self.target.has_automation(), self.target.has_shaping()) {
            (true, _) => "Voices 1 to 4 belong to a song's tracks. Effects and drums share 5 to 8.",
            (_, true) => "Effects and music share all eight voices.",
            _ => "Voices 1 and 2 are pulses, 3 is the triangle and 4 is the noise.",
        };
        (self.target.voices(), sharing)
    }

    fn kinds(&self) -> &'static [Kind] {
        &Kind::ALL
    }

    fn count(&self, kind: Kind) -> usize {
        match kind {
            Kind::Sound => self.sounds.len(),
            Kind::Instrument => self.instruments.len(),
            Kind::Song => self.songs.len(),
        }
    }

    fn name(&self, item: Item) -> &Name {
        match item.kind {
            Kind::Sound => &self.sounds[item.index].name,
            Kind::Instrument => {
                self.instruments.get_index(item.index).expect("a listed instrument").0
            }
            Kind::Song => &self.songs[item.index].name,
        }
    }

    fn parts(&self, item: Item) -> usize {
        match item.kind {
            Kind::Sound => self.sounds.get(item.index).map_or(0, |sound| sound.layers.len()),
            Kind::Song => self.songs.get(item.index).map_or(0, |song| song.tracks.len()),
            Kind::Instrument => 0,
        }
    }

    fn detail(&self, item: Item) -> String {
        match item.kind {
            Kind::Instrument if self.instruments[item.index].is_drum() => "drum".to_owned(),
            Kind::Instrument => String::new(),
            Kind::Sound if self.sounds[item.index].is_endless(&self.target) => "endless".to_owned(),
            Kind::Sound => Unit::Seconds.show(self.length(item.index)),
            Kind::Song => Unit::Seconds
                .show(self.format().seconds(self.songs[item.index].samples(&self.target))),
        }
    }

    fn add(&mut self, kind: Kind) -> Item {
        let name = self.free_name(kind, kind.noun());
        match kind {
            Kind::Sound => self.sounds.push(Arc::new(Sound::new(name, vec![Layer::default()]))),
            Kind::Instrument => return self.add_instrument(&name, Instrument::DEFAULT),
            Kind::Song => {
                let tracks = (0..self.target.tracks())
                    .map(|index| Track::default_for(index, true))
                    .collect();
                let song = &Song { tracks, ..Song::new(name) };
                self.songs.push(
                    Roll { bank: self, song }.resized(params::BARS.default as u32 * BAR).into(),
                );
            }
        }
        kind.at(self.count(kind) - 1)
    }

    fn duplicate(&mut self, item: Item) -> Item {
        let (name, from, to) =
            (self.free_name(item.kind, self.name(item)), item.index, item.index + 1);
        match item.kind {
            Kind::Sound => {
                self.sounds.insert(to, Arc::new(Sound { name, ..(*self.sounds[from]).clone() }))
            }
            Kind::Song => {
                self.songs.insert(to, Arc::new(Song { name, ..(*self.songs[from]).clone() }))
            }
            Kind::Instrument => {
                let copy = self.instruments[from];
                self.instruments.edit().shift_insert(to, name, copy);
            }
        }
        item.kind.at(to)
    }

    fn reorder(&mut self, item: Item, to: usize) -> Item {
        match item.kind {
            Kind::Sound => shift(&mut self.sounds, item.index, to),
            Kind::Song => shift(&mut self.songs, item.index, to),
            Kind::Instrument => self.instruments.edit().move_index(item.index, to),
        }
        item.kind.at(to)
    }

    /// Each layer that shared the instrument gets its own copy of it.
    fn remove(&mut self, item: Item) {
        match item.kind {
            Kind::Sound => drop(self.sounds.remove(item.index)),
            Kind::Song => drop(self.songs.remove(item.index)),
            Kind::Instrument => {
                self.replace_in_layers(item, &Shape::own(self.instruments[item.index]));
                self.instruments.edit().shift_remove_index(item.index);
            }
        }
    }

    /// Layers and notes keep using a renamed instrument. A renamed sound keeps its custom C++ id.
    fn set_name(&mut self, item: Item, name: Name) {
        match item.kind {
            Kind::Sound => {
                let old = std::mem::replace(&mut self.sound_mut(item.index).name, name.clone());
                if self.export.ids.contains_key(&old) {
                    let ids = &mut Arc::make_mut(&mut self.export).ids;
                    let id = ids.remove(&old);
                    ids.extend(id.map(|id| (name, id)));
                }
            }
            Kind::Song => self.song_mut(item.index).name = name,
            Kind::Instrument => {
                self.replace_in_layers(item, &Shape::Shared(name.clone()));
                self.replace_in_notes(item, &name);
                self.instruments.edit().replace_index(item.index, name).expect("a free name");
            }
        }
    }

    fn extract(&self, item: Item) -> bank::Bank {
        let Self { master_volume, bitcrush, target, .. } = *self;
        let mut copy = Self { master_volume, bitcrush, ..Self::empty(target) };
        match item.kind {
            Kind::Sound => copy.sounds.push(self.sounds[item.index].clone()),
            Kind::Song => copy.songs.push(self.songs[item.index].clone()),
            Kind::Instrument => {}
        }
        for index in self.instruments_of(item) {
            let name = self.name(Kind::Instrument.at(index)).clone();
            copy.instruments.edit().insert(name, self.instruments[index]);
        }
        copy.into()
    }

    fn blank(&self) -> bank::Bank {
        Self::empty(self.target).into()
    }

    fn kept_names(&self) -> Option<&KeptNames> {
        Some(&self.kept_names)
    }

    fn set_kept_names(&mut self, kept: KeptNames) {
        self.kept_names = kept;
    }

    fn chosen_ids(&self) -> Option<&BTreeMap<Name, String>> {
        Some(&self.export.ids)
    }

    fn problems(&self) -> Vec<String> {
        limits::problems(self)
    }

    fn warnings(&self, item: Item) -> Vec<(Option<usize>, Warning)> {
        warnings::of_item(self, item)
    }

    fn target_warnings(&self) -> Vec<Warning> {
        warnings::of_target(self)
    }

    fn audition(&self, item: Item, how: &Audition) -> Program {
        match item.kind {
            Kind::Sound => self.sound_program(&self.sounds[item.index], how.mute_solo),
            Kind::Instrument => {
                self.sound_program(&self.preview(item.index, how.wave.into()), Default::default())
            }
            Kind::Song => self.song_program(&self.songs[item.index], how),
        }
    }

    fn note(&self, selection: Selection, how: &Audition, note_on: NoteOn) -> Option<Program> {
        let note = Sound::new("".into(), vec![self.held_layer(selection, how, note_on)?]);
        Some(self.sound_program(&note, Default::default()))
    }

    fn bytes(&self, item: Item) -> usize {
        match item.kind {
            Kind::Song => {
                size_of::<Note>()
                    * self.songs[item.index]
                        .tracks
                        .iter()
                        .map(|track| track.notes.len())
                        .sum::<usize>()
            }
            _ => size_of::<Layer>() * self.parts(item),
        }
    }

    fn users(&self, item: Item) -> Vec<Item> {
        if item.kind != Kind::Instrument {
            return Vec::new();
        }
        let name = Some(self.name(item));
        let is_user = |user: &Item| match user.kind {
            Kind::Song => {
                self.songs[user.index].notes().any(|note| note.instrument.as_ref() == name)
            }
            _ => {
                self.sounds[user.index].layers.iter().any(|layer| layer.shape.shared_name() == name)
            }
        };
        self.playable().filter(is_user).collect()
    }

    fn layered(&self) -> Option<&dyn LayeredSounds> {
        Some(self)
    }

    fn layered_mut(&mut self) -> Option<&mut dyn LayeredSounds> {
        Some(self)
    }
}
