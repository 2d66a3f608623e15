//! Game audio engines, reproduced sample for sample.
//!
//! # Guarantees
//!
//! - No `std`, no allocation, no `unsafe`.
//! - No parameter value, however wrong, makes an engine panic or hang.
//! - The same commands give the same samples on every platform.
//!
//! An engine has no thread, queue or clock of its own: time is the count of samples rendered.
//!
//! # Stability
//!
//! Everything that this documentation shows keeps working in later versions. Hidden items are only
//! for the editor, and may change. [`pr32::Event`] and [`pr32::Instrument`] get new fields when the
//! real engine does, so end their literals with `..Event::new(…)` and `..Instrument::DEFAULT`.

#![no_std]
#![warn(missing_docs)]

pub mod blit;
pub mod picotron;
pub mod pr32;
mod scale;
mod tables;

pub use scale::{RandomRange, Randomizer, Scale};
