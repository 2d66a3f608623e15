//! A stroke as the nearest 32blit layer.

use synth::blit::PitchCurve;
use synth::pr32::Curve;

use super::Layer;
use super::params::{DELAY, FREQUENCY, LAYER};
use super::tone::LIKES;
use crate::bank::sketch::{Envelope, Stroke, remark};

pub fn layer(stroke: &Stroke, report: &mut Vec<String>) -> Layer {
    let (_, waveforms, full_volume) =
        LIKES.into_iter().find(|like| like.0 == stroke.wave).expect("every wave has a like");
    let Stroke {
        delay,
        duration,
        duty,
        envelope: Envelope { attack, decay, sustain, release },
        ..
    } = *stroke;
    let mut layer = Layer {
        delay,
        waveforms,
        frequency: stroke.pitch[0][1],
        duration,
        volume: stroke.volume * full_volume,
        duty,
        attack: attack.max(0.001),
        decay: decay.max(0.001),
        sustain,
        release: release.max(0.001),
        ..Layer::default()
    };
    match pitch(stroke, report)[..] {
        [_] => {}
        [_, end] => {
            [layer.sweep_duration, layer.sweep_end_hz] = [end[0].max(0.01), end[1]];
            layer.sweep_curve = if stroke.is_linear { Curve::Linear } else { Curve::Exponential };
        }
        ref points => {
            let tidy =
                |&[seconds, hz]: &[f32; 2]| [DELAY.param.tidy(seconds), FREQUENCY.param.tidy(hz)];
            layer.pitch_envelope = points.iter().map(tidy).collect();
        }
    }
    for field in LAYER {
        let tidied = field.param.tidy((field.get)(&layer));
        (field.set)(&mut layer, tidied);
    }
    if (layer.delay - delay).abs().max((layer.duration - duration).abs()) > 0.001 {
        remark(report, "Times were rounded to 32blit's ticks of 10 ms.");
    }
    if stroke.duty_sweep != 0.0 {
        remark(report, "32blit has no duty sweep, so the duty stays where it starts.");
    }
    layer
}

/// The stroke's pitch points, or new ones that follow its vibrato if there is room for that.
fn pitch(stroke: &Stroke, report: &mut Vec<String>) -> Vec<[f32; 2]> {
    let Some(wobble) = stroke.wobble else { return stroke.pitch.clone() };
    let turns = (stroke.duration * wobble.hz * 2.0).ceil() as usize;
    if !wobble.is_of_pitch || !(2..PitchCurve::MAX).contains(&turns) {
        remark(report, "32blit has no LFO, so a vibrato or a tremolo was left out.");
        return stroke.pitch.clone();
    }
    remark(report, "32blit has no LFO, so a vibrato became pitch points.");
    let point = |turn: usize| {
        let seconds = turn as f32 / (2.0 * wobble.hz);
        [seconds, stroke.hz_at(seconds) * (1.0 + [-wobble.depth, wobble.depth][turn % 2])]
    };
    (0..=turns).map(point).collect()
}
