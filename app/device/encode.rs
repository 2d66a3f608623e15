//! Encodes programs and banks for the board.

use std::iter::once;

use anyhow::{Context, Result, bail, ensure};
use blipsmith_core::bank::pr32::compile::{self as pr32, Music, Sequence};
use blipsmith_core::bank::program::SoundData;
use blipsmith_core::bank::{Bank, Program, blit};
use link::chip::Output;
use link::message::{Engine, Greeting, MAX_CHUNK_BYTES};
use link::part::{self, BlitSetup, Edition, Part, Setup};
use link::record::Record;
use synth::pr32::{Config, Instrument, Layer, Score, TRACKS};

const LACKS_ENGINE: &str = "the board's firmware lacks this engine; flash it again";

/// The program as our firmware takes it.
pub fn program(program: &Program, board: &Greeting) -> Result<Vec<Part>> {
    let parts = match &program.data {
        SoundData::Pr32(data) => pr32_parts(data, board)?,
        SoundData::Blit(data) => blit_parts(data, board)?,
        SoundData::Picotron(_) | SoundData::Recording(_) => {
            bail!("a board only plays PixelRoot32 and 32blit banks")
        }
    };
    let within = |things: &str, limit: u32, is_one: fn(&&Part) -> bool| {
        let count = parts.iter().filter(is_one).count();
        ensure!(count <= limit as usize, "it has {count} {things}, but the board holds {limit}");
        Ok(())
    };
    within("layers", board.limits.layers, |part| {
        matches!(part, Part::Layer(_) | Part::BlitLayer(_))
    })?;
    within("notes", board.limits.notes, |part| matches!(part, Part::Note(_)))?;
    within("instruments", board.limits.instruments, |part| matches!(part, Part::Instrument(_)))?;

    Ok(parts)
}

/// Packs whole parts into chunks that each fit in a frame.
pub fn chunks(parts: &[Part]) -> Vec<Vec<u8>> {
    let mut chunks: Vec<Vec<u8>> = Vec::new();
    for bytes in parts.iter().map(Part::bytes) {
        match chunks.last_mut() {
            Some(chunk) if chunk.len() + bytes.len() <= MAX_CHUNK_BYTES => chunk.extend(bytes),
            _ => chunks.push(bytes.to_vec()),
        }
    }
    chunks
}

/// What is stored in the board's flash: the bank's sounds, then its songs.
pub fn bank(bank: &Bank, output: Output, board: &Greeting) -> Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Record::Output(output).bytes().collect();
    for item in bank.playable() {
        let parts = program(&bank.program(item), board)
            .with_context(|| format!("{:?} cannot be stored", bank.name(item)))?;
        let chunks = chunks(&parts);
        let records = chunks.iter().map(|parts| Record::Parts(parts)).chain([Record::End]);
        bytes.extend(records.flat_map(Record::bytes));
    }
    let (size, limit) = (bytes.len(), board.limits.bank_bytes as usize);
    ensure!(size <= limit, "the bank takes {size} bytes, but the board stores {limit}");
    Ok(bytes)
}

fn pr32_parts(data: &pr32::SoundData, board: &Greeting) -> Result<Vec<Part>> {
    let setup = setup(data, board)?;
    Ok(match data.sequence {
        Sequence::Sound(ref layers) => {
            once(Part::Sound(setup)).chain(sound(layers, |_| None)).collect()
        }
        Sequence::Song { ref score, bpm, tempo_factor } => {
            once(Part::Song { setup, bpm, tempo_factor }).chain(song(score)).collect()
        }
    })
}

fn setup(data: &pr32::SoundData, board: &Greeting) -> Result<Setup> {
    let Config { generation, route, sample_rate, block, .. } = data.config;
    let edition = Edition::of(generation).filter(|&edition| board.plays(Engine::Pr32(edition)));
    let [lowest, highest] = board.limits.rates;
    ensure!(
        (lowest..=highest).contains(&sample_rate),
        "the sample rate is {sample_rate} Hz, but the board plays from {lowest} to {highest}"
    );
    // A program made for another chip is played as the same game would play on this chip.
    let default_block = |route| Config::new(generation, route, sample_rate).block;
    let is_same_route = route == board.chip.route();
    Ok(Setup {
        edition: edition.context(LACKS_ENGINE)?,
        sample_rate,
        block: if block == default_block(route) {
            default_block(board.chip.route())
        } else {
            block
        },
        master_volume: data.master_volume,
        bitcrush: data.bitcrush,
        through_dac: data.through_dac && is_same_route,
    })
}

/// Each instrument is sent once, just before the first layer that plays it. `copy_of` gives the
/// `SameLayer` part for a layer that the other end already has.
pub fn sound(layers: &[Layer], copy_of: impl Fn(&Layer) -> Option<Part>) -> Vec<Part> {
    let (mut parts, mut sent) = (Vec::new(), Vec::new());
    for layer in layers {
        let instrument = Some(layer.event.instrument).filter(|it| *it != Instrument::DEFAULT);
        if let Some(copy) = copy_of(layer) {
            sent.push(instrument);
            parts.push(copy);
            continue;
        }
        let number = instrument.map(|new| {
            sent.iter().position(|other| *other == instrument).unwrap_or_else(|| {
                sent.push(instrument);
                parts.push(Part::Instrument(new));
                sent.len() - 1
            }) as u16
        });
        parts.push(Part::Layer(part::Layer::new(layer, number)));
    }
    parts
}

pub fn song(score: &Music) -> impl Iterator<Item = Part> {
    let instruments = (0..=u16::MAX).map_while(|number| score.instrument(number).copied());
    let tracks = (0..TRACKS).map_while(|index| score.written_track(index)).flat_map(|track| {
        let head = part::Track { wave: track.wave, duty: track.duty, looping: track.looping };
        once(Part::Track(head)).chain(track.notes.iter().copied().map(Part::Note))
    });
    instruments.map(Part::Instrument).chain(tracks)
}

/// A wave buffer is silent by default, so only the halves that contain sound are sent.
fn blit_parts(data: &blit::SoundData, board: &Greeting) -> Result<Vec<Part>> {
    ensure!(board.plays(Engine::Blit), LACKS_ENGINE);
    let channels = [data.channels.start, data.channels.end].map(|channel| channel as u8);
    let mut parts =
        vec![Part::BlitSound(BlitSetup { master_volume: data.master_volume, channels })];
    for layer in &data.layers {
        parts.push(Part::BlitLayer(layer.into()));
        let halves = (0..).zip(layer.settings.wave_buffer.as_chunks().0);
        let audible = halves.filter(|(_, samples)| **samples != [0; 32]);
        parts.extend(audible.map(|(half, &samples)| Part::BlitWave { half, samples }));
    }
    Ok(parts)
}
