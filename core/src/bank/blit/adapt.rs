//! Converts a portable layer to the 32blit layer that sounds most like it.

use synth::blit::PitchCurve;

use super::Layer;
use super::params::{DELAY, FREQUENCY, LAYER};
use super::patch::EQUIVALENTS;
use crate::bank::portable::{Envelope, PortableLayer, remark};
use crate::bank::waveform::SweepCurve;

pub fn layer(portable: &PortableLayer, report: &mut Vec<String>) -> Layer {
    let (_, waveforms, full_volume) = EQUIVALENTS
        .into_iter()
        .find(|equivalent| equivalent.0 == portable.wave)
        .expect("the table has every waveform");
    let PortableLayer {
        delay,
        duration,
        duty,
        envelope: Envelope { attack, decay, sustain, release },
        ..
    } = *portable;
    let mut layer = Layer {
        delay,
        waveforms,
        frequency: portable.pitch[0][1],
        duration,
        volume: portable.volume * full_volume,
        duty,
        attack: attack.max(0.001),
        decay: decay.max(0.001),
        sustain,
        release: release.max(0.001),
        ..Layer::default()
    };
    match pitch(portable, report)[..] {
        [_] => {}
        [_, end] => {
            [layer.sweep_duration, layer.sweep_end_hz] = [end[0].max(0.01), end[1]];
            layer.sweep_curve =
                if portable.is_linear { SweepCurve::Linear } else { SweepCurve::Exponential };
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
    if portable.duty_sweep != 0.0 {
        remark(report, "32blit has no duty sweep, so the duty stays where it starts.");
    }
    layer
}

/// The layer's pitch points. A vibrato is turned into pitch points, if it needs few enough.
fn pitch(portable: &PortableLayer, report: &mut Vec<String>) -> Vec<[f32; 2]> {
    let Some(lfo) = portable.lfo else { return portable.pitch.clone() };
    let half_cycles = (portable.duration * lfo.hz * 2.0).ceil() as usize;
    if !lfo.is_vibrato || !(2..PitchCurve::MAX).contains(&half_cycles) {
        remark(report, "32blit has no LFO, so a vibrato or a tremolo was left out.");
        return portable.pitch.clone();
    }
    remark(report, "32blit has no LFO, so a vibrato became pitch points.");
    let point = |half_cycle: usize| {
        let seconds = half_cycle as f32 / (2.0 * lfo.hz);
        [seconds, portable.hz_at(seconds) * (1.0 + [-lfo.depth, lfo.depth][half_cycle % 2])]
    };
    (0..=half_cycles).map(point).collect()
}
