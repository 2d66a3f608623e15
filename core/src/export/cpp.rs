//! A bank as one C++ header for PixelRoot32.

pub mod fingerprint;
mod items;
pub(crate) mod spelling;
mod usage;

use std::sync::Arc;

use anyhow::Result;
use fingerprint::{SoundValues, id_hash};
pub(crate) use items::OWN_PRESET;
pub(super) use items::random_values;
use items::{Writer, float};
use synth::pr32::Generation;

use super::runtime::{self, SharedCode};
use super::{Snippet, inline_namespace};
use crate::bank::keyword::Keyword;
use crate::bank::pr32::{Bank, ExportSettings, Sound};
use crate::bank::{EngineBank, Item, Kind};

/// The importer skips the code between `RUNTIME_BEGINS` and `RUNTIME_ENDS`. It reads the bank's
/// settings from the text after `SETTINGS_TAG`.
pub const RUNTIME_BEGINS: &str = "// Blipsmith runtime: begin";
pub const RUNTIME_ENDS: &str = "// Blipsmith runtime: end";
pub const SETTINGS_TAG: &str = "// settings ";

const TYPES: [&str; 3] =
    [include_str!("cpp/options.h"), include_str!("cpp/sound.h"), include_str!("cpp/song_loop.h")];

/// The player's files. Each comes after those that it includes.
const PLAYER: [&str; 20] = [
    include_str!("random.h"),
    include_str!("cpp/player/report.h"),
    include_str!("cpp/player/queue.h"),
    include_str!("cpp/player/core_access.h"),
    include_str!("cpp/player/sound_id.h"),
    include_str!("cpp/player/effect_voices.h"),
    include_str!("cpp/player/renderer.h"),
    include_str!("cpp/live/memory.h"),
    include_str!("cpp/live/auditions.h"),
    include_str!("cpp/player/scheduler.h"),
    include_str!("cpp/live/encoding.h"),
    include_str!("cpp/live/frame.h"),
    include_str!("cpp/live/parts.h"),
    include_str!("cpp/live/loader.h"),
    include_str!("cpp/live/chip.h"),
    include_str!("cpp/live/link.h"),
    include_str!("cpp/player/game.h"),
    include_str!("cpp/player/setup.h"),
    include_str!("cpp/live/system_sockets.h"),
    include_str!("cpp/live/default_stream.h"),
];

pub fn header(bank: &Bank) -> Result<String> {
    bank.ensure_exportable()?;
    let ExportSettings { namespace, preset_namespace, song_namespace, .. } = &*bank.export;
    let (writer, target) = (Writer::new(bank), &bank.target);
    let all = |kind| bank.items(kind).map(|item| writer.item(item) + "\n").collect::<String>();
    let using = |names: &[(&str, bool)]| -> String {
        let present = names.iter().filter(|(_, exists)| *exists);
        present.map(|(name, _)| format!("using pixelroot32::audio::{name};\n")).collect()
    };

    let shared = SharedCode::new(&[&TYPES[..], &PLAYER].concat());
    let for_bank = |file| shared.qualify(&with_names_of(bank, &runtime::body(file)));

    let mut text = banner(bank)?;
    text += &skipped_by_import(&shared.once("TYPES", &TYPES.map(runtime::body).concat()));
    text += &format!("namespace {namespace} {{\n\n");
    if target.engine == Generation::V2 {
        text += &for_bank(include_str!("cpp/bank/needs_2x.h"));
    }
    if bank.export.id_header.is_none() {
        text += &id_enum(bank, &writer);
    }
    let presets = using(&[("InstrumentPreset", true), ("LfoTarget", target.has_shaping())]);
    text += &private_section(preset_namespace, &format!("{presets}\n{}", all(Kind::Instrument)));

    let is_2x = target.has_automation();
    let sounds = using(&[("SfxBreakpoint", is_2x), ("SweepCurve", is_2x), ("WaveType", true)])
        + &presets
        + "\n"
        + &skipped_by_import(&shared.qualify(&constants(bank)))
        + &all(Kind::Sound)
        + &skipped_by_import(&shared.qualify(&built_bank(bank, &writer)))
        + &lookup(bank, &writer);
    text += &private_section(&data_namespace(bank), &sounds);

    if !bank.songs.is_empty() {
        let types = ["MusicNote", "MusicTrack", "Note", "WaveType"].map(|name| (name, true));
        let songs = using(&types)
            + &shared.qualify("using ::blipsmith_player::SongLoop;\n\n")
            + &for_bank(include_str!("cpp/bank/song.h"));
        text += &private_section(song_namespace, &(songs + &all(Kind::Song)));
    }
    text += &format!("}}  // namespace {namespace}\n\n");

    let mut code = if target.has_exact_player() { player(&shared) } else { String::new() };
    let structs = [include_str!("cpp/bank/bank.h"), include_str!("cpp/bank/frame_player.h")];
    code += &private_section(namespace, &structs.map(for_bank).concat());
    text += &skipped_by_import(&code);
    Ok(inline_namespace::with_name(&format!("{}\n", text.trim_end())))
}

