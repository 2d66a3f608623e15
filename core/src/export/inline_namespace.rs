//! Gives each exported header an inline namespace with a unique name.
//!
//! Without it, two banks with the default names would define the same inline functions, even when
//! different source files include them. The linker would then give both files the sounds of one
//! bank, with no error.

use crate::bank::spelling;

/// A placeholder for the namespace's name, which is a hash of the whole header. NUL is safe to use,
/// because it appears nowhere else in a header.
const PLACEHOLDER: &str = "\0";

pub fn around(body: &str) -> String {
    format!("inline namespace {PLACEHOLDER} {{\n\n{body}}}  // inline namespace\n\n")
}

pub fn with_name(header: &str) -> String {
    header.replace(PLACEHOLDER, &format!("bank_{:08x}", spelling::fnv1a(header)))
}
