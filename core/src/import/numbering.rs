//! Makes numbered names for items whose names are already in use.

use std::collections::HashMap;

use crate::bank::{Name, numbered};

/// The last number that was put after each stem, so that no number is tried twice.
#[derive(Clone, Default)]
pub struct Numbering(HashMap<Name, u32>);

impl Numbering {
    pub fn next_name(&mut self, wanted: &str) -> Name {
        let number = self.0.entry(numbered(wanted, 0)).or_insert(1);
        *number += 1;
        numbered(wanted, *number)
    }
}
