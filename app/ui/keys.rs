//! Playing the selection from the computer's keyboard, the on-screen piano and MIDI.

use std::collections::HashMap;

use blipsmith_core::bank::NoteOn;
use eframe::egui::{Context, Event, Key};

use super::Editor;
use crate::audio::midi::{Midi, MidiEvent};

/// A semitone apart from C, by their places on a QWERTY keyboard, whatever the layout.
pub const ROW: [Key; 17] = {
    use Key::*;
    [A, W, S, E, D, F, T, G, Y, H, U, J, K, O, L, P, Semicolon]
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Finger {
    Key(Key),
    Midi(u8),
    Pointer,
    Roll,
}

pub struct Keys {
    /// The key that the start of [`ROW`] plays.
    pub lowest: u8,
    pub midi_inputs: Vec<String>,
    midi: Midi,
    held: HashMap<Finger, u8>,
}

impl Keys {
    pub fn new(midi: Midi) -> Self {
        Self { lowest: 60, midi_inputs: Vec::new(), midi, held: HashMap::new() }
    }

    pub fn is_down(&self, key: u8) -> bool {
        self.held.values().any(|&held| held == key)
    }

    pub fn shift_octave(&mut self, is_up: bool) {
        self.lowest = if is_up { self.lowest + 12 } else { self.lowest - 12 }.clamp(24, 96);
    }
}

impl Editor {
    /// Moves a finger to a key, or with none lifts it.
    pub(super) fn put(&mut self, finger: Finger, note_on: Option<NoteOn>) {
        if self.keys.held.get(&finger) == note_on.as_ref().map(|note_on| &note_on.key) {
            return;
        }
        if let Some(key) = self.keys.held.remove(&finger).filter(|&key| !self.keys.is_down(key)) {
            self.transport.note_off(key);
        }
        if let Some(note_on) = note_on {
            self.keys.held.insert(finger, note_on.key);
            self.transport.note_on(&self.document, note_on);
        }
    }

    pub(super) fn take_midi(&mut self) {
        while let Ok(events) = self.keys.midi.events.try_recv() {
            match events {
                MidiEvent::Down(note_on) => self.put(Finger::Midi(note_on.key), Some(note_on)),
                MidiEvent::Up(key) => self.put(Finger::Midi(key), None),
                MidiEvent::AllUp => self.lift(|finger| matches!(finger, Finger::Midi(_))),
                MidiEvent::Inputs(names) => self.keys.midi_inputs = names,
            }
        }
    }

    /// Keys come up even while typing or once their widget is hidden, or a note would hang.
    pub(super) fn take_keys(&mut self, ctx: &Context) {
        let is_typing = self.is_typing(ctx);
        if !ctx.input(|input| input.pointer.any_down()) {
            self.lift(|finger| matches!(finger, Finger::Pointer | Finger::Roll));
        }
        for event in ctx.input(|input| input.events.clone()) {
            match event {
                Event::Key { key, physical_key, pressed, repeat: false, modifiers } => {
                    let place = physical_key.unwrap_or(key);
                    let step = ROW.iter().position(|&other| other == place);
                    match (pressed, step) {
                        (false, _) => self.put(Finger::Key(place), None),
                        _ if is_typing || !modifiers.is_none() => {}
                        (_, Some(step)) => {
                            let note_on =
                                NoteOn { key: self.keys.lowest + step as u8, velocity: 1.0 };
                            self.put(Finger::Key(place), Some(note_on));
                        }
                        _ if matches!(place, Key::Z | Key::X) => {
                            self.keys.shift_octave(place == Key::X)
                        }
                        _ => {}
                    }
                }
                Event::WindowFocused(false) => self.lift(|finger| matches!(finger, Finger::Key(_))),
                _ => {}
            }
        }
    }

    fn lift(&mut self, is_lifted: impl Fn(&Finger) -> bool) {
        for finger in self.keys.held.keys().copied().filter(is_lifted).collect::<Vec<_>>() {
            self.put(finger, None);
        }
    }
}
