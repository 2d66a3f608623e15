//! Blipsmith's sound banks.

#[cfg(test)]
extern crate self as blipsmith_core;

pub mod bank;
pub mod export;
pub mod files;
pub mod generate;
pub mod import;
pub mod render;
pub mod scene;
#[cfg(test)]
mod testing;
