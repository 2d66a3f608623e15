//! Opening the sound card, noticing that it has gone, and opening it again.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, FromSample, SampleFormat, SizedSample, StreamConfig};
use serde::{Deserialize, Serialize};

use super::Connection;
use super::clock::Clock;
use super::health::{Health, STALLED};
use super::queues::{self, Queues};
use crate::panics;

const HEALTH_CHECK: Duration = Duration::from_millis(250);
const RETRY: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq)]
pub struct SoundCard {
    pub id: String,
    pub name: String,
}

/// The sound card and the buffer size that the user chose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SoundCardSettings {
    /// A device's id, or none for the system's default.
    pub device: Option<String>,
    /// The buffer causes most of the delay between a key and its sound.
    pub buffer_ms: u8,
}

impl SoundCardSettings {
    pub const BUFFERS_MS: [u8; 4] = [10, 20, 40, 80];
}

impl Default for SoundCardSettings {
    fn default() -> Self {
        Self { device: None, buffer_ms: Self::BUFFERS_MS[0] }
    }
}

pub enum Request {
    Use(SoundCardSettings),
    List,
}

pub enum StreamEvent {
    SoundCards(Vec<SoundCard>),
    /// It comes with new queues if there is a new callback.
    Connection(Connection, Option<Box<Queues>>),
}

struct OpenStream {
    _stream: cpal::Stream,
    health: Arc<Health>,
    last_call: Instant,
    /// When the chosen device was last looked for, if this one is only a fallback.
    last_looked_for: Option<Instant>,
}

