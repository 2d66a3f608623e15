//! A bank as one C++ header for 32blit.

use anyhow::Result;
use synth::blit::{Layer, Settings, Waveforms};

use super::{Snippet, inline_namespace, names};
use crate::bank::blit::Bank;
use crate::bank::keyword::Keyword;
use crate::bank::{self, EngineBank, Item, Kind};

pub fn header(bank: &Bank) -> Result<String> {
    bank::file::ensure_valid(bank)?;
    let ids = identifiers(bank);
    let each = |line: &dyn Fn(usize, &str) -> String| {
        ids.iter().enumerate().map(|(index, id)| line(index, id)).collect()
    };
    let entry = |index: usize, id: &str| match bank.sounds[index].layers.len() {
        0 => "    {nullptr, 0},\n".to_owned(),
        count => format!("    {{layers_{id}, {count}}},\n"),
    };
    let fill = |data: &str| match data {
        "Namespace" => bank.namespace.to_string(),
        "First" => bank.channels[0].to_string(),
        "Last" => bank.channels[1].to_string(),
        "Volume" => bank.master_gain().to_string(),
        "Ids" => each(&|_, id| format!("    {id},\n")),
        "Sounds" => each(&|index, id| sound(bank, index, id) + "\n"),
        "Table" => each(&entry),
        text => text.to_owned(),
    };
    // Fill the template in one pass, so that a `$` in a sound's name is never read as a
    // placeholder.
    let filled = |template: &str| template.split('$').map(fill).collect::<String>();
    let (ids, rest) =
        (filled(include_str!("blit/ids.h.in")), filled(include_str!("blit/sounds.h.in")));
    let (rest, namespace) = (inline_namespace::around(&rest), &bank.namespace);
    Ok(inline_namespace::with_name(&format!("{ids}{rest}}}  // namespace {namespace}\n")))
}

pub fn snippet(bank: &Bank, item: Item) -> Snippet {
    let (id, namespace) = (&identifiers(bank)[item.index], &bank.namespace);
    let usage = format!(
        "{namespace}::SfxPlayer player;  // once\n\
         player.play({namespace}::SfxId::{id});\n\
         player.update();  // at the end of the game's update()\n"
    );
    Snippet { code: sound(bank, item.index, id), usage }
}

fn identifiers(bank: &Bank) -> Vec<String> {
    names::identifiers(bank, bank.items(Kind::Sound), names::pascal)
}

fn sound(bank: &Bank, index: usize, id: &str) -> String {
    let sound = &bank.sounds[index];
    let (mut text, mut rows) = (format!("// {}\n", names::quoted(&sound.name)), String::new());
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
