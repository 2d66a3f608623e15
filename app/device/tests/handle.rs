//! Tests `Device` and its worker thread, on a pseudo-terminal.

use std::io::{ErrorKind, Read, Write};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Weak};
use std::thread::{JoinHandle, sleep};
use std::time::Duration;

use blipsmith_core::bank::pr32::Bank;
use link::board::CHUNK_SAMPLES;
use link::message::HOST_LOST_MS;
use serialport::{SerialPort, TTYPort};
use tempfile::TempDir;

use super::simulator::Simulator;
use super::{assert_is, bank, first_sound, on_computer, program};
use crate::device::firmware::Firmware;
use crate::device::{Chip, Connection, Control, Device, Output, Session, State, Status, Task};

/// Ends a test that would otherwise hang.
const TIMEOUT: Duration = Duration::from_secs(60);

/// Joins a board to a pseudo-terminal until it is dropped.
struct Cable {
    is_pulled: Arc<AtomicBool>,
    pump: Option<JoinHandle<()>>,
}

impl Drop for Cable {
    fn drop(&mut self) {
        self.is_pulled.store(true, Relaxed);
        self.pump.take().map(JoinHandle::join);
    }
}

struct DeviceFixture {
    device: Arc<Device>,
    wakes: Receiver<()>,
    simulator: Simulator,
    folder: TempDir,
}

impl DeviceFixture {
    fn new() -> Self {
        Self::panicking_once_at(|_| false)
    }

    /// The worker panics the first time that it shows a state for which `should_panic` is true.
    /// The panic comes from the `wake` callback, which runs on the worker's thread.
    fn panicking_once_at(should_panic: fn(&State) -> bool) -> Self {
        let (wake, wakes) = channel();
        let has_panicked = AtomicBool::new(false);
        let device = Arc::new_cyclic(|device: &Weak<Device>| {
            let device = device.clone();
            Device::new(move || {
                let is_due = device.upgrade().is_some_and(|device| should_panic(&device.state()));
                assert!(!is_due || has_panicked.swap(true, Relaxed), "a test panic");
                _ = wake.send(());
            })
        });
        Self {
            device,
            wakes,
            simulator: Simulator::new(Chip::Esp32C3),
            folder: TempDir::new().unwrap(),
        }
    }

    fn connected() -> (Self, Cable) {
        let fixture = Self::new();
        let cable = fixture.plug_in();
        fixture.device.connect(&fixture.port());
        fixture.wait_for(|state| status(state).is_some());
        (fixture, cable)
    }

    /// The path of a symbolic link, which stays the same when the pseudo-terminal changes.
    fn port(&self) -> String {
        self.folder.path().join("board").display().to_string()
    }

    fn plug_in(&self) -> Cable {
        // Unlike the first pair, the copies are not inherited by the programs that other tests start.
        let [mut near, far] =
            <[_; 2]>::from(TTYPort::pair().unwrap()).map(|it| it.try_clone_native().unwrap());
        near.set_timeout(Duration::from_millis(1)).unwrap();
        let (link, simulator) = (PathBuf::from(self.port()), self.simulator.clone());
        std::os::unix::fs::symlink(far.name().unwrap(), &link).unwrap();
        let is_pulled = Arc::new(AtomicBool::new(false));
        let is_over = is_pulled.clone();
        let pump = std::thread::spawn(move || {
            while !is_over.load(Relaxed) {
                let mut bytes = [0; 256];
                let count = match near.read(&mut bytes) {
                    Err(error) if error.kind() == ErrorKind::TimedOut => 0,
                    read => read.unwrap(),
                };
                let mut board = simulator.board();
                board.to_board.put(&bytes[..count]);
                board.update();
                near.write_all(&board.to_host.take()).unwrap();
            }
            std::fs::remove_file(link).unwrap();
            drop(far);
        });
        Cable { is_pulled, pump: Some(pump) }
    }

