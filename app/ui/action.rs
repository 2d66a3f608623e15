//! Everything that a menu entry, a button or a shortcut can do.

mod state;

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::{Bank, EngineBank, Kind};
use blipsmith_core::export::ExportFormat;
use blipsmith_core::generate::Category;
use eframe::egui::{Context, Event, Key, KeyboardShortcut, Modifiers};
pub use state::ActionState;

/// Declares each action with its label and its shortcut.
macro_rules! actions {
    ($($name:ident $(($value:path))? $label:literal $(= $modifiers:ident $key:ident)?,)*) => {
        impl Action {
            pub const ALL: &[Self] = &[$(Self::$name $(($value))?),*];

            pub fn label(self) -> &'static str {
                match self {
                    $(Self::$name $(($value))? => $label,)*
                    Self::Export(format) => format.label(),
                    Self::Generate(category) => category.label(),
                }
            }

            pub fn shortcut(self) -> Option<KeyboardShortcut> {
                match self {
                    $(Self::$name $(($value))? => None$(.or(Some(KeyboardShortcut::new($modifiers, Key::$key))))?,)*
                    Self::Export(_) | Self::Generate(_) => None,
                }
            }
        }
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    New,
    Starter,
    Open,
    Save,
    SaveAs,
    Import,
    ImportFolder,
    AddFromLibrary,
    Export(ExportFormat),
    ExportWav,
    ExportAgain,
    ExportOnSave,
    Quit,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    Add,
    Duplicate,
    Rename,
    MoveUp,
    MoveDown,
    Delete,
    AddLayer,
    DuplicateLayer,
    DeleteLayer,
    Play,
    Pause,
    Stop,
    Repeat,
    PlayOnChange,
    Previous,
    Next,
    OctaveUp,
    OctaveDown,
    TrackerKeys,
    Generate(Category),
    NewGenerator,
    Mutate,
    MoreVariations,
    Keep,
    KeepAsNew,
    Breed,
    SwitchSides,
    CopySide,
    Record,
    SwitchOriginal,
    Song(SongAction),
    Board(BoardAction),
    Show(List),
    Sidebar(SidebarTab),
    Piano,
    LightTheme,
    ZoomIn,
    ZoomOut,
    ZoomToFit,
    Help,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SidebarTab {
    Variations,
    Match,
    Library,
    Code,
    Board,
}

impl SidebarTab {
    pub const ALL: [Self; 5] =
        [Self::Variations, Self::Match, Self::Library, Self::Code, Self::Board];
}

/// A list, named by the position of its tab, because engines put their lists in different orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    First,
    Second,
    Third,
}

impl List {
    pub fn all_of(bank: &Bank) -> impl Iterator<Item = (Self, Kind)> + use<> {
        [Self::First, Self::Second, Self::Third].into_iter().zip(bank.kinds().iter().copied())
    }

