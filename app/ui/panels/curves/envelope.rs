//! The envelope: attack, decay and sustain, the note's end, and release.

use blipsmith_core::bank::effects::{DURATION, ENVELOPE, Tone};

use crate::ui::patch::Patch;
use crate::ui::widgets::graph::Graph;

pub fn show(graph: &Graph, played: impl Iterator<Item = [f32; 2]>, patch: &mut Patch<impl Tone>) {
    graph.grid_line(1.0, "100 %");
    graph.grid_line(0.5, "50 %");
    graph.grid_line(0.0, "");
    let ([attack, decay, sustain, release], held) =
        (ENVELOPE.map(|key| patch.tone.get(key)), patch.tone.get(DURATION));
    let (peak, settled) = ([attack, 1.0], [attack + decay, sustain]);
    let (let_go, silent) = ([held, patch.tone.stroke().0.level_at(held)], [held + release, 0.0]);
    let has_end = patch.tone.lane().sounding_time.is_some();

    graph.asked(&[[0.0, 0.0], peak, settled]);
    if has_end {
        graph.asked(&[let_go, silent]);
    }
    graph.played(0.0, played);
    if let Some((_, why)) = patch.tone.unused("attack") {
        return graph.explain(why);
    }
    graph.caption("Solid is what the engine plays, dashed is what is set");

    // The last added wins where handles overlap, and that must be the one that can move away.
    if let (Some([seconds, _]), _) = graph.handle("Attack", peak, &patch.shown("attack")) {
        patch.drag("attack", seconds);
    }
    if has_end
        && patch.index.is_some()
        && let (Some([seconds, _]), _) = graph.handle("Length", let_go, &patch.shown(DURATION))
    {
        patch.drag(DURATION, seconds.max(patch.tone.param(DURATION).range[0]));
    }
    let reading = format!("{} to {}", patch.shown("decay"), patch.shown("sustain"));
    if let (Some([seconds, level]), _) = graph.handle("Decay", settled, &reading) {
        patch.drag("sustain", level);
        patch.drag("decay", seconds - attack);
    }
    if has_end
        && let (Some([seconds, _]), _) = graph.handle("Release", silent, &patch.shown("release"))
    {
        patch.drag("release", seconds - held);
    }
}
