//! A 32blit scene.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::IgnoredAny;
use synth::blit::{CHANNELS, Mixer, SAMPLE_RATE, Settings, Stage, WaveBuffer, Waveforms};

use crate::bank::blit::waveform_list;
use crate::bank::keyword::{self, Keyword};
use crate::files::json::Source;
use crate::render::Sink;

const CHUNK_FRAMES: u64 = 4_096;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a scene")]
pub struct Scene {
    #[serde(rename = "engine")]
    _engine: IgnoredAny,
    sample_rate: u32,
    samples: u64,
    commands: Vec<Command>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a command")]
struct Command {
    at: u64,
    master_volume: Option<u16>,
    channel: Option<usize>,
    set: Option<Box<Changes>>,
    trigger: Option<Trigger>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a channel's fields")]
struct Changes {
    waveforms: Option<WaveformList>,
    frequency: Option<u16>,
    volume: Option<u16>,
    pulse_width: Option<u16>,
    attack_ms: Option<u16>,
    decay_ms: Option<u16>,
    sustain: Option<u16>,
    release_ms: Option<u16>,
    filter_enable: Option<bool>,
    filter_cutoff_frequency: Option<u16>,
    wave_buffer: Option<Vec<i16>>,
}

#[derive(Clone, Copy, Deserialize)]
struct WaveformList(#[serde(with = "waveform_list")] Waveforms);

#[derive(Clone, Copy, Deserialize)]
struct Trigger(#[serde(with = "keyword")] Stage);

impl Keyword for Stage {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Attack, "attack", "Attack"),
        (Self::Decay, "decay", "Decay"),
        (Self::Sustain, "sustain", "Sustain"),
        (Self::Release, "release", "Release"),
        (Self::Off, "off", "Off"),
    ];
}

impl Scene {
    pub fn parse(source: &Source) -> Result<Self> {
        let scene: Self = source.parse()?;
        ensure!(scene.sample_rate == SAMPLE_RATE, "32blit's `sample_rate` is always {SAMPLE_RATE}");
        for (index, command) in scene.commands.iter().enumerate() {
            command.check().with_context(|| format!("commands[{index}]"))?;
        }
        Ok(scene)
    }

    pub fn replay(&self, sink: Sink) -> Result<()> {
        let (mut mixer, mut buffer, mut now) = (Mixer::new(), [0; CHUNK_FRAMES as usize], 0);
        let mut commands = self.commands.iter().peekable();
        while now < self.samples {
            while let Some(command) = commands.next_if(|command| command.at <= now) {
                command.send(&mut mixer);
            }
            let until = commands
                .peek()
                .map_or(u64::MAX, |next| next.at)
                .min(self.samples)
                .min(now + CHUNK_FRAMES);
            let chunk = &mut buffer[..(until - now) as usize];
            mixer.render(chunk);
            sink(chunk)?;
            now = until;
        }
        Ok(())
    }
}

impl Command {
    fn check(&self) -> Result<()> {
        let acts_on_channel = self.set.is_some() || self.trigger.is_some();
        ensure!(
            self.master_volume.is_some() != self.channel.is_some()
                && self.channel.is_some() == acts_on_channel,
            "a command is `master_volume`, or a `channel` with `set`, `trigger` or both"
        );
        ensure!(self.channel < Some(CHANNELS), "`channel` must be from 0 to {}", CHANNELS - 1);
        let buffer = self.set.as_ref().and_then(|set| set.wave_buffer.as_deref());
        ensure!(
            buffer.is_none_or(|it| WaveBuffer::try_from(it).is_ok()),
            "`wave_buffer` must have 64 samples"
        );
        Ok(())
    }

    fn send(&self, mixer: &mut Mixer) {
        replace(&mut mixer.master_volume, self.master_volume);
        let Some(channel) = self.channel.map(|index| &mut mixer.channels[index]) else { return };
        if let Some(changes) = &self.set {
            changes.apply(&mut channel.settings);
        }
        if let Some(Trigger(stage)) = self.trigger {
            channel.trigger(stage);
        }
    }
}

impl Changes {
    fn apply(&self, to: &mut Settings) {
        replace(&mut to.waveforms, self.waveforms.map(|list| list.0));
        replace(&mut to.frequency, self.frequency);
        replace(&mut to.volume, self.volume);
        replace(&mut to.pulse_width, self.pulse_width);
        replace(&mut to.attack_ms, self.attack_ms);
        replace(&mut to.decay_ms, self.decay_ms);
        replace(&mut to.sustain, self.sustain);
        replace(&mut to.release_ms, self.release_ms);
        replace(&mut to.filter_enable, self.filter_enable);
        replace(&mut to.filter_cutoff_frequency, self.filter_cutoff_frequency);
        replace(&mut to.wave_buffer, self.wave_buffer.as_deref().and_then(|it| it.try_into().ok()));
    }
}

fn replace<T>(field: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *field = value;
    }
}
