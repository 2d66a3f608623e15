//! Plays one note on the engine, and records the state of its voice over time.

use synth::pr32::{ApuCore, Config, Event, VoiceStatus};

const READINGS: usize = 900;

/// Readings with their times in seconds. The last is taken just before the voice ends.
pub struct Trace {
    pub readings: Vec<(f32, VoiceStatus)>,
    /// When the voice ended, if it did in the time asked for.
    pub end: Option<f32>,
}

impl Trace {
    pub fn of(&self, value: fn(&VoiceStatus) -> f32) -> impl Iterator<Item = [f32; 2]> {
        self.readings.iter().map(move |(seconds, voice)| [*seconds, value(voice)])
    }
}

pub fn trace(event: &Event, config: Config, seconds: f32) -> Trace {
    let started = || {
        let mut core: ApuCore = ApuCore::new(config);
        let voice = core.play(event);
        (core, voice)
    };
    let total = config.samples(seconds).max(1) as usize;
    let mut scratch = vec![0; total.div_ceil(READINGS)];
    let time = |samples: u64| samples as f32 / config.sample_rate as f32;

    // A first pass finds the end, so that the second can show how far the level drops there.
    let (mut core, voice) = started();
    let status = |core: &ApuCore| voice.and_then(|voice| core.voice(voice));
    while status(&core).is_some() && core.clock() < total as u64 {
        core.render(&mut scratch);
    }
    let (end, last) =
        (status(&core).is_none().then(|| time(core.sounded_until())), core.sounded_until());

    let (mut core, mut readings) = (started().0, Vec::new());
    while let Some(status) = status(&core) {
        readings.push((time(core.clock()), status));
        let samples = scratch.len().min(last.saturating_sub(core.clock() + 1) as usize);
        if samples == 0 {
            break;
        }
        core.render(&mut scratch[..samples]);
    }
    Trace { readings, end }
}

#[cfg(test)]
mod tests {
    use synth::pr32::{Generation, Instrument, Route, Wave};

    use super::*;

    fn traced(duration: f32, instrument: Instrument) -> Trace {
        let event = Event { instrument, ..Event::new(Wave::Saw, 440.0, duration, 1.0) };
        trace(&event, Config::new(Generation::V2, Route::Float, 10_000), 2.0)
    }

    #[test]
    fn a_long_release_is_shown_cut_to_100_ms() {
        assert_eq!(traced(0.5, Instrument { release: 1.0, ..Instrument::DEFAULT }).end, Some(0.6));
    }

    #[test]
    fn a_note_that_ends_in_its_attack_peaks_early_and_fades_sooner() {
        let trace = traced(0.25, Instrument { attack: 1.0, release: 0.1, ..Instrument::DEFAULT });
        let peak = trace.readings.iter().map(|(_, voice)| voice.level).fold(0.0, f32::max);
        assert!((peak - 0.25).abs() < 0.01, "{peak}");
        assert!((trace.end.unwrap() - 0.275).abs() < 0.001);
    }

    #[test]
    fn the_last_reading_shows_the_drop_that_clicks() {
        let instrument = Instrument { decay: 1.0, sustain: 0.0, ..Instrument::DEFAULT };
        let level = traced(0.252, instrument).readings.last().unwrap().1.level;
        assert!((level - 0.75).abs() < 0.001, "{level}");
    }
}
