//! The bank's instruments, by name and in order.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use synth::pr32::{Instrument, LfoTarget};

use crate::bank::{Name, is_default, is_half, keyword, limits, names};

#[derive(Clone, Debug, Default)]
pub struct Instruments(Arc<IndexMap<Name, Instrument>>);

impl Instruments {
    /// The instrument called `name`, or the default instrument if there is none.
    pub fn of(&self, name: &Option<Name>) -> Instrument {
        name.as_ref().and_then(|name| self.get(name)).copied().unwrap_or_default()
    }

    /// `name` as this list spells it. Accents can be [spelled in two ways](names).
    pub fn spelling_of(&self, name: &Name) -> Name {
        let is_plain = name.is_ascii() || self.contains_key(name);
        let found = (!is_plain).then(|| names::find(name, self.keys().map(|key| (key, key))));
        found.flatten().unwrap_or(name).clone()
    }

    pub fn edit(&mut self) -> &mut IndexMap<Name, Instrument> {
        Arc::make_mut(&mut self.0)
    }
}

impl Deref for Instruments {
    type Target = IndexMap<Name, Instrument>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// Unlike `IndexMap`'s comparison, this one also compares the order.
impl PartialEq for Instruments {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

#[derive(Serialize, Deserialize)]
struct Entry(#[serde(with = "Fields")] Instrument);

/// The envelope is written even if it has default values, because people who read the file look for
/// it.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Instrument", default = "Instrument::default")]
#[serde(deny_unknown_fields, expecting = "an instrument")]
struct Fields {
    #[serde(skip_serializing_if = "is_half")]
    base_volume: f32,
    #[serde(skip_serializing_if = "is_half")]
    duty: f32,
    #[serde(skip_serializing_if = "is_middle_octave")]
    default_octave: u8,
    #[serde(skip_serializing_if = "is_default")]
    default_duration: f32,
    #[serde(skip_serializing_if = "is_default")]
    noise_period: u8,
    attack: f32,
    decay: f32,
    sustain: f32,
    release: f32,
    #[serde(skip_serializing_if = "is_off", with = "keyword")]
    lfo_target: LfoTarget,
    #[serde(skip_serializing_if = "is_default")]
    lfo_frequency: f32,
    #[serde(skip_serializing_if = "is_default")]
    lfo_depth: f32,
    #[serde(skip_serializing_if = "is_default")]
    lfo_delay: f32,
    #[serde(skip_serializing_if = "is_default")]
    noise_short: bool,
    #[serde(skip_serializing_if = "is_default")]
    duty_sweep: f32,
    #[serde(skip_serializing_if = "is_default")]
    pitch_sweep_end_hz: f32,
    #[serde(skip_serializing_if = "is_default")]
    pitch_sweep_duration: f32,
}

fn is_middle_octave(octave: &u8) -> bool {
    *octave == Instrument::DEFAULT.default_octave
}

fn is_off(target: &LfoTarget) -> bool {
    *target == LfoTarget::None
}

impl Serialize for Instruments {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.iter().map(|(name, instrument)| (name, Entry(*instrument))))
    }
}

impl<'de> Deserialize<'de> for Instruments {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(UniqueNames)
    }
}

/// A plain map would let the second of two instruments with one name silently replace the first.
struct UniqueNames;

impl<'de> Visitor<'de> for UniqueNames {
    type Value = Instruments;

    fn expecting(&self, to: &mut fmt::Formatter) -> fmt::Result {
        to.write_str("an object of instruments by name")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Instruments, A::Error> {
        let mut all = IndexMap::new();
        while let Some((name, Entry(instrument))) = entries.next_entry::<Name, Entry>()? {
            if all.insert(name.clone(), instrument).is_some() {
                return Err(A::Error::custom(format!("two instruments are named {name:?}")));
            }
            if all.len() > limits::MAX_ITEMS {
                return Err(A::Error::custom(format!(
                    "more than {} instruments",
                    limits::MAX_ITEMS
                )));
            }
        }
        Ok(Instruments(Arc::new(all)))
    }
}
