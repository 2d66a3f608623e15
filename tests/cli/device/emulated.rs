//! Runs each chip's firmware in an emulator, and captures what DMA gives to I2S.

use serde_json::{Value, json};

use super::board::{Board, Chip, assert_begins_with, read_json};

/// Runs each of these functions as a test, for each chip.
macro_rules! on_every_chip {
    ($($test:ident),* $(,)?) => {
        on_every_chip!(@chip esp32c3, Esp32C3, $($test)*);
        on_every_chip!(@chip xtensa_esp32, Esp32, $($test)*);
        on_every_chip!(@chip xtensa_esp32s3, Esp32S3, $($test)*);
    };
    (@chip $module:ident, $chip:ident, $($test:ident)*) => {
        mod $module {
            $(#[test]
            fn $test() {
                if let Some(board) = super::Board::start(super::Chip::$chip) {
                    super::$test(board, super::Chip::$chip);
                }
            })*
        }
    };
}

on_every_chip!(
    a_layered_sound_and_a_song_are_the_rendered_samples_on_every_generation,
    a_32blit_sound_is_the_rendered_samples_when_played_and_from_the_button,
    the_output_its_pins_and_its_rate_are_set_without_rebuilding,
    a_pushed_bank_plays_from_the_button_after_a_reset_and_recovers_from_underruns,
    the_watchdog_restarts_a_hung_core_and_leaves_a_working_board_alone,
    eight_voices_stay_within_their_instructions_and_stacks,
);

fn a_layered_sound_and_a_song_are_the_rendered_samples_on_every_generation(
    mut board: Board,
    _: Chip,
) {
    // The four-channel generation has only floats, which are slow to emulate.
    let both = &["layered", "tune"][..];
    for (engine, names) in [("pr32-2", both), ("pr32-1.5", both), ("pr32-four-channel", &both[..1])]
    {
        board.change_bank(&json!({ "engine": engine }));
        for name in names {
            let report = board.play(name, &board.uart, &[]);
            assert!(report.contains(" by I2S:") && report.contains(" 0 underruns"), "{report}");
            board.assert_played(name);
        }
    }
}

fn a_32blit_sound_is_the_rendered_samples_when_played_and_from_the_button(
    mut board: Board,
    _: Chip,
) {
    board.sandbox.write("bank.json", read_json("tests/board/32blit.json").to_string());
    assert!(board.play("boing", &board.uart, &[]).contains(" 0 underruns"));
    board.assert_played("boing");
    board.push();
    board.tell_all(&["reset", "press", "run 0.4"]);
    board.assert_played("boing");
}

/// Plays on a newly opened output, and checks its frames, its pins and its clock.
fn assert_output(board: &mut Board, speaker: &str, rate: u32, repeats: u32, pins: &Value) {
    board.change_bank(&json!({ "sample_rate": rate }));
    let report = board.play("layered", &board.uart, &["--speaker", speaker]);
    assert!(report.contains(" 0 underruns"), "{speaker}: {report}");
    let (heard, mut rendered) = (board.heard(), board.rendered("layered", repeats as usize, &[]));
    let kind = speaker.trim_start_matches("game-").split(':').next().unwrap();
    let level = |sample| if kind == "dac" { synth::pr32::dac_code(sample).into() } else { sample };
    rendered.iter_mut().for_each(|sample| *sample = level(*sample));
    // Opening an output begins with silence, which may differ from the level left before it.
    let silence = heard.iter().position(|&frame| frame == level(0)).unwrap();
    assert_begins_with(&heard[silence..], &rendered);

    let chip = board.tell("describe");
    assert_eq!((&chip["output"], &chip["pins"]), (&json!(kind), pins));
    let error = chip["frame_rate"].as_f64().unwrap() / f64::from(rate * repeats) - 1.0;
    // PDM's clock has only whole dividers.
    let tolerance = if kind == "pdm" { 6e-3 } else { 2e-4 };
    assert!(error.abs() < tolerance, "{speaker} runs at {}", chip["frame_rate"]);
}

fn the_output_its_pins_and_its_rate_are_set_without_rebuilding(mut board: Board, chip: Chip) {
    let pins = json!({ "bclk": [2], "lrck": [4], "dout": [5] });
    for (rate, repeats) in [(44_100, 1), (11_025, 3), (8_000, 4), (4_000, 8)] {
        assert_output(&mut board, "i2s:2,4,5", rate, repeats, &pins);
    }
    assert_output(&mut board, "game-i2s:2,4,5", 22_050, 1, &pins);
    if chip == Chip::Esp32C3 {
        assert_output(&mut board, "pdm:3", 22_050, 1, &json!({ "dout": [3] }));
        let on_flash =
            ["device", "push", "bank.json", "--speaker", "pdm:14", "--port", &board.uart];
        assert!(
            board.sandbox.fail(&on_flash).contains("GPIO 14 of the ESP32-C3 is kept for the flash")
        );
    }
}

#[test]
fn xtensa_esp32_gives_the_dac_the_engines_codes_and_i2s_its_pins_back() {
    let Some(mut board) = Board::start(Chip::Esp32) else { return };
    assert_output(&mut board, "dac:25", 22_050, 2, &json!({ "dac": [25] }));
    assert_output(&mut board, "dac:26", 11_025, 3, &json!({ "dac": [26] }));
    let pins = json!({ "bclk": [26], "lrck": [25], "dout": [22] });
    assert_output(&mut board, "i2s:26,25,22", 22_050, 2, &pins);
}

