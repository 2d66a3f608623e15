//! What each node of an instrument puts out.

use synth::picotron::{ECHO_MEMORY, Instrument, Records, SAMPLE_RATE, Synth, choices};

use super::words;

/// Samples from each node through the note that the editor plays, and half a second after it.
/// A node that is left out has none.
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
