//! What plays when: the selection, mute and solo, play-on-change, repeat, pause and keys.

use std::sync::Arc;
use std::time::Duration;

use blipsmith_core::bank::document::{Document, Revision};
use blipsmith_core::bank::program::Player;
use blipsmith_core::bank::{Audition, Bank, Item, MuteSolo, Name, NoteOn, Program};
use blipsmith_core::render;
use blipsmith_core::render::analysis::Overview;
use eframe::egui::Context;

use super::job::{Derived, Job};
use super::prefs::Prefs;
use super::speakers::Speakers;
use crate::audio::live::Live;

/// While a knob turns, the sound restarts no more often than this, so that enough of it is heard.
const RETRIGGER_SECONDS: f64 = 0.16;

/// All that the selection's program depends on.
#[derive(Clone, PartialEq)]
struct Source {
    revision: Revision,
    item: Item,
    parts: usize,
    audition: Audition,
}

/// What the playhead belongs to.
struct Playing {
    item: Item,
    name: Name,
    program: Program,
    is_music: bool,
    /// Which of the item's parts each of the program's is.
    parts: Vec<usize>,
}

impl Playing {
    /// Follows the item to another place in its list. If its name is gone, it has been renamed.
    fn find_again(&mut self, bank: &Bank) {
        let is_it =
            |&item: &Item| item.index < bank.count(item.kind) && *bank.name(item) == self.name;
        if !is_it(&self.item) {
            self.item = bank.items(self.item.kind).find(is_it).unwrap_or(self.item);
        }
    }
}

/// Music being brought to a place in its middle, on another thread.
struct Winding {
    job: Job<Option<Box<dyn Player>>>,
    position: u64,
    /// Whether it takes over from the same music, before an edit.
    is_swap: bool,
}

pub struct Transport {
    pub speakers: Speakers,
    pub audition: Audition,
    /// Set whenever the selection is played, for the history to take.
    pub has_played: bool,
    current: Option<(Source, Program)>,
    overview: Derived<Program, Overview>,
    playing: Option<Playing>,
    winding: Option<Winding>,
    /// The frame that the selected music goes on from.
    paused_at: Option<u64>,
    last_played: f64,
    is_change_unheard: bool,
}

impl Transport {
    pub fn new(live: Live) -> Self {
        Self {
            speakers: Speakers::new(live),
            audition: Audition::default(),
            has_played: false,
            current: None,
            overview: Derived::default(),
            playing: None,
            winding: None,
            paused_at: None,
            last_played: f64::NEG_INFINITY,
            is_change_unheard: false,
        }
    }

    /// Follows the document, and plays the selection if it has changed and that is wanted.
    pub fn update(&mut self, ctx: &Context, document: &Document, prefs: &Prefs) {
        self.speakers.route(prefs.play_on, prefs.monitor_gain(), prefs.repeat);
        self.playing.iter_mut().for_each(|playing| playing.find_again(document.bank()));
        if self.recompile(document)
            && let Some((Source { item, .. }, program)) = self.current.clone()
        {
            match (document.bank().is_music(item), self.frame(item)) {
                (true, Some(position)) => self.wind(ctx, document, position, true),
                (false, _) if prefs.play_on_change => self.is_change_unheard = true,
                (false, Some(_)) if prefs.repeat => self.speakers.live.play_next(&program),
                _ => {}
            }
        }
        self.carry_over(ctx);
        self.finish_winding();
        if let (Some(playing), Some((source, program))) = (&self.playing, &self.current) {
            let is_selected = source.item == playing.item;
            self.speakers.keep_board_in_step(if is_selected { program } else { &playing.program });
        }
        if self.is_change_unheard {
            match self.last_played + RETRIGGER_SECONDS - ctx.time() {
                ..=0.0 => self.play(ctx, document),
                wait => ctx.request_repaint_after(Duration::from_secs_f64(wait)),
            }
        }
        if self.speakers.live.is_playing() {
            ctx.request_repaint();
        }
    }

