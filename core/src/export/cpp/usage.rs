//! The example code that the code pane shows for an item.
//!
//! Every name starts with `::`, because a game may have an inner namespace with the same name.

use crate::bank::pr32::{Bank, ExportSettings};
use crate::bank::{EngineBank, Item, Kind};

pub fn of(bank: &Bank, item: Item, identifier: &str) -> String {
    let ExportSettings { namespace, id_type, bank_type, player_type, .. } = &*bank.export;
    let ExportSettings { preset_namespace, song_namespace, .. } = &*bank.export;
    let (sounds, has_player) =
        (format!("::{namespace}::{bank_type}"), bank.target.has_exact_player());
    let id = format!("::{namespace}::{id_type}::{identifier}");
    let preset = format!("::{namespace}::{preset_namespace}::{identifier}");
    let set_up = if has_player {
        format!(
            "// Once, where the game makes its engine:\nauto audioConfig =\n    {sounds}::audioConfig(&audioBackend);\n\n"
        )
    } else if bank.master_volume != 1.0 {
        format!("{sounds}::applyMaster(engine.getAudioEngine());  // once\n")
    } else {
        String::new()
    };
    set_up
        + &match item.kind {
            Kind::Sound if has_player && bank.program(item).cut_at().is_some() => {
                format!("{sounds}::play({id});\n{sounds}::stop({id});  // when it should end\n")
            }
            Kind::Sound if has_player => format!("{sounds}::play({id});\n"),
            Kind::Sound => format!(
                "::{namespace}::{player_type} player{{engine.getAudioEngine()}};  // once\n\
             player.update(deltaTime);  // every frame\n\
             player.play({id});\n"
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
             ::{namespace}::{song_namespace}::{identifier}.play(music);  // at its own tempo\n\
             music.stop();  // when it should end\n"
            ),
        }
}
