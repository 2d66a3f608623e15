//! Checks the bytes that `docs/protocol.md` promises. Boards that are already flashed depend on
//! them, so add new cases but never change an existing one.

use blipsmith_link::chip::{Chip, Output};
use blipsmith_link::frame::{self, Header};
use blipsmith_link::message::{
    Control, Engine, Greeting, Limits, Refusal, Reply, Request, Start, Status,
};
use blipsmith_link::part::{BlitSetup, Edition, Layer, Part, Setup, Track};
use blipsmith_link::record::Record;
use serde::Serialize;
use synth::blit::{self, PitchCurve, Settings, Waveforms};
use synth::pr32::{self, Breakpoints, Curve, Event, Instrument, LfoTarget, Note, Pitch, Wave};

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[track_caller]
fn is(value: impl Serialize, expected: &str) {
    assert_eq!(hex(postcard::to_slice(&value, &mut [0; 128]).unwrap()), expected.replace(' ', ""));
}

/// The variants are numbered from zero in this order.
#[track_caller]
fn are_numbered<T: Serialize>(variants: impl IntoIterator<Item = T>) {
    for (number, variant) in (0..).zip(variants) {
        assert_eq!(postcard::to_slice(&variant, &mut [0; 128]).unwrap()[0], number);
    }
}

const SETUP: Setup = Setup {
    edition: Edition::V2,
    sample_rate: 22_050,
    block: 1_024,
    master_volume: 1.0,
    bitcrush: 6,
    through_dac: true,
};

#[test]
fn a_frame() {
    let header =
        Header { version: frame::VERSION, from_board: false, session: 0x1234_5678, sequence: 1 };
    assert_eq!(
        hex(&frame::encode(header, &Request::Hello).unwrap()),
        "0002010678563412010599435a8000"
    );
}

#[test]
fn the_line_and_the_engines_bits() {
    assert_eq!(frame::BAUD, 460_800);
    let limits = Limits { rates: [0; 2], layers: 0, notes: 0, instruments: 0, bank_bytes: 0 };
    let with =
        |bits| Greeting { release: [0; 3], chip: Chip::Esp32, engines: bits, outputs: 0, limits };
    let editions = [Edition::FourChannel, Edition::V1_5, Edition::V2].map(Engine::Pr32);
    for (bit, engine) in editions.into_iter().chain([Engine::Blit]).enumerate() {
        assert!(with(1 << bit).plays(engine) && !with(!(1 << bit)).plays(engine));
    }
}

#[test]
fn requests() {
    is(Request::Hello, "00");
    is(Request::Poll, "01");
    is(Request::Configure(Output::I2s { bclk: 4, lrck: 5, dout: 6 }), "02 00 04 05 06");
    is(Request::Load { parts: &[7, 8], then: None }, "03 02 0708 00");
    is(Request::Load { parts: &[], then: Some(Start::NoteOn(200)) }, "03 00 01 02 c8");
    is(Request::Control(Control::Bpm(120.0)), "04 05 0000f042");
    is(Request::BeginBank, "05");
    is(Request::WriteBank(&[1, 2, 3, 4]), "06 04 01020304");
    is(Request::CommitBank(300), "07 ac02");
    are_numbered([Start::Play, Start::Fire, Start::NoteOn(0)]);
    is(Output::I2sAsInGame { bclk: 4, lrck: 5, dout: 6 }, "03 04 05 06");
    are_numbered([Output::I2s { bclk: 0, lrck: 0, dout: 0 }, Output::Pdm(0), Output::Dac(0)]);
    use Control::*;
    are_numbered([
        Stop,
        NoteOff(0),
        StopMusic,
        Pause,
        Resume,
        Bpm(0.0),
        TempoFactor(0.0),
        MasterVolume(0.0),
        Bitcrush(0),
    ]);
}

#[test]
fn replies() {
    let limits = Limits { rates: [1, 2], layers: 3, notes: 4, instruments: 5, bank_bytes: 6 };
    let greeting =
        Greeting { release: [7, 8, 9], chip: Chip::Esp32C3, engines: 10, outputs: 11, limits };
    is(Reply::Greeting(greeting), "00 070809 02 0a 0b 0102 03 04 05 06");
    let status = Status { playing: true, position: 2, load: 3, voices: 4, underruns: 5, drops: 6 };
    is(Reply::Done(status), "01 01 02 03 04 05 06");
    is(Reply::Busy, "02");
    is(Reply::UnknownSession, "03");
    is(Reply::Refused(Refusal::OverLimit), "04 02");
    are_numbered([Chip::Esp32, Chip::Esp32S3, Chip::Esp32C3]);
    use Refusal::*;
    are_numbered([NotUnderstood, OutOfOrder, OverLimit, BadOutput, FlashFailed]);
}

