//! The serial protocol between Blipsmith and a board, and all of the board's logic that does not
//! touch hardware.
//!
//! # Guarantees
//!
//! - No `std`, no heap, no `unsafe`.
//! - No byte received, however wrong, makes the board panic, hang or play a sound twice.
//!
//! Only the wire format is stable. `docs/protocol.md` describes it. It depends on the order of the
//! fields and variants in [`message`], [`game`] and [`part`], so add new ones only at the end. The Rust items
//! are shared by the editor and the firmware, and may change in any release.

#![no_std]
#![warn(missing_docs)]

pub mod board;
pub mod chip;
pub mod frame;
pub mod game;
pub mod message;
pub mod part;
pub mod record;
