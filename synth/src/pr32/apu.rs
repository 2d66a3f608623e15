//! The engine's commands and its render call.

use super::float::FloatOutput;
use super::four_channel::HardClip;
use super::integer::IntegerOutput;
use super::mixer::{Mix, Mixer};
use super::rules::Timing;
use super::sequencer::Sequencer;
use super::voice::Hold;
use super::{Config, Event, Generation, Route, Score, Song, VOICES, VoiceStatus, allocator};

/// The PixelRoot32 audio core: eight voices, a sequencer and the output processing, in under 4 KB.
///
/// Commands act at once, so they are heard from the next sample rendered. A played event gives the
/// same samples for any size of render buffer. A song does not, because its notes start only at the
/// beginning of a render call.
pub struct ApuCore<S = Song<'static>> {
    config: Config,
    mixer: AnyMixer,
    sequencer: Sequencer,
    score: Option<S>,
    clock: u64,
    /// The value of `clock` from which the sequencer counts its ticks.
    music_origin: u64,
    /// How many events have been played on each voice. It may wrap around.
    events_played: [u32; VOICES],
    sounded_until: u64,
    master_volume: f32,
    /// The bits of a sample that the bitcrush keeps.
    crush_mask: i16,
    post_mix: Option<fn(&mut [i16])>,
}

enum AnyMixer {
    Float(Mixer<FloatOutput>),
    Integer(Mixer<IntegerOutput>),
    FourChannel(Mixer<HardClip>),
}

impl AnyMixer {
    fn get(&self) -> &dyn Mix {
        match self {
            Self::Float(mixer) => mixer,
            Self::Integer(mixer) => mixer,
            Self::FourChannel(mixer) => mixer,
        }
    }

    fn get_mut(&mut self) -> &mut dyn Mix {
        match self {
            Self::Float(mixer) => mixer,
            Self::Integer(mixer) => mixer,
            Self::FourChannel(mixer) => mixer,
        }
    }
}

impl<S: Score> ApuCore<S> {
    /// A silent engine at full master volume and 150 BPM.
    pub fn new(config: Config) -> Self {
        let mixer = match (config.generation, config.route) {
            (Generation::FourChannel, _) => AnyMixer::FourChannel(Mixer::default()),
            (_, Route::Float) => AnyMixer::Float(Mixer::default()),
            (_, Route::Integer) => AnyMixer::Integer(Mixer::default()),
        };
        let (sample_rate, block) = (config.sample_rate.max(1), config.block.max(1));
        Self {
            config: Config { sample_rate, block, ..config },
            mixer,
            sequencer: Sequencer::new(),
            score: None,
            clock: 0,
            music_origin: 0,
            events_played: [0; VOICES],
            sounded_until: 0,
            master_volume: 1.0,
            crush_mask: !0,
            post_mix: None,
        }
    }

    /// What the engine was built with.
    pub fn config(&self) -> Config {
        self.config
    }

    /// Starts `event`, stealing the voice nearest its end if none is free. Returns the voice, or
    /// none if this generation lacks the waveform.
    pub fn play(&mut self, event: &Event) -> Option<usize> {
        let mixer = self.mixer.get_mut();
        let slot = allocator::for_event(&mixer.slots(), self.config.rules().pool, event.wave)?;
        mixer.start(slot, event, Hold::default(), &self.config);
        self.events_played[slot] = self.events_played[slot].wrapping_add(1);
        Some(slot)
    }

    /// A number that tells the event on `voice` from the earlier ones there. None if the voice is idle
    /// or plays a song's note.
    pub(super) fn event_on(&self, voice: usize) -> Option<u32> {
        self.voice(voice)?.track.is_none().then(|| self.events_played[voice])
    }

    /// Changes the volume of a note that is sounding. The engine has no command for this.
    #[doc(hidden)]
    pub fn set_voice_volume(&mut self, voice: usize, volume: f32) {
        self.mixer.get_mut().set_volume(voice, volume);
    }

    /// Makes the next sample the start of a tick. Call it just before [`Self::play_music`]. The engine
    /// has no command for this, so there a song that starts within a tick has a short first note.
    #[doc(hidden)]
    pub fn restart_music_clock(&mut self) {
        self.music_origin = self.clock;
    }

    fn music_clock(&self) -> u64 {
        self.clock - self.music_origin
    }

    /// Silences a voice at once, with no release. A number past the last voice is ignored.
    pub fn stop_channel(&mut self, voice: usize) {
        self.mixer.get_mut().stop(voice);
    }

    pub(super) fn release(&mut self, voice: usize) {
        self.mixer.get_mut().release(voice);
    }

    /// Clamped to 0 to 1.
    pub fn set_master_volume(&mut self, volume: f32) {
        self.master_volume = volume.clamp(0.0, 1.0);
    }

