//! A bank as one C++ header for PixelRoot32.

mod items;
pub(crate) mod spelling;

use anyhow::Result;
pub use items::sound_ids;
use items::{Writer, float};
use synth::pr32::Generation;

use super::{Snippet, inline_namespace};
use crate::bank::keyword::Keyword;
use crate::bank::pr32::{Bank, ExportSettings};
use crate::bank::{EngineBank, Item, Kind};

/// The importer skips the code between `RUNTIME_BEGINS` and `RUNTIME_ENDS`. It reads the bank's
/// settings from the text after `SETTINGS_TAG`.
pub const RUNTIME_BEGINS: &str = "// Blipsmith runtime: begin";
pub const RUNTIME_ENDS: &str = "// Blipsmith runtime: end";
pub const SETTINGS_TAG: &str = "// settings ";

pub fn header(bank: &Bank) -> Result<String> {
    bank.ensure_exportable()?;
    let ExportSettings { namespace, preset_namespace, song_namespace, .. } = &*bank.export;
    let (writer, target) = (Writer::new(bank), &bank.target);
    let all = |kind| bank.items(kind).map(|item| writer.item(item) + "\n").collect::<String>();
    let using = |names: &[(&str, bool)]| -> String {
        let present = names.iter().filter(|(_, exists)| *exists);
        present.map(|(name, _)| format!("using pixelroot32::audio::{name};\n")).collect()
    };

    let mut text = banner(bank)?;
    text += &format!("namespace {namespace} {{\n\n");
    if target.engine == Generation::V2 {
        text += &fill(include_str!("cpp/needs_2x.h.in"), bank);
    }
    if bank.export.id_header.is_none() {
        text += &id_enum(bank, &writer);
    }
    let presets = using(&[("InstrumentPreset", true), ("LfoTarget", target.has_shaping())]);
    text += &private_section(preset_namespace, &format!("{presets}\n{}", all(Kind::Instrument)));

    let is_2x = target.has_automation();
    let sounds = using(&[("SfxBreakpoint", is_2x), ("SweepCurve", is_2x), ("WaveType", true)])
        + include_str!("cpp/sound_types.h.in")
        + &all(Kind::Sound)
        + &lookup(bank, &writer);
    text += &private_section(&data_namespace(bank), &sounds);

    if !bank.songs.is_empty() {
        let types = ["MusicNote", "MusicTrack", "Note", "WaveType"].map(|name| (name, true));
        let songs = using(&types) + &fill(include_str!("cpp/song_type.h.in"), bank);
        text += &private_section(song_namespace, &(songs + &all(Kind::Song)));
    }
    let runtime = inline_namespace::around(&(fill(include_str!("cpp/runtime.h.in"), bank) + "\n"));
    text +=
        &format!("{RUNTIME_BEGINS}\n\n{runtime}{RUNTIME_ENDS}\n\n}}  // namespace {namespace}\n");
    Ok(inline_namespace::with_name(&text))
}

/// Reads each name in the bank once, and does not read the layers of other sounds.
pub(super) fn snippet(bank: &Bank, item: Item) -> Snippet {
    let writer = Writer::new(bank);
    let instruments = bank.instruments_of(item).into_iter();
    let presets: String =
        instruments.map(|index| writer.item(Kind::Instrument.at(index)) + "\n").collect();
    let code = match item.kind {
        Kind::Sound | Kind::Song if !presets.is_empty() => {
            section(&bank.export.preset_namespace, &presets) + &writer.item(item)
        }
        _ => writer.item(item),
    };
    Snippet { code, usage: usage(bank, item, writer.identifier(item)) }
}

fn usage(bank: &Bank, item: Item, identifier: &str) -> String {
    let ExportSettings { namespace, id_type, bank_type, player_type, .. } = &*bank.export;
    let ExportSettings { preset_namespace, song_namespace, .. } = &*bank.export;
    let mut text = String::new();
    if bank.master_volume != 1.0 || (bank.bitcrush != 0 && bank.target.has_shaping()) {
        text += &format!("{namespace}::{bank_type}::applyMaster(engine.getAudioEngine());\n");
    }
    let preset = format!("{namespace}::{preset_namespace}::{identifier}");
    text + &match item.kind {
        Kind::Sound => format!(
            "{namespace}::{player_type} player{{engine.getAudioEngine()}};  // once\n\
             player.update(deltaTime);  // every frame\n\
             player.play({namespace}::{id_type}::{identifier});\n"
        ),
        Kind::Instrument if bank.target.has_shaping() => format!(
            "pixelroot32::audio::AudioEvent note{{pixelroot32::audio::WaveType::PULSE, \
             440.0f, 0.3f, 0.5f, 0.5f}};\n\
             note.preset = &{preset};\n\
             engine.getAudioEngine().playEvent(note);\n"
        ),
        Kind::Instrument => format!(
            "const auto& preset = {preset};\n\
             pixelroot32::audio::AudioEvent note{{pixelroot32::audio::WaveType::PULSE, \
             440.0f, 0.3f, preset.baseVolume, preset.duty}};\n\
             engine.getAudioEngine().playEvent(note);\n"
        ),
        Kind::Song => format!(
            "auto& music = engine.getMusicPlayer();\n\
             {namespace}::{song_namespace}::{identifier}.play(music);  // at its own tempo\n\
             music.stop();  // when it should end\n"
        ),
    }
}

