//! Plays sounds with several layers on the mixer.

use core::cmp::Reverse;
use core::ops::Range;

use super::{CHANNELS, Channel, Layer, Mixer, PitchCurve, SAMPLE_RATE, Stage, TICKS_A_SECOND};

/// How many sounds can have layers that have not started yet. A further sound replaces the oldest.
const MAX_SOUNDS: usize = 8;

/// Plays sounds made of [`Layer`]s, exactly as the player in an exported header does.
///
/// The output is the same for any size of render buffer. The player never drops a sound by itself,
/// so sounds may be stored in memory that an audio thread must not free.
pub struct Player<L = &'static [Layer]> {
    mixer: Mixer,
    channels: Range<usize>,
    /// The oldest first.
    sounds: [Option<ScheduledSound<L>>; MAX_SOUNDS],
    notes: [Option<Note>; CHANNELS],
    /// The time until the next tick. It is in hundredths of a sample, because a tick is 220.5
    /// samples.
    until_tick: u32,
    idle_for: u64,
}

struct ScheduledSound<L> {
    layers: L,
    /// The sound's next tick, or `None` when all its layers have started.
    tick: Option<u16>,
}

#[derive(Clone, Copy)]
struct Note {
    owner: Owner,
    age: u32,
    hold: u32,
    pitch: PitchCurve,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Layer(usize),
    Key(u8),
}

impl<L: AsRef<[Layer]>> Player<L> {
    /// A silent player that uses only `channels`.
    pub fn new(channels: Range<usize>) -> Self {
        Self {
            mixer: Mixer::new(),
            channels: channels.start..channels.end.min(CHANNELS),
            sounds: [const { None }; MAX_SOUNDS],
            notes: [None; CHANNELS],
            until_tick: 0,
            idle_for: 0,
        }
    }

    /// The engine.
    pub fn mixer(&self) -> &Mixer {
        &self.mixer
    }

    /// The engine, to set its master volume or use its other channels. Always render through the
    /// player.
    pub fn mixer_mut(&mut self) -> &mut Mixer {
        &mut self.mixer
    }

    /// Starts a sound on the next tick. Returns the older sound that it replaced, if any.
    pub fn play(&mut self, layers: L) -> Option<L> {
        let is_spent = |sound: &Option<ScheduledSound<L>>| {
            sound.as_ref().is_none_or(|sound| sound.tick.is_none())
        };
        let place = self.sounds.iter().position(is_spent).unwrap_or(0);
        self.sounds[place..].rotate_left(1);
        self.sounds[MAX_SOUNDS - 1]
            .replace(ScheduledSound { layers, tick: Some(0) })
            .map(|sound| sound.layers)
    }

    /// Silences the player's channels and cancels the layers that have not started. The next sample
    /// starts a new tick.
    pub fn stop(&mut self) {
        self.sounds.iter_mut().flatten().for_each(|sound| sound.tick = None);
        self.channels.clone().for_each(|channel| self.mixer.channels[channel].trigger(Stage::Off));
        self.until_tick = 0;
    }

    /// Note on: plays `layer` at once, until its hold time ends or [`Self::let_go`] is called with
    /// `key`.
    pub fn press(&mut self, key: u8, layer: &Layer) {
        self.let_go(key);
        self.start(layer, Owner::Key(key));
    }

    /// Note off: starts the release of the note that `key` started.
    pub fn let_go(&mut self, key: u8) {
        for (channel, note) in self.mixer.channels.iter_mut().zip(&self.notes) {
            if note.is_some_and(|note| note.owner == Owner::Key(key)) {
                release(channel);
            }
        }
    }

    /// The index of the layer that a channel is playing. `None` if the channel is off or plays a
    /// note from [`Self::press`].
    pub fn layer_on(&self, channel: usize) -> Option<usize> {
        match self.notes.get(channel)?.filter(|_| self.is_on(channel))?.owner {
            Owner::Layer(index) => Some(index),
            Owner::Key(_) => None,
        }
    }

    /// Whether every channel is off and nothing is waiting.
    pub fn is_settled(&self) -> bool {
        self.sounds.iter().flatten().all(|sound| sound.tick.is_none())
            && !(0..CHANNELS).any(|channel| self.is_on(channel))
    }

    /// Samples rendered since a channel was last on.
    #[doc(hidden)]
    pub fn idle_for(&self) -> u64 {
        self.idle_for
    }

    /// Fills `out` with the next samples.
    pub fn render(&mut self, mut out: &mut [i16]) {
        while !out.is_empty() {
            if self.until_tick < TICKS_A_SECOND {
                self.until_tick += SAMPLE_RATE;
                self.tick();
            }
            let samples = out.len().min((self.until_tick / TICKS_A_SECOND) as usize);
            let (now, later) = out.split_at_mut(samples);
            self.idle_for = match self.mixer.render_and_count(now) {
                0 => self.idle_for + samples as u64,
                sounded => (samples - sounded) as u64,
            };
            self.until_tick -= samples as u32 * TICKS_A_SECOND;
            out = later;
        }
    }

    fn is_on(&self, channel: usize) -> bool {
        self.mixer.channels[channel].stage() != Stage::Off
    }

    fn tick(&mut self) {
        for (channel, slot) in self.mixer.channels.iter_mut().zip(&mut self.notes) {
            slot.take_if(|_| channel.stage() == Stage::Off);
            let Some(note) = slot else { continue };
            note.age = note.age.saturating_add(1);
            bend(channel, note);
            if note.age >= note.hold {
                release(channel);
            }
        }
        for place in 0..MAX_SOUNDS {
            let Some(mut sound) = self.sounds[place].take() else { continue };
            if let Some(tick) = sound.tick {
                let layers = sound.layers.as_ref();
                for (index, layer) in layers.iter().enumerate().filter(|(_, it)| it.delay == tick) {
                    self.start(layer, Owner::Layer(index));
                }
                sound.tick = layers.iter().any(|layer| layer.delay > tick).then(|| tick + 1);
            }
            self.sounds[place] = Some(sound);
        }
    }

    /// Takes the first channel that is off, or else the one with the oldest note.
    fn start(&mut self, layer: &Layer, owner: Owner) {
        let age = |&channel: &usize| match self.notes[channel] {
            Some(note) if self.is_on(channel) => Reverse(note.age),
            _ => Reverse(u32::MAX),
        };
        let Some(index) = self.channels.clone().min_by_key(age) else { return };
        let note = Note { owner, age: 0, hold: layer.hold.into(), pitch: layer.pitch };
        // A new channel is used, so that what played before does not change how the layer sounds.
        let mut channel = Channel::new(layer.settings);
        bend(&mut channel, &note);
        channel.trigger(Stage::Attack);
        (self.mixer.channels[index], self.notes[index]) = (channel, Some(note));
    }
}

fn bend(channel: &mut Channel, note: &Note) {
    channel.settings.frequency = note.pitch.at(note.age).unwrap_or(channel.settings.frequency);
}

fn release(channel: &mut Channel) {
    if !matches!(channel.stage(), Stage::Release | Stage::Off) {
        channel.trigger(Stage::Release);
    }
}
