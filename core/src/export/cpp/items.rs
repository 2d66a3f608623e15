//! The declarations of one instrument, sound or song.
//!
//! Initialisers are positional, and stop at the last field that the bank's engine has. A header for
//! 1.5 then means the same on 2.x, where the name `noiseShortMode` belongs to another field.

use std::cell::OnceCell;

use synth::RandomRange;
use synth::pr32::{Curve, Instrument, Pitch, Wave};

use super::spelling::CppEnum;
use crate::bank::export_names::{ExportNames, Scope};
use crate::bank::keyword::Keyword;
use crate::bank::pr32::roll::{Repeat, Roll};
use crate::bank::pr32::{Bank, Layer, Note, Song, Sound, Track};
use crate::bank::{EngineBank, Item, Kind, Name, spelling};

/// The start of the name of a preset that belongs to a layer. The importer makes no instrument of it.
pub const OWN_PRESET: &str = "ownPreset";

pub struct Writer<'a> {
    bank: &'a Bank,
    /// One list for each [`Kind`], built when it is first needed.
    identifiers: [OnceCell<Vec<String>>; 3],
}

/// The shortest spelling that reads back as `value`.
pub fn float(value: f32) -> String {
    format!("{value:?}f")
}

/// The last two values of a sound, which are left out if nothing is random.
pub fn random_values(range: RandomRange) -> String {
    match range {
        RandomRange::NONE => String::new(),
        RandomRange { pitch, volume } => format!(", {}, {}", float(pitch), float(volume)),
    }
}

impl<'a> Writer<'a> {
    pub fn new(bank: &'a Bank) -> Self {
        Self { bank, identifiers: Default::default() }
    }

    pub fn identifier(&self, item: Item) -> &str {
        let all = || ExportNames::of(self.bank).list(Scope::cpp(item.kind));
        &self.identifiers[item.kind as usize].get_or_init(all)[item.index]
    }

    /// The importer takes the item's name from the comment that this begins with.
    pub fn item(&self, item: Item) -> String {
        let (bank, id) = (self.bank, self.identifier(item));
        let tag = format!("// {} {}", item.kind.noun(), spelling::quoted(bank.name(item)));
        match item.kind {
            Kind::Instrument => {
                format!("{tag}\n{}", self.preset(id, &bank.instruments[item.index]))
            }
            Kind::Song => format!("{tag}\n{}", self.song(id, &bank.songs[item.index])),
            Kind::Sound => {
                let sound = &bank.sounds[item.index];
                let seconds = sound.render_length;
                let length =
                    if seconds > 0.0 { format!(", WAV length {seconds}") } else { "".into() };
                format!("{tag}{length}\n{}", self.sound(id, sound))
            }
        }
    }

    fn preset(&self, id: &str, it: &Instrument) -> String {
        let mut rows =
            vec![vec![float(it.base_volume), float(it.duty), it.default_octave.to_string()]];
        if self.bank.target.has_shaping() {
            rows[0].extend([float(it.default_duration), it.noise_period.to_string()]);
            rows.push([it.attack, it.decay, it.sustain, it.release].map(float).into());
            let lfo = [it.lfo_frequency, it.lfo_depth, it.lfo_delay].map(float);
            rows.push([it.lfo_target.qualified()].into_iter().chain(lfo).collect());
            rows.push(vec![it.noise_short.to_string(), float(it.duty_sweep)]);
        }
        if self.bank.target.has_automation() {
            rows.push([it.pitch_sweep_end_hz, it.pitch_sweep_duration].map(float).into());
        }
        let legends = [
            "for notes: volume, duty, octave, ...",
            "attack, decay, sustain, release",
            "LFO: target, Hz, depth, delay",
            "short noise, duty sweep",
            "for notes: sweep Hz, seconds",
        ];
        let row = |(values, legend): (&Vec<String>, &str)| {
            format!("    {:<42}  // {legend}\n", values.join(", ") + ",")
        };
        let rows: String = rows.iter().zip(legends).map(row).collect();
        format!("inline constexpr InstrumentPreset {id}{{\n{rows}}};\n")
    }

    fn sound(&self, id: &str, sound: &Sound) -> String {
        let (mut text, mut steps) = (String::new(), Vec::new());
        let mut own_presets = Vec::new();
        for (layer, number) in sound.layers.iter().zip(1..) {
            if self.has(layer.wave) {
                let preset = self.layer_preset(layer, id, &mut own_presets, &mut text);
                let event = self.event(layer, preset, &format!("{number}_{id}"), &mut text);
                steps.push(format!("{{{}, {{{event}}}}}", float(layer.delay)));
            } else {
                text += &format!(
                    "// Layer {number} is left out: this engine has no {}.\n",
                    layer.wave.word()
                );
            }
        }
        let steps = array("SequenceStep", &format!("steps_{id}"), &steps, &mut text);
        text + &format!(
            "inline constexpr SfxSound sound_{id}{{{steps}, {}{}}};\n",
            sound.cooldown_ms,
            random_values(sound.random_range())
        )
    }

    /// The pointer to the layer's preset, if it has one. Adds the layer's own preset to `tables`,
    /// unless an earlier layer of the sound `id` has `declared` an equal one.
    fn layer_preset(
        &self,
        layer: &Layer,
        id: &str,
        declared: &mut Vec<Instrument>,
        tables: &mut String,
    ) -> Option<String> {
        if let Some(name) = layer.shape.shared_name() {
            return Some(self.pointer_to(name));
        }
        let own = layer.shape.own_settings().filter(|_| self.bank.target.has_shaping())?;
        let index = declared.iter().position(|other| *other == own).unwrap_or(declared.len());
        let name = format!("{OWN_PRESET}{}_{id}", index + 1);
        if index == declared.len() {
            declared.push(own);
            *tables += &self.preset(&name, &own);
        }
        Some(format!("&{name}"))
    }