#[test]
fn the_parts_of_a_sound() {
    is(Part::Sound(SETUP), "00 02 a2ac01 8008 0000803f 06 01");
    are_numbered([Edition::FourChannel, Edition::V1_5, Edition::V2]);
    let instrument = Instrument {
        base_volume: 2.0,
        duty: 3.0,
        default_octave: 4,
        default_duration: 5.0,
        noise_period: 6,
        attack: 7.0,
        decay: 8.0,
        sustain: 9.0,
        release: 10.0,
        lfo_target: LfoTarget::Volume,
        lfo_frequency: 11.0,
        lfo_depth: 12.0,
        lfo_delay: 13.0,
        noise_short: true,
        duty_sweep: 14.0,
        pitch_sweep_end_hz: 15.0,
        pitch_sweep_duration: 16.0,
    };
    is(
        Part::Instrument(instrument),
        "02 00000040 00004040 04 0000a040 06 0000e040 00000041 00001041 00002041 \
         02 00003041 00004041 00005041 01 00006041 00007041 00008041",
    );
    for (number, lfo_target) in (0..).zip([LfoTarget::None, LfoTarget::Pitch]) {
        assert_eq!(Part::Instrument(Instrument { lfo_target, ..instrument }).bytes()[31], number);
    }
    let event = Event {
        duty: 6.0,
        noise_period: 7,
        sweep_end_hz: 9.0,
        sweep_duration: 10.0,
        sweep_curve: Curve::Exponential,
        duty_steps: Breakpoints::new(&[[11.0, 12.0]]),
        ..Event::new(Wave::Saw, 3.0, 4.0, 5.0)
    };
    is(
        Part::Layer(Layer::new(&pr32::Layer { delay: 2.0, event }, Some(8))),
        "03 00000040 04 00004040 00008040 0000a040 0000c040 07 0108 00001041 00002041 \
         00 01 01 00003041 00004041 00",
    );
}

#[test]
fn the_parts_of_a_song() {
    let song = Part::Song { setup: SETUP, bpm: 2.0, tempo_factor: 3.0 };
    is(song, "01 02 a2ac01 8008 0000803f 06 01 00000040 00004040");
    for (number, wave) in
        [Wave::Pulse, Wave::Triangle, Wave::Noise, Wave::Sine].into_iter().enumerate()
    {
        is(
            Part::Track(Track { wave, duty: 2.0, looping: true }),
            &format!("04 0{number} 00000040 01"),
        );
    }
    let note = Note { pitch: Pitch::Rest, octave: 4, duration: 2.0, volume: 3.0, instrument: None };
    is(Part::Note(note), "05 0c 04 00000040 00004040 00");
    use Pitch::*;
    for (number, pitch) in (0..).zip([C, Cs, D, Ds, E, F, Fs, G, Gs, A, As, B]) {
        assert_eq!(Part::Note(Note { pitch, ..note }).bytes()[1], number);
    }
}

#[test]
fn the_parts_of_a_32blit_sound() {
    is(Part::BlitSound(BlitSetup { master_volume: 300, channels: [2, 6] }), "06 ac02 02 06");
    let settings = Settings {
        waveforms: Waveforms::NOISE,
        frequency: 3,
        volume: 4,
        pulse_width: 5,
        attack_ms: 6,
        decay_ms: 7,
        sustain: 8,
        release_ms: 9,
        filter_enable: true,
        filter_cutoff_frequency: 10,
        ..Settings::DEFAULT
    };
    let layer = blit::Layer { delay: 1, hold: 2, settings, pitch: PitchCurve::new(&[[11, 12]]) };
    is(Part::BlitLayer((&layer).into()), "07 01 02 80 03 04 05 06 07 08 09 01 0a 01 0b0c");
    is(Part::BlitWave { half: 1, samples: [-2; 32] }, &format!("08 01 {}", "03".repeat(32)));
}

#[test]
fn the_longest_32blit_parts_fit_in_a_chunk() {
    const MAX: u16 = u16::MAX;
    let settings = Settings {
        frequency: MAX,
        attack_ms: MAX,
        decay_ms: MAX,
        release_ms: MAX,
        filter_cutoff_frequency: MAX,
        ..Settings::DEFAULT
    };
    let pitch = PitchCurve::new(&[[MAX; 2]; PitchCurve::MAX]);
    let layer = blit::Layer { delay: MAX, hold: MAX, settings, pitch };
    assert_eq!(Part::BlitLayer((&layer).into()).bytes().len(), 106);
    assert_eq!(Part::BlitWave { half: 1, samples: [i16::MIN; 32] }.bytes().len(), 98);
}

#[test]
fn the_longest_layer_fits_in_a_chunk() {
    let points = Breakpoints::new(&[[1.0; 2]; Breakpoints::MAX]);
    let event = Event {
        duty_steps: points,
        pitch_envelope: points,
        ..Event::new(Wave::Saw, 1.0, 1.0, 1.0)
    };
    let layer = Layer::new(&pr32::Layer { delay: 0.0, event }, Some(u16::MAX));
    assert_eq!(Part::Layer(layer).bytes().len(), 103);
}

#[test]
fn a_stored_bank() {
    let records = [Record::Output(Output::Pdm(6)), Record::Parts(&[7, 8, 9]), Record::End];
    let bytes: Vec<_> = records.into_iter().flat_map(Record::bytes).collect();
    assert_eq!(hex(&bytes), "00010600 0103070809000000 02000000".replace(' ', ""));
}

#[test]
fn fields_that_a_later_release_appends_are_ignored() {
    assert_eq!(frame::body(&[1, 0xAA, 0xBB]), Some(Request::Poll));
}
