//! Chooses which parts go to which track: the tune first, then the bass, and then what adds most.

use std::collections::HashSet;

use super::line;
use super::score::{MidiNote, Part, Score};

/// For each track, its parts by their index. The first part plays whole, and each later one plays
/// in the rests of those before it. A part that is on a second track gives it other notes of its
/// chords.
pub type Tracks = Vec<Vec<usize>>;

/// A part whose mean key is below this is a bass. It is the G below middle C.
pub const HIGHEST_BASS: f64 = 55.0;

const TUNE_WORDS: [&str; 6] = ["melod", "lead", "vocal", "solo", "tune", "メロ"];
const BACKING_WORDS: [&str; 6] = ["harmony", "doubl", "back", "echo", "counter", "bass"];

/// A pitched part, and how well it suits each role.
struct Candidate {
    part: usize,
    line: Vec<MidiNote>,
    /// Whether its name says that it is the tune.
    is_named: bool,
    tunefulness: f64,
    /// The share of the song in which it plays.
    presence: f64,
}

/// Fills each track that is `None`. The other tracks are as the user chose them.
pub fn complete(score: &Score, mut given: Vec<Option<Vec<usize>>>, plays_drums: bool) -> Tracks {
    let used: HashSet<_> = given.iter().flatten().flatten().copied().collect();
    let (drums, pitched): (Vec<_>, Vec<_>) =
        (0..score.parts.len()).partition(|&part| score.parts[part].is_drums);
    if plays_drums
        && !drums.is_empty()
        && !drums.iter().any(|part| used.contains(part))
        && let Some(last) = given.last_mut().filter(|track| track.is_none())
    {
        *last = Some(drums);
    }
    let mut all: Vec<_> = pitched.iter().map(|&part| Candidate::new(part, score)).collect();
    all.sort_by(|a, b| b.is_named.cmp(&a.is_named).then(b.tunefulness.total_cmp(&a.tunefulness)));
    let (taken, free): (Vec<_>, Vec<_>) = all.iter().partition(|it| used.contains(&it.part));

    let room = given.iter().filter(|track| track.is_none()).count();
    let mut chosen = choose(&taken, free, room);
    if used.is_empty() {
        add_chord_notes(score, &mut chosen, room);
    }
    let mut chosen = chosen.into_iter();
    given.into_iter().map(|track| track.or_else(|| chosen.next()).unwrap_or_default()).collect()
}

