//! What plays when: the selection, mute and solo, play-on-change, repeat, pause and keys.

use std::sync::Arc;
use std::time::Duration;

use blipsmith_core::bank::document::{Document, Revision};
use blipsmith_core::bank::program::Player;
use blipsmith_core::bank::{Audition, Bank, Item, MuteSolo, Name, NoteOn, Program};
use blipsmith_core::render;
use blipsmith_core::render::analysis::Overview;
use eframe::egui::Context;
use synth::{RandomRange, Randomizer};

use super::job::{Derived, Job, JobControl};
use super::outputs::Outputs;
use super::prefs::Prefs;
use crate::audio::live::{Live, Meters};

/// While a knob turns, the sound restarts no more often than this, so that enough of it is heard.
const RETRIGGER_SECONDS: f64 = 0.16;

/// Everything that the selection's program depends on.
#[derive(Clone, PartialEq)]
struct Source {
    revision: Revision,
    item: Item,
    parts: usize,
    audition: Audition,
}

/// The item that is playing.
struct Playing {
    item: Item,
    name: Name,
    program: Program,
    is_music: bool,
    /// For each part of the program, its index in the item. They differ when parts are muted.
    parts: Vec<usize>,
}

impl Playing {
    /// Finds the item by name after its list was reordered. If no item has that name, the item was
    /// renamed, and its index is still right.
    fn find_again(&mut self, bank: &Bank) {
        let is_it =
            |&item: &Item| item.index < bank.count(item.kind) && *bank.name(item) == self.name;
        if !is_it(&self.item) {
            self.item = bank.items(self.item.kind).find(is_it).unwrap_or(self.item);
        }
    }
}

/// A player that is being moved to the middle of some music, on another thread.
struct Seek {
    job: Job<Option<Box<dyn Player>>>,
    position: u64,
    /// Whether it replaces the same music as it was before an edit, which plays on meanwhile.
    is_swap: bool,
}

/// What the audio thread has been given to play when the sound next repeats.
struct NextRepeat {
    /// With its random pitch and volume already picked.
    program: Program,
    /// The count of repeats when it was sent. A higher count means that it has begun.
    sent_at: u64,
}

/// What is playing, for the panels to show. It is made for each frame.
pub struct PlaybackStatus {
    /// The render of the selected item, with its mutes and solos.
    pub overview: Arc<Overview>,
    pub meters: Meters,
    pub is_playing: bool,
    pub is_paused: bool,
    /// Whether the last thing played was stopped, and didn't end by itself.
    pub was_stopped: bool,
    /// The selected item and its playhead in seconds, if it is playing or paused.
    playhead: Option<(Item, f32)>,
    parts: Vec<usize>,
}

impl PlaybackStatus {
    /// Where `item`'s playhead is, in seconds, if it is playing or paused.
    pub fn position(&self, item: Item) -> Option<f32> {
        self.playhead.filter(|playhead| playhead.0 == item).map(|playhead| playhead.1)
    }

    /// The item's layer or track that is number `index` in the program being played.
    pub fn part_playing(&self, index: usize) -> usize {
        self.parts.get(index).copied().unwrap_or(index)
    }
}

pub struct Transport {
    ctx: Context,
    pub outputs: Outputs,
    pub audition: Audition,
    /// Set whenever the selection is played, so that it can be added to the history.
    pub has_played: bool,
    current: Option<(Source, Program)>,
    overview: Derived<Program, Overview>,
    playing: Option<Playing>,
    seek: Option<Seek>,
    /// The frame that the selected music resumes from.
    paused_at: Option<u64>,
    last_played: f64,
    needs_replay: bool,
    randomizer: Randomizer,
    next_repeat: Option<NextRepeat>,
}

impl Transport {
    pub fn new(ctx: &Context, live: Live) -> Self {
        Self {
            ctx: ctx.clone(),
            outputs: Outputs::new(live),
            audition: Audition::default(),
            has_played: false,
            current: None,
            overview: Derived::default(),
            playing: None,
            seek: None,
            paused_at: None,
            last_played: f64::NEG_INFINITY,
            needs_replay: false,
            randomizer: Randomizer::new(),
            next_repeat: None,
        }
    }

    /// Follows the document, and plays the selection if it has changed and that is wanted.
    pub fn update(&mut self, document: &Document, prefs: &Prefs) {
        self.outputs.route(prefs.play_on, prefs.monitor_gain(), prefs.repeat);
        self.playing.iter_mut().for_each(|playing| playing.find_again(document.bank()));
        if self.recompile(document)
            && let Some((Source { item, .. }, program)) = self.current.clone()
        {
            match (document.bank().is_music(item), self.frame(item)) {
                (true, Some(position)) => self.start_seek(document, position, true),
                (false, _) if prefs.play_on_change => self.needs_replay = true,
                (false, Some(_)) if prefs.repeat => self.prepare_repeat(&program),
                _ => {}
            }
        }
        self.resume_on_new_sound_card();
        self.finish_seek();
        self.follow_repeats(prefs.repeat);
        if self.needs_replay {
            match self.last_played + RETRIGGER_SECONDS - self.ctx.time() {
                ..=0.0 => self.play(document),
                wait => self.ctx.request_repaint_after(Duration::from_secs_f64(wait)),
            }
        }
        if self.outputs.live.is_playing() {
            self.ctx.request_repaint();
        }
    }