/// Keeps a stream open until `requests` closes. A driver that panics counts as one that failed.
pub fn manage(
    mut choice: SoundCardSettings,
    requests: &Receiver<Request>,
    send: impl Fn(StreamEvent),
) {
    let host = cpal::default_host();
    let (mut stream, mut outage) = (None::<OpenStream>, Outage::default());
    loop {
        crate::audio::silence_alsa_errors();
        match &mut stream {
            None => match panics::catch(|| open_best(&host, &choice)).flatten() {
                Ok((opened, connection, queues)) => {
                    send(StreamEvent::Connection(connection, Some(queues.into())));
                    (stream, outage) = (Some(opened), Outage::default());
                }
                Err(error) => outage.report(&error.to_string(), &send),
            },
            Some(open) => {
                if open.has_failed() {
                    outage.report("The sound card stopped.", &send);
                    stream = None;
                } else if panics::catch(|| open.is_chosen_card_back(&host, &choice))
                    .unwrap_or(false)
                {
                    stream = None;
                    continue;
                }
            }
        }
        match requests.recv_timeout(if stream.is_some() { HEALTH_CHECK } else { RETRY }) {
            Ok(Request::Use(another)) => (choice, stream) = (another, None),
            Ok(Request::List) => {
                send(StreamEvent::SoundCards(panics::catch(|| list(&host)).unwrap_or_default()))
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

/// A time without a sound card.
#[derive(Default)]
struct Outage {
    reason: String,
    clock: Option<Clock>,
}

impl Outage {
    fn report(&mut self, reason: &str, send: impl Fn(StreamEvent)) {
        // Saying the same again would wake an idle window every second.
        if reason == self.reason {
            return;
        }
        reason.clone_into(&mut self.reason);
        let queues = self.clock.is_none().then(|| {
            let (clock, queues) = Clock::start();
            self.clock = Some(clock);
            queues.into()
        });
        send(StreamEvent::Connection(Connection::Lost { reason: reason.to_owned() }, queues));
    }
}

impl OpenStream {
    fn has_failed(&mut self) -> bool {
        if self.health.was_called() {
            self.last_call = Instant::now();
        }
        self.health.has_failed(self.last_call.elapsed())
    }

    /// Whether the chosen device is back, and works.
    fn is_chosen_card_back(&mut self, host: &cpal::Host, choice: &SoundCardSettings) -> bool {
        let Some(looked) = self.last_looked_for.as_mut().filter(|looked| looked.elapsed() > RETRY)
        else {
            return false;
        };
        *looked = Instant::now();
        find(host, choice).is_some_and(|device| open(&device, choice, false).is_ok())
    }
}

fn list(host: &cpal::Host) -> Vec<SoundCard> {
    let describe = |device: cpal::Device| {
        Some(SoundCard { id: device.id().ok()?.to_string(), name: name(&device) })
    };
    let all = host.output_devices().into_iter().flatten().filter_map(describe);
    all.filter(|device| is_sound_card(&device.id)).collect()
}

/// ALSA lists its converters and effects among the sound cards.
fn is_sound_card(id: &str) -> bool {
    const PLUGINS: [&str; 9] = [
        "null",
        "lavrate",
        "samplerate",
        "speexrate",
        "speex",
        "upmix",
        "vdownmix",
        "usbstream",
        "a52",
    ];
    let kind = id.strip_prefix("alsa:").and_then(|name| name.split(':').next());
    kind.is_none_or(|kind| !PLUGINS.contains(&kind))
}

fn name(device: &cpal::Device) -> String {
    device.description().map_or_else(|_| "Sound card".to_owned(), |about| about.name().to_owned())
}

fn find(host: &cpal::Host, choice: &SoundCardSettings) -> Option<cpal::Device> {
    host.device_by_id(&choice.device.as_ref()?.parse().ok()?)
}

fn open_best(
    host: &cpal::Host,
    choice: &SoundCardSettings,
) -> Result<(OpenStream, Connection, Queues)> {
    if let Some(Ok(opened)) = find(host, choice).map(|device| open(&device, choice, false)) {
        return Ok(opened);
    }
    let default = host.default_output_device().context("No sound card was found.")?;
    open(&default, choice, choice.device.is_some())
}

fn open(
    device: &cpal::Device,
    choice: &SoundCardSettings,
    is_fallback: bool,
) -> Result<(OpenStream, Connection, Queues)> {
    let supported = device.default_output_config()?;
    let (format, usual): (_, StreamConfig) = (supported.sample_format(), supported.into());
    let frames = usual.sample_rate * u32::from(choice.buffer_ms) / 1_000;
    let short = StreamConfig { buffer_size: BufferSize::Fixed(frames), ..usual };
    let health = Arc::new(Health::default());
    let (stream, queues) = build_as(format, device, short, &health)
        .or_else(|_| build_as(format, device, usual, &health))?;
    stream.play()?;

    let now = Instant::now();
    let opened = OpenStream {
        _stream: stream,
        health,
        last_call: now,
        last_looked_for: is_fallback.then_some(now),
    };
    Ok((
        opened,
        Connection::Open { name: name(device), sample_rate: usual.sample_rate, is_fallback },
        queues,
    ))
}

fn build_as(
    format: SampleFormat,
    device: &cpal::Device,
    config: StreamConfig,
    health: &Arc<Health>,
) -> Result<(cpal::Stream, Queues)> {
    let build = match format {
        SampleFormat::F32 => build::<f32>,
        SampleFormat::F64 => build::<f64>,
        SampleFormat::I8 => build::<i8>,
        SampleFormat::I16 => build::<i16>,
        SampleFormat::I24 => build::<cpal::I24>,
        SampleFormat::I32 => build::<i32>,
        SampleFormat::U8 => build::<u8>,
        SampleFormat::U16 => build::<u16>,
        SampleFormat::U24 => build::<cpal::U24>,
        SampleFormat::U32 => build::<u32>,
        other => bail!("The sound card only takes {other} samples."),
    };
    build(device, config, health)
}

fn build<T>(
    device: &cpal::Device,
    config: StreamConfig,
    health: &Arc<Health>,
) -> Result<(cpal::Stream, Queues)>
where
    T: SizedSample + FromSample<f32>,
{
    let (queues, mut callback) = queues::pair(config.sample_rate);
    let (alive, failing) = (health.clone(), health.clone());
    let fill = move |out: &mut [T], _: &cpal::OutputCallbackInfo| {
        alive.note_call();
        callback.fill(out, config.channels.into());
    };
    let fail = move |error: cpal::Error| failing.note_error(error.kind());
    Ok((device.build_output_stream(config, fill, fail, Some(STALLED))?, queues))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alsas_plugins_are_not_offered_as_sound_cards() {
        let ids =
            ["alsa:null", "alsa:usbstream:CARD=PCH", "alsa:pulse", "alsa:hw:CARD=0", "wasapi:null"];
        assert_eq!(ids.map(is_sound_card), [false, false, true, true, true]);
    }
}
