//! The other half of `tests/cpp/engine/audio/ApuCore.h`: it runs that core's commands on the synth.

use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdin, ChildStdout, Command};

use synth::pr32::{
    ApuCore, Breakpoints, Config, Curve, Event, Instrument, LfoTarget, Note, Pitch, Score, Track,
    VOICES, Wave,
};

/// ThreadSanitizer and AddressSanitizer can't start where Linux randomises addresses widely, so this
/// turns that off where it may.
pub fn command_for(program: &std::path::Path) -> Command {
    let can_turn_off =
        Command::new("setarch").args(["-R", "true"]).output().is_ok_and(|it| it.status.success());
    let mut command = Command::new(if can_turn_off { "setarch".as_ref() } else { program });
    command.args(["-R".as_ref(), program].iter().filter(|_| can_turn_off));
    command
}

/// Gives each of the game's lines to `answer`, as a word and its numbers, until the game ends.
pub fn serve(
    mut to_game: ChildStdin,
    from_game: ChildStdout,
    mut answer: impl FnMut(&str, Vec<f32>) -> Option<String>,
) {
    for line in BufReader::new(from_game).lines().map_while(Result::ok) {
        let (word, numbers) = line.split_once(' ').unwrap();
        let numbers = numbers.split(' ').map(|it| it.parse().unwrap()).collect();
        if answer(word, numbers)
            .is_some_and(|text| to_game.write_all((text + "\n").as_bytes()).is_err())
        {
            return;
        }
    }
}

pub struct RemoteCore {
    pub core: ApuCore<Song>,
    /// Everything that it has rendered.
    pub samples: Vec<i16>,
}

impl RemoteCore {
    pub fn new(config: Config) -> Self {
        Self { core: ApuCore::new(config), samples: Vec::new() }
    }

    pub fn run(&mut self, word: &str, numbers: Vec<f32>) -> Option<String> {
        let (value, index, core) = (numbers[0], numbers[0] as usize, &mut self.core);
        let mut numbers = Numbers(numbers.into_iter());
        match word {
            "render" => return Some(self.render(index)),
            "event" => return Some(core.play(&numbers.event()).unwrap().to_string()),
            "stop" => core.stop_channel(index),
            "voice_volume" => core.set_voice_volume(numbers.index(), numbers.next()),
            "master" => core.set_master_volume(value),
            "bitcrush" => core.set_bitcrush(index as u8),
            // The synth's clock can't be set back to the start of a pause.
            "clock" if index > 0 => {}
            "clock" => core.restart_music_clock(),
            "song" => drop(core.play_music(numbers.song())),
            "stop_song" => core.stop_music(),
            "paused" if index == 1 => core.pause_music(),
            "paused" => core.resume_music(),
            "tempo" => core.set_tempo_factor(value),
            "bpm" => core.set_bpm(value),
            _ => panic!("{word}"),
        }
        None
    }

    /// The samples, then what each voice does, then whether a song plays.
    fn render(&mut self, length: usize) -> String {
        let (core, mut numbers) = (&mut self.core, vec![0; length]);
        core.render(&mut numbers);
        self.samples.extend(&numbers);
        let state =
            |voice| core.voice(voice).map_or(0, |status| 1 + i16::from(status.track.is_some()));
        numbers.extend((0..VOICES).map(state));
        numbers.push(core.is_music_playing().into());
        numbers.iter().map(|number| format!("{number} ")).collect()
    }
}

#[derive(Default)]
pub struct Song {
    tracks: Vec<(Track<'static>, Vec<Note>)>,
    instruments: Vec<Instrument>,
}

impl Score for Song {
    fn track(&self, index: usize) -> Option<Track<'_>> {
        self.tracks.get(index).map(|(track, notes)| Track { notes, ..*track })
    }

    fn instrument(&self, index: u16) -> Option<&Instrument> {
        self.instruments.get(usize::from(index))
    }
}

/// Fields are read in the order in which they are written here.
struct Numbers(std::vec::IntoIter<f32>);

impl Numbers {
    fn next(&mut self) -> f32 {
        self.0.next().unwrap()
    }

    fn index(&mut self) -> usize {
        self.next() as usize
    }

    fn wave(&mut self) -> Wave {
        [Wave::Pulse, Wave::Triangle, Wave::Noise, Wave::Sine, Wave::Saw][self.index()]
    }

    fn instrument(&mut self) -> Instrument {
        Instrument {
            base_volume: self.next(),
            duty: self.next(),
            default_octave: self.next() as u8,
            default_duration: self.next(),
            noise_period: self.next() as u8,
            attack: self.next(),
            decay: self.next(),
            sustain: self.next(),
            release: self.next(),
            lfo_target: [LfoTarget::None, LfoTarget::Pitch, LfoTarget::Volume][self.index()],
            lfo_frequency: self.next(),
            lfo_depth: self.next(),
            lfo_delay: self.next(),
            duty_sweep: self.next(),
            noise_short: self.index() == 1,
            pitch_sweep_end_hz: self.next(),
            pitch_sweep_duration: self.next(),
        }
    }

    fn event(&mut self) -> Event {
        let event = Event {
            wave: self.wave(),
            frequency: self.next(),
            duration: self.next(),
            volume: self.next(),
            duty: self.next(),
            noise_period: self.next() as u8,
            sweep_end_hz: self.next(),
            sweep_duration: self.next(),
            instrument: self.instrument(),
            looping: self.index() == 1,
            sweep_curve: [Curve::Linear, Curve::Exponential][self.index()],
            ..Event::new(Wave::Pulse, 0.0, 0.0, 0.0)
        };
        let [duty_steps, pitch_envelope] = [self.index(), self.index()].map(|count| {
            Breakpoints::new(&(0..count).map(|_| [self.next(), self.next()]).collect::<Vec<_>>())
        });
        Event { duty_steps, pitch_envelope, ..event }
    }

    fn song(&mut self) -> Song {
        use Pitch::*;
        let mut song = Song::default();
        for _ in 0..self.index() {
            let track = Track {
                wave: self.wave(),
                duty: self.next(),
                looping: self.index() == 1,
                notes: &[],
            };
            let notes = (0..self.index()).map(|_| Note {
                pitch: [C, Cs, D, Ds, E, F, Fs, G, Gs, A, As, B, Rest][self.index()],
                octave: self.next() as u8,
                duration: self.next(),
                volume: self.next(),
                instrument: (self.index() == 1).then(|| {
                    song.instruments.push(self.instrument());
                    song.instruments.len() as u16 - 1
                }),
            });
            song.tracks.push((track, notes.collect()));
        }
        song
    }
}
