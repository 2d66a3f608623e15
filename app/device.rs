//! A board on a serial port: finding it, flashing it and playing on it.
//!
//! The window uses a [`Device`], which never blocks. The command line uses a [`Session`] directly.

mod encode;
pub mod flash;
#[cfg(feature = "editor")]
mod handle;
#[cfg(feature = "editor")]
mod inbox;
pub mod ports;
mod session;
#[cfg(all(test, feature = "editor"))]
mod tests;
pub mod wiring;
#[cfg(feature = "editor")]
mod worker;

#[cfg(feature = "editor")]
pub use handle::{Connection, Device, State, Task};
#[cfg(feature = "editor")]
pub use link::chip::Chip;
pub use link::chip::Output;
pub use link::message::{Control, Start, Status};
pub use session::{Session, outdated, stored};
