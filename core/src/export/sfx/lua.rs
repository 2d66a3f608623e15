//! The Lua that plays an item, and where the item is in Picotron's memory.

use std::mem::offset_of;

use synth::picotron::{Instrument, Node, Param, Pattern, Track};

use crate::bank::picotron::{Bank, Record, params, words};
use crate::bank::{EngineBank, Item, Kind};
use crate::export::Snippet;

/// Where Picotron loads the image.
const BASE: usize = 0x30000;

pub fn snippet(bank: &Bank, item: Item) -> Snippet {
    let number = bank.number(item);
    let (call, stop) = match item.kind {
        Kind::Instrument => {
            (format!("note(48, {number}, 64, 0, 0, 8, true) -- C4"), Some("sfx(-1, 8)"))
        }
        Kind::Sound if bank.is_music(item) => (format!("sfx({number}, 8)"), Some("sfx(-1, 8)")),
        Kind::Sound => (format!("sfx({number})"), None),
        Kind::Song => (format!("music({number})"), Some("music(-1)")),
    };
    let stop = stop.map(|stop| format!("\n-- {stop} stops it")).unwrap_or_default();
    let load = format!(
        "-- sfx/0.sfx loads by itself. For another file:\n-- fetch(\"my.sfx\"):poke({BASE:#x})"
    );
    let lines = match item.kind {
        Kind::Instrument => knobs(&bank.instruments[number], address::<Instrument>(number)),
        Kind::Sound => rows(&bank.tracks[number], address::<Track>(number)),
        Kind::Song => channels(&bank.patterns[number], address::<Pattern>(number)),
    };
    Snippet { usage: format!("{load}\n{call}{stop}\n"), code: lines.join("\n") + "\n" }
}

fn address<T: Record>(number: usize) -> usize {
    BASE + T::OFFSET + number * size_of::<T>()
}

fn poke(address: usize, byte: u8, what: &str) -> String {
    format!("poke({address:#x}, {byte}) -- {what}")
}

/// A game can poke these while the instrument plays.
fn knobs(instrument: &Instrument, start: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, node) in
        instrument.nodes.iter().enumerate().filter(|&(at, _)| instrument.is_attached(at))
    {
        lines.push(format!("-- node {index}: {}", words::node_title(instrument, node)));
        let first =
            start + index * size_of::<Node>() + offset_of!(Node, params) + offset_of!(Param, value);
        for ((knob, param), address) in node.knobs().zip((first..).step_by(size_of::<Param>())) {
            lines.push(poke(address, param.value, params::of_knob(knob).key));
        }
    }
    lines
}

fn rows(track: &Track, start: usize) -> Vec<String> {
    let row = |(index, row)| format!("-- {index:02} {}", words::cells(row).join(" "));
    let speed = poke(start + offset_of!(Track, speed), track.speed, "speed");
    [speed].into_iter().chain(track.written_rows().map(row)).collect()
}

fn channels(pattern: &Pattern, start: usize) -> Vec<String> {
    let on = (0..Pattern::CHANNELS).filter(|&channel| pattern.track(channel).is_some());
    let tracks =
        on.map(|at| poke(start + at, pattern.tracks[at], &format!("track of channel {at}")));
    let flow = poke(start + offset_of!(Pattern, flow), pattern.flow.0, "flow");
    let mask =
        poke(start + offset_of!(Pattern, channels), pattern.channels.0, "channels that play");
    tracks.chain([flow, mask]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::picotron_starter;

    #[test]
    fn every_poke_writes_the_byte_that_the_image_has_there() {
        let (bank, image) = (picotron_starter(), picotron_starter().image());
        for item in Kind::ALL.into_iter().flat_map(|kind| bank.items(kind)) {
            let Snippet { code, usage } = snippet(&bank, item);
            let pokes: Vec<_> =
                code.lines().filter_map(|line| line.strip_prefix("poke(0x")).collect();
            assert!(!pokes.is_empty() && usage.contains(&bank.number(item).to_string()));
            for poke in pokes {
                let address = usize::from_str_radix(&poke[..5], 16).unwrap();
                assert!(poke[5..].starts_with(&format!(", {})", image[address - BASE])), "{poke}");
            }
        }
    }
}
