//! Frames with a good checksum and a mangled body, which reach what noise on a cable never would.
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer or a different run.

use link::chip::Output;
use link::frame::{self, Deframer, Header, VERSION};
use link::message::{Control, Greeting, PIECE_BYTES, Request, Start};
use link::record;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde::Serialize;
use serde::ser::{SerializeTuple, Serializer};

use super::bench::Bench;
use super::{assert_is, bank, blit_bank, program};
use crate::device::encode;

/// Serialises as its bytes, with no length before them.
struct Raw(Vec<u8>);

impl Serialize for Raw {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(self.0.len())?;
        self.0.iter().try_for_each(|byte| tuple.serialize_element(byte))?;
        tuple.end()
    }
}

fn body_of(request: Request) -> Vec<u8> {
    let header = Header { version: VERSION, from_board: false, session: 1, sequence: 0 };
    let mut deframer = Deframer::default();
    let body = |byte| Some(deframer.push(byte)?.ok()?.1.to_vec());
    frame::encode(header, &request).unwrap().into_iter().find_map(body).unwrap()
}

/// A conversation that uses every request, and stores `stored`.
fn conversation(greeting: &Greeting, stored: &[u8]) -> Vec<Vec<u8>> {
    let mut bodies = vec![body_of(Request::BeginBank)];
    bodies.extend(stored.chunks(PIECE_BYTES).map(|piece| body_of(Request::WriteBank(piece))));
    let rest = [Request::CommitBank(record::checksum(stored)), Request::Configure(Output::Pdm(2))];
    bodies.extend(rest.map(body_of));
    for (name, start) in [
        ("boing", Start::Play),
        ("organ", Start::Press(2)),
        ("tune", Start::Play),
        ("layered", Start::Fire),
        ("drone", Start::Press(1)),
    ] {
        let pieces = encode::program(&program(name), greeting).unwrap();
        for (number, parts) in (1..).zip(&pieces) {
            let then = (number == pieces.len()).then_some(start);
            bodies.push(body_of(Request::Load { parts, then }));
        }
    }
    let controls =
        [Control::Pause, Control::Bpm(99.0), Control::TempoFactor(2.0), Control::MasterVolume(0.5)];
    bodies.extend(controls.map(Request::Control).map(body_of));
    bodies
}

/// A place, and what to write there: stray bytes, or a float that no editor would send.
fn edit() -> impl Strategy<Value = (Index, Vec<u8>)> {
    let floats = select(&[f32::NAN, f32::INFINITY, f32::MAX, -1.0, 0.0, 1e-40][..]);
    let bytes = prop_oneof![vec(any::<u8>(), 1..3), floats.prop_map(|f| f.to_le_bytes().to_vec())];
    (any::<Index>(), bytes)
}

fn apply(bytes: &mut [u8], (place, new): &(Index, Vec<u8>)) {
    let start = place.index(bytes.len());
    bytes[start..].iter_mut().zip(new).for_each(|(byte, new)| *byte = *new);
}

fn config() -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(5);
    }
    config
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_frame_or_stored_bank_keeps_the_board_from_answering_and_playing(
        to_bank in vec(edit(), 0..6),
        to_frames in vec((any::<Index>(), edit()), 0..12),
        stores_blit: bool,
        noise in vec(any::<u8>(), 0..300),
    ) {
        let (bench, mut session) = Bench::connected();
        let bank = if stores_blit { blit_bank() } else { bank().into() };
        let mut stored = encode::bank(&bank, Output::Pdm(2), &session.greeting).unwrap();
        to_bank.iter().for_each(|edit| apply(&mut stored, edit));
        let mut bodies = conversation(&session.greeting, &stored);
        for (frame, edit) in &to_frames {
            apply(frame.get_mut::<Vec<u8>>(&mut bodies), edit);
        }

        let mut board = bench.board();
        board.ask(0, &Request::Hello);
        for (sequence, body) in (1..).zip(bodies) {
            prop_assert!(board.ask(sequence, &Raw(body)).is_some());
        }
        board.to_board.put(&noise);
        (0..4).for_each(|_| drop(board.press_button()));
        drop(board);

        // Twice, since the second needs the song slot that the first leaves free.
        session.greet_again().unwrap();
        for _ in 0..2 {
            session.start(&program("tune"), Start::Play, || false).unwrap();
        }
        bench.board().listen(0);
        assert_is(&bench.board().listen(100), &program("tune"));
    }
}
