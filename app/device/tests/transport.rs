//! Keys, effects and controls on top of what is playing.

use blipsmith_core::bank::pr32::compile::{Music, Sequence};
use blipsmith_core::bank::program::SoundData;
use link::message::{Control, Start};
use synth::pr32::{Layer, Player};

use super::bench::Bench;
use super::{is_still, on_computer, program};
use crate::device::Session;

struct Duet {
    bench: Bench,
    session: Session<Bench>,
}

impl Duet {
    fn playing(name: &str) -> Self {
        let (bench, session) = Bench::connected();
        let mut duet = Self { bench, session };
        duet.start(name, Start::Play);
        duet
    }

    fn start(&mut self, name: &str, start: Start) {
        self.session.start(&program(name), start, || false).unwrap();
    }

    fn control(&mut self, control: Control) {
        self.session.control(control).unwrap();
    }

    fn listen(&self, milliseconds: u64) -> Vec<i16> {
        self.bench.board().listen(milliseconds)
    }

    /// An order is obeyed before the next piece, so all that is heard by its reply came before it.
    #[track_caller]
    fn compare(&self, milliseconds: u64, editor: impl FnOnce(&mut [i16])) {
        let heard = self.listen(milliseconds);
        let mut expected = vec![0; heard.len()];
        editor(&mut expected);
        assert!(heard == expected, "the board and the editor differ");
    }
}

#[test]
fn effects_and_keys_mix_with_what_is_playing_as_in_the_editor() {
    for [first, effect, note] in [["tune", "layered", "drone"], ["organ", "boing", "organ"]] {
        let (mut duet, mut editor) = (Duet::playing(first), program(first).start());
        duet.compare(100, |out| editor.render(out));
        duet.start(effect, Start::Fire);
        duet.compare(0, |out| editor.render(out));
        editor.fire(&program(effect));
        duet.start(note, Start::Press(60));
        duet.compare(0, |out| editor.render(out));
        editor.note_on(60, &program(note));
        duet.compare(150, |out| editor.render(out));
        duet.control(Control::LetGo(60));
        duet.compare(0, |out| editor.render(out));
        editor.note_off(60);
        duet.compare(1_000, |out| editor.render(out));
    }
}

#[test]
fn each_control_is_the_engines_command_of_that_name() {
    type Engine = Player<&'static [Layer], Music>;
    let SoundData::Pr32(tune) = program("tune").data else { panic!("not for PixelRoot32") };
    let Sequence::Song { score, bpm, .. } = tune.sequence.clone() else { panic!("not a song") };
    let (mut duet, mut engine) = (Duet::playing("tune"), Engine::new(tune.config));
    engine.core_mut().set_master_volume(tune.master_volume);
    engine.core_mut().set_bpm(bpm);
    engine.core_mut().play_music(score);

    let controls: [(_, fn(&mut Engine)); _] = [
        (Control::Bpm(90.0), |engine| engine.core_mut().set_bpm(90.0)),
        (Control::TempoFactor(1.5), |engine| engine.core_mut().set_tempo_factor(1.5)),
        (Control::MasterVolume(0.4), |engine| engine.core_mut().set_master_volume(0.4)),
        (Control::Bitcrush(6), |engine| engine.core_mut().set_bitcrush(6)),
        (Control::StopMusic, |engine| engine.core_mut().stop_music()),
        (Control::Stop, Engine::stop),
    ];
    for (control, command) in controls {
        duet.control(control);
        duet.compare(0, |out| engine.render(out));
        command(&mut engine);
        duet.compare(100, |out| engine.render(out));
    }
}

#[test]
fn a_song_goes_on_from_the_sample_it_was_paused_at_whatever_is_played_meanwhile() {
    let mut duet = Duet::playing("tune");
    let mut song = duet.listen(200);
    duet.control(Control::Pause);
    song.extend(duet.listen(0));
    duet.control(Control::Pause);
    assert!(duet.listen(2_000).iter().all(|&sample| sample == 0));

    duet.start("drone", Start::Press(60));
    assert!(!is_still(&duet.listen(100)));
    duet.start("layered", Start::Fire);
    duet.session.poll().unwrap();
    assert_eq!(duet.session.status.position as usize, song.len());

    duet.control(Control::Resume);
    duet.listen(0);
    song.extend(duet.listen(1_000));
    assert!(song == on_computer(&program("tune"), song.len()));
}

#[test]
fn a_pause_with_every_slot_in_use_still_takes_effects_and_songs() {
    let mut duet = Duet::playing("tune");
    (0..12).for_each(|_| duet.start("layered", Start::Fire));
    duet.control(Control::Pause);
    (0..12).for_each(|_| duet.start("layered", Start::Fire));
    (0..3).for_each(|_| duet.start("tune", Start::Fire));
    assert!(!is_still(&duet.listen(100)));
}

#[test]
fn a_stop_ends_a_pause_and_leaves_nothing_to_resume() {
    let mut duet = Duet::playing("drone");
    duet.listen(100);
    [Control::Pause, Control::Stop, Control::Resume].into_iter().for_each(|it| duet.control(it));
    duet.listen(300);
    assert!(is_still(&duet.listen(100)));
}