    /// Returns whether the same item now sounds different.
    fn recompile(&mut self, document: &Document) -> bool {
        let (bank, Some(item)) = (document.bank(), document.selected()) else {
            self.current = None;
            return false;
        };
        let (parts, before) = (bank.parts(item), self.current.as_ref().map(|(source, _)| source));
        if before.is_none_or(|before| (before.item, before.parts) != (item, parts)) {
            self.audition.mute_solo = MuteSolo::default();
        }
        self.paused_at.take_if(|_| before.is_none_or(|before| before.item != item));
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
    pub fn play(&mut self, ctx: &Context, document: &Document) {
        self.recompile(document);
        (self.is_change_unheard, self.has_played, self.last_played) = (false, true, ctx.time());
        let Some((Source { item, .. }, program)) = self.current.clone() else { return };
        if let Some(position) = self.paused_at.take() {
            self.wind(ctx, document, position, false);
        } else if self.is_playing_music() && !document.bank().is_music(item) {
            self.fire(program);
        } else {
            self.speakers.play(&program);
            self.follow(document);
        }
    }

    /// Plays something that is not in the bank, such as a variation or a factory sound.
    pub fn preview(&mut self, program: &Program) {
        self.stop();
        self.speakers.play(program);
    }

    pub fn fire(&mut self, sound: Program) {
        self.playing.take_if(|playing| !playing.program.can_share_player_with(&sound));
        self.speakers.fire(sound);
    }

    pub fn note_on(&mut self, document: &Document, note_on: NoteOn) {
        let note = |_| document.bank().note(document.selection(), &self.audition, note_on);
        if let Some(note) = document.selected().and_then(note) {
            self.speakers.note_on(note_on.key, note);
        }
    }

    pub fn note_off(&mut self, key: u8) {
        self.speakers.note_off(key);
    }

    fn follow(&mut self, document: &Document) {
        self.winding = None;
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

    fn wind(&mut self, ctx: &Context, document: &Document, position: u64, is_swap: bool) {
        let is_swap = is_swap && self.winding.as_ref().is_none_or(|winding| winding.is_swap);
        self.follow(document);
        self.wind_playing(ctx, position, is_swap);
    }

    /// After a change of sound card, music goes on. The rest stops, on a board too.
    fn carry_over(&mut self, ctx: &Context) {
        let Some(meters) = self.speakers.live.take_interruption() else { return };
        match meters
            .position
            .filter(|_| self.playing.as_ref().is_some_and(|playing| playing.is_music))
        {
            Some(position) => self.wind_playing(ctx, position, true),
            None => self.speakers.stop(),
        }
    }

    fn wind_playing(&mut self, ctx: &Context, position: u64, is_swap: bool) {
        let Some(program) = self.playing.as_ref().map(|playing| playing.program.clone()) else {
            return;
        };
        let frames = within_lap(&program, position);
        let job =
            Job::spawn(ctx, move |watch| render::seek(&program, frames, || watch.is_wanted()));
        self.winding = Some(Winding { job, position, is_swap });
    }

    fn finish_winding(&mut self) {
        let (Some(Winding { job, position, is_swap }), Some(playing)) =
            (&self.winding, &self.playing)
        else {
            return;
        };
        let Some(Some(player)) = job.take(Duration::from_millis(2)) else { return };
        self.speakers.join_midway(&playing.program, *position, *is_swap);
        let start = if *is_swap { Live::swap } else { Live::play_from };
        start(&mut self.speakers.live, &playing.program, player, *position);
        self.winding = None;
    }

    /// Holds the selected music where it is, or lets it go on.
    pub fn toggle_pause(&mut self, ctx: &Context, document: &Document) {
        match document.selected().and_then(|item| self.frame(item)) {
            Some(position) => {
                self.playing
                    .take()
                    .inspect(|playing| self.speakers.pause(&playing.program, position));
                (self.winding, self.paused_at) = (None, Some(position));
            }
            None if self.is_paused() => self.play(ctx, document),
            None => {}
        }
    }

    /// Moves the selected music's playhead.
    pub fn seek(&mut self, ctx: &Context, document: &Document, frame: u64) {
        match document.selected().and_then(|item| self.frame(item)) {
            Some(_) => self.wind(ctx, document, frame, false),
            None => self.paused_at = Some(frame).filter(|&frame| frame > 0),
        }
    }

    #[cfg(test)]
    pub fn is_winding(&self) -> bool {
        self.winding.is_some()
    }

    /// That of the selection, if there is one.
    pub fn sample_rate(&self) -> Option<u32> {
        self.current.as_ref().map(|(_, program)| program.format.sample_rate)
    }

    /// Whether what last played was stopped, and didn't end by itself.
    pub fn was_stopped(&self) -> bool {
        self.playing.is_none()
    }

    pub fn is_paused(&self) -> bool {
        self.paused_at.is_some()
    }

    pub fn stop(&mut self) {
        (self.is_change_unheard, self.playing, self.winding, self.paused_at) = Default::default();
        self.speakers.stop();
    }

    /// Stops, and takes what is selected next as new, not as changed.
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
        let sought = self.winding.as_ref().filter(|winding| !winding.is_swap);
        sought.map(|winding| winding.position).or(self.speakers.live.meters().position)
    }

    /// Where the selected `item`'s playhead is, in seconds, if it is playing or paused.
    pub fn position(&self, item: Item) -> Option<f32> {
        let (_, program) = self.current.as_ref()?;
        Some(program.format.seconds(within_lap(program, self.frame(item).or(self.paused_at)?)))
    }

    /// The item's layer or track that is number `index` in the program being played.
    pub fn part_playing(&self, index: usize) -> usize {
        self.playing.as_ref().and_then(|playing| playing.parts.get(index).copied()).unwrap_or(index)
    }

    /// The render of the selection, as it is listened to.
    pub fn overview(&mut self, ctx: &Context, document: &Document) -> Arc<Overview> {
        if self.current.as_ref().is_none_or(|(source, _)| Some(source.item) != document.selected())
        {
            self.recompile(document);
        }
        let Some((_, program)) = &self.current else { return Arc::default() };
        self.overview
            .get(ctx, program, |program, watch| Overview::of(&program, || watch.is_wanted()).ok())
            .unwrap_or_default()
    }
}

fn within_lap(program: &Program, frame: u64) -> u64 {
    let start = program.loop_start;
    let into_loop = |end: u64| frame.checked_sub(start)?.checked_rem(end.checked_sub(start)?);
    program.length.loops_after().and_then(into_loop).map_or(frame, |frames| start + frames)
}
