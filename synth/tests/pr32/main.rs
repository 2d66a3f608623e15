//! The PixelRoot32 engines through their public interface. The reference scenes are in the
//! editor's tests, since reading them takes JSON.

mod behaviour;
mod four_channel;
mod player;
mod properties;

use blipsmith_synth::pr32::{ApuCore, Config, Generation, Note, Pitch, Route, Score, Track, Wave};

fn core_of<S: Score>(generation: Generation, route: Route, sample_rate: u32) -> ApuCore<S> {
    ApuCore::new(Config::new(generation, route, sample_rate))
}

fn render<S: Score>(core: &mut ApuCore<S>, samples: usize) -> Vec<i16> {
    let mut out = vec![0; samples];
    core.render(&mut out);
    out
}

fn note(pitch: Pitch, duration: f32) -> Note {
    Note { pitch, octave: 4, duration, volume: 0.5, instrument: None }
}

fn track(notes: &[Note], looping: bool) -> Track<'_> {
    Track { wave: Wave::Pulse, duty: 0.5, looping, notes }
}
