//! Plays one layer on the engine, and records its level and pitch over time.

use synth::blit::{Layer, Player, SAMPLE_RATE};

const READINGS: f32 = 900.0;

/// `[seconds, value]` points.
#[derive(Default)]
pub struct Trace {
    pub level: Vec<[f32; 2]>,
    pub pitch: Vec<[f32; 2]>,
}

pub fn trace(layer: Layer, seconds: f32) -> Trace {
    let (mut player, mut trace) =
        (Player::new(0..1), Trace { level: vec![[0.0; 2]], ..Trace::default() });
    let mut scratch = vec![0; (seconds * SAMPLE_RATE as f32 / READINGS).ceil().max(1.0) as usize];
    player.play([Layer { delay: 0, ..layer }]);
    for reading in 1..=READINGS as usize {
        player.render(&mut scratch);
        let (channel, time) =
            (&player.mixer().channels[0], (reading * scratch.len()) as f32 / SAMPLE_RATE as f32);
        trace.level.push([time, channel.level()]);
        trace.pitch.push([time, channel.settings.frequency.into()]);
        if player.is_settled() {
            break;
        }
    }
    trace
}
