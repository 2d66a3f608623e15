//! How Picotron's choices, names, notes and effects are written.

use synth::picotron::{
    Contour, Effect, Instrument, Kind, Node, Operator, Param, Relation, Row, Table,
};

use crate::bank::counted;
use crate::bank::keyword::Keyword;
use crate::bank::units::key_name;

/// The highest pitch, instrument or volume that a row can name, since 255 means none.
pub const MAX_ROW_VALUE: u8 = 254;

pub const MIDDLE_C: u8 = 48;

/// The MIDI key of Picotron's lowest pitch, C0.
pub const KEY_OF_PITCH_0: u8 = 12;

impl Keyword for Kind {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Root, "root", "Root"),
        (Self::Oscillator, "oscillator", "Oscillator"),
        (Self::Filter, "filter", "Filter"),
        (Self::Echo, "echo", "Echo"),
        (Self::Shape, "shape", "Shape"),
        (Self::Unused, "unused", "Unused"),
    ];
}

impl Keyword for Operator {
    const ALL: &[(Self, &str, &str)] =
        &[(Self::Add, "add", "Mix"), (Self::Fm, "fm", "FM"), (Self::Ring, "ring", "Ring")];
}

impl Keyword for Relation {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Alone, "alone", "Ignore"),
        (Self::Add, "add", "Add"),
        (Self::Multiply, "multiply", "Multiply"),
    ];
}

impl Keyword for Contour {
    const ALL: &[(Self, &str, &str)] =
        &[(Self::Adsr, "adsr", "ADSR"), (Self::Lfo, "lfo", "LFO"), (Self::Data, "data", "Steps")];
}

/// What each [`Param::scale`] is called, from the lowest.
pub const SCALES: [(i8, &str); 7] =
    [(-3, "/64"), (-2, "/16"), (-1, "/4"), (0, "x1"), (1, "x4"), (2, "x16"), (3, "x64")];

pub fn scale_word(param: Param) -> &'static str {
    SCALES.iter().find(|(scale, _)| *scale == param.scale()).map_or("", |(_, word)| word)
}

/// Such as `3/2`.
pub fn ratio(byte: u8) -> String {
    let [over, under] = Param::ratio(byte);
    format!("{over}/{under}")
}

pub fn ratio_byte([over, under]: [u8; 2]) -> u8 {
    (under - 1) << 4 | (over - 1)
}

pub fn parse_ratio(text: &str) -> Option<u8> {
    let term = |text: &str| text.trim().parse().ok().filter(|term| (1..=16).contains(term));
    let (over, under) = text.split_once('/').unwrap_or((text, "1"));
    Some(ratio_byte([term(over)?, term(under)?]))
}

/// Such as `C4`, which is 48.
pub fn note(pitch: u8) -> String {
    key_name(usize::from(pitch) + usize::from(KEY_OF_PITCH_0))
}

pub fn parse_note(text: &str) -> Result<u8, String> {
    let found = (0..=MAX_ROW_VALUE).find(|&pitch| note(pitch).eq_ignore_ascii_case(text.trim()));
    found.ok_or_else(|| format!("{text:?} is not a note such as C4 or F#2"))
}

/// Up to the first byte that is not printable ASCII.
pub fn name(instrument: &Instrument) -> String {
    instrument.name.iter().map(|&byte| char::from(byte)).take_while(is_printable).collect()
}

/// If the name is unchanged, the stored bytes are not touched.
pub fn rename(instrument: &mut Instrument, to: &str) -> Result<(), String> {
    let room = instrument.name.len();
    if to.len() > room || !to.chars().all(|letter| is_printable(&letter)) {
        return Err(format!("a name has up to {room} characters, all plain ASCII"));
    }
    if to != name(instrument) {
        instrument.name.fill(0);
        instrument.name[..to.len()].copy_from_slice(to.as_bytes());
    }
    Ok(())
}

/// As much of `name` as an instrument can store.
pub fn shortened_name(name: &str) -> [u8; 16] {
    let mut letters = name.chars().filter(is_printable);
    std::array::from_fn(|_| letters.next().map_or(0, |letter| letter as u8))
}

fn is_printable(letter: &char) -> bool {
    (' '..='~').contains(letter)
}

