//! Encodes sounds and songs for a game.

use anyhow::{Result, bail};
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::pr32::compile::Sequence;
use blipsmith_core::bank::program::{Program, SoundData};
use blipsmith_core::export::cpp::fingerprint::{SoundValues, as_played};
use link::message::{Engine, Greeting};
use link::part::{Edition, Part, Setup};
use synth::pr32::{Generation, Layer};

use crate::device::encode;

/// The engine that the game was built with.
pub fn generation(game: &Greeting) -> Generation {
    if game.plays(Engine::Pr32(Edition::V2)) { Generation::V2 } else { Generation::V1_5 }
}

pub fn wrong_engine(game: &Greeting) -> String {
    format!(
        "the game runs {0}, and this bank is for another engine; choose {0} as the bank's engine, or open the game's bank",
        generation(game).label()
    )
}

pub fn of_program(
    program: &Program,
    game: &Greeting,
    copy_of: impl Fn(&Layer) -> Option<Part>,
) -> Result<Vec<Part>> {
    let data = match &program.data {
        SoundData::Pr32(data) if data.config.generation == generation(game) => data,
        _ => bail!(wrong_engine(game)),
    };
    Ok(match data.sequence {
        Sequence::Sound(ref layers) => {
            let has_automation = generation(game) == Generation::V2;
            let layers: Vec<_> = layers.iter().map(|&it| as_played(it, has_automation)).collect();
            sound(&layers, game, copy_of)
        }
        Sequence::Song { ref score, bpm, tempo_factor } => {
            let first = Part::Song { setup: setup(game), bpm, tempo_factor };
            with_reserve(first, encode::song(score).collect(), 0)
        }
    })
}

pub fn of_edit(
    number: u16,
    values: &SoundValues,
    game: &Greeting,
    copy_of: impl Fn(&Layer) -> Option<Part>,
) -> Vec<Part> {
    let mut parts = sound(&values.layers, game, copy_of);
    parts.push(Part::Replace {
        sound: number,
        cooldown_ms: values.cooldown_ms,
        random_pitch: values.random_range.pitch,
        random_volume: values.random_range.volume,
    });
    parts
}

fn sound(layers: &[Layer], game: &Greeting, copy_of: impl Fn(&Layer) -> Option<Part>) -> Vec<Part> {
    let points = layers.iter().flat_map(|it| [&it.event.duty_steps, &it.event.pitch_envelope]);
    let points = points.map(|list| list.as_slice().len() as u32).sum();
    with_reserve(Part::Sound(setup(game)), encode::sound(layers, copy_of), points)
}

fn with_reserve(first: Part, rest: Vec<Part>, points: u32) -> Vec<Part> {
    let count = |is_one: fn(&&Part) -> bool| rest.iter().filter(is_one).count() as u32;
    let reserve = Part::Reserve {
        items: count(|part| {
            matches!(part, Part::Layer(_) | Part::SameLayer { .. } | Part::Note(_))
        }),
        instruments: count(|part| matches!(part, Part::Instrument(_) | Part::SameLayer { .. })),
        points,
    };
    [first, reserve].into_iter().chain(rest).collect()
}

/// A game keeps its own settings, and uses none of these.
fn setup(game: &Greeting) -> Setup {
    Setup {
        edition: Edition::of(generation(game)).expect("both have a number"),
        sample_rate: 0,
        block: 0,
        master_volume: 0.0,
        bitcrush: 0,
        through_dac: false,
    }
}
