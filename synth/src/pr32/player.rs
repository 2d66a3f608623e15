//! Plays sounds with several layers on the core.

use super::{ApuCore, Config, Event, Generation, Layer, Score, Song, VOICES};
use crate::{RandomRange, Randomizer, Scale};

/// How many sounds can have layers that have not started yet. A further sound replaces the oldest.
const MAX_SOUNDS: usize = 8;

/// Plays sounds made of delayed [`Layer`]s, each on its exact sample.
///
/// The player in an exported C++ header does the same things, and gives the same samples.
///
/// The output is the same for any size of render buffer. This is also true for songs, because the
/// sequencer runs once every [`Config::block`] samples. The player never drops a sound or a score
/// by itself, so they may be stored in memory that an audio thread must not free.
///
/// ```
/// use blipsmith_synth::pr32::{Config, Event, Generation, Layer, Player, Route, Wave};
///
/// static COIN: [Layer; 2] = [
///     Layer { delay: 0.0, event: Event::new(Wave::Pulse, 988.0, 0.07, 0.6) },
///     Layer { delay: 0.07, event: Event::new(Wave::Pulse, 1319.0, 0.2, 0.6) },
/// ];
/// let mut player: Player = Player::new(Config::new(Generation::V2, Route::Integer, 22_050));
/// player.play(&COIN);
/// while !player.is_settled() {
///     player.render(&mut [0; 64]);
/// }
/// assert_eq!(player.core().sounded_until(), 1543 + 4410 + 110);
/// ```
pub struct Player<L = &'static [Layer], S = Song<'static>> {
    core: ApuCore<S>,
    /// The oldest first.
    sounds: [Option<ScheduledSound<L>>; MAX_SOUNDS],
    /// Who last started an event on each voice, and the core's number for that event.
    owners: [Option<(Owner, u32)>; VOICES],
    /// Samples until the sequencer's next pass.
    block_left: u32,
    randomizer: Randomizer,
    effects_volume: f32,
    are_effects_muted: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Layer {
        /// The address of the sound's layers.
        sound: usize,
        index: usize,
        /// Before the effects volume is applied.
        volume: f32,
    },
    Key(u8),
}

struct ScheduledSound<L> {
    layers: L,
    scale: Scale,
    started: u64,
    /// The clock value at which the next layer starts, or `None` when all layers have started.
    due: Option<u64>,
}

impl<L: AsRef<[Layer]>, S: Score> Player<L, S> {
    /// A silent player.
    pub fn new(config: Config) -> Self {
        Self {
            core: ApuCore::new(config),
            sounds: [const { None }; MAX_SOUNDS],
            owners: [None; VOICES],
            block_left: 0,
            randomizer: Randomizer::new(),
            effects_volume: 1.0,
            are_effects_muted: false,
        }
    }

    /// The engine.
    pub fn core(&self) -> &ApuCore<S> {
        &self.core
    }

    /// The engine, for its other commands. Render through the player, not through this.
    pub fn core_mut(&mut self) -> &mut ApuCore<S> {
        &mut self.core
    }

    /// Starts a sound on the next sample. Layers with the same delay start in list order. Returns
    /// the older sound that it replaced, if any.
    pub fn play(&mut self, layers: L) -> Option<L> {
        self.play_with(layers, Scale::ONE, RandomRange::NONE)
    }

    /// [`Self::play`] at another pitch and volume, which are then varied at random within `range`.
    pub fn play_with(&mut self, layers: L, scale: Scale, range: RandomRange) -> Option<L> {
        self.reset_voices_if_silent();
        let scale = self.randomizer.vary(scale, range);
        let is_spent = |sound: &Option<ScheduledSound<L>>| {
            sound.as_ref().is_none_or(|sound| sound.due.is_none())
        };
        // Sounds with no delayed layer give up their places once they have started.
        if !self.sounds.iter().any(is_spent) {
            self.start_due_layers();
        }
        let place = self.sounds.iter().position(is_spent).unwrap_or(0);
        self.sounds[place..].rotate_left(1);
        let started = self.core.clock();
        let replaced = self.sounds[MAX_SOUNDS - 1].replace(ScheduledSound {
            layers,
            scale,
            started,
            due: Some(started),
        });
        replaced.map(|sound| sound.layers)
    }

    /// Starts `score` on the next sample, exactly as it would start on a new player. Set its tempo on
    /// [`Self::core_mut`] first. Returns the previous score.
    pub fn play_music(&mut self, score: S) -> Option<S> {
        self.reset_voices_if_silent();
        self.core.restart_music_clock();
        self.block_left = 0;
        self.core.play_music(score)
    }

    /// An idle voice remembers its waveform. That changes which voice the next note takes, and so
    /// how the sum of the voices is rounded. After a reset, a sound plays as it does on a new engine.
    fn reset_voices_if_silent(&mut self) {
        if (0..VOICES).all(|voice| self.core.voice(voice).is_none()) {
            (0..VOICES).for_each(|voice| self.core.stop_channel(voice));
        }
    }

    /// Silences every play of one sound, and cancels its layers that have not started.
    ///
    /// A sound is known by the address of its layers, so keep them in a `static` and not a `const`.
    pub fn stop_sound(&mut self, layers: &[Layer]) {
        self.stop_sounds(|sound| sound == layers.as_ptr().addr());
    }

