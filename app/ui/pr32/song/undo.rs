//! After undo or redo, selects the notes that were selected then, and shows what has changed.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use blipsmith_core::bank::document::Revision;
use blipsmith_core::bank::pr32::Song;
use blipsmith_core::bank::pr32::roll::{Roll, Row, TimedNote};

use super::SongEditor;

/// A drag makes a revision in each frame.
const MAX_REVISIONS: usize = 5_000;

type Selected = Rc<BTreeSet<(u32, Row)>>;

#[derive(Default)]
pub struct Memory {
    /// The revision that the editor saw last, and the song then.
    seen: Option<(Revision, Arc<Song>)>,
    /// The selected track, the selected notes and the cursor at each revision. The latest is last.
    selections: VecDeque<(Revision, usize, Selected, u32)>,
}

/// Call this before and after each edit, and at the end of a frame.
pub fn remember(SongEditor { cx, state }: &mut SongEditor) {
    let (revision, selection, memory) =
        (cx.document.revision(), cx.document.selection(), &mut state.undo);
    memory.seen = Some((revision, cx.document.bank().songs[selection.item.index].clone()));
    let last = memory.selections.back().map(|last| last.2.clone());
    let selected = last
        .filter(|last| **last == state.selected)
        .unwrap_or_else(|| state.selected.clone().into());
    memory.selections.pop_back_if(|last| last.0 == revision);
    memory.selections.push_back((revision, selection.part, selected, state.cursor));
    memory.selections.drain(..memory.selections.len().saturating_sub(MAX_REVISIONS));
}

/// Does nothing unless the song was changed from outside the song editor.
pub fn follow(editor: &mut SongEditor) {
    let (revision, part) = (editor.cx.document.revision(), editor.cx.document.selection().part);
    let Some((_, before)) = editor.state.undo.seen.take_if(|seen| seen.0 != revision) else {
        return;
    };
    if let Some((.., selected, cursor)) =
        editor.state.undo.selections.iter().rfind(|it| (it.0, it.1) == (revision, part))
    {
        editor.state.selected = (**selected).clone();
        if editor.state.recorder.is_on {
            editor.state.cursor = *cursor;
        }
    }
    let now = editor.roll();
    let notes = |song: &Song, track: usize| {
        song.tracks.get(track).map(|track| Roll { song, ..now }.notes(track)).unwrap_or_default()
    };
    let changed = |track| first_difference(&notes(now.song, track), &notes(&before, track));
    editor.state.to_reveal = [part].into_iter().chain(0..now.song.tracks.len()).find_map(changed);
    remember(editor);
}

/// The first note that has come back, or else the first that has gone.
fn first_difference(now: &[TimedNote], before: &[TimedNote]) -> Option<TimedNote> {
    let place =
        |timed: &TimedNote| (timed.start, timed.length, timed.row(), timed.note.volume.to_bits());
    let first_only_in = |one: &[TimedNote], other: &[TimedNote]| {
        let others: BTreeSet<_> = other.iter().map(place).collect();
        one.iter().find(|timed| !others.contains(&place(timed))).cloned()
    };
    first_only_in(now, before).or_else(|| first_only_in(before, now))
}
