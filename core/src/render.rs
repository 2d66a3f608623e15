//! Renders a program offline, from start to end.

pub mod analysis;
pub mod resample;

use anyhow::Result;

use crate::bank::Program;
use crate::bank::program::{Length, Player};

const CHUNK_FRAMES: u64 = 4_096;

/// Receives the samples in chunks. Each chunk holds whole frames.
pub type Sink<'a> = &'a mut dyn FnMut(&[i16]) -> Result<()>;

/// Passes the samples to `sink` in chunks, and stops if it fails. A song is played once.
pub fn render(program: &Program, sink: Sink) -> Result<()> {
    let (end, channels) = (program.length.at_most(), program.format.channels);
    let is_exact = matches!(program.length, Length::Exactly(_));
    let loops_after = program.length.loops_after();
    let music_end = loops_after.unwrap_or(u64::MAX);
    let mut player = program.start();
    let (mut buffer, mut tail) =
        (vec![0; CHUNK_FRAMES as usize * channels], Tail { frame: vec![0; channels], frames: 0 });
    let (mut now, mut was_settled) = (0, false);
    while now < end && !was_settled {
        if now == music_end {
            player.end_music();
        }
        was_settled = !is_exact && player.is_settled();
        let frames = CHUNK_FRAMES.min(if now < music_end { end.min(music_end) } else { end } - now);
        let chunk = &mut buffer[..frames as usize * channels];
        player.render(chunk);
        // A rest at the end of a loop is part of it.
        let keeps_silence = is_exact || (loops_after.is_some() && now < music_end);
        tail.pass_on(chunk, if keeps_silence { 0 } else { player.idle_for() }, sink)?;
        now += frames;
    }
    Ok(())
}

/// Unchanging frames after the last voice has ended. They are held back, and are output only if
/// more sound follows them.
struct Tail {
    frame: Vec<i16>,
    frames: u64,
}

impl Tail {
    /// `idle_for` is how many frames have passed, by the end of `chunk`, since a voice sounded.
    fn pass_on(&mut self, chunk: &[i16], idle_for: u64, sink: Sink) -> Result<()> {
        let channels = self.frame.len();
        let (count, frame) =
            (chunk.len() / channels, |index: usize| &chunk[index * channels..][..channels]);
        let idle = idle_for.min(count as u64 + 1) as usize;
        let before = |index: usize| if index == 0 { &self.frame } else { frame(index - 1) };
        let last_moved = (count + 1 - idle..count).rfind(|&index| frame(index) != before(index));
        let certain = last_moved.map_or(count.saturating_sub(idle), |index| index + 1);
        while certain > 0 && self.frames > 0 {
            let frames = self.frames.min(CHUNK_FRAMES);
            sink(&self.frame.repeat(frames as usize))?;
            self.frames -= frames;
        }
        self.frame.copy_from_slice(frame(count - 1));
        self.frames += (count - certain) as u64;
        sink(&chunk[..certain * channels])
    }
}

/// A player that is `frames` into `program`. No engine can seek, so this renders and discards those
/// frames. Returns None if `is_wanted` returns false.
pub fn seek(
    program: &Program,
    frames: u64,
    is_wanted: impl Fn() -> bool,
) -> Option<Box<dyn Player>> {
    let (mut player, channels) = (program.start(), program.format.channels);
    let mut scratch = vec![0; CHUNK_FRAMES as usize * channels];
    for done in (0..frames).step_by(CHUNK_FRAMES as usize) {
        player.render(&mut scratch[..CHUNK_FRAMES.min(frames - done) as usize * channels]);
        is_wanted().then_some(())?;
    }
    Some(player)
}

/// The whole render, in memory.
pub fn samples(program: &Program) -> Vec<i16> {
    let mut all = Vec::new();
    // The only errors are those of the sink, and this one has none.
    let _ = render(program, &mut |chunk| {
        all.extend(chunk);
        Ok(())
    });
    all
}
