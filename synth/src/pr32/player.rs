//! Plays sounds with several layers on the core.

use super::{ApuCore, Config, Event, Layer, Score, Song, VOICES};

/// How many sounds can have layers that have not started yet. A further sound replaces the oldest.
const MAX_SOUNDS: usize = 8;

/// Plays sounds made of delayed [`Layer`]s, each on its exact sample.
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
    /// Who last started an event on each voice. A song's note may have taken it since.
    owners: [Owner; VOICES],
    /// Samples until the sequencer's next pass.
    block_left: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Layer(usize),
    Key(u8),
}

struct ScheduledSound<L> {
    layers: L,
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
            owners: [Owner::Layer(0); VOICES],
            block_left: 0,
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
        let is_spent = |sound: &Option<ScheduledSound<L>>| {
            sound.as_ref().is_none_or(|sound| sound.due.is_none())
        };
        let place = self.sounds.iter().position(is_spent).unwrap_or(0);
        self.sounds[place..].rotate_left(1);
        let started = self.core.clock();
        let replaced = self.sounds[MAX_SOUNDS - 1].replace(ScheduledSound {
            layers,
            started,
            due: Some(started),
        });
        replaced.map(|sound| sound.layers)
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
            self.owners[voice] = Owner::Key(key);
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
            Owner::Layer(index) => Some(index),
            Owner::Key(_) => None,
        }
    }

    fn owner(&self, voice: usize) -> Option<Owner> {
        self.core.voice(voice)?.track.is_none().then(|| self.owners[voice])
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
        let (now, config) = (self.core.clock(), self.core.config());
        for sound in self.sounds.iter_mut().flatten() {
            let Some(due) = sound.due.take_if(|due| *due <= now) else { continue };
            for (index, layer) in sound.layers.as_ref().iter().enumerate() {
                let start = sound.started + u64::from(config.samples(layer.delay));
                if start > now {
                    sound.due = Some(sound.due.map_or(start, |other| other.min(start)));
                } else if start >= due
                    && let Some(voice) = self.core.play(&layer.event)
                {
                    self.owners[voice] = Owner::Layer(index);
                }
            }
        }
    }
}
