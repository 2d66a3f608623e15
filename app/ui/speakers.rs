//! Where sound goes: the sound card, a board, or both.

use blipsmith_core::bank::Program;
use blipsmith_core::bank::keyword::Keyword;
use serde::{Deserialize, Serialize};

use crate::audio::live::{Live, Meters};
use crate::device::{Connection, Control, Device};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PlayOn {
    Computer,
    #[default]
    Board,
    Both,
}

impl Keyword for PlayOn {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Computer, "computer", "Computer"),
        (Self::Board, "board", "Board"),
        (Self::Both, "both", "Both"),
    ];
}

/// The editor's own engine always runs, even unheard, since the plots and the playhead read it.
pub struct Speakers {
    pub live: Live,
    /// None until it is first wanted, so that no port is looked for before then.
    pub device: Option<Device>,
    /// Whether a board is connected and is to be heard.
    uses_board: bool,
    /// What the board has frozen, and at which frame.
    frozen: Option<(Program, u64)>,
    /// Whether the board plays an older version of the music, or nothing.
    is_board_behind: bool,
    last_position: u64,
    last_repeats: u64,
}

impl Speakers {
    pub fn new(live: Live) -> Self {
        Self {
            live,
            device: None,
            uses_board: false,
            frozen: None,
            is_board_behind: false,
            last_position: 0,
            last_repeats: 0,
        }
    }

    pub fn is_board_connected(&self) -> bool {
        self.device
            .as_ref()
            .is_some_and(|device| matches!(device.state().connection, Connection::Connected { .. }))
    }

    /// With no board connected the computer plays, whatever `on` says.
    pub fn route(&mut self, on: PlayOn, gain: f32, repeat: bool) {
        let uses_board = on != PlayOn::Computer && self.is_board_connected();
        if self.uses_board && !uses_board {
            self.on_board(Device::stop);
        }
        self.uses_board = uses_board;
        self.live.set_monitor(if uses_board && on == PlayOn::Board { 0.0 } else { gain }, repeat);
    }

    /// A board can't seek or repeat, so it starts `program` whenever the editor comes round to the
    /// top of it, unless its own loop is already in step.
    pub fn keep_board_in_step(&mut self, program: &Program) {
        let &Meters { position: Some(now), repeats, .. } = self.live.meters() else { return };
        let before = std::mem::replace(&mut self.last_position, now);
        let has_repeated = std::mem::replace(&mut self.last_repeats, repeats) < repeats;
        let has_come_round = match program.length.loops_after() {
            Some(lap @ 1..) => self.is_board_behind && now / lap > before / lap,
            _ => has_repeated,
        };
        if has_come_round {
            self.start_board(program);
        }
    }

    pub fn play(&mut self, program: &Program) {
        self.live.play(program);
        self.start_board(program);
    }

    /// For when the editor's engine takes up `program` at `position`, not at its top.
    pub fn join_midway(&mut self, program: &Program, position: u64, is_swap: bool) {
        self.last_position = position;
        if self.frozen.take().is_some_and(|(frozen, at)| frozen == *program && at == position) {
            self.on_board(|board| board.control(Control::Resume));
        } else if position == 0 {
            self.start_board(program);
        } else {
            self.is_board_behind = true;
            if !is_swap {
                self.on_board(Device::stop);
            }
        }
    }

    pub fn pause(&mut self, program: &Program, position: u64) {
        self.live.stop();
        self.on_board(|board| board.control(Control::Pause));
        self.frozen = (!self.is_board_behind).then(|| (program.clone(), position));
    }

    pub fn fire(&mut self, sound: Program) {
        self.on_board(|board| board.fire(sound.clone()));
        self.live.fire(sound);
    }

    pub fn note_on(&mut self, key: u8, note: Program) {
        self.on_board(|board| board.note_on(key, note.clone()));
        self.live.note_on(key, note);
    }

    pub fn note_off(&mut self, key: u8) {
        self.on_board(|board| board.note_off(key));
        self.live.note_off(key);
    }

    pub fn stop(&mut self) {
        self.on_board(Device::stop);
        self.live.stop();
        self.frozen = None;
    }

    fn start_board(&mut self, program: &Program) {
        self.on_board(|board| board.play(program.clone()));
        (self.frozen, self.is_board_behind) = (None, false);
    }

    fn on_board(&self, act: impl FnOnce(&Device)) {
        self.device.as_ref().filter(|_| self.uses_board).map(act);
    }
}