fn player(shared: &SharedCode) -> String {
    format!(
        "#if __has_include(<audio/ApuCore.h>) && !defined(BLIPSMITH_NO_PLAYER)\n#define BLIPSMITH_HAS_PLAYER\n{}#endif\n\n",
        shared.once("PLAYER", &PLAYER.map(runtime::body).concat())
    )
}

fn skipped_by_import(code: &str) -> String {
    format!("{RUNTIME_BEGINS}\n\n{code}{RUNTIME_ENDS}\n\n")
}

/// What the runtime needs to know about the bank. `cpp/bank/example.h` has the same names.
fn constants(bank: &Bank) -> String {
    let (target, block) = (&bank.target, bank.target.config().block);
    let safe_block = if target.engine_accepts_block() { block } else { target.default_block() };
    // C++ has no empty arrays.
    let cooldowns = bank.sounds.iter().filter(|sound| sound.cooldown_ms > 0).count().max(1);
    let constants = [
        format!("int kSampleRate = {}", target.sample_rate),
        format!("int kBlockSize = {safe_block}"),
        format!("int kSongBlock = {block}"),
        format!("float kMasterVolume = {}", float(bank.master_volume)),
        format!("std::uint8_t kBitcrush = {}", bank.bitcrush),
        format!("bool kIsFourChannel = {}", !target.has_shaping()),
        format!("int kCooldowns = {cooldowns}"),
    ];
    let constants = constants.map(|constant| format!("inline constexpr {constant};\n")).concat();
    format!(
        "using ::blipsmith_player::SequenceStep;\nusing ::blipsmith_player::SfxSound;\nusing ::blipsmith_player::kNoSound;\n\n{constants}\n"
    )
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
    Snippet { code, usage: usage::of(bank, item, writer.identifier(item)) }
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
         constexpr const SfxSound& find(Id id) {{\n    switch (id) {{\n{}        \
         default: return kNoSound;\n    }}\n}}\n\n",
        bank.items(Kind::Sound).map(case).collect::<String>()
    )
}

/// The list that a running game gives to the editor.
fn built_bank(bank: &Bank, writer: &Writer) -> String {
    let row = |(item, sound): (Item, &Arc<Sound>)| {
        let id = writer.identifier(item);
        let (id_hash, data_hash) = (id_hash(id), SoundValues::of(bank, sound).hash());
        format!("{{{id_hash:#010x}, {data_hash:#010x}, &sound_{id}}}")
    };
    let rows: Vec<_> = bank.items(Kind::Sound).zip(&bank.sounds).map(row).collect();
    let mut text = String::from("#if BLIPSMITH_LIVE\n");
    let sounds = items::array("::blipsmith_player::BuiltSound", "kBuiltSounds", &rows, &mut text);
    text + &format!(
        "inline constexpr ::blipsmith_player::BuiltBank kBuiltBank{{{sounds}, kMasterVolume, kBitcrush}};\n#endif\n\n"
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

/// The runtime's `code`, with the bank's names in place of the default ones.
fn with_names_of(bank: &Bank, code: &str) -> String {
    let ExportSettings { id_type, bank_type, player_type, .. } = &*bank.export;
    let data = data_namespace(bank);
    runtime::rename(
        code,
        &[
            ("SfxId", id_type),
            ("SfxBank", bank_type),
            ("SfxPlayer", player_type),
            ("SfxBankData", &data),
        ],
    )
}
