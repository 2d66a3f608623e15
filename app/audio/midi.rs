//! Keys from every MIDI input, including those that are plugged in later.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use blipsmith_core::bank::Keystroke;
use midir::{MidiInput, MidiInputConnection};
use midly::MidiMessage;
use midly::live::LiveEvent;

const LOOK_AGAIN: Duration = Duration::from_secs(1);
const ALL_NOTES_OFF: u8 = 123;

#[derive(Clone, Debug, PartialEq)]
pub enum News {
    Down(Keystroke),
    Up(u8),
    AllUp,
    /// The names of the inputs that are listened to.
    Inputs(Vec<String>),
}

type Tell = Arc<dyn Fn(News) + Send + Sync>;

pub struct Midi {
    pub news: Receiver<News>,
    /// Dropping it ends the thread.
    _alive: Sender<()>,
}

impl Midi {
    /// `wake` is called, from another thread, when there is news.
    pub fn open(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let ((post, news), (_alive, watched)) = (mpsc::channel(), mpsc::channel::<()>());
        let tell: Tell = Arc::new(move |item| {
            let _ = post.send(item);
            wake();
        });
        std::thread::spawn(move || {
            let mut open = BTreeMap::new();
            loop {
                super::hush_driver();
                follow(&mut open, present(), |id| connect(id, tell.clone()), &*tell);
                if watched.recv_timeout(LOOK_AGAIN) == Err(RecvTimeoutError::Disconnected) {
                    return;
                }
            }
        });
        Self { news, _alive }
    }

    /// A handle whose news the caller sends, in place of a device.
    #[cfg(any(test, feature = "bench"))]
    pub fn without_devices() -> (Self, Sender<News>) {
        let (post, news) = mpsc::channel();
        (Self { news, _alive: mpsc::channel().0 }, post)
    }
}

/// Each input's name by its id. Linux always has a loop-back, which is no keyboard.
fn present() -> BTreeMap<String, String> {
    let Ok(input) = MidiInput::new("Blipsmith") else { return BTreeMap::new() };
    let named = input
        .ports()
        .into_iter()
        .filter_map(|port| Some((port.id(), input.port_name(&port).ok()?)));
    named.filter(|(_, name)| !name.starts_with("Midi Through")).collect()
}

fn connect(id: &str, tell: Tell) -> Option<MidiInputConnection<()>> {
    let input = MidiInput::new("Blipsmith").ok()?;
    let port = input.find_port_by_id(id)?;
    input
        .connect(&port, "keys", move |_, bytes, ()| read(bytes).into_iter().for_each(&*tell), ())
        .ok()
}

/// Brings the `open` connections into line with the inputs that are `present`.
fn follow<C>(
    open: &mut BTreeMap<String, C>,
    present: BTreeMap<String, String>,
    connect: impl Fn(&str) -> Option<C>,
    tell: &dyn Fn(News),
) {
    let before: Vec<_> = open.keys().cloned().collect();
    open.retain(|id, _| present.contains_key(id));
    if open.len() < before.len() {
        // Its keys would never come up.
        tell(News::AllUp);
    }
    for id in present.keys() {
        if !open.contains_key(id) {
            open.extend(connect(id).map(|connection| (id.clone(), connection)));
        }
    }
    if !open.keys().eq(&before) {
        tell(News::Inputs(open.keys().map(|id| present[id].clone()).collect()));
    }
}

fn read(bytes: &[u8]) -> Option<News> {
    let LiveEvent::Midi { message, .. } = LiveEvent::parse(bytes).ok()? else { return None };
    match message {
        MidiMessage::NoteOn { key, vel } if vel > 0 => Some(News::Down(Keystroke {
            key: key.into(),
            velocity: f32::from(vel.as_int()) / 127.0,
        })),
        MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
            Some(News::Up(key.into()))
        }
        MidiMessage::Controller { controller, .. } if controller == ALL_NOTES_OFF => {
            Some(News::AllUp)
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
        assert_eq!(read(&[0x93, 60, 127]), Some(News::Down(Keystroke { key: 60, velocity: 1.0 })));
        assert_eq!(
            [read(&[0x90, 61, 0]), read(&[0x8F, 61, 9])],
            [Some(News::Up(61)), Some(News::Up(61))]
        );
        assert_eq!([read(&[0xF8]), read(&[0x90]), read(&[])], [None, None, None]);
    }

    #[test]
    fn an_input_is_taken_up_when_it_comes_and_its_keys_let_go_when_it_goes() {
        let (mut open, told) = (BTreeMap::new(), RefCell::new(Vec::new()));
        for present in [vec![], vec!["a"], vec!["a", "busy"], vec![]] {
            let present =
                present.into_iter().map(|id| (id.to_owned(), id.to_uppercase())).collect();
            follow(&mut open, present, |id| (id != "busy").then_some(()), &|news| {
                told.borrow_mut().push(news)
            });
        }
        assert_eq!(
            told.take(),
            [News::Inputs(vec!["A".into()]), News::AllUp, News::Inputs(vec![])]
        );
    }
}
