//! The bank in the board's flash, and the button that steps through it.

use blipsmith_core::bank::pr32::Bank;
use embedded_storage::nor_flash::NorFlash;
use link::chip::Output;
use link::message::{Refusal, Reply, Request, Start};

use super::simulator::Simulator;
use super::{
    assert_is, bank, blit_bank, first_sound, from_onset, is_constant, on_computer, program,
};

const OUTPUT: Output = Output::Pdm(3);

/// Long enough to cross into a second sector of flash.
fn bank_at(master_volume: f32) -> Bank {
    let bank = bank();
    Bank { master_volume, sounds: vec![bank.sounds[0].clone(); 14], ..bank }
}

#[test]
fn after_a_restart_the_button_steps_through_the_bank_then_silence_then_round_again() {
    let (simulator, mut session) = Simulator::connected();
    let mut bank = bank();
    bank.sounds.truncate(1);
    session.push(&bank.into(), OUTPUT, |_| {}).unwrap();
    let mut board = simulator.board();
    board.reset();
    assert_is(&board.press_button(), &program("layered"));
    assert_eq!(board.speaker.opened, Some((OUTPUT, 22_050)));
    assert_is(&board.press_button(), &program("tune"));
    assert!(is_constant(&board.press_button()));
    assert_is(&board.press_button(), &program("layered"));
}

#[test]
fn a_32blit_bank_is_stored_too() {
    let (simulator, mut session) = Simulator::connected();
    session.push(&blit_bank(), OUTPUT, |_| {}).unwrap();
    let mut board = simulator.board();
    board.reset();
    assert_is(&board.press_button(), &program("boing"));
    assert_is(&board.press_button(), &program("organ"));
}

#[test]
fn a_loop_from_the_button_outlasts_the_host() {
    let (simulator, mut session) = Simulator::connected();
    session.push(&bank().into(), OUTPUT, |_| {}).unwrap();
    session.start(&program("layered"), Start::Play, || false).unwrap();
    let mut board = simulator.board();
    board.run(600);
    board.press_button();
    let heard = [board.press_button(), board.listen(4_000)].concat();
    assert_is(&heard, &program("drone"));
}

#[test]
fn power_lost_at_any_point_of_a_push_leaves_the_previous_bank_whole() {
    let (simulator, mut session) = Simulator::connected();
    let [oldest, old, new] = [0.2, 0.5, 1.0].map(bank_at);
    // Push two banks, so that the next slot to be written holds an old bank that must not be used
    // again.
    for bank in [&oldest, &old] {
        session.push(&bank.clone().into(), OUTPUT, |_| {}).unwrap();
    }
    for operations in 1.. {
        simulator.board().flash.fail_in(Some(operations));
        let pushed = session.push(&new.clone().into(), OUTPUT, |_| {});
        simulator.board().flash.fail_in(None);
        simulator.board().reset();

        let kept = if pushed.is_ok() { &new } else { &old };
        let heard = simulator.board().press_button();
        let heard = from_onset(&heard);
        assert!(heard.len() > 20_000, "no bank is left after {operations} operations");
        assert!(heard == on_computer(&first_sound(kept), heard.len()));
        if pushed.is_ok() {
            return assert!(operations > 40, "only {operations} points were tried");
        }
        session.greet_again().unwrap();
    }
}

#[test]
fn a_bank_that_reads_back_wrong_is_not_taken() {
    let (simulator, mut session) = Simulator::connected();
    session.push(&bank().into(), OUTPUT, |_| {}).unwrap();
    let mut board = simulator.board();
    for (number, request) in (0..).zip([Request::Hello, Request::BeginBank]) {
        board.ask(number, &request);
    }
    board.ask(2, &Request::WriteBank(&[1, 2, 3, 4]));
    assert_eq!(board.ask(3, &Request::CommitBank(7)), Some(Reply::Refused(Refusal::FlashFailed)));
    board.reset();
    assert_is(&board.press_button(), &program("layered"));
}

#[test]
fn a_bank_too_large_is_refused_before_the_flash_is_touched() {
    let (simulator, mut session) = Simulator::connected();
    simulator.board().flash.fail_in(Some(0));
    let bank = Bank { sounds: vec![bank().sounds[0].clone(); 1_000], ..bank() };
    let error = session.push(&bank.into(), OUTPUT, |_| {}).unwrap_err().to_string();
    assert!(error.ends_with("but the board stores 262128"), "{error}");
}

/// The bytes that released firmware has stored: banks 1 and 2, each with its output and one empty
/// sound.
#[test]
fn slots_as_the_protocol_describes_them_are_read_and_so_are_the_outputs_bits() {
    let (simulator, session) = Simulator::connected();
    assert_eq!(session.greeting.outputs, 0b1011);
    let mut board = simulator.board();
    for (address, slot, pin) in [
        (
            0x10_0000,
            "424c503101000000180000009a9c093c00010300010d0002a2ac0180080000803f06000002000000",
            3,
        ),
        (
            0x14_0000,
            "424c50310200000018000000a1df8f2000010700010d0002a2ac0180080000803f06000002000000",
            7,
        ),
    ] {
        board.flash.write(address, &hex::decode(slot).unwrap()).unwrap();
        board.reset();
        board.press_button();
        assert_eq!(board.speaker.opened.map(|opened| opened.0), Some(Output::Pdm(pin)));
    }
}