    /// Keeps the top `bits` of each sample: 0 is off, and more than 15 count as 15. The
    /// four-channel generation has no bitcrush.
    pub fn set_bitcrush(&mut self, bits: u8) {
        let is_on = bits > 0 && self.config.rules().shaping;
        self.crush_mask = if is_on { !0 << (16 - bits.min(15)) } else { !0 };
    }

    /// Sets a function that is given each finished buffer, after the bitcrush.
    pub fn set_post_mix(&mut self, hook: Option<fn(&mut [i16])>) {
        self.post_mix = hook;
    }

    /// Starts `score` from its beginning and ends any pause. Voices go on sounding, and the tempo
    /// stays. Returns the previous score, so that the caller decides where it is dropped.
    pub fn play_music(&mut self, score: S) -> Option<S> {
        self.sequencer.play(&score, self.music_clock(), &self.config);
        self.score.replace(score)
    }

    /// Starts no more notes. Notes that are already sounding continue to their end.
    pub fn stop_music(&mut self) {
        self.sequencer.stop();
    }

    /// Holds back new notes.
    pub fn pause_music(&mut self) {
        self.sequencer.pause(self.music_clock());
    }

    /// Ends a pause. From 1.5.0 on, the notes that were missed during the pause all start at once.
    pub fn resume_music(&mut self) {
        self.sequencer.resume(self.music_clock(), &self.config);
    }

    /// Divides every note's duration by `factor`, which is at least 0.1.
    pub fn set_tempo_factor(&mut self, factor: f32) {
        self.sequencer.tempo_factor = factor.max(0.1);
    }

    /// Clamped to 30 to 300.
    pub fn set_bpm(&mut self, bpm: f32) {
        self.sequencer.bpm = if bpm.is_nan() { 300.0 } else { bpm.clamp(30.0, 300.0) };
    }

    /// Sets how many notes may start in one render call. It is clamped to 1 to 1000, and the
    /// default is 32. Notes over the limit are skipped.
    pub fn set_note_limit(&mut self, notes: u32) {
        self.sequencer.note_limit = notes.clamp(1, 1000);
    }

    /// How many notes the sequencer skipped in its last pass because of the note limit.
    pub fn skipped_notes(&self) -> u32 {
        self.sequencer.skipped_notes
    }

    /// Whether a song has notes left to start, paused or not.
    pub fn is_music_playing(&self) -> bool {
        self.sequencer.is_playing()
    }

    /// What a voice is doing; none if it is idle.
    pub fn voice(&self, voice: usize) -> Option<VoiceStatus> {
        self.mixer.get().status(voice, &self.config)
    }

    /// Samples rendered so far.
    pub fn clock(&self) -> u64 {
        self.clock
    }

    /// The value of [`Self::clock`] just after the last sample in which a voice sounded.
    #[doc(hidden)]
    pub fn sounded_until(&self) -> u64 {
        self.sounded_until
    }

    /// Whether the output will stay as it is until the next command.
    pub fn is_settled(&self) -> bool {
        self.sequencer.next_due().is_none() && self.mixer.get().is_settled(&self.config)
    }

    /// Renders one of the engine's blocks: starts the song's due notes, then fills `out`.
    pub fn render(&mut self, out: &mut [i16]) {
        if !out.is_empty() {
            self.start_due_notes();
            self.continue_block(out);
        }
    }

    pub(super) fn start_due_notes(&mut self) {
        if let Some(score) = &self.score {
            self.sequencer.pass(score, self.music_clock(), self.mixer.get_mut(), &self.config);
        }
    }

    /// Fills `out` without running the sequencer, which runs only at the start of a block.
    pub(super) fn continue_block(&mut self, out: &mut [i16]) {
        let mut done = 0;
        while done < out.len() {
            let mut samples = out.len() - done;
            if self.config.rules().timing == Timing::Seconds {
                self.start_due_notes();
                let wait = self
                    .sequencer
                    .next_due()
                    .map_or(u64::MAX, |due| due.saturating_sub(self.music_clock()));
                samples = wait.clamp(1, samples as u64) as usize;
            }
            let chunk = &mut out[done..done + samples];
            let sounded = self.mixer.get_mut().render(chunk, self.master_volume, &self.config);
            if sounded > 0 {
                self.sounded_until = self.clock + sounded as u64;
            }
            self.clock += samples as u64;
            done += samples;
        }
        if self.crush_mask != !0 {
            out.iter_mut().for_each(|sample| *sample &= self.crush_mask);
        }
        if let Some(hook) = self.post_mix {
            hook(out);
        }
    }
}

const _: () = assert!(size_of::<ApuCore>() <= 4096, "the core must fit in 4 KB");
