//! The output of each node of an instrument, for the oscilloscopes.

use synth::picotron::{ECHO_MEMORY, Instrument, Records, SAMPLE_RATE, Synth, choices};

use super::words;

/// Each node's samples during a one-second middle C, and for half a second after it. A node that
/// does not play has no samples.
pub fn of(instrument: &Instrument) -> [Vec<i16>; Instrument::NODES] {
    let memory = Records { instruments: std::slice::from_ref(instrument), ..Records::default() };
    let (mut synth, mut nodes) = (Synth::new(vec![0; ECHO_MEMORY]), <[Vec<i16>; _]>::default());
    let stored = |sample: &f32| (sample / choices::CEILING * f32::from(i16::MAX)) as i16;
    synth.press(0, 0, words::MIDDLE_C, 64);
    for frames in [SAMPLE_RATE, SAMPLE_RATE / 2] {
        synth.render_tapped(&memory, &mut vec![[0; 2]; frames as usize], &mut |tap| {
            nodes[tap.node].extend(tap.samples.iter().map(stored));
        });
        synth.release(0);
    }
    nodes
}
