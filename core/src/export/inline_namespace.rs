//! An inline namespace that is one header's alone.
//!
//! Two banks with the default names, each included by its own source file, would otherwise define
//! the same inline functions, and the linker would silently give both files the sounds of one.

use super::names;

/// Stands for the namespace's name until the whole header is known. No name is written with a NUL.
const BLANK: &str = "\0";

pub fn around(body: &str) -> String {
    format!("inline namespace {BLANK} {{\n\n{body}}}  // inline namespace\n\n")
}

pub fn with_name(header: &str) -> String {
    header.replace(BLANK, &format!("bank_{:08x}", names::fnv1a(header)))
}
