//! Keys from every MIDI input, including those that are plugged in later.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use blipsmith_core::bank::NoteOn;
use midir::{MidiInput, MidiInputConnection, MidiInputPort};
use midly::MidiMessage;
use midly::live::LiveEvent;

use crate::panics;

const LOOK_AGAIN: Duration = Duration::from_secs(1);
const ALL_NOTES_OFF: u8 = 123;

#[derive(Clone, Debug, PartialEq)]
pub enum MidiEvent {
    Down(NoteOn),
    Up(u8),
    AllUp,
    /// The names of the inputs that are listened to.
    Inputs(Vec<String>),
}

type SendEvent = Arc<dyn Fn(MidiEvent) + Send + Sync>;

pub struct Midi {
    pub events: Receiver<MidiEvent>,
    /// Dropping it ends the thread.
    _alive: Sender<()>,
    /// CoreMIDI learns of new devices through the run loop of the thread that makes its first client.
    /// Our own thread has no run loop, so that client is made on the window's thread.
    #[cfg(target_os = "macos")]
    _first_client: Option<coremidi::Client>,
}

/// An input's id and its name. On Windows, all the ports of one device have the same id.
type Input = (String, String);

impl Midi {
    /// Call it on the window's thread. `wake` is called, from another thread, when there is an event.
    pub fn open(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let ((post, events), (_alive, watched)) = (mpsc::channel(), mpsc::channel::<()>());
        let send: SendEvent = Arc::new(move |item| {
            let _ = post.send(item);
            wake();
        });
        #[cfg(target_os = "macos")]
        let _first_client =
            coremidi::Client::new_with_notifications("Blipsmith", |_: &coremidi::Notification| {})
                .ok();
        std::thread::spawn(move || {
            let mut open = BTreeMap::new();
            loop {
                super::silence_alsa_errors();
                // After a panic in the driver, the next round tries again.
                let _ = panics::catch(|| {
                    follow(&mut open, present(), |input| connect(input, send.clone()), &*send)
                });
                if watched.recv_timeout(LOOK_AGAIN) == Err(RecvTimeoutError::Disconnected) {
                    return;
                }
            }
        });
        Self {
            events,
            _alive,
            #[cfg(target_os = "macos")]
            _first_client,
        }
    }

    /// For tests: the caller sends the events, and no device is opened.
    #[cfg(any(test, feature = "bench"))]
    pub fn without_devices() -> (Self, Sender<MidiEvent>) {
        let (post, events) = mpsc::channel();
        (
            Self {
                events,
                _alive: mpsc::channel().0,
                #[cfg(target_os = "macos")]
                _first_client: None,
            },
            post,
        )
    }
}

/// Linux always has a loop-back input, which is left out.
fn present() -> BTreeSet<Input> {
    let Ok(client) = MidiInput::new("Blipsmith") else { return BTreeSet::new() };
    let inputs = client.ports().into_iter().filter_map(|port| identify(&client, &port));
    inputs.filter(|(_, name)| !name.starts_with("Midi Through")).collect()
}

fn identify(client: &MidiInput, port: &MidiInputPort) -> Option<Input> {
    Some((port.id(), client.port_name(port).ok()?))
}

fn connect(input: &Input, send: SendEvent) -> Option<MidiInputConnection<()>> {
    let client = MidiInput::new("Blipsmith").ok()?;
    let port =
        client.ports().into_iter().find(|port| identify(&client, port).as_ref() == Some(input))?;
    client
        .connect(&port, "keys", move |_, bytes, ()| read(bytes).into_iter().for_each(&*send), ())
        .ok()
}

/// Connects to the inputs that are new, and closes the ones that have gone.
fn follow<C>(
    open: &mut BTreeMap<Input, C>,
    present: BTreeSet<Input>,
    connect: impl Fn(&Input) -> Option<C>,
    send: &dyn Fn(MidiEvent),
) {
    let before: Vec<_> = open.keys().cloned().collect();
    open.retain(|input, _| present.contains(input));
    if open.len() < before.len() {
        // An input has gone, so its held keys would never be released.
        send(MidiEvent::AllUp);
    }
    for input in present {
        if !open.contains_key(&input) {
            open.extend(connect(&input).map(|connection| (input, connection)));
        }
    }
    if !open.keys().eq(&before) {
        send(MidiEvent::Inputs(open.keys().map(|(_, name)| name.clone()).collect()));
    }
}

fn read(bytes: &[u8]) -> Option<MidiEvent> {
    let LiveEvent::Midi { message, .. } = LiveEvent::parse(bytes).ok()? else { return None };
    match message {
        MidiMessage::NoteOn { key, vel } if vel > 0 => Some(MidiEvent::Down(NoteOn {
            key: key.into(),
            velocity: f32::from(vel.as_int()) / 127.0,
        })),
        MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
            Some(MidiEvent::Up(key.into()))
        }
        MidiMessage::Controller { controller, .. } if controller == ALL_NOTES_OFF => {
            Some(MidiEvent::AllUp)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn notes_are_read_on_any_channel_and_the_rest_is_ignored() {
        assert_eq!(
            read(&[0x93, 60, 127]),
            Some(MidiEvent::Down(NoteOn { key: 60, velocity: 1.0 }))
        );
        assert_eq!(
            [read(&[0x90, 61, 0]), read(&[0x8F, 61, 9])],
            [Some(MidiEvent::Up(61)), Some(MidiEvent::Up(61))]
        );
        assert_eq!([read(&[0xF8]), read(&[0x90]), read(&[])], [None, None, None]);
    }

    #[test]
    fn an_input_is_taken_up_when_it_comes_and_its_keys_let_go_when_it_goes() {
        let (mut open, told) = (BTreeMap::new(), RefCell::new(Vec::new()));
        for present in [vec![], vec!["A", "B"], vec!["A", "B", "busy"], vec![]] {
            // As on Windows, they are ports of one device.
            let present =
                present.into_iter().map(|name| ("usb#1".to_owned(), name.to_owned())).collect();
            follow(&mut open, present, |input| (input.1 != "busy").then_some(()), &|events| {
                told.borrow_mut().push(events)
            });
        }
        assert_eq!(
            told.take(),
            [
                MidiEvent::Inputs(vec!["A".into(), "B".into()]),
                MidiEvent::AllUp,
                MidiEvent::Inputs(vec![])
            ]
        );
    }
}
