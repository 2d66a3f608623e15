mod calls;
mod files;
mod macros;
mod traps;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::pr32::{Curve, Generation, Instrument, Pitch, Wave};

use crate::bank::export_names::{ExportNames, Scope};
use crate::bank::keyword::Keyword;
use crate::bank::pr32::{Bank, Layer, Shape, Sound, Target};
use crate::export::cpp;
use crate::import::{self, Report};
use crate::testing::{ExpectEngine, pr32_starter};

const EVENT: &str = "AudioEvent ev{WaveType::PULSE, 100, 1, 1, 0.5f};";

fn new_bank(source: &str, engine: Option<Generation>) -> anyhow::Result<(Bank, Report)> {
    let (bank, report) = import::into_new(source, None, engine.map(crate::bank::pr32::engine))?;
    Ok((bank.pr32().clone(), report))
}

/// Each sound's pitches, and the remarks. A preset comes first so that the import never fails.
fn read(source: &str) -> (Vec<Vec<f32>>, String) {
    let (bank, report) =
        new_bank(&format!("InstrumentPreset P{{1, 1, 1}}; {source}"), None).unwrap();
    let pitches = |sound: &Sound| sound.layers.iter().map(|layer| layer.frequency).collect();
    let remarks = report.remarks.iter().map(|remark| format!("{remark}\n"));
    (bank.sounds.iter().map(|sound| pitches(sound)).collect(), remarks.collect())
}

#[track_caller]
fn assert_reads(body: &str, sounds: &[&[f32]], remark: &str) {
    assert_file_reads(
        &format!("void f(Engine& audio, float given) {{ $\n{body}\n}}"),
        sounds,
        remark,
    );
}

/// `$` stands for the declaration of `ev`, at 100 Hz. An empty `remark` means that there is none.
#[track_caller]
fn assert_file_reads(source: &str, sounds: &[&[f32]], remark: &str) {
    let (found, remarks) = read(&source.replace('$', EVENT));
    assert_eq!(found, sounds, "{source}\n{remarks}");
    assert!(
        remarks.contains(remark) && remarks.is_empty() == remark.is_empty(),
        "{source}\n{remarks}"
    );
}

fn bank(source: &str, engine: Generation) -> Bank {
    new_bank(source, Some(engine)).unwrap().0
}

#[test]
fn numbers_follow_the_rules_of_cpp() {
    for (expression, hz) in [
        ("4.4e2F", 440.0),
        ("1'000u", 1000.0),
        ("0x1E + 010 + 0b11", 41.0),
        ("7 / 2", 3.0),
        ("7 / 2.0", 3.5),
        ("2 + 3 * -(1 - 5)", 14.0),
        ("(float)7 / 2", 3.5),
        ("static_cast<std::uint8_t>(7.9f)", 7.0),
        ("16777216.0f + 1 - 16777216", 0.0),
        ("16777216.0 + 1 - 16777216", 1.0),
        ("ev.frequency / 8", 12.5),
        ("17 % 5 + (1 << 4) + (9 >> 1)", 22.0),
        ("1 + 1 == 2 && !(3 <= 2) || false", 1.0),
        ("ev.type == WaveType::SAW ? 1 : ev.type != WaveType::PULSE ? 2 : 3", 3.0),
        ("(true ? 7 : 0.5f) / 2", 3.5),
        ("audio::INSTR_KICK.noisePeriod", 60.0),
        ("noteToFrequency(Note::A, 5)", 880.0),
    ] {
        assert_reads(&format!("ev.frequency = {expression}; audio.playEvent(ev);"), &[&[hz]], "");
    }
}

#[test]
fn plays_that_always_happen_together_are_layers() {
    assert_reads(
        "audio.playEvent(ev); { ev.frequency += 50; audio.playEvent(ev); }",
        &[&[100.0, 150.0]],
        "",
    );
    assert_reads("c.event = ev; ev.frequency = 5; c.event = ev;", &[&[100.0, 5.0]], "");
    assert_reads("auto& same = ev; same.frequency = 7; audio.playEvent(ev);", &[&[7.0]], "");
    assert_reads(
        "auto copy = ev; copy.frequency = 7; a->playEvent(ev); a->playEvent(copy);",
        &[&[100.0], &[7.0]],
        "",
    );
    let branches =
        "if (x) { ev.frequency = 1; playEvent(ev); } else { ev.frequency = 2; playEvent(ev); }";
    assert_reads(branches, &[&[1.0], &[2.0]], "added as \"f 2\"");
    let cases =
        "switch (x) { case A: playEvent(ev); break; case B: ev.frequency = 2; playEvent(ev); }";
    assert_reads(cases, &[&[100.0], &[2.0]], "");
    assert_reads(
        "playEvent(ev); playEvent({WaveType::SAW, 9, 1, 1, 1});",
        &[&[100.0], &[9.0]],
        "f 2",
    );
    assert_reads("c.event = AudioEvent{WaveType::SAW, 9, 1, 1, 1};", &[&[100.0], &[9.0]], "f 2");

    let waiting =
        format!("void f() {{ {EVENT} delay(9); playEvent(ev); delay(250); playEvent(ev); }}");
    let delays: Vec<_> =
        bank(&waiting, Generation::V2).sounds[0].layers.iter().map(|it| it.delay).collect();
    assert_eq!(delays, [0.0, 0.25]);
}

