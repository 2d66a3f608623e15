//! Mutation and locks for Picotron. Each bank here holds one sound: a track and its instruments,
//! or only an instrument.

mod stretch;

use synth::picotron::{
    Instrument, Kind as NodeKind, Knob, Node, Operator, Param, Relation, Row, Track,
};

use super::Random;
use crate::bank::picotron::{Bank, params, tree};
use crate::bank::{EngineBank, Kind};

/// Mutation never raises an echo's feedback above this, so that echoes always fade.
const MAX_FEEDBACK: f32 = 200.0;

fn is_locked(bank: &Bank, knob: Knob) -> bool {
    bank.locks.contains(params::of_knob(knob).key)
}

/// A variation of the sound in `anchor`. `amount` is from 0 to 1.
///
/// Music and a lone instrument stay in tune, and music stays in time.
pub fn mutate(anchor: &Bank, amount: f32, random: &mut Random) -> Bank {
    let (mut bank, track) = (anchor.clone(), anchor.items(Kind::Sound).next());
    let effect = track.filter(|&track| !anchor.is_music(track)).map(|it| anchor.number(it));
    let may_retune = effect.is_some() && !is_locked(anchor, Knob::Tune);
    let semitones = if may_retune { (random.triangular() * amount * 14.0).round() } else { 0.0 };
    let keeps_time = is_locked(anchor, Knob::Volume) || anchor.locks.contains(params::ROWS);
    let mut ratio = if keeps_time { 1.0 } else { (random.triangular() * amount * 0.9).exp2() };
    if let Some(number) = effect {
        ratio = stretch::track(bank.track_mut(number), ratio);
    }
    for number in anchor.numbers(Kind::Instrument) {
        let instrument = &mut bank.instruments[number];
        let locked = knobs(instrument).filter(|&(_, _, knob)| is_locked(anchor, knob));
        let kept: Vec<_> = locked
            .filter_map(|(node, slot, _)| instrument.nodes[node].params[slot].envelope())
            .collect();
        for index in used_envelopes(instrument).into_iter().filter(|it| !kept.contains(it)) {
            stretch::envelope(&mut instrument.envelopes[usize::from(index)], ratio);
        }
        for (index, slot, knob) in knobs(instrument).filter(|it| !is_locked(anchor, it.2)) {
            let node = instrument.nodes[index];
            let param = &mut instrument.nodes[index].params[slot];
            vary(&node, knob, param, amount, random);
            // The other oscillators follow their parents.
            if knob == Knob::Tune && (index == 0 || param.relation() == Relation::Alone) {
                transpose(param, semitones);
            }
        }
    }
    bank
}

/// The node, the slot and the role of each knob in the tree.
fn knobs(instrument: &Instrument) -> impl Iterator<Item = (usize, usize, Knob)> + use<> {
    let nodes = instrument.nodes;
    tree::outline(instrument).into_iter().flat_map(move |(index, _)| {
        nodes[index].knobs().enumerate().map(move |(slot, (knob, _))| (index, slot, knob))
    })
}

fn used_envelopes(instrument: &Instrument) -> Vec<u8> {
    let is_used = |&number: &u8| tree::moved_by(instrument, number).next().is_some();
    (0..instrument.envelopes.len() as u8).filter(is_used).collect()
}

/// A knob that is off stays off.
fn vary(node: &Node, knob: Knob, param: &mut Param, amount: f32, random: &mut Random) {
    let is_modulator = node.kind() == NodeKind::Oscillator && node.operator() != Operator::Add;
    let (has_range, step) = (param.envelope().is_some(), random.triangular() * amount);
    let [start, value] = [param.start, param.value].map(|byte| f32::from(param.number(knob, byte)));
    let [start, value] = match knob {
        _ if param.is_ratio(knob) || node.kind() == NodeKind::Root => return,
        Knob::Volume if is_modulator => [start, value].map(|end| end * step.exp2()),
        Knob::Volume => [start, value].map(|end| end * (0.3 * step).exp2()),
        // The end that is farther from the note moves, so the note itself stays in tune.
        Knob::Tune | Knob::Bend if has_range && start.abs() > value.abs() => {
            [value + (start - value) * (0.7 * step).exp2(), value]
        }
        Knob::Tune | Knob::Bend if has_range => {
            [start, start + (value - start) * (0.7 * step).exp2()]
        }
        Knob::Tune if is_modulator || node.wavetable() == 1 => {
            [start, value].map(|end| end + 9.0 * step)
        }
        Knob::Wave if node.wavetable() == 0 => [start, value].map(|end| end + 72.0 * step),
        Knob::Pan | Knob::Tune | Knob::Bend | Knob::Wave | Knob::Phase | Knob::Mix => return,
        _ if value == 0.0 && !has_range => return,
        Knob::Feedback => [start, value].map(|end| (end + 60.0 * step).min(end.max(MAX_FEEDBACK))),
        // Near 255 a filter shuts, so it moves in proportion to the room that is left.
        Knob::Low => [start, value].map(|end| 255.0 - (255.0 - end) * (0.8 * step).exp2()),
        _ => [start, value].map(|end| end * (0.8 * step).exp2()),
    };
    let [low, high] = params::of_knob(knob).range;
    let byte = |new: f32, old: u8| {
        let old = f32::from(param.number(knob, old));
        params::byte(new.clamp(low.min(old), high.max(old)))
    };
    let (start, value) = (byte(start, param.start), byte(value, param.value));
    // A range that has shrunk to nothing would no longer move the knob.
    if !has_range || start != value {
        param.value = value;
        if has_range || param.flags.has(Param::RANDOM) {
            param.start = start;
        }
    }
}

