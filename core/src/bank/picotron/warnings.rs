//! Warnings for settings that Picotron, or Blipsmith's preview of it, does not play as the user
//! would expect.

use synth::picotron::{
    Effect, Instrument, Kind, Knob, Node, Row, TICKS_A_SECOND, Track, choices, measured,
};

use super::{Bank, Record};
use crate::bank::{self, limits};

/// Picotron's own editor shows only this many envelopes.
pub const ENVELOPES_SHOWN: u8 = 5;

pub fn of_slot(bank: &Bank, kind: bank::Kind, number: usize) -> Vec<String> {
    let (mut found, shown) = match kind {
        bank::Kind::Instrument => (of_instrument(&bank.instruments[number]), Instrument::SHOWN),
        bank::Kind::Sound => (of_track(bank, &bank.tracks[number]), Track::SHOWN),
        bank::Kind::Song => return of_song(bank, number),
    };
    if number >= shown {
        found.push(format!(
            "It plays, but Picotron's own editor only shows numbers up to {}.",
            shown - 1
        ));
    }
    found
}

fn of_song(bank: &Bank, first: usize) -> Vec<String> {
    let seconds = u64::from(bank.song_ticks(&bank.song(first).0) / TICKS_A_SECOND);
    let most = limits::MAX_SONG_SECONDS;
    let text = || format!("The song from here takes {seconds} s, and a render stops at {most} s.");
    (seconds > most).then(text).into_iter().collect()
}

fn of_instrument(instrument: &Instrument) -> Vec<String> {
    if !instrument.is_attached(0) {
        return vec!["Node 0 is not a root, so it is silent.".to_owned()];
    }
    let mut found = Vec::new();
    for (index, node) in instrument.nodes.iter().enumerate() {
        let texts = of_node(instrument, index, node);
        found.extend(texts.into_iter().map(|text| format!("Node {index} {text}.")));
    }
    let (cost, room) = (instrument.costs().iter().sum::<usize>(), measured::CHANNEL_NODES);
    if cost > room {
        found.push(format!(
            "A wide instrument runs the root's effects twice, so this one needs {cost} nodes. \
             A channel plays only {room}, so the last ones are left out."
        ));
    }
    found
}

fn of_node(instrument: &Instrument, index: usize, node: &Node) -> Vec<&'static str> {
    let is_unseen = |number| number >= ENVELOPES_SHOWN;
    let checks = [
        (
            node.kind() != Kind::Unused && !instrument.is_attached(index),
            "is left out: its parent must be an earlier oscillator or, except for FM, the root",
        ),
        (
            node.kind() == Kind::Oscillator && instrument.table(node.wavetable()).is_none(),
            "reads a wavetable that the game must fill, so it is silent here",
        ),
        (
            node.knobs()
                .any(|(knob, param)| knob == Knob::Feedback && param.at(knob, 1.0) >= 255.0),
            "echoes without fading; here it is faded 8 s after the note",
        ),
        (
            node.knobs().any(|(_, param)| param.envelope().is_some() && param.start == param.value),
            "has an envelope on a knob with no range to move over. Right-drag the knob to give it one",
        ),
        (
            node.knobs().any(|(_, param)| param.envelope().is_some_and(is_unseen)),
            "uses an envelope past the five that Picotron's own editor shows",
        ),
    ];
    checks.into_iter().filter_map(|(applies, text)| applies.then_some(text)).collect()
}

fn of_track(bank: &Bank, track: &Track) -> Vec<String> {
    let is_missing = |number: u8| {
        !bank.instruments.get(number.into()).is_some_and(|instrument| instrument.is_attached(0))
    };
    let checks: [(&dyn Fn(Row) -> bool, &str); 3] = [
        (
            &|row| row.instrument.is_some_and(is_missing),
            "names an empty instrument, so it is silent",
        ),
        (
            &|row| row.effect != 0 && Effect::from_letter(row.effect).is_none(),
            "has an unknown effect, which is kept but does nothing",
        ),
        (
            &|row| {
                Effect::from_letter(row.effect) == Some(Effect::Delay)
                    && u32::from(row.argument) >= track.row_ticks()
            },
            "is delayed past its own end, so it never plays",
        ),
    ];
    let first_of = |(applies, text): (&dyn Fn(Row) -> bool, &str)| {
        let mut rows = track.written_rows().filter(|&(_, row)| applies(row));
        let (first, _) = rows.next()?;
        Some(match rows.count() {
            0 => format!("Row {first} {text}."),
            more => format!("Row {first}, like {more} more, {text}."),
        })
    };
    let mut found: Vec<_> = checks.into_iter().filter_map(first_of).collect();
    let rows = track.length();
    if let Some((last, row)) = track.written_rows().rfind(|&(index, _)| index < rows)
        && last + 1 < rows
        && choices::plays_on_after(row)
        && Effect::from_letter(row.effect) != Some(Effect::FadeOut)
        && row.volume != Some(0)
    {
        found.push(format!("Row {last} slides, so here its note plays on to the track's end."));
    }
    // Real files often have junk here, so only the flag alone is taken as a wish to mute.
    if track.flags.0 == Track::MUTED {
        found.push("It is marked as muted, but Picotron plays it all the same.".to_owned());
    }
    if usize::from(track.loop_start.max(track.loop_end)) > Track::ROWS {
        found.push(format!("Its length or loop is past row {}, and is cut to that.", Track::ROWS));
    }
    found
}
