//! A board or a running game: finding it, flashing it and playing on it.
//!
//! The window uses a [`Device`], which never blocks. The command line uses a [`Session`] directly.

mod channel;
mod encode;
pub mod firmware;
pub mod flash;
mod game;
#[cfg(feature = "editor")]
mod handle;
#[cfg(feature = "editor")]
mod inbox;
mod log;
mod lost;
pub mod ports;
mod session;
#[cfg(all(test, feature = "editor"))]
mod tests;
mod wire;
pub mod wiring;
#[cfg(feature = "editor")]
mod worker;

pub use game::{Change, GameReport};
#[cfg(feature = "editor")]
pub use handle::{Connection, Device, State};
#[cfg(feature = "editor")]
pub use link::chip::Chip;
pub use link::chip::Output;
pub use link::message::{Control, Start, Status};
pub use session::{Session, outdated, stored};
#[cfg(feature = "editor")]
pub use wire::is_socket;

/// Work that takes long enough to show its progress.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    Build,
    Flash,
    Push,
}