/// Up to `room` tracks, with the tune first and the bass last. `free` has the likeliest tune first.
fn choose(taken: &[&Candidate], mut free: Vec<&Candidate>, room: usize) -> Tracks {
    let mut leaders: Vec<&Candidate> = Vec::new();
    while leaders.len() < room && !free.is_empty() {
        let heard = || taken.iter().chain(&leaders);
        let novelty = |it: &Candidate| {
            line::share(&it.line, |note| !heard().any(|other| line::doubles(&other.line, note)))
        };
        let best = |worth: &dyn Fn(&Candidate) -> f64| {
            let worths = (0..free.len()).rev().map(|at| (at, worth(free[at])));
            worths.filter(|it| it.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
        };
        let has_bass = heard().any(|it| it.is_bass());
        let needs_tune = heard().all(|it| it.is_bass()) && leaders.is_empty();
        let named = free.iter().position(|it| it.is_named && novelty(it) > 0.1);
        let bass = || {
            best(&|it| {
                if it.is_bass() && !has_bass {
                    it.presence
                        * (it.line.len() as f64).cbrt()
                        * (HIGHEST_BASS + 20.0 - line::mean_key(&it.line))
                } else {
                    0.0
                }
            })
        };
        let backing = || {
            best(&|it| {
                novelty(it)
                    * it.presence
                    * (1.0 + it.tunefulness)
                    * if it.is_bass() { 0.2 } else { 1.0 }
            })
        };
        let Some(next) = needs_tune.then_some(0).or(named).or_else(bass).or_else(backing) else {
            break;
        };
        leaders.push(free.remove(next));
    }
    if let Some(backing) = leaders.get_mut(1..) {
        backing.sort_by_key(|it| it.is_bass());
    }
    with_rests_filled(&leaders, &free)
}

/// A part that mostly plays while a track rests, such as a solo, joins that track.
fn with_rests_filled(leaders: &[&Candidate], others: &[&Candidate]) -> Tracks {
    let mut tracks: Vec<_> = leaders.iter().map(|it| (vec![it.part], it.line.clone())).collect();
    for other in others {
        let fits = |(leader, (_, notes)): &(&&Candidate, &mut (_, Vec<_>))| {
            leader.is_bass() == other.is_bass()
                && line::share(&other.line, |note| line::is_in_rest(notes, note)) > 0.5
        };
        if let Some((_, (parts, notes))) = leaders.iter().zip(&mut tracks).find(fits) {
            parts.push(other.part);
            line::fill_rests(notes, &other.line);
        }
    }
    tracks.into_iter().map(|(parts, _)| parts).collect()
}

/// Gives spare tracks to the parts that have the most notes left over from their chords.
fn add_chord_notes(score: &Score, tracks: &mut Tracks, room: usize) {
    let mut left: Vec<_> =
        tracks.iter().map(|parts| (parts[0], score.parts[parts[0]].notes.clone())).collect();
    left.iter_mut().for_each(|(_, notes)| _ = line::take(notes, line::Edge::Top));
    while tracks.len() < room
        && let Some((part, notes)) =
            left.iter_mut().filter(|it| !it.1.is_empty()).max_by_key(|it| it.1.len())
    {
        line::take(notes, line::Edge::Top);
        let after = tracks.iter().rposition(|parts| parts[0] == *part).map_or(0, |at| at + 1);
        tracks.insert(after, vec![*part]);
    }
}

impl Candidate {
    fn new(part: usize, score: &Score) -> Self {
        let Part { name, notes, .. } = &score.parts[part];
        let (name, line) = (name.to_lowercase(), line::top(notes));
        let has = |words: [&str; 6]| words.iter().any(|word| name.contains(word));
        // Time is counted in steps of two seconds, so that short notes count as much as long ones.
        let steps = line.iter().flat_map(|note| {
            (note.start / 2.0) as u32..=(note.end.min(note.start + 8.0) / 2.0) as u32
        });
        let playing = 2.0 * steps.collect::<HashSet<_>>().len() as f64;
        let presence = (playing / score.last_note_end.max(2.0)).min(1.0);
        let tunefulness = tunefulness(&line, notes.len(), playing, presence);
        Self { part, is_named: has(TUNE_WORDS) && !has(BACKING_WORDS), line, tunefulness, presence }
    }

    fn is_bass(&self) -> bool {
        !self.is_named && line::mean_key(&self.line) < HIGHEST_BASS
    }
}

/// From 0 to 1. A tune is loud, is in a singer's range, and has a few notes a second, one at a time.
/// It moves by small steps, has long and short notes, and doesn't repeat one short figure.
fn tunefulness(line: &[MidiNote], all_notes: usize, playing_seconds: f64, presence: f64) -> f64 {
    let count = line.len() as f64;
    let near = |distance: f64| 1.0 / (1.0 + distance * distance);
    let steps =
        line.array_windows().filter(|[a, b]| (1..=5).contains(&a.key.abs_diff(b.key))).count();
    let gap = |[a, b]: &[MidiNote; 2]| (4.0 * (b.start - a.start).log2()).round() as i32;
    let gaps: Vec<_> = line.array_windows().map(gap).collect();
    let changes = gaps.array_windows().filter(|[a, b]| a.abs_diff(*b) > 1).count();
    let keys: HashSet<_> = line.iter().map(|note| note.key).collect();
    let loudness = line.iter().map(|note| f64::from(note.velocity)).sum::<f64>() / count / 127.0;
    let factors = [
        near((line::mean_key(line) - 73.0) / 13.0),
        near((count / playing_seconds / 2.3).log2() / 1.5),
        count / all_notes as f64,
        0.2 + 0.8 * steps as f64 / count,
        0.4 + 0.6 * (changes as f64 / count).min(0.5) * 2.0,
        (keys.len() as f64 / 10.0).min(1.0),
        loudness,
        presence.sqrt(),
    ];
    factors.into_iter().product()
}