    /// The event's values. Values at the end are left out if they equal the engine's defaults.
    fn event(
        &self,
        layer: &Layer,
        preset: Option<String>,
        suffix: &str,
        tables: &mut String,
    ) -> String {
        let mut values = vec![layer.wave.qualified()];
        values.extend([layer.frequency, layer.duration, layer.volume, layer.duty].map(float));
        // Each group of values, and whether it differs from the default.
        let mut groups = Vec::new();
        if self.bank.target.has_shaping() {
            let sweep = [layer.sweep_end_hz, layer.sweep_duration];
            groups.extend([
                (layer.noise_period.to_string(), layer.noise_period > 0),
                preset.map_or(("nullptr".into(), false), |pointer| (pointer, true)),
                (sweep.map(float).join(", "), sweep != [0.0; 2]),
            ]);
        }
        if self.bank.target.has_automation() {
            groups.push((layer.looping.to_string(), layer.looping));
            groups.push((layer.sweep_curve.qualified(), layer.sweep_curve != Curve::Linear));
            for (table, points) in [("duty", &layer.duty_steps), ("pitch", &layer.pitch_envelope)] {
                let point = |point: &[f32; 2]| format!("{{{}}}", point.map(float).join(", "));
                let rows: Vec<_> = points.iter().map(point).collect();
                let name = format!("{table}{suffix}");
                groups.push((array("SfxBreakpoint", &name, &rows, tables), !rows.is_empty()));
            }
        }
        let needed = groups.iter().rposition(|group| group.1).map_or(0, |last| last + 1);
        values.extend(groups.into_iter().take(needed).map(|group| group.0));
        values.join(", ")
    }

    fn song(&self, id: &str, song: &Song) -> String {
        let silence = [silent_track()];
        let played = &song.tracks[..song.tracks.len().min(self.bank.target.tracks())];
        let tracks = if played.is_empty() { &silence } else { played };
        let (mut text, mut loops) = (String::new(), Vec::new());
        // The first track points to the others, so it comes last.
        for number in (2..=tracks.len()).chain([1]) {
            let track = &tracks[number - 1];
            let is_heard = self.has(track.wave) && !track.notes.is_empty();
            let track = if is_heard { track } else { &silence[0] };
            let (repeat, name) =
                (Roll { bank: self.bank, song }.repeat(track), format!("notes{number}_{id}"));
            let notes: Vec<_> =
                track.notes.iter().chain(repeat.rests()).map(|note| self.note(note)).collect();
            array("MusicNote", &name, &notes, &mut text);
            let tone = format!("{}, {}", track.wave.qualified(), float(track.duty));
            let others = (2..=tracks.len()).filter(|_| number == 1);
            text += &format!(
                "inline constexpr MusicTrack track{number}_{id}{{{name}, {}, {}, {tone}{}}};\n",
                track.notes.len(),
                track.looping && repeat != Repeat::Never,
                others.map(|other| format!(", &track{other}_{id}")).collect::<String>()
            );
            if let Repeat::From { first, .. } = repeat {
                let count = notes.len() - first;
                loops.push(format!(
                    "{{&track{number}_{id}, {{{name} + {first}, {count}, true, {tone}}}}}"
                ));
            }
        }
        let tempo = [song.bpm, song.tempo_factor].map(float).join(", ");
        let mut intro =
            if song.intro_bars > 0 { format!(", {}", song.intro_bars) } else { String::new() };
        if !loops.is_empty() {
            loops.push("{}".to_owned());
            array("SongLoop", &format!("loops_{id}"), &loops, &mut text);
            intro += &format!(", loops_{id}");
        }
        text + &format!("inline constexpr SfxSong {id}{{track1_{id}, {tempo}{intro}}};\n")
    }

    fn note(&self, note: &Note) -> String {
        let mut values = vec![note.pitch.qualified(), note.octave.to_string()];
        values.extend([note.duration, note.volume].map(float));
        if let Some(name) = note.instrument.as_ref().filter(|_| self.bank.target.has_shaping()) {
            values.push(self.pointer_to(name));
        }
        format!("{{{}}}", values.join(", "))
    }

    fn pointer_to(&self, instrument: &Name) -> String {
        self.bank.instruments.get_index_of(instrument).map_or("nullptr".into(), |index| {
            let id = self.identifier(Kind::Instrument.at(index));
            format!("&{}::{id}", self.bank.export.preset_namespace)
        })
    }

    fn has(&self, wave: Wave) -> bool {
        self.bank.target.voices_for(wave) > 0
    }
}

/// It needs a note, because the engine reads a track's first note before it looks at the count.
/// It is a pulse, because 1.5 plays the rests of a noise track.
fn silent_track() -> Track {
    let rest = Note { pitch: Pitch::Rest, octave: 0, duration: 0.0, volume: 0.0, instrument: None };
    Track { wave: Wave::Pulse, duty: 0.5, looping: false, notes: vec![rest] }
}

/// Adds an array to `text` unless it is empty, and returns the pointer and count that refer to it.
pub fn array(element: &str, name: &str, rows: &[String], text: &mut String) -> String {
    if rows.is_empty() {
        return "nullptr, 0".into();
    }
    *text +=
        &format!("inline constexpr {element} {name}[] = {{\n    {},\n}};\n", rows.join(",\n    "));
    format!("{name}, {}", rows.len())
}