fn banner(bank: &Bank) -> Result<String> {
    let export = ExportSettings { ids: Default::default(), ..(*bank.export).clone() };
    let settings = Bank {
        master_volume: bank.master_volume,
        bitcrush: bank.bitcrush,
        export: export.into(),
        ..Bank::empty(bank.target)
    };
    let settings = serde_json::to_string(&settings)?;
    let settings = settings.replace(r#","instruments":{},"sounds":[],"songs":[]"#, "");
    let ids = bank.export.id_header.iter().map(|path| format!("\n#include \"{path}\"\n"));
    Ok(format!(
        "// Sounds for {} at {} Hz, exported by Blipsmith. Edit the bank, not this file.\n\
         {SETTINGS_TAG}{settings}\n\n\
         #pragma once\n\n\
         #include <audio/AudioMusicTypes.h>\n\
         #include <audio/AudioTypes.h>\n\n\
         #include <cstdint>\n{}\n",
        bank.target.engine.label(),
        bank.target.sample_rate,
        ids.collect::<String>()
    ))
}

fn id_enum(bank: &Bank, writer: &Writer) -> String {
    let bits = if bank.sounds.len() <= u8::MAX.into() { 8 } else { 16 };
    let ids = bank.items(Kind::Sound).map(|item| format!("    {},\n", writer.identifier(item)));
    let (name, ids) = (&bank.export.id_type, ids.collect::<String>());
    format!("enum class {name} : std::uint{bits}_t {{\n{ids}    Count\n}};\n\n")
}

/// Uses a switch and not a table, so that the game can define the ids itself, in any order.
fn lookup(bank: &Bank, writer: &Writer) -> String {
    // Qualified, since the type may share a name with one of the engine's.
    let id_type = format!("::{}::{}", bank.export.namespace, bank.export.id_type);
    let case = |item| format!("        case Id::{0}: return sound_{0};\n", writer.identifier(item));
    format!(
        "using Id = {id_type};\n\n\
         constexpr SfxSound find(Id id) {{\n    switch (id) {{\n{}        \
         default: return {{nullptr, 0, 0}};\n    }}\n}}\n\n",
        bank.items(Kind::Sound).map(case).collect::<String>()
    )
}

fn section(namespace: &str, body: &str) -> String {
    format!("namespace {namespace} {{\n\n{body}}}  // namespace {namespace}\n\n")
}

fn private_section(namespace: &str, body: &str) -> String {
    section(namespace, &inline_namespace::around(body))
}

/// The name includes the bank's type name, so that two banks can share a namespace.
fn data_namespace(bank: &Bank) -> String {
    format!("{}Data", bank.export.bank_type)
}

/// Replaces a template's `$Name` placeholders. Lines marked `$Shaping` are left out for the
/// four-channel engine.
fn fill(template: &str, bank: &Bank) -> String {
    let has_shaping = bank.target.has_shaping();
    let lines = template.lines().filter(|line| has_shaping || !line.ends_with("$Shaping"));
    let text: String = lines.flat_map(|line| [line.trim_end_matches(" $Shaping"), "\n"]).collect();
    let cooldowns = bank.sounds.iter().filter(|sound| sound.cooldown_ms > 0).count();
    [
        ("$Id", bank.export.id_type.clone()),
        ("$Bank", bank.export.bank_type.clone()),
        ("$Player", bank.export.player_type.clone()),
        ("$Data", data_namespace(bank)),
        ("$SampleRate", bank.target.sample_rate.to_string()),
        ("$Block", bank.target.config().block.to_string()),
        ("$MasterVolume", float(bank.master_volume)),
        ("$Bitcrush", bank.bitcrush.to_string()),
        // C++ has no empty arrays.
        ("$Cooldowns", cooldowns.max(1).to_string()),
    ]
    .iter()
    .fold(text, |text, (name, value)| text.replace(name, value))
}