    /// Keeps a board in step, and gives each repeat of a random sound its own pitch and volume.
    fn follow_repeats(&mut self, is_repeating: bool) {
        let (Some(playing), Some((source, selected))) = (&self.playing, &self.current) else {
            return;
        };
        let program = if source.item == playing.item { selected } else { &playing.program }.clone();
        self.outputs.sync_board(self.next_repeat.as_ref().map_or(&program, |next| &next.program));
        let Meters { position, repeats, .. } = *self.outputs.live.meters();
        let is_prepared = self.next_repeat.as_ref().is_some_and(|next| next.sent_at == repeats);
        if is_repeating
            && position.is_some()
            && program.random_range != RandomRange::NONE
            && !is_prepared
        {
            self.prepare_repeat(&program);
        }
    }

    fn prepare_repeat(&mut self, program: &Program) {
        let program = program.varied(&mut self.randomizer);
        self.outputs.live.play_next(&program);
        self.next_repeat =
            Some(NextRepeat { program, sent_at: self.outputs.live.meters().repeats });
    }

    /// Returns whether the same item now sounds different.
    fn recompile(&mut self, document: &Document) -> bool {
        // This comes before any play, so that a game gets the edit first.
        self.outputs.follow(document);
        let (bank, Some(item)) = (document.bank(), document.selected()) else {
            self.current = None;
            return false;
        };
        let (parts, before) = (bank.parts(item), self.current.as_ref().map(|(source, _)| source));
        if before.is_none_or(|before| (before.item, before.parts) != (item, parts)) {
            self.audition.mute_solo = MuteSolo::default();
        }
        if before.is_none_or(|before| before.item != item) {
            (self.paused_at, self.audition.region) = (None, None);
            self.overview.cancel();
        }
        let source =
            Source { revision: document.revision(), item, parts, audition: self.audition.clone() };
        if before == Some(&source) {
            return false;
        }
        let program = bank.audition(item, &self.audition);
        let is_changed =
            self.current.as_ref().is_some_and(|(old, was)| old.item == item && *was != program);
        self.current = Some((source, program));
        is_changed
    }

    /// Plays the selection: over the music if there is any, and otherwise on a fresh engine.
    pub fn play(&mut self, document: &Document) {
        self.recompile(document);
        (self.needs_replay, self.has_played, self.last_played) = (false, true, self.ctx.time());
        let Some((Source { item, .. }, program)) = self.current.clone() else { return };
        if let Some(position) = self.paused_at.take() {
            self.start_seek(document, position, false);
        } else if self.is_playing_music() && !document.bank().is_music(item) {
            self.fire(program);
        } else {
            self.outputs.play(&program.varied(&mut self.randomizer));
            self.mark_as_playing(document);
        }
    }

    /// Plays something that is not in the bank, such as a variation or a factory sound.
    pub fn preview(&mut self, program: &Program) {
        self.stop();
        self.outputs.play(&program.varied(&mut self.randomizer));
    }

    pub fn fire(&mut self, sound: Program) {
        self.playing.take_if(|playing| !playing.program.can_share_player_with(&sound));
        self.outputs.fire(sound.varied(&mut self.randomizer));
    }

    pub fn note_on(&mut self, document: &Document, note_on: NoteOn) {
        let note = |_| document.bank().note(document.selection(), &self.audition, note_on);
        if let Some(note) = document.selected().and_then(note) {
            self.outputs.note_on(note_on.key, note);
        }
    }

    pub fn note_off(&mut self, key: u8) {
        self.outputs.note_off(key);
    }

    fn mark_as_playing(&mut self, document: &Document) {
        (self.seek, self.next_repeat) = (None, None);
        self.playing =
            self.current.clone().map(|(Source { item, parts, audition, .. }, program)| {
                let is_music = document.bank().is_music(item);
                let parts = (0..parts).filter(|&part| is_music || audition.mute_solo.hears(part));
                Playing {
                    item,
                    name: document.bank().name(item).clone(),
                    program,
                    is_music,
                    parts: parts.collect(),
                }
            });
    }

    fn start_seek(&mut self, document: &Document, position: u64, is_swap: bool) {
        let is_swap = is_swap && self.seek.as_ref().is_none_or(|seek| seek.is_swap);
        self.mark_as_playing(document);
        self.seek_playing(position, is_swap);
    }