    /// Checks the state only after a wake, as the window does.
    #[track_caller]
    fn wait_for(&self, is_reached: impl Fn(&State) -> bool) -> State {
        loop {
            let woken = self.wakes.recv_timeout(TIMEOUT);
            let state = self.device.state();
            assert!(woken.is_ok(), "it stayed at {state:?}");
            if is_reached(&state) {
                return state;
            }
        }
    }

    #[track_caller]
    fn problem(&self) -> String {
        self.wait_for(|state| state.problem.is_some()).problem.unwrap()
    }

    #[track_caller]
    fn wait_for_the_end(&self) {
        self.wait_for(|state| status(state).is_some_and(|now| !now.playing && now.position > 0));
    }
}

fn status(state: &State) -> Option<Status> {
    match state.connection {
        Connection::Connected { status, .. } => Some(status),
        _ => None,
    }
}

#[test]
fn it_plays_and_then_wakes_the_window_no_more() {
    let (fixture, _cable) = DeviceFixture::connected();
    fixture.device.play(program("layered"));
    fixture.wait_for_the_end();
    assert_is(&fixture.simulator.board().listen(0), &program("layered"));

    // Wakes may still be on their way for the state that was just seen.
    sleep(Duration::from_millis(500));
    fixture.wakes.try_iter().for_each(drop);
    // Long enough for many polls and one scan of the ports.
    assert!(fixture.wakes.recv_timeout(Duration::from_millis(1_500)).is_err());
}

#[test]
fn calls_return_while_the_board_is_frozen_and_then_the_newest_knob_value_plays() {
    let (fixture, _cable) = DeviceFixture::connected();
    let bank = bank();
    let at = |master_volume| first_sound(&Bank { master_volume, ..bank.clone() });
    let frozen = fixture.simulator.board();
    (1..=1_000).for_each(|step| fixture.device.play(at(step as f32 / 1_000.0)));
    assert!(status(&fixture.device.state()).is_some());
    drop(frozen);

    fixture.wait_for_the_end();
    let heard = fixture.simulator.board().listen(0);
    // An older value may already have been on its way.
    let newest = on_computer(&at(1.0), 5_000);
    assert!(
        (0..heard.len()).step_by(CHUNK_SAMPLES).any(|start| heard[start..].starts_with(&newest))
    );
}

#[test]
fn keys_effects_and_pauses_reach_the_board() {
    let (fixture, _cable) = DeviceFixture::connected();
    let voices = |count| fixture.wait_for(|state| status(state).is_some_and(|s| s.voices == count));
    for key in [60, 64, 67] {
        fixture.device.note_on(key, program("drone"));
    }
    voices(3);
    fixture.device.note_off(64);
    voices(2);
    fixture.device.fire(program("drone"));
    voices(3);
    fixture.device.control(Control::Pause);
    voices(0);
    fixture.device.control(Control::Resume);
    voices(3);
    fixture.device.stop();
    fixture.wait_for_the_end();
}

#[test]
fn an_unplugged_board_is_found_again_and_gets_its_pins_back() {
    let (fixture, cable) = DeviceFixture::connected();
    let pins = Output::Pdm(2);
    let has_pins = |state: &State| matches!(state.connection, Connection::Connected { output, .. } if output == pins);
    fixture.device.configure(pins);
    fixture.wait_for(has_pins);

    drop(cable);
    let state = fixture.wait_for(|state| state.connection == Connection::Reconnecting);
    assert!(state.problem.unwrap().contains("unplugged"));
    fixture.simulator.board().reset();
    let _cable = fixture.plug_in();
    assert_eq!(fixture.wait_for(has_pins).problem, None);
    fixture.device.play(program("layered"));
    fixture.wait_for_the_end();
    assert_eq!(fixture.simulator.board().speaker.opened, Some((pins, 22_050)));
}

