//! Playing the selection from the computer's keyboard, the on-screen piano and MIDI.

mod labels;
mod layout;

use std::collections::HashMap;

use blipsmith_core::bank::NoteOn;
use blipsmith_core::bank::document::Document;
use eframe::egui::{Context, Event, Key};
pub use labels::KeyLabels;
pub use layout::{KeyLayout, NoteKeys, OCTAVE};

use super::transport::Transport;
use crate::audio::midi::{Midi, MidiEvent};

/// What is holding a piano key down.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum KeySource {
    Key(Key),
    Midi(u8),
    Pointer,
    /// The pointer on a note of the piano roll. Such a note is heard, but never recorded.
    Preview,
}

/// A piano key that went down or up.
#[derive(Clone, Copy)]
pub struct PlayedKey {
    pub key: u8,
    /// None if the key went up.
    pub velocity: Option<f32>,
    /// Where the selected item was, if it was playing.
    pub seconds: Option<f32>,
}

pub struct Keys {
    /// What happened since the panels were last drawn.
    pub played: Vec<PlayedKey>,
    pub octave: u8,
    pub midi_inputs: Vec<String>,
    midi: Midi,
    held: HashMap<KeySource, u8>,
}

impl Keys {
    pub fn new(midi: Midi) -> Self {
        Self {
            octave: OCTAVE.default as u8,
            played: Vec::new(),
            midi_inputs: Vec::new(),
            midi,
            held: HashMap::new(),
        }
    }

    pub fn is_down(&self, key: u8) -> bool {
        self.held.values().any(|&held| held == key)
    }

    pub fn note_keys(&self, layout: KeyLayout) -> NoteKeys {
        NoteKeys { layout, octave: self.octave }
    }

    /// Makes `source` hold a key, and releases the one that it held. None only releases.
    pub fn hold(
        &mut self,
        transport: &mut Transport,
        document: &Document,
        source: KeySource,
        note_on: Option<NoteOn>,
    ) {
        if self.held.get(&source) == note_on.as_ref().map(|note_on| &note_on.key) {
            return;
        }
        let seconds = document
            .selected()
            .filter(|_| !transport.is_paused())
            .and_then(|item| transport.position(item));
        let played = |key, velocity| {
            (source != KeySource::Preview).then_some(PlayedKey { key, velocity, seconds })
        };
        if let Some(key) = self.held.remove(&source).filter(|&key| !self.is_down(key)) {
            transport.note_off(key);
            self.played.extend(played(key, None));
        }
        if let Some(note_on) = note_on {
            self.held.insert(source, note_on.key);
            transport.note_on(document, note_on);
            self.played.extend(played(note_on.key, Some(note_on.velocity)));
        }
    }

    pub fn read_midi(&mut self, transport: &mut Transport, document: &Document) {
        while let Ok(event) = self.midi.events.try_recv() {
            match event {
                MidiEvent::Down(note_on) => {
                    self.hold(transport, document, KeySource::Midi(note_on.key), Some(note_on))
                }
                MidiEvent::Up(key) => self.hold(transport, document, KeySource::Midi(key), None),
                MidiEvent::AllUp => {
                    self.release(transport, document, |source| matches!(source, KeySource::Midi(_)))
                }
                MidiEvent::Inputs(names) => self.midi_inputs = names,
            }
        }
    }

    /// Keys are released even while the user is typing, or else their notes would never end.
    pub fn read_keyboard(
        &mut self,
        ctx: &Context,
        layout: KeyLayout,
        is_typing: bool,
        transport: &mut Transport,
        document: &Document,
    ) {
        if !ctx.input(|input| input.pointer.any_down()) {
            self.release(transport, document, |source| {
                matches!(source, KeySource::Pointer | KeySource::Preview)
            });
        }
        for event in ctx.input(|input| input.events.clone()) {
            match event {
                Event::Key { key, physical_key, pressed, repeat: false, modifiers } => {
                    let place = physical_key.unwrap_or(key);
                    let keys = self.note_keys(layout);
                    match (pressed, keys.note(place)) {
                        (false, _) => self.hold(transport, document, KeySource::Key(place), None),
                        _ if is_typing || !modifiers.is_none() => {}
                        (_, Some(key)) => {
                            let note_on = NoteOn { key, velocity: 1.0 };
                            self.hold(transport, document, KeySource::Key(place), Some(note_on));
                        }
                        _ => self.octave = keys.octave_after(place).unwrap_or(self.octave),
                    }
                }
                Event::WindowFocused(false) => {
                    self.release(transport, document, |source| matches!(source, KeySource::Key(_)))
                }
                _ => {}
            }
        }
    }

    fn release(
        &mut self,
        transport: &mut Transport,
        document: &Document,
        is_released: impl Fn(&KeySource) -> bool,
    ) {
        for source in self.held.keys().copied().filter(is_released).collect::<Vec<_>>() {
            self.hold(transport, document, source, None);
        }
    }
}
