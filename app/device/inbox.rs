//! What the window has asked for and the worker has yet to do. No backlog can build in it.

use std::collections::VecDeque;
use std::mem::discriminant;

use blipsmith_core::bank::{Bank, Program};
use link::chip::Output;
use link::message::{Control, Start};

use super::flash::Firmware;

/// Fired sounds and pressed keys that may wait: more than two hands play at once. One more
/// replaces the oldest, which would have come too late to be of use.
const WAITING_STARTS: usize = 16;

#[derive(Debug, PartialEq)]
pub enum Command {
    Connect(String),
    Disconnect,
    Configure(Output),
    Start(Start, Program),
    Control(Control),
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

    fn makes_pointless(&self, older: &Self) -> bool {
        use Control::{LetGo, Pause, Resume};
        match (self, older) {
            (_, Self::Start(..)) if self.silences() => true,
            // Not a stop, which must still be heard if the new program is refused.
            (Self::Start(Start::Play, _), Self::Control(old)) => *old != Control::Stop,
            (Self::Control(LetGo(new)), Self::Control(LetGo(old))) => new == old,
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
        self.commands.retain(|older| !command.makes_pointless(older));
        self.commands.push_back(command);
        let is_start =
            |command: &Command| matches!(command, Command::Start(Start::Fire | Start::Press(_), _));
        if self.commands.iter().filter(|command| is_start(command)).count() > WAITING_STARTS {
            self.commands.iter().position(is_start).and_then(|oldest| self.commands.remove(oldest));
        }
    }

    pub fn take(&mut self) -> Option<Command> {
        self.commands.pop_front()
    }

    pub fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }

    /// Whether what is being sent now would be cut off as soon as it started.
    pub fn supersedes_a_start(&self) -> bool {
        self.is_closed || self.commands.iter().any(Command::silences)
    }

    /// Sounds asked for while there was no link would come as a surprise once there is.
    pub fn forget_sounds(&mut self) {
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

    fn left_of(commands: impl IntoIterator<Item = Command>) -> VecDeque<Command> {
        let mut inbox = Inbox::default();
        commands.into_iter().for_each(|command| inbox.add(command));
        inbox.commands
    }

    #[test]
    fn of_a_knob_drag_only_the_last_value_is_left() {
        let drag = (0..=100).map(|step| step as f32 / 100.0);
        let volume = |value| Command::Control(Control::MasterVolume(value));
        assert_eq!(
            left_of(drag.clone().map(|value| start(Start::Play, value))),
            [start(Start::Play, 1.0)]
        );
        assert_eq!(left_of(drag.map(volume)), [volume(1.0)]);
    }

    #[test]
    fn a_chord_keeps_every_key_and_its_order() {
        let chord = || {
            let presses = [60, 64, 67].map(|key| start(Start::Press(key), 1.0));
            presses.into_iter().chain([60, 64, 67].map(|key| Command::Control(Control::LetGo(key))))
        };
        assert_eq!(left_of(chord()), chord().collect::<Vec<_>>());
    }

    #[test]
    fn a_flood_of_effects_loses_the_oldest_and_never_the_song() {
        let fire = |number: usize| start(Start::Fire, number as f32);
        let left = left_of([start(Start::Play, 1.0)].into_iter().chain((0..100).map(fire)));
        let expected = [start(Start::Play, 1.0)].into_iter().chain((84..100).map(fire));
        assert_eq!(left, expected.collect::<Vec<_>>());
    }
}
