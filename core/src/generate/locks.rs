//! Makes a generated or mutated sound keep the settings that the user has locked.

use super::whole;
use crate::bank::layers::{DURATION, FREQUENCY, LayerPatch, PITCH_POINTS, SWEEP_END, SWEEP_TIME};

/// The most that a whole sound is stretched or shortened to match a locked length.
const MAX_STRETCH: f32 = 2.5;

/// Prepares a new sound for the locks of the `old` one, so that it is still a good sound with them.
pub(super) fn fit_to_locks(patches: &mut [LayerPatch], old: &[LayerPatch]) {
    let locked =
        old.iter().enumerate().take(patches.len()).filter(|(_, old)| !old.locks().is_empty());
    for (index, old) in locked {
        // A lock goes to the layer that is most like the one that it comes from.
        let unlikeness = |&other: &usize| {
            let lengths =
                (patches[other].get(DURATION) / old.get(DURATION).max(0.001)).log2().abs();
            (patches[other].is_noise() != old.is_noise(), lengths as u8)
        };
        patches.swap(index, (index..patches.len()).min_by_key(unlikeness).unwrap_or(index));
        // A row of layers with one waveform is heard as one tone, so they all change with it.
        let wave = patches[index].summary().wave;
        for key in ["wave", "waveforms"].into_iter().filter(|key| old.is_locked(key)) {
            let row = patches.iter_mut().filter(|patch| patch.summary().wave == wave);
            row.for_each(|patch| patch.copy_setting(key, old));
        }
    }
    // The whole sound follows a locked pitch or length, so that its parts stay in proportion.
    let stretch = |patches: &mut [LayerPatch], ratio: f32| {
        whole::stretch(patches, ratio.clamp(MAX_STRETCH.recip(), MAX_STRETCH))
    };
    for (key, scale) in
        [(FREQUENCY, whole::transpose as fn(&mut [LayerPatch], f32)), (DURATION, stretch)]
    {
        if let Some((new, old)) = patches.iter().zip(old).find(|(_, old)| old.is_locked(key)) {
            let ratio = old.get(key) / new.get(key);
            scale(patches, if ratio.is_normal() { ratio } else { 1.0 });
        }
    }
}

/// The number of layers up to and including the last one that has a lock.
pub(super) fn locked_layers(patches: &[LayerPatch]) -> usize {
    patches.iter().rposition(|patch| !patch.locks().is_empty()).map_or(0, |last| last + 1)
}

pub(super) fn restore_locked(patches: &mut Vec<LayerPatch>, old: &[LayerPatch]) {
    patches.extend(old.iter().take(locked_layers(old)).skip(patches.len()).cloned());
    for (new, old) in patches.iter_mut().zip(old) {
        old.locks().iter().for_each(|key| new.copy_setting(key, old));
        new.locks_mut().clone_from(old.locks());
        // Points override these knobs, so locking a knob locks its points too.
        let locks_sweep = [SWEEP_END, SWEEP_TIME].iter().any(|key| old.is_locked(key));
        for (knob, points) in [(FREQUENCY, PITCH_POINTS), ("duty", "duty_steps")] {
            let has_points =
                old.clone().curves().iter().any(|curve| curve.0 == points && !curve.2.is_empty());
            if (has_points && old.is_locked(knob)) || (locks_sweep && points == PITCH_POINTS) {
                new.copy_setting(points, old);
            }
        }
    }
}
