use blipsmith_synth::pr32::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// A number that is usually within `usual`. If `wild` is true, it is sometimes any float at all.
fn number(usual: std::ops::Range<f32>, wild: bool) -> BoxedStrategy<f32> {
    let extremes =
        [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, f32::MIN, -1.0, 1e-40, 1.0, 1e9];
    match wild {
        true => prop_oneof![6 => usual, 1 => Just(0.0), 2 => select(extremes.to_vec()), 1 => prop::num::f32::ANY].boxed(),
        false => prop_oneof![5 => usual, 1 => Just(0.0)].boxed(),
    }
}

fn wave() -> impl Strategy<Value = Wave> {
    select(&[Wave::Pulse, Wave::Triangle, Wave::Noise, Wave::Sine, Wave::Saw][..])
}

prop_compose! {
    fn config(rates: &'static [u32])(
        generation in select(&[Generation::FourChannel, Generation::V1_5, Generation::V2, Generation::V2][..]),
        route in select(&[Route::Float, Route::Integer][..]),
        rate in select(rates),
    ) -> Config {
        Config::new(generation, route, rate)
    }
}

prop_compose! {
    fn instrument(wild: bool)(
        times in vec(number(0.0..0.04, wild), 6),
        shares in vec(number(0.0..1.0, wild), 3),
        lfo_target in select(&[LfoTarget::None, LfoTarget::Pitch, LfoTarget::Volume][..]),
        lfo_frequency in number(0.0..300.0, wild),
        duty_sweep in number(-90.0..90.0, wild),
        pitch_sweep_end_hz in number(0.0..4_000.0, wild),
        (default_octave, noise_period, noise_short) in any::<(u8, u8, bool)>(),
    ) -> Instrument {
        Instrument {
            attack: times[0], decay: times[1], release: times[2], lfo_delay: times[3],
            default_duration: times[4], pitch_sweep_duration: times[5],
            sustain: shares[0], lfo_depth: shares[1], duty: shares[2], base_volume: 0.5,
            lfo_target, lfo_frequency, duty_sweep, pitch_sweep_end_hz, default_octave, noise_period, noise_short,
        }
    }
}

fn breakpoints(values: std::ops::Range<f32>, wild: bool) -> impl Strategy<Value = Breakpoints> {
    let points = vec([number(0.0..0.08, wild), number(values, wild)], 0..6)
        .prop_map(|points| Breakpoints::new(&points));
    prop_oneof![Just(Breakpoints::NONE), points]
}

prop_compose! {
    fn event(wild: bool)(
        wave in wave(),
        pitches in vec(number(0.0..9_000.0, wild), 2),
        times in vec(number(0.0..0.1, wild), 2),
        shares in vec(number(0.0..1.0, wild), 2),
        noise_period in prop_oneof![Just(0), any::<u8>()],
        instrument in instrument(wild),
        looping in prop::bool::weighted(0.2),
        sweep_curve in select(&[Curve::Linear, Curve::Exponential][..]),
        duty_steps in breakpoints(0.0..1.0, wild),
        pitch_envelope in breakpoints(0.0..9_000.0, wild),
    ) -> Event {
        Event {
            sweep_end_hz: pitches[1], sweep_duration: times[1], duty: shares[1],
            noise_period, instrument, looping, sweep_curve, duty_steps, pitch_envelope,
            ..Event::new(wave, pitches[0], times[0], shares[0])
        }
    }
}

fn notes(wild: bool) -> impl Strategy<Value = Vec<Note>> {
    let pitch = select(&[Pitch::C, Pitch::Fs, Pitch::B, Pitch::Rest][..]);
    let fields = (
        pitch,
        0..if wild { 255u8 } else { 8 },
        number(0.0..0.6, wild),
        number(0.0..1.0, wild),
        prop::option::of(0..3u16),
    );
    vec(
        fields.prop_map(|(pitch, octave, duration, volume, instrument)| Note {
            pitch,
            octave,
            duration,
            volume,
            instrument,
        }),
        0..4,
    )
}

fn tracks(parts: &[(Wave, bool, Vec<Note>)]) -> Vec<Track<'_>> {
    parts
        .iter()
        .map(|(wave, looping, notes)| Track { wave: *wave, duty: 0.3, looping: *looping, notes })
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1_000, rng_seed: RngSeed::Fixed(32), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_value_makes_an_engine_panic_hang_or_stay_loud(
        config in config(&[0, 1, 9, 8_000, 22_050, u32::MAX]),
        events in vec(event(true), 0..10),
        instruments in vec(instrument(true), 2),
        parts in vec((wave(), any::<bool>(), notes(true)), 0..6),
        settings in vec(number(0.0..2.0, true), 3),
        bits in any::<u8>(),
    ) {
        let (tracks, mut core) = (tracks(&parts), ApuCore::new(config));
        core.play_music(Song { tracks: &tracks, instruments: &instruments });
        core.set_tempo_factor(settings[0]);
        core.set_master_volume(settings[1]);
        for event in &events {
            core.play(event);
            core.render(&mut [0; 300]);
            core.set_bpm(settings[2] * 150.0);
            core.set_bitcrush(bits);
        }
        core.stop_music();
        (0..=VOICES).for_each(|voice| core.stop_channel(voice));
        core.render(&mut [0; 4_000]);
        prop_assert!(core.is_settled());
    }

    #[test]
    fn an_effect_is_the_same_however_the_output_is_cut(
        config in config(&[8_000, 22_050, 44_100]),
        events in vec(prop_oneof![4 => event(false), 1 => event(true)], 1..4),
        cut in prop_oneof![Just(1), 2..700usize],
    ) {
        let in_calls_of = |samples| {
            let (mut core, mut out): (ApuCore, _) = (ApuCore::new(config), vec![0; 3_000]);
            events.iter().for_each(|event| _ = core.play(event));
            out.chunks_mut(samples).for_each(|call| core.render(call));
            (out, core.sounded_until())
        };
        prop_assert!(in_calls_of(cut) == in_calls_of(3_000));
    }

    #[test]
    fn a_player_cut_anyhow_plays_a_song_as_the_engine_does_in_blocks(
        config in config(&[8_000]),
        instruments in vec(instrument(false), 2),
        parts in vec((wave(), any::<bool>(), notes(false)), 1..5),
        cut in 1..700usize,
    ) {
        let song = Song { tracks: &tracks(&parts), instruments: &instruments };
        let (mut core, mut player) = (ApuCore::new(config), Player::<&[Layer], _>::new(config));
        core.play_music(song);
        player.core_mut().play_music(song);
        let (mut in_blocks, mut in_cuts) = (vec![0; 6_000], vec![0; 6_000]);
        in_blocks.chunks_mut(config.block as usize).for_each(|block| core.render(block));
        in_cuts.chunks_mut(cut).for_each(|call| player.render(call));
        prop_assert!(in_blocks == in_cuts);
    }
}
