use synth::blit::Waveforms;

use super::params::LAYER;
use super::{Bank, Layer};
use crate::bank::{self, EngineBank, Kind, file, warnings};
use crate::render::samples;
use crate::testing::blit_starter;

fn bank_of(layers: Vec<Layer>) -> Bank {
    let mut bank = Bank::default();
    bank.add(Kind::Sound);
    bank.sound_mut(0).layers = layers;
    bank
}

fn parse(fields: &str) -> anyhow::Result<bank::Bank> {
    file::parse(&format!(
        r#"{{"format": "blipsmith-bank", "version": 1, "engine": "32blit", {fields}}}"#
    ))
}

#[test]
fn every_setting_comes_back_from_a_file() {
    let mut layer = Layer {
        waveforms: Waveforms::WAVE | Waveforms::SINE,
        pitch_envelope: vec![[0.0, 10.0], [0.5, 20.0]],
        wave_buffer: (-32..32).map(|step| step * 1_000).collect(),
        locked: ["volume".into()].into(),
        ..Layer::default()
    };
    LAYER.iter().for_each(|field| (field.set)(&mut layer, field.param.value_at(0.77)));
    let bank = bank::Bank::Blit(Bank { channels: [2, 5], ..bank_of(vec![layer]) });
    assert_eq!(file::parse(&file::to_text(&bank).unwrap()).unwrap(), bank);
}

#[test]
fn wrong_values_are_named() {
    let layer = |fields| {
        format!(
            r#""sounds": [{{"name": "s", "layers": [{{"frequency": 1, "duration": 1, "volume": 1, {fields}}}]}}]"#
        )
    };
    for (fields, expected) in [
        (layer(r#""waveforms": ["sqare"]"#), r#"did you mean "square"?"#),
        (layer(r#""waveforms": [], "wave_buffer": [1]"#), "has 1 samples, but must have 64"),
        (r#""channels": [5, 4]"#.into(), "`channels[0]` is 5, but must be from 0 to 4"),
        (r#""sample_rate": 44100"#.into(), "`sample_rate` is 44100"),
    ] {
        let error = parse(&fields).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn an_envelope_time_of_zero_is_warned_of_and_never_reaches_the_engine() {
    let layer = Layer { attack: 0.0, decay: 0.0004, release: 0.0, ..Layer::default() };
    let settings = layer.compiled().settings;
    assert_eq!([settings.attack_ms, settings.decay_ms, settings.release_ms], [1; 3]);
    assert_eq!(warnings::of_bank(&bank_of(vec![layer])).len(), 3);
}

#[test]
fn a_render_ends_as_the_last_channel_goes_off() {
    let bank = bank_of(vec![Layer { delay: 0.1, duration: 0.1, release: 0.1, ..Layer::default() }]);
    assert_eq!(samples(&bank.program(Kind::Sound.at(0))).len(), 3 * 2_205 + 1);
}

#[test]
fn an_exponential_sweep_is_at_the_geometric_middle_half_way() {
    let sweep_curve = crate::bank::waveform::SweepCurve::Exponential;
    let layer = Layer {
        frequency: 100.0,
        sweep_end_hz: 1_600.0,
        sweep_duration: 0.1,
        sweep_curve,
        ..Layer::default()
    };
    assert_eq!([0, 5, 10].map(|tick| layer.compiled().pitch.at(tick).unwrap()), [100, 400, 1_600]);
}

#[test]
fn the_starter_bank_has_no_warnings() {
    let bank = crate::bank::Bank::Blit(blit_starter());
    assert!(bank.count(Kind::Sound) >= 15);
    assert_eq!(warnings::of_bank(&*bank), [""; 0]);
}

#[test]
fn a_portable_layer_has_only_what_the_layer_really_plays() {
    use crate::bank::layers::EngineLayer;
    let long_sweep = Layer {
        frequency: 200.0,
        sweep_end_hz: 2_000.0,
        sweep_duration: 1.0,
        duration: 0.1,
        volume: 0.9,
        ..Layer::default()
    };
    let (portable, lost) = long_sweep.to_portable();
    assert_eq!((portable.pitch[1], portable.volume, lost.len()), ([0.1, 380.0], 1.0, 1));
    assert_eq!(
        Layer { waveforms: Waveforms::default(), ..Layer::default() }.to_portable().0.volume,
        0.0
    );
}
