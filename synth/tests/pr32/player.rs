//! What a game can do with the player: stop a sound, and change its pitch and volume.

use blipsmith_synth::pr32::{
    Breakpoints, Config, Event, Generation, Layer, Pitch, Player, Route, Song, Wave,
};
use blipsmith_synth::{RandomRange, Randomizer, Scale};

use crate::{note, track};

const CONFIG: Config = Config::new(Generation::V2, Route::Float, 22_050);
const BEEP: Event = Event::new(Wave::Pulse, 440.0, 0.1, 0.5);
static ENGINE: [Layer; 2] = [
    Layer { delay: 0.0, event: Event { looping: true, ..BEEP } },
    Layer { delay: 0.5, event: BEEP },
];
static COIN: [Layer; 1] = [Layer { delay: 0.0, event: Event::new(Wave::Saw, 900.0, 0.3, 0.5) }];

type AnyPlayer<'a> = Player<&'a [Layer], Song<'a>>;

fn samples(player: &mut AnyPlayer, count: usize) -> Vec<i16> {
    let mut out = vec![0; count];
    player.render(&mut out);
    out
}

fn played<'a>(start: impl FnOnce(&mut AnyPlayer<'a>)) -> Vec<i16> {
    let mut player = Player::new(CONFIG);
    start(&mut player);
    samples(&mut player, 22_050)
}

fn sounding_waves(player: &AnyPlayer) -> Vec<Wave> {
    (0..8).filter_map(|voice| player.core().voice(voice)).map(|status| status.wave).collect()
}

#[test]
fn stopping_a_looping_sound_ends_its_layers_and_no_others() {
    let mut player = AnyPlayer::new(CONFIG);
    player.play(&ENGINE);
    player.play(&COIN);
    samples(&mut player, 100);
    player.stop_sound(&ENGINE);
    assert_eq!(sounding_waves(&player), [Wave::Saw]);
    samples(&mut player, 11_100);
    assert_eq!(sounding_waves(&player), [], "the delayed layer must not start");
}

#[test]
fn muted_effects_leave_the_song_as_it_is_and_a_loop_comes_back() {
    let notes = [note(Pitch::A, 1.0)];
    let tracks = [track(&notes, true)];
    let song = Song { tracks: &tracks, instruments: &[] };
    let mut player = AnyPlayer::new(CONFIG);
    player.play_music(song);
    player.set_effects_muted(true);
    player.play(&ENGINE);
    player.play(&COIN);
    assert!(
        samples(&mut player, 22_050)
            == played(|alone| {
                alone.play_music(song);
            })
    );

    player.set_effects_volume(0.5);
    player.set_effects_muted(false);
    let effect =
        (0..8).filter_map(|voice| player.core().voice(voice)).find(|it| it.track.is_none());
    assert_eq!(effect.map(|status| status.volume), Some(0.25));
}

#[test]
fn one_play_can_have_its_own_pitch_and_volume() {
    let at = |hz: f32, volume, noise_period| {
        let tone = Event {
            sweep_end_hz: hz * 2.0,
            sweep_duration: 0.1,
            ..Event::new(Wave::Pulse, hz, 0.2, volume)
        };
        let pitch_envelope = Breakpoints::new(&[[0.0, hz], [0.1, hz / 2.0]]);
        let noise = Event { noise_period, ..Event::new(Wave::Noise, hz, 0.2, volume) };
        [tone, Event { pitch_envelope, ..tone }, noise].map(|event| Layer { delay: 0.05, event })
    };
    let (low, high) = (at(220.0, 0.5, 40), at(440.0, 0.25, 20));
    let scale = Scale { pitch: 2.0, volume: 0.5 };
    assert!(
        played(|it| {
            it.play_with(&low, scale, RandomRange::NONE);
        }) == played(|it| {
            it.play(&high);
        })
    );
}

#[test]
fn random_values_fill_their_range_and_stay_in_it() {
    let (mut randomizer, range) = (Randomizer::new(), RandomRange { pitch: 0.1, volume: 0.4 });
    let scales: Vec<_> = (0..2_000).map(|_| randomizer.vary(Scale::ONE, range)).collect();
    let span = |value: fn(&Scale) -> f32| {
        let [low, high] = [f32::min, f32::max].map(|pick| scales.iter().map(value).reduce(pick));
        [low, high].map(|end| (end.unwrap() * 100.0).round())
    };
    assert_eq!([span(|it| it.pitch), span(|it| it.volume)], [[90.0, 110.0], [60.0, 100.0]]);
}

#[test]
fn a_song_that_starts_late_is_the_same_as_on_a_new_player() {
    let notes = [note(Pitch::A, 0.5), note(Pitch::C, 0.25)];
    let tracks = [track(&notes, true)];
    let song = Song { tracks: &tracks, instruments: &[] };
    let late = played(|player| {
        samples(player, 1_234);
        player.play_music(song);
    });
    assert!(
        late == played(|player| {
            player.play_music(song);
        })
    );
}
