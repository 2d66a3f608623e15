//! The queue of commands from the window to the worker. New commands replace outdated ones, so the
//! queue stays short.

use std::collections::VecDeque;
use std::mem::discriminant;

use blipsmith_core::bank::{Bank, Program};
use link::chip::Output;
use link::message::{Control, Start};

use super::firmware::Firmware;

/// How many effects and note-ons may wait. This is more than two hands can play at once. A further
/// one replaces the oldest, which would be too late to be useful.
const MAX_WAITING_STARTS: usize = 16;

#[derive(Debug, PartialEq)]
pub enum Command {
    Connect(String),
    Disconnect,
    Configure(Output),
    Start(Start, Program),
    Control(Control),
    Follow(Bank),
    Push(Bank),
    Flash(String, Firmware),
}

impl Command {
    fn silences(&self) -> bool {
        matches!(
            self,
            Self::Start(Start::Play, _) | Self::Control(Control::Stop) | Self::Disconnect
        )
    }

    fn supersedes(&self, older: &Self) -> bool {
        use Control::{NoteOff, Pause, Resume};
        match (self, older) {
            (_, Self::Start(..)) if self.silences() => true,
            // Keep a waiting stop, because the board must still stop if it refuses the new program.
            (Self::Start(Start::Play, _), Self::Control(old)) => *old != Control::Stop,
            (Self::Control(NoteOff(new)), Self::Control(NoteOff(old))) => new == old,
            (Self::Control(Pause | Resume), Self::Control(Pause | Resume)) => true,
            (Self::Control(new), Self::Control(old)) => discriminant(new) == discriminant(old),
            (Self::Start(..), _) => false,
            _ => discriminant(self) == discriminant(older),
        }
    }
}

#[derive(Default)]
pub struct Inbox {
    commands: VecDeque<Command>,
    pub is_closed: bool,
}

impl Inbox {
    pub fn add(&mut self, command: Command) {
        self.commands.retain(|older| !command.supersedes(older));
        self.commands.push_back(command);
        let is_start = |command: &Command| {
            matches!(command, Command::Start(Start::Fire | Start::NoteOn(_), _))
        };
        if self.commands.iter().filter(|command| is_start(command)).count() > MAX_WAITING_STARTS {
            self.commands.iter().position(is_start).and_then(|oldest| self.commands.remove(oldest));
        }
    }

    pub fn take(&mut self) -> Option<Command> {
        self.commands.pop_front()
    }

    pub fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }

    /// Whether a waiting command would stop the sound that is being sent as soon as it started.
    pub fn supersedes_a_start(&self) -> bool {
        self.is_closed || self.commands.iter().any(Command::silences)
    }

    /// Drops the waiting sounds and controls. They were requested while the board could not play,
    /// and playing them late would surprise the user.
    pub fn drop_sounds(&mut self) {
        self.commands
            .retain(|command| !matches!(command, Command::Start(..) | Command::Control(_)));
    }
}

#[cfg(test)]
mod tests {
    use blipsmith_core::bank::{EngineBank, Kind, pr32};

    use super::*;
    use crate::testing::pr32_starter;

    fn start(start: Start, master_volume: f32) -> Command {
        let bank = pr32::Bank { master_volume, ..pr32_starter() };
        Command::Start(start, bank.program(Kind::Sound.at(0)))
    }

    fn queue_after(commands: impl IntoIterator<Item = Command>) -> VecDeque<Command> {
        let mut inbox = Inbox::default();
        commands.into_iter().for_each(|command| inbox.add(command));
        inbox.commands
    }

    #[test]
    fn of_a_knob_drag_only_the_last_value_is_left() {
        let drag = (0..=100).map(|step| step as f32 / 100.0);
        let volume = |value| Command::Control(Control::MasterVolume(value));
        assert_eq!(
            queue_after(drag.clone().map(|value| start(Start::Play, value))),
            [start(Start::Play, 1.0)]
        );
        assert_eq!(queue_after(drag.map(volume)), [volume(1.0)]);
    }

    #[test]
    fn a_chord_keeps_every_key_and_its_order() {
        let chord = || {
            let note_ons = [60, 64, 67].map(|key| start(Start::NoteOn(key), 1.0));
            note_ons
                .into_iter()
                .chain([60, 64, 67].map(|key| Command::Control(Control::NoteOff(key))))
        };
        assert_eq!(queue_after(chord()), chord().collect::<Vec<_>>());
    }

    #[test]
    fn a_flood_of_effects_loses_the_oldest_and_never_the_song() {
        let fire = |number: usize| start(Start::Fire, number as f32);
        let left = queue_after([start(Start::Play, 1.0)].into_iter().chain((0..100).map(fire)));
        let expected = [start(Start::Play, 1.0)].into_iter().chain((84..100).map(fire));
        assert_eq!(left, expected.collect::<Vec<_>>());
    }
}