#[test]
fn what_is_not_certain_is_named_with_its_line_and_never_guessed() {
    for (change, remark) in [
        ("ev.frequency = given * 2;", "line 2: `given` cannot be evaluated"),
        ("float hz = 5; if (x) hz *= 2; ev.frequency = hz;", "`hz` cannot"),
        ("int hz = 5; x = hz <<= 1; ev.frequency = hz;", "`hz` cannot"),
        ("float hz = 5; read(hz); ev.frequency = hz;", "`hz` cannot"),
        ("float hz = 5; if (x) { read(&hz); } ev.frequency = hz;", "`hz` cannot"),
        ("float hz = 5; float& same = hz; same = 1; ev.frequency = hz;", "`hz` cannot"),
        ("float hz = 5; auto up = [&] { hz++; }; ev.frequency = hz;", "`hz` cannot"),
        ("static float hz = 5; ev.frequency = hz;", "`hz` cannot"),
        ("float all[] = {5}; ev.frequency = all[0];", "`all[0]` cannot"),
        ("const float all[] = {5}; ev.frequency = all[1];", "`all[1]` cannot"),
        ("ev.frequency = Game::level == Game::LAST ? 1 : 2;", "cannot be evaluated"),
        ("ev.volume = x ? 1 : 0.5f;", "`x ? 1 : 0.5f` cannot"),
        ("ev.frequency = 1 / 0;", "`1 / 0` cannot"),
        ("ev.preset = &other::P;", "`other::P` cannot"),
        ("ev.noisePeriod = 300;", "`noisePeriod` cannot hold 300"),
        ("if (x) ev.duty = 1;", "`duty` is set here only some of the time"),
        ("switch (x) { case 1: ev.duty = 1; }", "only some of the time"),
        ("run([&] { ev.duty = 1; });", "given to a lambda"),
        ("\n#ifdef ESP32\nev.duty = 1;\n#endif\n", "line 4: the value depends on an `#if`"),
        ("ev.frequency++;", "cannot be followed"),
        ("x = ev.frequency = 3;", "cannot be followed"),
        ("float& hz = ev.frequency; ev.frequency = 1; hz = 3;", "given to a reference"),
        ("std::swap(ev.frequency, x);", "cannot be followed"),
        ("x = ev = other;", "an assignment in an expression"),
        ("memset(&ev, 0, sizeof ev);", "given to a pointer"),
        ("ev.frequency = 1 << 40;", "`1 << 40` cannot"),
        ("tweak(ev);", "`ev` is given to `tweak`"),
        ("AudioEvent* p = &ev; p->duty = 1;", "given to a pointer"),
        ("ev = make();", "`make()` cannot"),
        ("ev.frequency = -1;", "`frequency` is -1, but must be from 0"),
    ] {
        assert_reads(&format!("{change} audio.playEvent(ev);"), &[], remark);
    }
    assert_reads("playEvent(ev); ev.duty = given; playEvent(ev);", &[&[100.0]], "`given`");
    assert_reads("for (;;) { playEvent(ev); ev.frequency *= 2; }", &[&[100.0]], "in a loop");
    assert_reads("playEvent(ev); delay(given); playEvent(ev);", &[&[100.0, 100.0]], "this wait");
    assert_reads("playEvent(ev); if (x) delay(9); playEvent(ev);", &[&[100.0, 100.0]], "this wait");
    for array in ["AudioEvent a[1]; a[0] = ev;", "AudioEvent a[] = {ev}; a[0].frequency = 5;"] {
        assert_reads(array, &[&[100.0]], "elements of an array cannot be followed, so `a` is left");
    }
    assert_reads("playEvent(sfx::HIT);", &[&[100.0]], "`sfx::HIT` is played");
    assert_reads(
        "AudioEvent e; e.type = WaveType::SAW; playEvent(e);",
        &[&[100.0]],
        "`frequency` is never set",
    );
    assert_reads(
        "Cue cues[] = {{1, {WaveType::SAW, 1, 1, 1, 1}}};",
        &[&[100.0]],
        "looks like an event",
    );
}

