//! The time from an edit to the game's confirmation, at 115 200 baud and 60 frames a second.

use criterion::Criterion;

#[cfg(not(target_os = "linux"))]
pub fn edits(_: &mut Criterion) {
    println!("live game: skipped, because its serial port is simulated on Linux only");
}

#[cfg(target_os = "linux")]
pub fn edits(criterion: &mut Criterion) {
    use std::time::{Duration, Instant};

    use blipsmith::bench::GameLink;
    use serde_json::json;

    use crate::common::live_game::{Link, LiveGame};

    // A sound of four layers, each with its own instrument. The first `edited` differ from the game's.
    let bank = |edited: u32, points: u32| {
        let mut bank = json!({ "format": "blipsmith-bank", "version": 1, "engine": "pr32-2", "sample_rate": 22050 });
        let layers = [1, 2, 3, 4].map(|number| {
            let (name, points) = (number.to_string(), (0..points).map(|_| [0.1, 0.5]).collect::<Vec<_>>());
            bank["instruments"][&name] = json!({ "decay": number });
            let hz = 100 * number + u32::from(number <= edited);
            json!({ "wave": "pulse", "frequency": hz, "duration": 0.1, "volume": 0.5, "instrument": name, "duty_steps": points, "pitch_envelope": points })
        });
        bank["sounds"] = json!([{ "name": "jump", "layers": layers }]);
        blipsmith_core::bank::file::parse(&bank.to_string()).unwrap()
    };

    let mut group = criterion.benchmark_group("live game");
    group.sampling_mode(criterion::SamplingMode::Flat).measurement_time(Duration::from_secs(10));
    for (name, layers, points) in
        [("one layer", 1, 0), ("four layers", 4, 0), ("four layers with every point", 4, 4)]
    {
        let (built, edited) = (bank(0, points), bank(layers, points));
        let (mut connected, mut slowest) = (None, Duration::ZERO);
        group.bench_function(name, |bencher| {
            let (_, link) = &*connected.get_or_insert_with(|| {
                let game = LiveGame::start(&built, Link::Serial, &["-O2"]).expect("g++");
                let link = GameLink::connect(&game.port, &built);
                (game, link)
            });
            let mut edit = || {
                link.edit(&built, 0);
                // An edit comes at any point of the game's frame, and of the editor's polling.
                std::thread::sleep(Duration::from_micros(fastrand::u64(..70_000)));
                let started = Instant::now();
                link.edit(&edited, 1);
                slowest = slowest.max(started.elapsed());
                started.elapsed()
            };
            bencher.iter_custom(|edits| (0..edits).map(|_| edit()).sum());
        });
        connected.inspect(|_| println!("slowest edit: {slowest:?}"));
    }
}
