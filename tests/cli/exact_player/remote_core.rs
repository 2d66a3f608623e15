//! The other half of `tests/cpp/engine/audio/ApuCore.h`: it runs that core's commands on the synth.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use blipsmith_core::bank::pr32::Music;
use synth::pr32::{
    ApuCore, Breakpoints, Config, Curve, Event, Instrument, LfoTarget, VOICES, Wave,
};

/// Runs `game` to its end. Returns the sample from which each of its actions took effect.
pub fn serve(game: &mut Command, config: Config, songs: &[Music]) -> Vec<usize> {
    let mut child = game.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut to_game, from_game) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (mut core, mut actions) = (ApuCore::<Music>::new(config), Vec::new());
    for line in BufReader::new(from_game).lines().map(Result::unwrap) {
        let (word, numbers) = line.split_once(' ').unwrap();
        let numbers: Vec<f32> = numbers.split(' ').map(|it| it.parse().unwrap()).collect();
        let (value, index) = (numbers[0], numbers[0] as usize);
        let mut answer = |text: String| to_game.write_all((text + "\n").as_bytes()).unwrap();
        match word {
            "action_at" => actions.push(index),
            "render" => answer(render(&mut core, index)),
            "event" => answer(core.play(&event(numbers)).unwrap().to_string()),
            "stop" => core.stop_channel(index),
            "voice_volume" => core.set_voice_volume(index, numbers[1]),
            "master" => core.set_master_volume(value),
            "bitcrush" => core.set_bitcrush(index as u8),
            "clock" if index == 0 => core.restart_music_clock(),
            "song" => drop(core.play_music(songs[index].clone())),
            "stop_song" => core.stop_music(),
            "paused" if index == 1 => core.pause_music(),
            "paused" => core.resume_music(),
            "tempo" => core.set_tempo_factor(value),
            "bpm" => core.set_bpm(value),
            _ => panic!("{line}"),
        }
    }
    assert!(child.wait().unwrap().success(), "{game:?}");
    actions
}

/// The samples, then what each voice does, then whether a song plays.
fn render(core: &mut ApuCore<Music>, length: usize) -> String {
    let mut numbers = vec![0; length];
    core.render(&mut numbers);
    let state = |voice| core.voice(voice).map_or(0, |status| 1 + i16::from(status.track.is_some()));
    numbers.extend((0..VOICES).map(state));
    numbers.push(core.is_music_playing().into());
    numbers.iter().map(|number| format!("{number} ")).collect()
}

/// The fields are read in the order in which they are written here.
fn event(numbers: Vec<f32>) -> Event {
    let mut numbers = numbers.into_iter();
    let mut next = || numbers.next().unwrap();
    let points = |next: &mut dyn FnMut() -> f32| {
        Breakpoints::new(&(0..next() as usize).map(|_| [next(), next()]).collect::<Vec<_>>())
    };
    Event {
        wave: [Wave::Pulse, Wave::Triangle, Wave::Noise, Wave::Sine, Wave::Saw][next() as usize],
        frequency: next(),
        duration: next(),
        volume: next(),
        duty: next(),
        noise_period: next() as u8,
        sweep_end_hz: next(),
        sweep_duration: next(),
        instrument: Instrument {
            attack: next(),
            decay: next(),
            sustain: next(),
            release: next(),
            lfo_target: [LfoTarget::None, LfoTarget::Pitch, LfoTarget::Volume][next() as usize],
            lfo_frequency: next(),
            lfo_depth: next(),
            lfo_delay: next(),
            duty_sweep: next(),
            noise_short: next() == 1.0,
            ..Instrument::DEFAULT
        },
        looping: next() == 1.0,
        sweep_curve: [Curve::Linear, Curve::Exponential][next() as usize],
        duty_steps: points(&mut next),
        pitch_envelope: points(&mut next),
    }
}