#[test]
fn constants_are_followed_unless_something_hides_them() {
    let with = |body: &str| {
        read(&format!("constexpr int HZ = 7.5; void f() {{ {EVENT} {body} playEvent(ev); }}")).0
    };
    assert_eq!(with("const float half = HZ / 2; ev.frequency = half;"), [[3.0]]);
    assert_eq!(with("constexpr WaveType SOFT{WaveType::SINE}; ev.type = SOFT;"), [[100.0]]);
    assert_eq!(with("const unsigned long ms = 80; ev.frequency = ms;"), [[80.0]]);
    for hiding in ["float HZ = random();", "Scalar HZ{2};", "const auto& HZ = other;"] {
        assert!(with(&format!("{hiding} ev.frequency = HZ;")).is_empty(), "{hiding}");
    }
}

#[test]
fn comments_strings_and_dead_code_hold_no_sounds() {
    let source = format!(
        "// {EVENT} \\\n {EVENT}\n/* {EVENT} */ auto s = \"\\\"{EVENT}\"; auto r = R\"x(\n)\" {EVENT})x\"; char c = '{{';
         #if 0\n#if X\n{EVENT}\n#endif\n{EVENT} {{\n#else\n AudioEvent live{{WaveType::SAW, 5, 1, 1, 1}};\n#endif"
    );
    assert_eq!(read(&source), (vec![vec![5.0]], String::new()));
}

#[test]
fn a_name_means_the_preset_that_the_compiler_would_pick() {
    let source = "using Voice = pr32::audio::InstrumentPreset;
        namespace a { constexpr Voice P{0.25f}; } namespace b { constexpr Voice P{0.75f}; }
        const AudioEvent first{.type = WaveType::SAW, .volume = 1, .preset = &a::P};
        namespace b { const AudioEvent second = AudioEvent{WaveType::SAW, 1, 1, 1, 1, 0, &P}; }";
    let bank = bank(source, Generation::V2);
    let volume =
        |index: usize| bank.sounds[index].layers[0].shape.settings(&bank.instruments).base_volume;
    assert_eq!([volume(0), volume(1)], [0.25, 0.75]);
    let rivals =
        "\n#ifdef A\nconst InstrumentPreset Q{1};\n#else\nconst InstrumentPreset Q{0};\n#endif
        const AudioEvent e{WaveType::SAW, 1, 1, 1, 1, 0, &Q};";
    assert!(read(rivals).1.contains("which `Q` is meant depends on an `#if`"));
}

#[test]
fn noise_short_mode_means_what_it_does_on_the_banks_engine() {
    let source = "void f() { InstrumentPreset p = INSTR_KICK; p.noiseShortMode = true; }";
    assert!(bank(source, Generation::V1_5).instruments[0].noise_short);
    assert!(!bank(source, Generation::V2).instruments[0].noise_short);
    assert!(read(source).1.contains("does nothing in 2.x"));
}

#[test]
fn a_bank_of_switches_gives_one_sound_an_id() {
    let source = "struct Bank {
        struct SequenceStep { float delaySec; AudioEvent event; };
        static unsigned long cooldownMs(Id id) { switch (id) { case Id::ZAP: return 40; default: return 0; } }
        static AudioEvent layerEvent(Id id, uint8_t n) {
            switch (id) { case Id::ZAP: if (n == 0) { return {WaveType::SAW, 1, 1, 1, 1}; } break; }
            return {WaveType::PULSE, 0, 0, 0, 0.5f};
        }
        static SequenceStep sequenceStep(Id id, uint8_t n) {
            switch (id) { case Id::ZAP: return {0.5f, {WaveType::SAW, 2, 1, 1, 1}}; default: return {}; }
        }
    };";
    assert_eq!(read(source), (vec![vec![1.0, 2.0]], String::new()));
    let bank = bank(source, Generation::V2);
    assert_eq!((bank.sounds[0].cooldown_ms, bank.sounds[0].layers[1].delay), (40, 0.5));
    assert_eq!(ExportNames::of(&bank).list(Scope::CppSounds), ["ZAP"]);
}

