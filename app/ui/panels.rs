//! The parts of the window that every engine has, each in its own file.

pub mod generators;
pub mod lists;
pub mod menus;
pub mod monitors;
pub mod piano;
pub mod status;
pub mod timeline;
pub mod top_bar;
pub mod whole_sound;
