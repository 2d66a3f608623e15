//! Both ends of the link together: the editor's, and the board's logic on simulated hardware.

mod bench;
mod fuzz;
#[cfg(target_os = "linux")]
mod handle;
mod noise;
mod playing;
mod storing;
mod transport;

use blipsmith_core::bank::{Bank, EngineBank, Kind, Program, file, pr32};
use link::board::PIECE;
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

/// What the editor plays, for `samples`.
fn on_computer(program: &Program, samples: usize) -> Vec<i16> {
    let mut played = vec![0; samples];
    program.start().render(&mut played);
    played
}

/// A sound starts with a piece. The pieces before it hold whatever level the last one left.
fn from_onset(heard: &[i16]) -> &[i16] {
    &heard[heard.chunks(PIECE).take_while(|piece| is_still(piece)).count() * PIECE..]
}

fn is_still(samples: &[i16]) -> bool {
    samples.iter().all(|&sample| sample == samples[0])
}

#[track_caller]
fn assert_is(heard: &[i16], program: &Program) {
    let heard = from_onset(heard);
    assert!(!heard.is_empty(), "the board was silent");
    assert!(heard == on_computer(program, heard.len()), "the board played something else");
}