fn transpose(tune: &mut Param, semitones: f32) {
    if !tune.is_ratio(Knob::Tune) && tune.scale() == 0 {
        let shift = |byte: u8| byte.cast_signed().saturating_add(semitones as i8).cast_unsigned();
        tune.value = shift(tune.value);
        if tune.envelope().is_some() || tune.flags.has(Param::RANDOM) {
            tune.start = shift(tune.start);
        }
    }
}

/// Gives the generated effect in `new` the locked settings of the sound in `old`.
pub fn restore_locked(new: &mut Bank, old: &Bank) {
    new.locks.clone_from(&old.locks);
    let first = |bank: &Bank, kind| bank.numbers(kind).next();
    if let (Some(to), Some(from)) = (first(new, Kind::Instrument), first(old, Kind::Instrument)) {
        restore_knobs(&mut new.instruments[to], &old.instruments[from], |knob| {
            is_locked(old, knob)
        });
    }
    let (Some(to), Some(from)) = (first(new, Kind::Sound), first(old, Kind::Sound)) else { return };
    let (before, track) = (old.tracks[from], new.track_mut(to));
    let start = |track: &Track| track.written_rows().find_map(|(_, row)| row.pitch);
    if old.locks.contains(params::ROWS) {
        *track = before;
        for (index, row) in before.written_rows() {
            track.set_row(index, Row { instrument: row.instrument.map(|_| 0), ..row });
        }
    } else if let (true, Some(was), Some(is)) =
        (is_locked(old, Knob::Tune), start(&before), start(track))
    {
        for (index, row) in track.clone().written_rows() {
            let pitch = row.pitch.map(|pitch| pitch.saturating_add(was).saturating_sub(is));
            track.set_row(index, Row { pitch, ..row });
        }
    }
}

/// Each node takes its locked knobs from a node of the same sort in `old`. An effect node of `old`
/// that has a lock is added, if there is room.
fn restore_knobs(new: &mut Instrument, old: &Instrument, is_locked: impl Fn(Knob) -> bool) {
    let sort = |node: &Node| (node.kind(), node.operator(), node.wavetable() == 1);
    let old_nodes: Vec<_> = tree::outline(old).iter().map(|&(index, _)| old.nodes[index]).collect();
    let mut sources: Vec<_> = (0..tree::outline(new).len())
        .map(|index| {
            let is_alike = |node: &&Node| sort(node) == sort(&new.nodes[index]);
            let rank = new.nodes[..index].iter().filter(is_alike).count();
            old_nodes.iter().filter(is_alike).take(rank + 1).last().copied()
        })
        .collect();
    for node in old_nodes.iter().filter(|node| node.kind().is_effect()) {
        if node.knobs().any(|(knob, _)| is_locked(knob))
            && tree::add(new, 0, Node::new(node.kind())).is_some()
        {
            sources.push(Some(*node));
        }
    }
    let copies = |&(index, _, knob): &(usize, usize, Knob)| {
        sources[index].is_some_and(|node| node.kind().is_effect() || is_locked(knob))
    };
    let copied: Vec<_> = knobs(new).filter(copies).collect();
    // This frees the envelopes that only these knobs use.
    copied.iter().for_each(|&(index, slot, _)| new.nodes[index].params[slot].set_envelope(None));
    for (index, slot, _) in copied {
        let mut param = sources[index].unwrap_or_default().params[slot];
        let envelope = param.envelope().and_then(|number| old.envelopes.get(usize::from(number)));
        let used = used_envelopes(new);
        let place = envelope.and_then(|envelope| {
            let same = used.iter().copied().find(|&it| new.envelopes[usize::from(it)] == *envelope);
            let place = same.or((0..new.envelopes.len() as u8).find(|it| !used.contains(it)))?;
            new.envelopes[usize::from(place)] = *envelope;
            Some(place)
        });
        param.set_envelope(place);
        new.nodes[index].params[slot] = param;
    }
}