/// Such as `Saw`, `Noise FM` or `Echo`.
pub fn node_title(instrument: &Instrument, node: &Node) -> String {
    let source = match (node.kind(), instrument.table(node.wavetable())) {
        (Kind::Oscillator, Some(Table::Shapes)) => wave_name(node.params[4].value.into()),
        (Kind::Oscillator, Some(Table::Noise)) => "Noise",
        (Kind::Oscillator, None) => "Custom",
        (kind, _) => return kind.label().to_owned(),
    };
    match node.operator() {
        Operator::Add => source.to_owned(),
        operator => format!("{source} {}", operator.label()),
    }
}

/// The name of the waveform nearest to a position in wavetable 0.
pub fn wave_name(wave: f32) -> &'static str {
    match wave {
        ..32.0 => "Sine",
        ..96.0 => "Triangle",
        ..160.0 => "Saw",
        ..208.0 => "Square",
        _ => "Pulse",
    }
}

/// A row's note, instrument, volume and effect as a tracker shows them: `C#4`, `0a`, `40`, `a47`.
pub fn cells(row: Row) -> [String; 4] {
    let byte = |given: Option<u8>| given.map_or("..".to_owned(), |byte| format!("{byte:02x}"));
    let note = row.pitch.map_or("...".to_owned(), |pitch| {
        let name = note(pitch);
        if name.len() == 2 { format!("{}-{}", &name[..1], &name[1..]) } else { name }
    });
    let effect = match (row.effect, row.argument) {
        (0, 0) => "...".to_owned(),
        (0, argument) => format!(".{argument:02x}"),
        (letter @ b'!'..=b'~', argument) => format!("{}{argument:02x}", char::from(letter)),
        (_, argument) => format!("?{argument:02x}"),
    };
    [note, byte(row.instrument), byte(row.volume), effect]
}

/// Reads [`cells`] with spaces between them.
pub fn parse_cells(line: &str) -> Option<Row> {
    let [note, instrument, volume, effect] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let byte = |text: &str| match text {
        ".." => Some(None),
        _ => u8::from_str_radix(text, 16).ok().filter(|&byte| byte <= MAX_ROW_VALUE).map(Some),
    };
    let (letter, argument) = effect.split_at_checked(1)?;
    Some(Row {
        pitch: if note == "..." { None } else { Some(parse_note(&note.replace('-', "")).ok()?) },
        instrument: byte(instrument)?,
        volume: byte(volume)?,
        effect: if letter == "." { 0 } else { letter.as_bytes()[0] },
        argument: if argument == ".." { 0 } else { u8::from_str_radix(argument, 16).ok()? },
    })
}

/// What an effect does, and what its two digits `xy` mean.
pub fn effect_help(effect: Effect) -> String {
    let first = |falls| if falls { ", highest first" } else { "" };
    let text = match effect {
        Effect::Slide => "Slide to the note and volume at speed xy; 00 takes one row",
        Effect::SlideDown => "Slide down; 10 is a semitone a tick, and 00 drops within the row",
        Effect::SlideUp => "Slide up; 10 is a semitone a tick, and 00 rises within the row",
        Effect::Vibrato => "Vibrato at speed x and depth y",
        Effect::Tremolo => "Tremolo at speed x and depth y",
        Effect::Wibble => "Vibrato and tremolo at speed x and depth y",
        Effect::FadeOut => "Fade out to level x at speed y",
        Effect::FadeIn => "Fade in from level x at speed y",
        Effect::Fade => "Fade to the volume at speed xy; 00 takes one row",
        Effect::Arpeggio { ticks, falls } => {
            let step = counted(ticks.into(), "tick");
            return format!("Arpeggio of +x and +y semitones, {step} a step{}", first(falls));
        }
        Effect::Ornament { falls } => {
            return format!("Trill with +x semitones (0 is silence) every y ticks{}", first(falls));
        }
        Effect::Retrigger => "Retrigger every xy ticks",
        Effect::Delay => "Start after xy ticks",
        Effect::Cut => "Cut after xy ticks",
        Effect::Pan => "Pan the channel, from 80 (left) through 00 to 7f (right)",
        Effect::Marker => "A mark for the game to read",
        _ => "",
    };
    text.to_owned()
}
