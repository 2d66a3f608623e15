//! The ways in which a session ends.

use std::fmt;

/// An error that ends a session. After any other error, the session can still be used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lost {
    Unplugged,
    NoFirmware,
    Silent,
    Restarted,
    OldFirmware,
    NewFirmware,
    GameSilent,
    GameClosed,
}

impl fmt::Display for Lost {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Unplugged => "the board was unplugged; plug it in again",
            Self::NoFirmware => {
                "no Blipsmith firmware answers on this port, and no game does; build the game with -DBLIPSMITH_LIVE and call SfxBank::pollEditor() in every frame, or flash the board, and if you just have, press its reset button"
            }
            Self::Silent => "the board stopped answering; press its reset button",
            Self::Restarted => {
                "the board restarted or lost the link; try again, and if it keeps happening check its power supply"
            }
            Self::GameSilent => "the game does not answer; it must call SfxBank::pollEditor() in every frame of every scene, before it prints, and no other Blipsmith may be connected to it",
            Self::GameClosed => "the game has closed, or its board was unplugged; start it again",
            Self::OldFirmware => "the board's firmware is too old for this Blipsmith; flash it again",
            Self::NewFirmware => {
                "the board's firmware is too new for this Blipsmith; update Blipsmith, or flash the board again"
            }
        })
    }
}

impl std::error::Error for Lost {}
