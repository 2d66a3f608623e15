//! Keys, effects and controls on top of what is playing.

use blipsmith_core::bank::pr32::compile::{Music, Sequence};
use blipsmith_core::bank::program::SoundData;
use link::message::{Control, Start};
use synth::pr32::{Layer, Player};

use super::simulator::Simulator;
use super::{is_constant, on_computer, program};
use crate::device::Session;

struct SessionFixture {
    simulator: Simulator,
    session: Session,
}

impl SessionFixture {
    fn playing(name: &str) -> Self {
        let (simulator, session) = Simulator::connected();
        let mut fixture = Self { simulator, session };
        fixture.start(name, Start::Play);
        fixture
    }

    fn start(&mut self, name: &str, start: Start) {
        self.session.start(&program(name), start, || false).unwrap();
    }

    fn control(&mut self, control: Control) {
        self.session.control(control).unwrap();
    }

    fn listen(&self, milliseconds: u64) -> Vec<i16> {
        self.simulator.board().listen(milliseconds)
    }

    /// A command is applied before the next chunk is rendered, so all samples heard before its
    /// reply were rendered before the command.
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
        let (mut fixture, mut editor) = (SessionFixture::playing(first), program(first).start());
        fixture.compare(100, |out| editor.render(out));
        fixture.start(effect, Start::Fire);
        fixture.compare(0, |out| editor.render(out));
        editor.fire(&program(effect));
        fixture.start(note, Start::NoteOn(60));
        fixture.compare(0, |out| editor.render(out));
        editor.note_on(60, &program(note));
        fixture.compare(150, |out| editor.render(out));
        fixture.control(Control::NoteOff(60));
        fixture.compare(0, |out| editor.render(out));
        editor.note_off(60);
        fixture.compare(1_000, |out| editor.render(out));
    }
}

#[test]
fn each_control_is_the_engines_command_of_that_name() {
    type Engine = Player<&'static [Layer], Music>;
    let SoundData::Pr32(tune) = program("tune").data else { panic!("not for PixelRoot32") };
    let Sequence::Song { score, bpm, .. } = tune.sequence.clone() else { panic!("not a song") };
    let (mut fixture, mut engine) = (SessionFixture::playing("tune"), Engine::new(tune.config));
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
        fixture.control(control);
        fixture.compare(0, |out| engine.render(out));
        command(&mut engine);
        fixture.compare(100, |out| engine.render(out));
    }
}

#[test]
fn a_song_goes_on_from_the_sample_it_was_paused_at_whatever_is_played_meanwhile() {
    let mut fixture = SessionFixture::playing("tune");
    let mut song = fixture.listen(200);
    fixture.control(Control::Pause);
    song.extend(fixture.listen(0));
    fixture.control(Control::Pause);
    assert!(fixture.listen(2_000).iter().all(|&sample| sample == 0));

    fixture.start("drone", Start::NoteOn(60));
    assert!(!is_constant(&fixture.listen(100)));
    fixture.start("layered", Start::Fire);
    fixture.session.poll().unwrap();
    assert_eq!(fixture.session.status.position as usize, song.len());

    fixture.control(Control::Resume);
    fixture.listen(0);
    song.extend(fixture.listen(1_000));
    assert!(song == on_computer(&program("tune"), song.len()));
}

#[test]
fn a_pause_with_every_slot_in_use_still_takes_effects_and_songs() {
    let mut fixture = SessionFixture::playing("tune");
    (0..12).for_each(|_| fixture.start("layered", Start::Fire));
    fixture.control(Control::Pause);
    (0..12).for_each(|_| fixture.start("layered", Start::Fire));
    (0..3).for_each(|_| fixture.start("tune", Start::Fire));
    assert!(!is_constant(&fixture.listen(100)));
}

#[test]
fn a_stop_ends_a_pause_and_leaves_nothing_to_resume() {
    let mut fixture = SessionFixture::playing("drone");
    fixture.listen(100);
    [Control::Pause, Control::Stop, Control::Resume].into_iter().for_each(|it| fixture.control(it));
    fixture.listen(300);
    assert!(is_constant(&fixture.listen(100)));
}
