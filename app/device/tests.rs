//! Tests the editor's end of the link against the board's real logic, on simulated hardware.

mod fuzz;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod handle;
#[cfg(target_os = "linux")]
mod live_game;
mod noise;
mod playing;
mod simulator;
mod storing;
mod transport;

use blipsmith_core::bank::{Bank, EngineBank, Kind, Program, file, pr32};
use link::board::CHUNK_SAMPLES;
use synth::pr32::Route;

use crate::testing::ExpectEngine;

/// The PixelRoot32 test bank, as an ESP32-C3 plays it.
fn bank() -> pr32::Bank {
    let bank = file::parse(include_str!("../../tests/board/bank.json")).unwrap();
    let bank = bank.pr32();
    pr32::Bank { target: bank.target.on_route(Route::Integer), ..bank.clone() }
}

fn blit_bank() -> Bank {
    file::parse(include_str!("../../tests/board/32blit.json")).unwrap()
}

/// A sound or a song of either bank.
fn program(name: &str) -> Program {
    let find = |bank: Bank| {
        bank.playable().find(|&item| **bank.name(item) == *name).map(|item| bank.program(item))
    };
    find(bank().into()).or_else(|| find(blit_bank())).unwrap()
}

fn first_sound(bank: &pr32::Bank) -> Program {
    bank.program(Kind::Sound.at(0))
}

/// The first `samples` samples that the editor plays.
fn on_computer(program: &Program, samples: usize) -> Vec<i16> {
    let mut played = vec![0; samples];
    program.start().render(&mut played);
    played
}

/// Skips the constant chunks before a sound. A sound starts at the start of a chunk, and the chunks
/// before it stay at the level where the previous sound ended.
fn from_onset(heard: &[i16]) -> &[i16] {
    &heard[heard.chunks(CHUNK_SAMPLES).take_while(|chunk| is_constant(chunk)).count()
        * CHUNK_SAMPLES..]
}

fn is_constant(samples: &[i16]) -> bool {
    samples.iter().all(|&sample| sample == samples[0])
}

#[track_caller]
fn assert_is(heard: &[i16], program: &Program) {
    let heard = from_onset(heard);
    assert!(!heard.is_empty(), "the board was silent");
    assert!(heard == on_computer(program, heard.len()), "the board played something else");
}