    pub fn kind_in(self, bank: &dyn EngineBank) -> Option<Kind> {
        bank.kinds().get(self as usize).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoardAction {
    Connect,
    Disconnect,
    Flash,
    FlashFile,
    Push,
}

/// The actions of the Song menu. The engine's own panels perform them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SongAction {
    AddTrack,
    DeleteTrack,
    Loop,
    Fire,
    SelectAll,
    DeleteNotes,
    Raise,
    Lower,
    Earlier,
    Later,
    Record,
    Metronome,
    StepBack,
    StepForward,
    EraseStep,
    PlayAll,
    InsertBars,
    DeleteBars,
    RepeatBars,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const COMMAND: Modifiers = Modifiers::COMMAND;
const COMMAND_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

actions! {
    New "New" = COMMAND N,
    Starter "New from the starter bank",
    Open "Open…" = COMMAND O,
    Save "Save" = COMMAND S,
    SaveAs "Save as…" = COMMAND_SHIFT S,
    Import "Import…" = COMMAND I,
    ImportFolder "Import a folder…",
    AddFromLibrary "Add the library's selection" = COMMAND_SHIFT I,
    Export(ExportFormat::Cpp) "C++ header…",
    Export(ExportFormat::Rust) "Rust constants…",
    Export(ExportFormat::Sfx) "Picotron .sfx…",
    Export(ExportFormat::Wav) "WAV files…",
    ExportWav "Export this as WAV…" = COMMAND_SHIFT E,
    ExportAgain "Export again" = COMMAND E,
    ExportOnSave "Export on every save",
    Quit "Quit" = COMMAND Q,
    Undo "Undo" = COMMAND Z,
    Redo "Redo" = COMMAND_SHIFT Z,
    Cut "Cut notes" = COMMAND X,
    Copy "Copy" = COMMAND C,
    Paste "Paste" = COMMAND V,
    Add "Add" = COMMAND T,
    Duplicate "Duplicate" = COMMAND D,
    Rename "Rename" = PLAIN F2,
    MoveUp "Move up" = ALT ArrowUp,
    MoveDown "Move down" = ALT ArrowDown,
    Delete "Delete" = COMMAND Delete,
    AddLayer "Add layer" = COMMAND L,
    DuplicateLayer "Duplicate layer" = COMMAND_SHIFT D,
    DeleteLayer "Delete layer" = COMMAND_SHIFT Delete,
    Play "Play" = PLAIN Space,
    Pause "Pause" = SHIFT Space,
    Stop "Stop" = PLAIN Escape,
    Repeat "Repeat" = COMMAND R,
    PlayOnChange "Play on change" = COMMAND P,
    Previous "Select previous" = COMMAND ArrowUp,
    Next "Select next" = COMMAND ArrowDown,
    OctaveUp "Piano octave up",
    OctaveDown "Piano octave down",
    TrackerKeys "Notes on two rows of keys, as in a tracker",
    Generate(Category::Coin) "Coin" = ALT C,
    Generate(Category::Jump) "Jump" = ALT J,
    Generate(Category::Laser) "Laser" = ALT L,
    Generate(Category::Explosion) "Explosion" = ALT E,
    Generate(Category::Hit) "Hit" = ALT H,
    Generate(Category::PowerUp) "Power-up" = ALT P,
    Generate(Category::Blip) "Blip" = ALT B,
    Generate(Category::Footstep) "Footstep" = ALT F,
    Generate(Category::Alarm) "Alarm" = ALT A,
    Generate(Category::Win) "Win" = ALT W,
    Generate(Category::Lose) "Lose" = ALT O,
    Generate(Category::Random) "Random" = ALT R,
    NewGenerator "Make a generator from your sounds…",
    Mutate "Mutate" = COMMAND M,
    MoreVariations "More" = COMMAND_SHIFT M,
    Keep "Keep" = COMMAND Enter,
    KeepAsNew "Keep as new" = COMMAND_SHIFT Enter,
    Breed "Breed" = COMMAND_SHIFT B,
    SwitchSides "Switch A/B" = COMMAND B,
    CopySide "Copy to other side",
    Record "Record a sound to match",
    SwitchOriginal "Hear the original or the match" = SHIFT R,
    Song(SongAction::AddTrack) "Add track",
    Song(SongAction::DeleteTrack) "Delete track",
    Song(SongAction::Loop) "Loop the song" = COMMAND_SHIFT L,
    Song(SongAction::Fire) "Fire the effect" = COMMAND F,
    Song(SongAction::SelectAll) "Select all notes" = COMMAND A,
    Song(SongAction::DeleteNotes) "Delete notes" = PLAIN Delete,
    Song(SongAction::Raise) "Raise notes" = SHIFT ArrowUp,
    Song(SongAction::Lower) "Lower notes" = SHIFT ArrowDown,
    Song(SongAction::Earlier) "Move notes earlier" = SHIFT ArrowLeft,
    Song(SongAction::Later) "Move notes later" = SHIFT ArrowRight,
    Song(SongAction::Record) "Record notes" = COMMAND_SHIFT R,
    Song(SongAction::Metronome) "Metronome" = COMMAND_SHIFT K,
    Song(SongAction::StepBack) "Go back a step" = PLAIN ArrowLeft,
    Song(SongAction::StepForward) "Skip a step" = PLAIN ArrowRight,
    Song(SongAction::EraseStep) "Erase the last step" = PLAIN Backspace,
    Song(SongAction::PlayAll) "Play the whole song again",
    Song(SongAction::InsertBars) "Insert empty bars" = COMMAND Insert,
    Song(SongAction::DeleteBars) "Delete bars" = COMMAND Backspace,
    Song(SongAction::RepeatBars) "Repeat bars" = COMMAND_SHIFT T,
    Show(List::First) "First list" = COMMAND Num1,
    Show(List::Second) "Second list" = COMMAND Num2,
    Show(List::Third) "Third list" = COMMAND Num3,
    Sidebar(SidebarTab::Variations) "Variations" = COMMAND Num4,
    Sidebar(SidebarTab::Library) "Library" = COMMAND Num5,
    Sidebar(SidebarTab::Code) "Code" = COMMAND Num6,
    Sidebar(SidebarTab::Board) "Board" = COMMAND Num7,
    Sidebar(SidebarTab::Match) "Match" = COMMAND Num8,
    Board(BoardAction::Connect) "Connect" = COMMAND J,
    Board(BoardAction::Disconnect) "Disconnect" = COMMAND_SHIFT J,
    Board(BoardAction::Flash) "Flash…",
    Board(BoardAction::FlashFile) "Flash a file…",
    Board(BoardAction::Push) "Store the bank on it",
    Piano "Piano" = COMMAND K,
    LightTheme "Light theme",
    ZoomIn "Zoom in" = COMMAND Plus,
    ZoomOut "Zoom out" = COMMAND Minus,
    ZoomToFit "Zoom to fit" = COMMAND Num0,
    Help "Using the editor" = PLAIN F1,
}

impl Action {
    /// The actions on the selected item of a list.
    pub const ON_ITEM: &[Self] =
        &[Self::Add, Self::Duplicate, Self::Rename, Self::MoveUp, Self::MoveDown, Self::Delete];
    pub const ON_LAYER: &[Self] = &[Self::AddLayer, Self::DuplicateLayer, Self::DeleteLayer];

    pub fn matching(is_wanted: fn(&Self) -> bool) -> Vec<Self> {
        Self::ALL.iter().copied().filter(is_wanted).collect()
    }

    /// Removes the shortcuts pressed in this frame from the input, so that no widget sees them too.
    /// A shortcut whose action is not possible stays in the input.
    pub fn take_pressed(ctx: &Context, is_possible: impl Fn(Self) -> bool) -> Vec<Self> {
        let mut pressed = Vec::new();
        ctx.input_mut(|input| {
            input.events.retain(|event| {
                let &Event::Key { key, physical_key, pressed: true, repeat, modifiers, .. } = event
                else {
                    return true;
                };
                let bound_to = |key: Key| {
                    Self::ALL.iter().copied().find(|action| {
                        action.shortcut().is_some_and(|bound| {
                            bound.logical_key == key && modifiers.matches_exact(bound.modifiers)
                        })
                    })
                };
                // On some layouts, such as AZERTY, a key types its digit only with Shift.
                let digit = physical_key.filter(|key| key.name().parse::<u8>().is_ok());
                let alternative = match key {
                    Key::Y if modifiers.matches_exact(COMMAND) => Some(Self::Redo),
                    // On many layouts, + is Shift and =.
                    Key::Plus | Key::Equals if modifiers.command => Some(Self::ZoomIn),
                    _ => None,
                };
                let action = bound_to(key).or(alternative).or_else(|| bound_to(digit?));
                let action = action.filter(|&action| is_possible(action));
                pressed.extend(action.filter(|action| !repeat || action.repeats()));
                action.is_none()
            });
        });
        pressed
    }

    /// These work from a text field too, where their keys mean nothing else.
    pub fn is_about_the_file(self) -> bool {
        use Action::*;
        matches!(self, New | Open | Save | SaveAs | ExportAgain | ExportWav | Quit)
    }

    /// Whether holding the key does it again and again.
    fn repeats(self) -> bool {
        matches!(
            self,
            Self::Undo
                | Self::Redo
                | Self::MoveUp
                | Self::MoveDown
                | Self::ZoomIn
                | Self::ZoomOut
                | Self::Previous
                | Self::Next
                | Self::Song(
                    SongAction::Raise
                        | SongAction::Lower
                        | SongAction::Earlier
                        | SongAction::Later
                        | SongAction::StepBack
                        | SongAction::StepForward
                )
        )
    }
}
