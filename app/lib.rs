//! The Blipsmith editor and its command line.
//!
//! This crate only exports [`run`]. To use sound banks from your own program, see `blipsmith-core`.

#[cfg(feature = "editor")]
mod audio;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod cli;
#[cfg(all(test, feature = "editor"))]
#[path = "../tests/common/mod.rs"]
mod common;
#[cfg(feature = "device")]
mod device;
#[cfg(feature = "editor")]
mod library;
#[cfg(feature = "editor")]
mod panics;
#[cfg(all(test, feature = "editor"))]
#[path = "../core/src/testing.rs"]
#[expect(dead_code, reason = "some of these helpers are used only by the tests of the core crate")]
mod testing;
#[cfg(feature = "editor")]
mod ui;

pub use cli::run;