#[test]
fn xtensa_esp32_keeps_its_link_and_its_sound_when_its_clock_is_misread() {
    let Some(mut board) = Board::start(Chip::Esp32) else { return };
    board.tell("misread-clock");
    assert!(board.play("tune", &board.uart, &[]).contains(" 0 underruns"));
    board.assert_played("tune");
}

fn answers_on_usb(chip: Chip) {
    let Some(mut board) = Board::start(chip) else { return };
    board.play("layered", &board.usb, &[]);
    board.assert_played("layered");

    board.tell("stop-reading-usb");
    let unanswered = ["device", "push", "bank.json", "--port", &board.usb];
    assert!(board.sandbox.fail(&unanswered).contains("no Blipsmith firmware answers"));
    board.play("tune", &board.uart, &[]);
    board.assert_played("tune");
}

#[test]
fn esp32c3_answers_on_usb_too_and_a_usb_host_that_stops_reading_holds_nothing_up() {
    answers_on_usb(Chip::Esp32C3);
}

#[test]
fn xtensa_esp32s3_answers_on_usb_too_and_a_usb_host_that_stops_reading_holds_nothing_up() {
    answers_on_usb(Chip::Esp32S3);
}

fn a_pushed_bank_plays_from_the_button_after_a_reset_and_recovers_from_underruns(
    mut board: Board,
    _: Chip,
) {
    board.push();
    board.tell_all(&["reset", "press", "run 0.6"]);
    board.assert_played("layered");

    board.tell("press");
    for mishap in ["halt 0.2", "halt-dma"] {
        board.tell_all(&[mishap, "run 0.2", "take"]);
        let (heard, drone) = (board.heard(), board.rendered("drone", 2, &["--length", "60"]));
        let is_the_drone = drone.windows(heard.len()).any(|stretch| stretch == heard);
        assert!(heard.len() > 2_000 && is_the_drone, "after {mishap}");
    }
}

fn the_watchdog_restarts_a_hung_core_and_leaves_a_working_board_alone(
    mut board: Board,
    chip: Chip,
) {
    board.push();
    board.tell("run 3.5");
    let cores = if chip == Chip::Esp32C3 { 1 } else { 2 };
    for core in 0..cores {
        assert_eq!(board.tell("describe")["watchdog_resets"], core);
        board.tell_all(&["press", &format!("hang {core}"), "run 3.5"]);
    }
    assert_eq!(board.tell("describe")["watchdog_resets"], cores);
    board.tell_all(&["take", "press", "run 0.6"]);
    board.assert_played("layered");
}

fn eight_voices_stay_within_their_instructions_and_stacks(mut board: Board, chip: Chip) {
    const CHUNK_SAMPLES: f64 = 128.0;
    let scene = read_json("tests/scenes/pr32-1.5/bench-eight.json");
    let commands = scene["commands"].as_array().unwrap().iter();
    let layers: Vec<_> = commands.map(|command| &command["play"]).collect();
    board.change_bank(&json!({
        "engine": scene["engine"], "sample_rate": scene["sample_rate"], "block": scene["block"],
        "master_volume": 1, "instruments": scene["instruments"],
        "sounds": [{ "name": "eight", "layers": layers }], "songs": [],
    }));
    // QEMU counts slowly, by logging each instruction.
    let (seconds, limit) = if chip == Chip::Esp32C3 { (1.0, 195.0) } else { (0.15, 450.0) };
    for (speaker, repeats) in [("game-i2s:2,4,5", 1), ("i2s:2,4,5", 2)] {
        board.sandbox.succeed(&[
            "device",
            "push",
            "bank.json",
            "--speaker",
            speaker,
            "--port",
            &board.uart,
        ]);
        board.tell_all(&["take", "press", "run 0.3"]);
        // `Audio::feed` renders one chunk and gives it to the DMA engine.
        let count = board.tell(&format!("count 5Audio4feed {seconds}"));
        let length = (0.3 + seconds).to_string();
        assert_begins_with(
            &board.heard(),
            &board.rendered("eight", repeats, &["--length", &length]),
        );

        let samples = count["calls"].as_f64().unwrap() * CHUNK_SAMPLES;
        let [own, in_rom] =
            ["instructions", "rom_allowance"].map(|n| count[n].as_f64().unwrap() / samples);
        println!(
            "{} on {speaker}: {own:.1} instructions a sample, and {in_rom:.1} allowed for ROM calls",
            chip.name()
        );
        assert!(samples > 20_000.0 * seconds && own <= limit);
    }
    let memory = board.tell("describe");
    let stacks = &memory["stack_bytes"];
    println!(
        "flash {} bytes, static RAM {}, stacks (used, size) {stacks}",
        memory["flash_bytes"], memory["static_bytes"]
    );
    let stacks: Vec<[u32; 2]> = serde_json::from_value(stacks.clone()).unwrap();
    assert!(stacks.iter().all(|[used, size]| used * 3 < size * 2), "a stack is two thirds full");
}