#[test]
fn a_board_that_restarts_is_greeted_again() {
    let (fixture, _cable) = DeviceFixture::connected();
    fixture.simulator.board().reset();
    let state = fixture.wait_for(|state| state.problem.is_some() && status(state).is_some());
    assert!(state.problem.unwrap().contains("restarted"));
    fixture.device.play(program("layered"));
    fixture.wait_for(|state| state.problem.is_none());
}

#[test]
fn a_push_is_announced_and_a_refused_pin_explained_until_a_good_one_comes() {
    let (fixture, _cable) = DeviceFixture::connected();
    fixture.device.configure(Output::Pdm(14));
    assert!(fixture.problem().contains("GPIO 14"));
    fixture.device.push(bank().into());
    let state = fixture.wait_for(|state| state.notice.is_some());
    assert!(state.notice.unwrap().starts_with("stored 2 sounds and 1 song"));
    assert!(state.progress.is_none() && state.problem.is_some());
    fixture.device.configure(Output::Pdm(2));
    fixture.wait_for(|state| state.problem.is_none());
}

#[test]
fn a_port_is_busy_while_connected_and_free_after_disconnecting() {
    let (fixture, _cable) = DeviceFixture::connected();
    let error = Session::connect(&fixture.port()).err().unwrap().to_string();
    assert!(error.contains("busy; close the serial monitor"), "{error}");
    fixture.device.disconnect();
    fixture.wait_for(|state| state.connection == Connection::Disconnected);
    Session::connect(&fixture.port()).unwrap();
}

#[test]
fn a_missing_port_or_firmware_file_is_shown_as_a_problem() {
    let fixture = DeviceFixture::new();
    fixture.device.connect(&fixture.port());
    assert!(fixture.problem().contains("no such port"));
    fixture.device.flash(&fixture.port(), Firmware::Elf("missing.elf".into()));
    let names_the_file = |text: &String| text.starts_with("missing.elf");
    let state = fixture.wait_for(|state| state.problem.as_ref().is_some_and(names_the_file));
    assert_eq!((state.connection, state.progress), (Connection::Disconnected, None));
}

#[test]
fn a_panic_while_connecting_is_shown_and_the_next_command_runs() {
    let fixture =
        DeviceFixture::panicking_once_at(|state| state.connection == Connection::Connecting);
    let _cable = fixture.plug_in();
    fixture.device.connect(&fixture.port());
    let state = fixture.wait_for(|state| state.problem.is_some());
    assert!(state.problem.unwrap().contains("a test panic"));
    assert_eq!(state.connection, Connection::Disconnected);

    fixture.device.connect(&fixture.port());
    assert_eq!(fixture.wait_for(|state| status(state).is_some()).problem, None);
}

#[test]
fn a_panic_during_a_push_clears_the_progress_and_closes_the_port() {
    let is_pushing = |state: &State| state.progress.is_some_and(|it| it.task == Task::Push);
    let fixture = DeviceFixture::panicking_once_at(is_pushing);
    let _cable = fixture.plug_in();
    fixture.device.connect(&fixture.port());
    fixture.device.push(bank().into());
    let state = fixture.wait_for(|state| state.problem.is_some());
    assert!(state.problem.unwrap().contains("a test panic"));
    assert_eq!((state.connection, state.progress), (Connection::Disconnected, None));
    Session::connect(&fixture.port()).unwrap();

    fixture.device.connect(&fixture.port());
    fixture.device.push(bank().into());
    assert_eq!(fixture.wait_for(|state| state.notice.is_some()).problem, None);
}

#[test]
fn a_long_run_of_edits_that_send_nothing_does_not_end_the_session() {
    let (fixture, _cable) = DeviceFixture::connected();
    fixture.device.play(program("drone"));
    let is_long_enough = |now: Status| u64::from(now.position) > 22 * 2 * HOST_LOST_MS;
    let started = std::time::Instant::now();
    while !status(&fixture.device.state()).is_some_and(is_long_enough) {
        assert!(fixture.device.state().problem.is_none() && started.elapsed() < TIMEOUT);
        fixture.device.follow(bank().into());
        sleep(Duration::from_millis(10));
    }
}
