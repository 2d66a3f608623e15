//! Keys from every MIDI input, including those that are plugged in later.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use blipsmith_core::bank::NoteOn;
use midir::{MidiInput, MidiInputConnection};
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
}

impl Midi {
    /// `wake` is called, from another thread, when there is an event.
    pub fn open(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let ((post, events), (_alive, watched)) = (mpsc::channel(), mpsc::channel::<()>());
        let send: SendEvent = Arc::new(move |item| {
            let _ = post.send(item);
            wake();
        });
        std::thread::spawn(move || {
            let mut open = BTreeMap::new();
            loop {
                super::silence_alsa_errors();
                // After a panic in the driver, the next round tries again.
                let _ = panics::catch(|| {
                    follow(&mut open, present(), |id| connect(id, send.clone()), &*send)
                });
                if watched.recv_timeout(LOOK_AGAIN) == Err(RecvTimeoutError::Disconnected) {
                    return;
                }
            }
        });
        Self { events, _alive }
    }

    /// For tests: the caller sends the events, and no device is opened.
    #[cfg(any(test, feature = "bench"))]
    pub fn without_devices() -> (Self, Sender<MidiEvent>) {
        let (post, events) = mpsc::channel();
        (Self { events, _alive: mpsc::channel().0 }, post)
    }
}

/// Each input's name by its id. Linux always has a loop-back input, which is left out.
fn present() -> BTreeMap<String, String> {
    let Ok(input) = MidiInput::new("Blipsmith") else { return BTreeMap::new() };
    let named = input
        .ports()
        .into_iter()
        .filter_map(|port| Some((port.id(), input.port_name(&port).ok()?)));
    named.filter(|(_, name)| !name.starts_with("Midi Through")).collect()
}

fn connect(id: &str, send: SendEvent) -> Option<MidiInputConnection<()>> {
    let input = MidiInput::new("Blipsmith").ok()?;
    let port = input.find_port_by_id(id)?;
    input
        .connect(&port, "keys", move |_, bytes, ()| read(bytes).into_iter().for_each(&*send), ())
        .ok()
}

/// Connects to the inputs that are new, and closes the ones that have gone.
fn follow<C>(
    open: &mut BTreeMap<String, C>,
    present: BTreeMap<String, String>,
    connect: impl Fn(&str) -> Option<C>,
    send: &dyn Fn(MidiEvent),
) {
    let before: Vec<_> = open.keys().cloned().collect();
    open.retain(|id, _| present.contains_key(id));
    if open.len() < before.len() {
        // An input has gone, so its held keys would never be released.
        send(MidiEvent::AllUp);
    }
    for id in present.keys() {
        if !open.contains_key(id) {
            open.extend(connect(id).map(|connection| (id.clone(), connection)));
        }
    }
    if !open.keys().eq(&before) {
        send(MidiEvent::Inputs(open.keys().map(|id| present[id].clone()).collect()));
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
        for present in [vec![], vec!["a"], vec!["a", "busy"], vec![]] {
            let present =
                present.into_iter().map(|id| (id.to_owned(), id.to_uppercase())).collect();
            follow(&mut open, present, |id| (id != "busy").then_some(()), &|events| {
                told.borrow_mut().push(events)
            });
        }
        assert_eq!(
            told.take(),
            [MidiEvent::Inputs(vec!["A".into()]), MidiEvent::AllUp, MidiEvent::Inputs(vec![])]
        );
    }
}
