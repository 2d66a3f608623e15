//! `cargo bench -p blipsmith-synth`. An iteration is a second of sound, so 50 ms is 20× real time.

use std::hint::black_box;

use blipsmith_synth::picotron::{
    ACTIVE_NODES, ECHO_MEMORY, Instrument, Kind, Node, Operator, Records, SAMPLE_RATE, Synth,
};
use criterion::{Criterion, criterion_group, criterion_main};

/// Eight nodes, with an envelope on every knob.
fn instrument(nodes: [(Kind, Operator, usize); 7]) -> Instrument {
    let mut instrument = Instrument::default();
    for (node, (kind, operator, parent)) in instrument.nodes[1..].iter_mut().zip(nodes) {
        *node = Node::new(kind);
        node.set_operator(operator);
        node.set_parent(parent);
        for param in &mut node.params {
            param.value = 40;
            param.set_envelope(Some(0));
        }
    }
    instrument
}

fn full_load(criterion: &mut Criterion) {
    use {Kind::*, Operator::*};
    let mixed = [
        (Oscillator, Add, 0),
        (Oscillator, Fm, 1),
        (Oscillator, Ring, 1),
        (Filter, Add, 0),
        (Shape, Add, 0),
        (Echo, Add, 0),
        (Echo, Add, 0),
    ];
    let mut filters = [(Filter, Add, 0); 7];
    filters[0] = mixed[0];
    for (name, nodes) in [("mixed", mixed), ("oscillators", [mixed[0]; 7]), ("filters", filters)] {
        let memory = Records { instruments: &[instrument(nodes)], ..Records::default() };
        let mut synth = Synth::new(vec![0; ECHO_MEMORY]);
        (0..10).for_each(|channel| synth.press(channel, 0, 30 + channel as u8, 64));
        let mut second = vec![[0; 2]; SAMPLE_RATE as usize];
        criterion.bench_function(&format!("a second of 64 nodes/{name}"), |bencher| {
            bencher.iter(|| synth.render(&memory, black_box(&mut second)));
            assert_eq!(synth.active_nodes(), ACTIVE_NODES);
        });
    }
}

criterion_group!(benches, full_load);
criterion_main!(benches);