#[test]
fn linked_tracks_are_one_song() {
    let source = "constexpr float Q = 0.5f;
        const MusicNote notes[] = {makeNote(INSTR_PULSE_BASS, Note::Fs, Q), makeRest(Q * 2)};
        const MusicTrack low{notes, 1, false, WaveType::TRIANGLE, 0.5f};
        const MusicTrack tune{notes, sizeof(notes) / sizeof(MusicNote), true, WaveType::PULSE, 0.25f, nullptr, &low};";
    let bank = bank(source, Generation::V1_5);
    let [song] = &bank.songs[..] else { panic!("{:?}", bank.songs) };
    let notes: Vec<_> =
        song.notes().map(|it| (it.pitch, it.octave, it.duration, it.volume)).collect();
    assert_eq!(
        notes,
        [(Pitch::Fs, 2, 0.5, 0.3), (Pitch::Rest, 0, 1.0, 0.0), (Pitch::Fs, 2, 0.5, 0.3)]
    );
    assert_eq!(
        (&*song.name, song.tracks[0].looping, song.tracks[1].wave),
        ("tune", true, Wave::Triangle)
    );
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    let signs = format!("ev.frequency = {}3{};", "- - ".repeat(20_000), " + 0".repeat(20_000));
    assert_reads(&format!("{} x(); {signs}", "if (x) ".repeat(20_000)), &[&[3.0]], "");
    assert_reads(&format!("ev.frequency = {}3{};", "(".repeat(63), ")".repeat(63)), &[&[3.0]], "");
}

/// Any float from zero to `most`, with all sizes equally likely.
fn float(most: f32) -> impl Strategy<Value = f32> {
    prop_oneof![Just(0.0), (0..=most.to_bits()).prop_map(f32::from_bits)]
}

fn shape() -> impl Strategy<Value = Shape> {
    let own =
        |decay, noise_short| Shape::own(Instrument { decay, noise_short, ..Instrument::DEFAULT });
    let any_own = (float(600.0), any::<bool>()).prop_map(move |(decay, short)| own(decay, short));
    prop_oneof![Just(Shape::Shared("*/ \"".into())), Just(own(0.5, false)), any_own]
}

fn layer() -> impl Strategy<Value = Layer> {
    let points = || prop::collection::vec([float(600.0), float(1.0)], 0..=4);
    let floats = [600.0, 1e6, 600.0, 16.0, 1.0, 1e6, 600.0].map(float);
    (
        floats,
        prop::sample::select(Wave::ALL),
        (any::<(u8, [bool; 2])>(), shape()),
        points(),
        points(),
    )
        .prop_map(
            |(
                floats,
                wave,
                ((noise_period, [looping, curved]), shape),
                duty_steps,
                pitch_envelope,
            )| {
                let [delay, frequency, duration, volume, duty, sweep_end_hz, sweep_duration] =
                    floats;
                Layer {
                    delay,
                    duty,
                    noise_period,
                    sweep_end_hz,
                    sweep_duration,
                    looping,
                    duty_steps,
                    pitch_envelope,
                    shape,
                    sweep_curve: if curved { Curve::Exponential } else { Curve::Linear },
                    ..Layer::new(wave.0, frequency, duration, volume)
                }
            },
        )
}

const FRAGMENTS: &str = "\n#define\tM(a,...) \n#define\tN M(1) N a ## # \n#undef\tM\n enum class \
    void\tf(float\ta){ AudioEvent\tg(){ f(1) g() switch(1) if(1) if(0) else do while(0) break ? AudioEvent InstrumentPreset MusicTrack MusicNote SfxSound SfxSong SequenceStep \
    const auto float ev ev.duty P &P = += ; ; , . :: : [] () {} (ev) {ev} {WaveType::SAW,1,1,1,1} \
    playEvent(ev) playEvent f() if for case default return using namespace sizeof static_cast 1 1e99 \
    - / & * \" ' /* // \\ é \n \n#if\n \n#else\n \n#endif\n { } ( )";

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_sounds_come_back_from_their_header(
        sounds in prop::collection::btree_map("[aA_ ]{0,2}|(?s).{0,9}", prop::collection::vec(layer(), 0..3), 0..4),
        attack in float(600.0),
    ) {
        let mut bank = Bank::empty(Target::default());
        bank.add_instrument("*/ \"", Instrument { attack, ..Instrument::DEFAULT });
        bank.sounds.extend(sounds.into_iter().map(|(name, layers)| Sound::new(name.into(), layers).into()));
        let (back, report) = new_bank(&cpp::header(&bank).unwrap(), None).unwrap();
        prop_assert_eq!((back, report.remarks), (bank, vec![]));
    }

    #[test]
    fn any_text_adds_to_a_bank_or_leaves_it_alone(
        fragments in prop::collection::vec(prop::sample::select(FRAGMENTS.split(' ').collect::<Vec<_>>()), 0..40),
        has_event: bool,
    ) {
        let (before, mut after) = (pr32_starter(), pr32_starter().into());
        let text = format!("{} {}", if has_event { EVENT } else { "" }, fragments.join(" "));
        match import::into(&mut after, &text) {
            Ok(_) => {
                prop_assert!(after.pr32().sounds.starts_with(&before.sounds));
                prop_assert_eq!(after.problems(), Vec::<String>::new());
            }
            Err(_) => prop_assert_eq!(after, before.into()),
        }
    }
}