    /// Stops every sound, and lets the song go on.
    pub fn stop_effects(&mut self) {
        self.stop_sounds(|_| true);
    }

    fn stop_sounds(&mut self, is_stopped: impl Fn(usize) -> bool) {
        for sound in self.sounds.iter_mut().flatten() {
            sound.due.take_if(|_| is_stopped(sound.layers.as_ref().as_ptr().addr()));
        }
        for voice in 0..VOICES {
            if matches!(self.owner(voice), Some(Owner::Layer { sound, .. }) if is_stopped(sound)) {
                self.core.stop_channel(voice);
            }
        }
    }

    /// Sets the volume of all sounds, from 0 to 1, including those that are sounding. Songs keep theirs.
    pub fn set_effects_volume(&mut self, volume: f32) {
        self.effects_volume = if volume > 0.0 { volume.min(1.0) } else { 0.0 };
        self.apply_effects_gain();
    }

    /// Silences all sounds but not the song. An endless layer goes on, and is heard again afterwards.
    pub fn set_effects_muted(&mut self, is_muted: bool) {
        self.are_effects_muted = is_muted;
        self.apply_effects_gain();
    }

    fn effects_gain(&self) -> f32 {
        if self.are_effects_muted { 0.0 } else { self.effects_volume }
    }

    fn apply_effects_gain(&mut self) {
        for voice in 0..VOICES {
            if let Some(Owner::Layer { volume, .. }) = self.owner(voice) {
                self.core.set_voice_volume(voice, volume * self.effects_gain());
            }
        }
    }

    /// Silences every voice, stops the song and cancels the layers that have not started.
    pub fn stop(&mut self) {
        self.sounds.iter_mut().flatten().for_each(|sound| sound.due = None);
        self.core.stop_music();
        (0..VOICES).for_each(|voice| self.core.stop_channel(voice));
    }

    /// Note on: plays `event` until its duration ends or [`Self::let_go`] is called with `key`.
    pub fn press(&mut self, key: u8, event: &Event) {
        self.let_go(key);
        if let Some(voice) = self.core.play(event) {
            self.owners[voice] = self.core.event_on(voice).map(|event| (Owner::Key(key), event));
        }
    }

    /// Note off: starts the release of the note that `key` started, as if its duration ended now.
    pub fn let_go(&mut self, key: u8) {
        for voice in 0..VOICES {
            if self.owner(voice) == Some(Owner::Key(key)) {
                self.core.release(voice);
            }
        }
    }

    /// Which of its sound's layers a voice is playing; none if it is idle or playing a note.
    pub fn layer_on(&self, voice: usize) -> Option<usize> {
        match self.owner(voice)? {
            Owner::Layer { index, .. } => Some(index),
            Owner::Key(_) => None,
        }
    }

    fn owner(&self, voice: usize) -> Option<Owner> {
        let sounding = self.core.event_on(voice)?;
        self.owners[voice].filter(|&(_, event)| event == sounding).map(|(owner, _)| owner)
    }

    /// Whether nothing is waiting and the output will stay as it is until the next command.
    pub fn is_settled(&self) -> bool {
        self.next_due().is_none() && self.core.is_settled()
    }

    /// Fills `out` with the next samples.
    pub fn render(&mut self, mut out: &mut [i16]) {
        while !out.is_empty() {
            self.start_due_layers();
            if self.block_left == 0 {
                self.core.start_due_notes();
                self.block_left = self.core.config().block;
            }
            let until_layer = self.next_due().map_or(u64::MAX, |due| due - self.core.clock());
            let samples = until_layer.min(self.block_left.into()).min(out.len() as u64);
            let (now, later) = out.split_at_mut(samples as usize);
            self.core.continue_block(now);
            self.block_left -= samples as u32;
            out = later;
        }
    }

    fn next_due(&self) -> Option<u64> {
        self.sounds.iter().flatten().filter_map(|sound| sound.due).min()
    }

    fn start_due_layers(&mut self) {
        let (now, config, gain) = (self.core.clock(), self.core.config(), self.effects_gain());
        for sound in self.sounds.iter_mut().flatten() {
            let Some(due) = sound.due.take_if(|due| *due <= now) else { continue };
            let layers = sound.layers.as_ref();
            for (index, layer) in layers.iter().enumerate() {
                let start = sound.started + u64::from(config.samples(layer.delay));
                if start > now {
                    sound.due = Some(sound.due.map_or(start, |other| other.min(start)));
                    continue;
                }
                // A silent layer would only take a voice from the song, unless it lasts until it is unmuted.
                let loops = layer.event.looping && config.generation == Generation::V2;
                let is_endless = loops || layer.event.duration <= 0.0;
                if start < due || (gain == 0.0 && !is_endless) {
                    continue;
                }
                let event = layer.event.scaled(sound.scale, &config);
                let owner =
                    Owner::Layer { sound: layers.as_ptr().addr(), index, volume: event.volume };
                if let Some(voice) = self.core.play(&Event { volume: event.volume * gain, ..event })
                {
                    self.owners[voice] = self.core.event_on(voice).map(|event| (owner, event));
                }
            }
        }
    }
}
