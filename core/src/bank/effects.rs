//! Sounds that are made of layers, whatever their engine. The timeline and the generators use this.

use std::any::Any;
use std::collections::BTreeSet;

use synth::pr32::Wave;

use super::Name;
use super::params::Param;
use super::sketch::{Sketch, Stroke};

/// The keys of the settings that generators and mutation must leave as they are.
pub type Locks = BTreeSet<Name>;

/// A word or two for beneath a knob, and a sentence.
pub type Reason = (&'static str, &'static str);

pub type Tones = Vec<Box<dyn Tone>>;

/// Keys that every engine's layers have.
pub const DELAY: &str = "delay";
pub const DURATION: &str = "duration";
pub const FREQUENCY: &str = "frequency";
pub const VOLUME: &str = "volume";
pub const SWEEP_END: &str = "sweep_end_hz";
pub const SWEEP_TIME: &str = "sweep_duration";
pub const ENVELOPE: [&str; 4] = ["attack", "decay", "sustain", "release"];
pub const PITCH_POINTS: &str = "pitch_envelope";

pub trait Effects {
    fn tones(&self, sound: usize) -> Tones;

    /// The tones are of this bank's engine. No other sound changes.
    fn set_tones(&mut self, sound: usize, tones: Tones);

    /// What a new layer starts as.
    fn plain_tone(&self) -> Box<dyn Tone>;

    /// The nearest that the bank's target comes to `sketch`, and a sentence for each loss.
    fn realise(&self, sketch: &Sketch) -> (Tones, Vec<String>);

    /// Seconds until the last layer ends, or to be rendered if one never does.
    fn length(&self, sound: usize) -> f32;

    /// The parameters that belong to the sound and not to a layer, with their values.
    fn settings(&self, _sound: usize) -> Vec<(&'static Param, f32)> {
        Vec::new()
    }

    fn set_setting(&mut self, _sound: usize, _key: &str, _value: f32) {}
}

/// One layer, with all that it needs to sound.
pub trait Tone: Any {
    /// Every numeric parameter.
    fn params(&self) -> Vec<&'static Param>;

    /// Why a setting has no effect at present. Its value is kept regardless.
    fn unused(&self, key: &str) -> Option<Reason>;

    /// Zero if there is no such parameter.
    fn get(&self, key: &str) -> f32;
    fn set(&mut self, key: &str, value: f32);

    /// The lists of `[seconds, value]` points, each with its key and the parameter that it moves.
    fn curves(&mut self) -> Vec<(&'static str, &'static Param, &mut Vec<[f32; 2]>)>;

    /// Takes one setting, numeric or not, from a tone of the same engine.
    fn copy_setting(&mut self, key: &str, from: &dyn Tone);

    fn locks(&self) -> &Locks;
    fn locks_mut(&mut self) -> &mut Locks;
    fn lane(&self) -> Lane;

    /// The tone in terms that any engine knows, and the settings that those have no word for.
    fn stroke(&self) -> (Stroke, Vec<&'static str>);

    fn boxed(&self) -> Box<dyn Tone>;

    /// It panics if there is no such parameter.
    fn param(&self, key: &str) -> &'static Param {
        self.params().into_iter().find(|param| param.key == key).expect("a key of this engine")
    }
}

/// How a layer looks on the timeline.
pub struct Lane {
    pub wave: Wave,
    pub label: &'static str,
    pub caption: Option<Name>,
    pub loops: bool,
    /// Seconds from the layer's start to the end of its release; none if it never ends.
    pub sounding_time: Option<f32>,
}

impl dyn Tone {
    /// For code that is only given tones of `T`'s engine. It panics on any other.
    pub fn of<T: Tone>(&self) -> &T {
        (self as &dyn Any).downcast_ref().expect("a tone of this engine")
    }

    pub fn is_locked(&self, key: &str) -> bool {
        self.locks().contains(key)
    }
}

impl Clone for Box<dyn Tone> {
    fn clone(&self) -> Self {
        self.boxed()
    }
}

pub fn toggle(locks: &mut Locks, key: &str) {
    if !locks.remove(key) {
        locks.insert(key.into());
    }
}