    /// After a change of sound card, music continues. Any other sound stops, on a board too.
    fn resume_on_new_sound_card(&mut self) {
        let Some(meters) = self.outputs.live.take_interruption() else { return };
        match meters
            .position
            .filter(|_| self.playing.as_ref().is_some_and(|playing| playing.is_music))
        {
            Some(position) => self.seek_playing(position, true),
            None => self.outputs.stop(),
        }
    }

    fn seek_playing(&mut self, position: u64, is_swap: bool) {
        let Some(program) = self.playing.as_ref().map(|playing| playing.program.clone()) else {
            return;
        };
        let frames = position_in_loop(&program, position);
        let job = Job::spawn(&self.ctx, move |control| {
            render::seek(&program, frames, || control.is_wanted())
        });
        self.seek = Some(Seek { job, position, is_swap });
    }

    fn finish_seek(&mut self) {
        let (Some(Seek { job, position, is_swap }), Some(playing)) = (&self.seek, &self.playing)
        else {
            return;
        };
        let player = match job.take(Duration::from_millis(2)) {
            None => return,
            Some(Ok(Some(player))) => player,
            Some(_) => return self.stop(),
        };
        self.outputs.continue_on_board(&playing.program, *position, *is_swap);
        let start = if *is_swap { Live::swap } else { Live::play_from };
        start(&mut self.outputs.live, &playing.program, player, *position);
        self.seek = None;
    }

    /// Pauses the selected music, or resumes it.
    pub fn toggle_pause(&mut self, document: &Document) {
        match document.selected().and_then(|item| self.frame(item)) {
            Some(position) => {
                self.playing
                    .take()
                    .inspect(|playing| self.outputs.pause(&playing.program, position));
                (self.seek, self.paused_at) = (None, Some(position));
            }
            None if self.is_paused() => self.play(document),
            None => {}
        }
    }

    /// Moves the selected music's playhead.
    pub fn seek(&mut self, document: &Document, frame: u64) {
        self.recompile(document);
        match document.selected().and_then(|item| self.frame(item)) {
            Some(_) => self.start_seek(document, frame, false),
            None => self.paused_at = Some(frame).filter(|&frame| frame > 0),
        }
    }

    #[cfg(test)]
    pub fn is_seeking(&self) -> bool {
        self.seek.is_some()
    }

    pub fn is_paused(&self) -> bool {
        self.paused_at.is_some()
    }

    pub fn stop(&mut self) {
        (self.needs_replay, self.playing, self.seek, self.paused_at) = Default::default();
        self.outputs.stop();
    }

    /// Stops, and forgets the selection, so that play-on-change doesn't play the next one.
    pub fn reset(&mut self) {
        self.stop();
        self.current = None;
    }

    fn is_playing_music(&self) -> bool {
        self.playing
            .as_ref()
            .is_some_and(|playing| playing.is_music && self.frame(playing.item).is_some())
    }

    /// Frames since `item` started, by the audio clock, if it is playing.
    fn frame(&self, item: Item) -> Option<u64> {
        self.playing.as_ref().filter(|playing| playing.item == item)?;
        let seek = self.seek.as_ref().filter(|seek| !seek.is_swap);
        seek.map(|seek| seek.position).or(self.outputs.live.meters().position)
    }

    /// Where the selected `item`'s playhead is, in seconds, if it is playing or paused.
    pub fn position(&self, item: Item) -> Option<f32> {
        let (_, program) = self.current.as_ref()?;
        Some(
            program.format.seconds(position_in_loop(program, self.frame(item).or(self.paused_at)?)),
        )
    }

    pub fn status(&mut self, document: &Document) -> PlaybackStatus {
        let selected = document.selected();
        if self.current.as_ref().map(|(source, _)| source.item) != selected {
            self.recompile(document);
        }
        let render =
            |program, control: &JobControl| Overview::of(&program, || control.is_wanted()).ok();
        let overview = self
            .current
            .as_ref()
            .and_then(|(_, program)| self.overview.get(&self.ctx, program, render));
        PlaybackStatus {
            overview: overview.unwrap_or_default(),
            meters: *self.outputs.live.meters(),
            is_playing: self.outputs.live.is_playing(),
            is_paused: self.is_paused(),
            was_stopped: self.playing.is_none(),
            playhead: selected.and_then(|item| Some((item, self.position(item)?))),
            parts: self.playing.as_ref().map(|playing| playing.parts.clone()).unwrap_or_default(),
        }
    }
}

fn position_in_loop(program: &Program, frame: u64) -> u64 {
    let start = program.loop_start;
    let into_loop = |end: u64| frame.checked_sub(start)?.checked_rem(end.checked_sub(start)?);
    program.length.loops_after().and_then(into_loop).map_or(frame, |frames| start + frames)
}
