//! Sends frames with a valid checksum and a corrupted body. They reach code that cable noise never
//! reaches, because noise fails the checksum. Set `PROPTEST_CASES` or `PROPTEST_RNG_SEED` for a
//! longer or a different run.

use link::chip::Output;
use link::frame::{self, Deframer, Header, VERSION};
use link::message::{Control, Greeting, MAX_CHUNK_BYTES, Request, Start};
use link::record;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde::Serialize;
use serde::ser::{SerializeTuple, Serializer};

use super::simulator::Simulator;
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
    bodies.extend(stored.chunks(MAX_CHUNK_BYTES).map(|chunk| body_of(Request::WriteBank(chunk))));
    let rest = [Request::CommitBank(record::checksum(stored)), Request::Configure(Output::Pdm(2))];
    bodies.extend(rest.map(body_of));
    for (name, start) in [
        ("boing", Start::Play),
        ("organ", Start::NoteOn(2)),
        ("tune", Start::Play),
        ("layered", Start::Fire),
        ("drone", Start::NoteOn(1)),
    ] {
        let chunks = encode::chunks(&encode::program(&program(name), greeting).unwrap());
        for (number, parts) in (1..).zip(&chunks) {
            let then = (number == chunks.len()).then_some(start);
            bodies.push(body_of(Request::Load { parts, then }));
        }
    }
    let controls =
        [Control::Pause, Control::Bpm(99.0), Control::TempoFactor(2.0), Control::MasterVolume(0.5)];
    bodies.extend(controls.map(Request::Control).map(body_of));
    bodies
}

/// A position, and the bytes to write there: random bytes, or a float that the editor would never
/// send.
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
        let (simulator, mut session) = Simulator::connected();
        let bank = if stores_blit { blit_bank() } else { bank().into() };
        let mut stored = encode::bank(&bank, Output::Pdm(2), &session.greeting).unwrap();
        to_bank.iter().for_each(|edit| apply(&mut stored, edit));
        let mut bodies = conversation(&session.greeting, &stored);
        for (frame, edit) in &to_frames {
            apply(frame.get_mut::<Vec<u8>>(&mut bodies), edit);
        }

        let mut board = simulator.board();
        board.ask(0, &Request::Hello);
        for (sequence, body) in (1..).zip(bodies) {
            prop_assert!(board.ask(sequence, &Raw(body)).is_some());
        }
        board.to_board.put(&noise);
        (0..4).for_each(|_| drop(board.press_button()));
        drop(board);

        // Play it twice, to check that both song slots can still be used.
        session.greet_again().unwrap();
        for _ in 0..2 {
            session.start(&program("tune"), Start::Play, || false).unwrap();
        }
        simulator.board().listen(0);
        assert_is(&simulator.board().listen(100), &program("tune"));
    }
}
