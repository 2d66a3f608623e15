//! The description of a numeric parameter. Knobs, validation, mutation and the manual all read it.

use super::units::{Scale, Unit};

#[derive(Debug, PartialEq)]
pub struct Param {
    /// The name in files.
    pub key: &'static str,
    /// The name in the window.
    pub label: &'static str,
    pub unit: Unit,
    pub scale: Scale,
    /// The lowest and highest value of the knob.
    pub range: [f32; 2],
    /// The lowest and highest value that may be typed or read from a file.
    pub limits: [f32; 2],
    pub default: f32,
    pub help: &'static str,
}

/// A parameter, with functions that get and set its value in a `T`.
pub struct Field<T> {
    pub param: Param,
    pub get: fn(&T) -> f32,
    pub set: fn(&mut T, f32),
}

/// Declares the fields of one type, and a list of them all.
macro_rules! fields {
    ($list:ident: $owner:ty; $(
        $name:ident = $key:ident, $label:literal, $unit:ident, $scale:ident $range:expr,
        limits $limits:expr, default $default:expr, $help:literal;
    )*) => {
        $(pub static $name: $crate::bank::params::Field<$owner> = $crate::bank::params::Field {
            param: $crate::bank::params::Param {
                key: stringify!($key),
                label: $label,
                unit: $crate::bank::units::Unit::$unit,
                scale: $crate::bank::units::Scale::$scale,
                range: $range,
                limits: $limits,
                default: $default as f32,
                help: $help,
            },
            get: |owner| owner.$key as f32,
            set: |owner, value| owner.$key = value as _,
        };)*
        pub static $list: &[&$crate::bank::params::Field<$owner>] = &[$(&$name),*];
    };
}

pub(crate) use fields;

/// Declares the fields for a sound's random pitch and volume, which every engine with layers has.
macro_rules! random_fields {
    ($sound:ty) => {
        $crate::bank::params::fields! { RANDOM: $sound;
            RANDOM_PITCH = random_pitch, "Random pitch", Percent, Linear [0.0, 0.3], limits [0.0, 0.5], default 0,
                "Each play is higher or lower by up to this much. 6 % is about a semitone.";
            RANDOM_VOLUME = random_volume, "Random volume", Percent, Linear [0.0, 1.0], limits [0.0, 1.0], default 0,
                "Each play is quieter by up to this much.";
        }
    };
}
pub(crate) use random_fields;

pub const PITCHES: [f32; 2] = [20.0, 11_000.0];
pub const ANY_PITCH: [f32; 2] = [0.0, 1_000_000.0];
pub const ANY_TIME: [f32; 2] = [0.0, 600.0];
pub const ANY_GAIN: [f32; 2] = [0.0, 16.0];
pub const FRACTION: [f32; 2] = [0.0, 1.0];
pub const BYTE: [f32; 2] = [0.0, 255.0];

pub fn find<T>(fields: &[&'static Field<T>], key: &str) -> Option<&'static Field<T>> {
    fields.iter().copied().find(|field| field.param.key == key)
}
