//! Picotron's synthesizer, measured from its output.

mod effects;
mod envelopes;
mod measure;
mod mixing;
mod nodes;
mod properties;
mod recordings;
mod songs;

use blipsmith_synth::picotron::{
    ECHO_MEMORY, Instrument, Kind, Node, Param, Records, Relation, Row, Synth, Track, frames,
};
use measure::Sound;

const A4: u8 = 57;

// Where an oscillator's knobs are.
const VOLUME: usize = 0;
const PAN: usize = 1;
const TUNE: usize = 2;
const BEND: usize = 3;
const WAVE: usize = 4;
const PHASE: usize = 5;

/// An oscillator that gives a sine as loud as its parent.
fn sine_node() -> Node {
    let mut node = Node::new(Kind::Oscillator);
    (node.params[VOLUME].value, node.params[WAVE].value) = (64, 0);
    node
}

/// A sine at full volume, with no attack and no release.
fn sine() -> Instrument {
    let mut instrument = Instrument::default();
    instrument.nodes[0].params[VOLUME].value = 64;
    instrument.nodes[1] = sine_node();
    instrument
}

/// A sine, and one more node.
fn sine_with(node: Node) -> Instrument {
    let mut instrument = sine();
    instrument.nodes[2] = node;
    instrument
}

fn effect_node(kind: Kind, values: &[u8]) -> Node {
    let mut node = Node::new(kind);
    for (param, &value) in node.params.iter_mut().zip(values) {
        *param = Param::new(value, Relation::Alone);
    }
    node
}

fn note(pitch: u8) -> Row {
    Row { pitch: Some(pitch), instrument: Some(0), volume: Some(64), ..Row::default() }
}

fn track(speed: u8, rows: &[Row]) -> Track {
    let mut track = Track::default();
    (track.speed, track.loop_start) = (speed, rows.len() as u8);
    rows.iter().enumerate().for_each(|(index, &row)| track.set_row(index, row));
    track
}

fn synth() -> Synth<Vec<i16>> {
    Synth::new(vec![0; ECHO_MEMORY])
}

fn only(instrument: &Instrument) -> Records<'_> {
    Records { instruments: std::slice::from_ref(instrument), ..Records::default() }
}

fn render(synth: &mut Synth<Vec<i16>>, memory: &Records, ticks: usize) -> Vec<[i16; 2]> {
    let mut out = vec![[0; 2]; frames(ticks as u64) as usize];
    synth.render(memory, &mut out);
    out
}

/// Both sides of a note that is held for a second.
fn hold_in_stereo(instrument: &Instrument, pitch: u8) -> [Sound; 2] {
    let mut synth = synth();
    synth.press(0, 0, pitch, 64);
    let out = render(&mut synth, &only(instrument), 120);
    [0, 1].map(|side| Sound::of(&out, side))
}

fn hold(instrument: &Instrument, pitch: u8) -> Sound {
    let [left, _] = hold_in_stereo(instrument, pitch);
    left
}

/// Two seconds from the start of a track.
fn play(instrument: &Instrument, track: Track) -> Sound {
    let mut synth = synth();
    synth.play_track(0, 0, 0);
    Sound::of(&render(&mut synth, &Records { tracks: &[track], ..only(instrument) }, 240), 0)
}

#[track_caller]
fn assert_near(measured: f32, expected: f32, tolerance: f32) {
    assert!((measured - expected).abs() <= tolerance, "measured {measured}, expected {expected}");
}
