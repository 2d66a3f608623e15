//! The commands that a game gives, and the flow of its music.

use core::ops::Range;

use super::channel::{Channel, Place};
use super::mixer::Mixer;
use super::voice::Lines;
use super::{Memory, Pattern, TICK};

/// One tick of a node's output, for an oscilloscope. For the mix of a wide instrument, this is the
/// left side.
#[non_exhaustive]
pub struct Tap<'a> {
    /// The channel that it plays on.
    pub channel: usize,
    /// Its index in the instrument.
    pub node: usize,
    /// 1 is an oscillator at full volume.
    pub samples: &'a [f32],
}

/// Sixteen channels in stereo.
///
/// A command takes effect on the next tick. The output is the same for any size of render buffer.
/// If more than [`ACTIVE_NODES`](super::ACTIVE_NODES) nodes want to run, lower channels and earlier
/// nodes have priority. A command for a channel that doesn't exist is ignored.
pub struct Synth<E> {
    echo_memory: E,
    mixer: Mixer,
    music: Option<Music>,

    /// The last tick that was rendered. Part of it may not have been copied to the caller yet.
    buffer: [[i16; 2]; TICK],
    pending: Range<usize>,
}

#[derive(Clone, Copy)]
struct Music {
    pattern: usize,
    /// How many ticks of the pattern have been played.
    played: u32,
}

impl<E: AsMut<[i16]>> Synth<E> {
    /// A silent synthesizer. With less memory than [`ECHO_MEMORY`](super::ECHO_MEMORY), fewer
    /// echoes can run at once, and an echo node without memory leaves its signal unchanged. The
    /// memory does not need to be zeroed.
    pub fn new(echo_memory: E) -> Self {
        Self {
            echo_memory,
            mixer: Mixer::new(),
            music: None,

            buffer: [[0; 2]; TICK],
            pending: 0..0,
        }
    }

    /// Holds a note until [`Self::release`]. Pitch 48 is middle C, and volume 64 is full.
    pub fn press(&mut self, channel: usize, instrument: u8, pitch: u8, volume: u8) {
        if let Some(channel) = self.mixer.channels.get_mut(channel) {
            channel.press(instrument, pitch, volume);
        }
    }

    /// Plays a track from one of its rows, as Picotron's `sfx` does.
    pub fn play_track(&mut self, channel: usize, track: usize, row: usize) {
        if let Some(channel) = self.mixer.channels.get_mut(channel) {
            channel.release();
            channel.forget_rows();
            channel.follow(track, row);
        }
    }

    /// Plays a song from one of its patterns, as Picotron's `music` does.
    pub fn play_music(&mut self, pattern: usize) {
        self.stop_music();
        self.mixer.channels[..Pattern::CHANNELS].iter_mut().for_each(Channel::forget_rows);
        self.music = Some(Music { pattern, played: 0 });
    }

    /// Stops the song and releases the notes on its channels.
    pub fn stop_music(&mut self) {
        if self.music.take().is_some() {
            self.mixer.channels[..Pattern::CHANNELS].iter_mut().for_each(Channel::release);
        }
    }

    /// Stops a channel's track and releases its note.
    pub fn release(&mut self, channel: usize) {
        if let Some(channel) = self.mixer.channels.get_mut(channel) {
            channel.release();
        }
    }

    /// Stops everything, echoes included.
    pub fn silence(&mut self) {
        (self.music, self.mixer.lines) = (None, Lines::default());
        self.mixer.channels.iter_mut().for_each(Channel::silence);
    }

    /// Mutes channels, with bit 0 for channel 0. A muted channel keeps running, but is not heard.
    pub fn set_muted(&mut self, channels: u16) {
        self.mixer.muted = channels;
    }

    /// The pattern that is playing.
    pub fn pattern(&self) -> Option<usize> {
        self.music.map(|music| music.pattern)
    }

    /// The row that a channel is playing.
    pub fn place(&self, channel: usize) -> Option<Place> {
        self.mixer.channels.get(channel)?.place
    }

    /// The peak of a channel's last tick, where 1 is full volume. None if it has no note.
    pub fn level(&self, channel: usize) -> Option<f32> {
        self.mixer.channels.get(channel)?.level
    }

    /// Whether the output will be silent until the next command.
    pub fn is_settled(&self) -> bool {
        self.music.is_none()
            && self.mixer.channels.iter().all(Channel::is_idle)
            && self.buffer[self.pending.clone()].iter().all(|&frame| frame == [0; 2])
    }

    /// How many nodes ran in the last tick.
    pub fn active_nodes(&self) -> usize {
        self.mixer.active_nodes
    }

    /// Fills `out` with the next frames.
    pub fn render(&mut self, memory: &impl Memory, out: &mut [[i16; 2]]) {
        self.render_tapped(memory, out, &mut |_| {});
    }

    /// Like [`Self::render`], and also calls `tap` with the output of each active node.
    pub fn render_tapped(
        &mut self,
        memory: &impl Memory,
        mut out: &mut [[i16; 2]],
        tap: &mut dyn FnMut(Tap),
    ) {
        while !out.is_empty() {
            if self.pending.is_empty() {
                self.tick(memory, tap);
            }
            let (now, later) = out.split_at_mut(out.len().min(self.pending.len()));
            now.copy_from_slice(&self.buffer[self.pending.start..][..now.len()]);
            self.pending.start += now.len();
            out = later;
        }
    }

    fn tick(&mut self, memory: &impl Memory, tap: &mut dyn FnMut(Tap)) {
        self.advance_music(memory);
        self.pending = 0..TICK;
        self.mixer.tick(memory, self.echo_memory.as_mut(), tap, &mut self.buffer);
    }

    fn advance_music(&mut self, memory: &impl Memory) {
        let Some(Music { pattern, played }) = self.music else { return };
        let next = match memory.pattern_ticks(pattern) {
            Some(ticks) if played < ticks => Some((pattern, played)),
            Some(_) => memory.pattern_after(pattern).map(|next| (next, 0)),
            None => None,
        };
        let Some((pattern, played)) = next else { return self.stop_music() };
        self.music = Some(Music { pattern, played: played + 1 });
        if let Some(starting) = memory.pattern(pattern).filter(|_| played == 0) {
            for (index, channel) in self.mixer.channels[..Pattern::CHANNELS].iter_mut().enumerate()
            {
                match starting.track(index) {
                    Some(track) => channel.follow(track, 0),
                    None => channel.release(),
                }
            }
        }
    }
}
