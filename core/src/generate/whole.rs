//! The pitch, length and loudness of a whole layered sound.

use crate::bank::effects::{DELAY, DURATION, Tone, Tones, VOLUME};
use crate::bank::params::Param;
use crate::bank::units::{Scale, Unit};

/// A property of a whole sound, and how to multiply it.
pub struct Measure {
    pub param: Param,
    pub read: fn(&Tones) -> f32,
    pub scale: fn(&mut Tones, f32),
}

pub static MEASURES: [Measure; 3] = [
    Measure {
        param: Param {
            key: "whole_pitch",
            label: "Tune",
            unit: Unit::Pitch,
            scale: Scale::Log,
            range: [20.0, 11_000.0],
            limits: [1.0, 65_535.0],
            default: 440.0,
            help: "Moves every pitch of every layer together. It shows where the first layer starts.",
        },
        read: |tones| tones.first().map_or(0.0, |first| first.stroke().0.pitch[0][1]),
        scale: transpose,
    },
    Measure {
        param: Param {
            key: "whole_length",
            label: "Stretch",
            unit: Unit::Seconds,
            scale: Scale::Log,
            range: [0.01, 10.0],
            limits: [0.001, 600.0],
            default: 0.3,
            help: "Stretches every start, length, glide and envelope together. It shows when the last layer is let go.",
        },
        read: |tones| {
            tones.iter().map(|tone| tone.get(DELAY) + tone.get(DURATION)).fold(0.0, f32::max)
        },
        scale: stretch,
    },
    Measure {
        param: Param {
            key: "whole_loudness",
            label: "Level",
            unit: Unit::Percent,
            scale: Scale::Log,
            range: [0.02, 1.0],
            limits: [0.001, 1.0],
            default: 0.6,
            help: "Changes the volume of every layer together. It shows that of the loudest.",
        },
        read: |tones| tones.iter().map(|tone| tone.get(VOLUME)).fold(0.0, f32::max),
        scale: amplify,
    },
];

pub fn transpose(tones: &mut Tones, ratio: f32) {
    tones.iter_mut().for_each(|tone| transpose_tone(&mut **tone, ratio));
}

pub fn stretch(tones: &mut Tones, ratio: f32) {
    for tone in tones {
        stretch_tone(&mut **tone, ratio);
        multiply(&mut **tone, |param| (param.key == DELAY).then_some(ratio));
    }
}

fn amplify(tones: &mut Tones, ratio: f32) {
    for tone in tones {
        multiply(&mut **tone, |param| (param.key == VOLUME).then_some(ratio));
    }
}

pub(super) fn transpose_tone(tone: &mut dyn Tone, ratio: f32) {
    multiply(tone, |param| match param.unit {
        Unit::Pitch => Some(ratio),
        Unit::Samples => Some(ratio.recip()),
        _ => None,
    });
    for (_, param, points) in tone.curves().into_iter().filter(|curve| curve.1.unit == Unit::Pitch)
    {
        points.iter_mut().for_each(|point| point[1] = param.tidy(point[1] * ratio));
    }
}

/// All but its start, and its release, which is there to end it cleanly.
pub(super) fn stretch_tone(tone: &mut dyn Tone, ratio: f32) {
    multiply(tone, |param| {
        (param.unit == Unit::Seconds && ![DELAY, "release"].contains(&param.key)).then_some(ratio)
    });
    let time = tone.param(DELAY);
    for (_, _, points) in tone.curves() {
        points.iter_mut().for_each(|point| point[0] = time.tidy(point[0] * ratio));
    }
}

/// What is on stays on, however small it gets.
fn multiply(tone: &mut dyn Tone, ratio_for: impl Fn(&Param) -> Option<f32>) {
    for param in tone.params() {
        if let (Some(ratio), value @ 0.000_001..) = (ratio_for(param), tone.get(param.key)) {
            let scaled = param.tidy(value * ratio);
            tone.set(
                param.key,
                if scaled > 0.0 || param.key == DELAY { scaled } else { param.nudged(0.0, 0.001) },
            );
        }
    }
}
