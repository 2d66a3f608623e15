//! A bank as one C++ header for 32blit.

use anyhow::Result;
use synth::blit::{Layer, Settings, Waveforms};

use super::cpp::random_values;
use super::runtime::{self, SharedCode};
use super::{Snippet, inline_namespace};
use crate::bank::blit::Bank;
use crate::bank::export_names::{ExportNames, Scope};
use crate::bank::keyword::Keyword;
use crate::bank::{self, Item, spelling};

const RANDOM: &str = include_str!("random.h");

pub fn header(bank: &Bank) -> Result<String> {
    bank::file::ensure_valid(bank)?;
    let ids = identifiers(bank);
    let each = |line: &dyn Fn(usize, &str) -> String| -> String {
        ids.iter().enumerate().map(|(index, id)| line(index, id)).collect()
    };
    let entry = |index: usize, id: &str| match bank.sounds[index].layers.len() {
        0 => "    {nullptr, 0},\n".to_owned(),
        count => {
            let random = random_values(bank.sounds[index].random_range());
            format!("    {{layers_{id}, {count}{random}}},\n")
        }
    };
    let (shared, namespace) = (SharedCode::new(&[RANDOM]), &bank.namespace);
    let data = format!(
        "// The blit::volume that the editor plays these at. The player leaves it alone.\n\
         inline constexpr std::uint16_t kMasterVolume = {volume};\n\n\
         {types}namespace sfx_data {{\n\n\
         inline constexpr int kFirstChannel = {first};\n\
         inline constexpr int kLastChannel = {last};\n\n\
         {sounds}inline constexpr Sound sounds[] = {{\n{table}    {{nullptr, 0}},\n}};\n\n\
         }}  // namespace sfx_data\n\n{player}",
        volume = bank.master_gain(),
        types = runtime::body(include_str!("blit/types.h")),
        first = bank.channels[0],
        last = bank.channels[1],
        sounds = each(&|index, id| sound(bank, index, id) + "\n"),
        table = each(&entry),
        player = shared.qualify(&runtime::body(include_str!("blit/player.h")))
    );
    Ok(inline_namespace::with_name(&format!(
        "// Sounds for 32blit, exported by Blipsmith. Edit the bank, not this file.\n\n\
         #pragma once\n\n\
         #include <cstdint>\n\n\
         #include \"audio/audio.hpp\"\n\n\
         {random}namespace {namespace} {{\n\n\
         enum class SfxId : std::uint16_t {{\n{ids}    Count\n}};\n\n\
         {data}}}  // namespace {namespace}\n",
        random = shared.once("RANDOM", &runtime::body(RANDOM)),
        ids = each(&|_, id| format!("    {id},\n")),
        data = inline_namespace::around(&data)
    )))
}

pub fn snippet(bank: &Bank, item: Item) -> Snippet {
    let (id, namespace) = (&identifiers(bank)[item.index], &bank.namespace);
    let usage = format!(
        "::{namespace}::SfxPlayer player;  // once\n\
         player.play(::{namespace}::SfxId::{id});\n\
         player.update();  // at the end of the game's update()\n"
    );
    Snippet { code: sound(bank, item.index, id), usage }
}

fn identifiers(bank: &Bank) -> Vec<String> {
    ExportNames::of(bank).list(Scope::CppSounds)
}

fn sound(bank: &Bank, index: usize, id: &str) -> String {
    let sound = &bank.sounds[index];
    let (mut text, mut rows) = (format!("// {}\n", spelling::quoted(&sound.name)), String::new());
    for (layer, number) in bank.sound_data(sound).layers.iter().zip(1..) {
        let mut array = |kind: &str, name: &str, values: Vec<String>| {
            if values.is_empty() {
                return "nullptr".to_owned();
            }
            let lines: String =
                values.chunks(8).map(|line| format!("    {},\n", line.join(", "))).collect();
            text += &format!("inline constexpr {kind} {name}{number}_{id}[] = {{\n{lines}}};\n");
            format!("{name}{number}_{id}")
        };
        let (points, Settings { waveforms, wave_buffer, .. }) =
            (layer.pitch.as_slice(), layer.settings);
        let pitch = array(
            "Point",
            "pitch",
            points.iter().map(|[tick, hz]| format!("{{{tick}, {hz}}}")).collect(),
        );
        let samples = wave_buffer.iter().filter(|_| waveforms.has(Waveforms::WAVE));
        let buffer = array("std::int16_t", "buffer", samples.map(i16::to_string).collect());
        rows += &format!("    {{{}, {pitch}, {}, {buffer}}},\n", numbers(layer), points.len());
    }
    if rows.is_empty() {
        text
    } else {
        text + &format!("inline constexpr Layer layers_{id}[] = {{\n{rows}}};\n")
    }
}

fn numbers(&Layer { delay, hold, settings, .. }: &Layer) -> String {
    let Settings {
        frequency, volume, pulse_width, attack_ms, decay_ms, sustain, release_ms, ..
    } = settings;
    let chosen = Waveforms::ALL.iter().filter(|one| settings.waveforms.has(one.0));
    let waveforms: Vec<_> = chosen.map(|one| format!("::blit::{}", one.1.to_uppercase())).collect();
    let waveforms = if waveforms.is_empty() { "0".to_owned() } else { waveforms.join(" | ") };
    format!(
        "{delay}, {hold}, {waveforms}, {frequency}, {volume}, {pulse_width},\n     \
         {attack_ms}, {decay_ms}, {sustain}, {release_ms}, {}",
        settings.filter_cutoff_frequency
    )
}
