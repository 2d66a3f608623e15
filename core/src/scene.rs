//! A scene: a timed list of the commands that a game sends, replayed as written.

mod blit;
mod pr32;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use crate::bank::program::AudioFormat;
use crate::bank::{Engine, keyword, limits};
use crate::files::json::Source;
use crate::files::text;
use crate::render::Sink;

/// Over two hours at 22 050 Hz, and well within what a WAV file can hold.
const MAX_SAMPLES: u64 = 200_000_000;

pub struct Scene {
    pub format: AudioFormat,
    pub script: Script,
}

/// The commands, in the engine's own types.
pub enum Script {
    Pr32(pr32::Scene),
    Blit(blit::Scene),
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
}

/// The fields that the scenes of every engine have.
#[derive(Deserialize)]
struct CommonFields {
    #[serde(with = "keyword")]
    engine: Engine,
    sample_rate: u32,
    samples: u64,
    commands: Vec<Timed>,
}

#[derive(Deserialize)]
#[serde(expecting = "a command")]
struct Timed {
    at: u64,
}

impl Scene {
    pub fn open(path: &Path) -> Result<Self> {
        text::read(path)
            .and_then(|text| Self::parse(&text))
            .with_context(|| path.display().to_string())
    }

    pub fn parse(text: &str) -> Result<Self> {
        let source = Source::new(text)?;
        ensure!(source.is_object(), "this is not a scene, which is JSON and begins with `{{`");
        if let Some(format) = source.parse::<Header>()?.format {
            bail!("this is a {format:?} file, not a scene");
        }
        let CommonFields { engine, sample_rate, samples, commands } = source.parse()?;
        let (lowest, highest) = limits::SAMPLE_RATES.into_inner();
        ensure!(
            (lowest..=highest).contains(&sample_rate),
            "`sample_rate` is {sample_rate}, but must be from {lowest} to {highest}"
        );
        ensure!(samples <= MAX_SAMPLES, "`samples` is {samples}, but the limit is {MAX_SAMPLES}");
        if let Some(index) = (1..commands.len()).find(|&i| commands[i].at < commands[i - 1].at) {
            bail!("commands[{index}]: `at` is {}, before the command above it", commands[index].at);
        }
        let script = match engine {
            Engine::Pr32V2 | Engine::Pr32V1_5 | Engine::Pr32FourChannel => {
                Script::Pr32(pr32::Scene::parse(&source)?)
            }
            Engine::Blit => Script::Blit(blit::Scene::parse(&source)?),
            Engine::Picotron => {
                bail!("Picotron has no scenes; `render` plays its tracks and songs")
            }
        };
        Ok(Self { format: AudioFormat { sample_rate, channels: 1 }, script })
    }

    /// Hands the scene's samples to `sink` in chunks.
    pub fn replay(&self, sink: Sink) -> Result<()> {
        match &self.script {
            Script::Pr32(scene) => scene.replay(sink),
            Script::Blit(scene) => scene.replay(sink),
        }
    }
}
