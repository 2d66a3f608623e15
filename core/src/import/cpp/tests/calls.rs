//! Calls to the program's own functions.

use synth::pr32::{Generation, Pitch};

use super::{assert_file_reads, bank, read};

const BEEP: &str = "void beep(float hz) { $ ev.frequency = hz; playEvent(ev); }\n";
const TONE: &str =
    "AudioEvent tone(float hz, float volume = 1) { return {WaveType::SAW, hz, 1, volume, 1}; }\n";

/// Each sound as its name and its layers' pitches and delays.
fn sounds(source: &str) -> Vec<String> {
    let bank = bank(&source.replace('$', super::EVENT), Generation::V2);
    let describe = |sound: &crate::bank::pr32::Sound| {
        let layers = sound.layers.iter().map(|it| format!(" {}@{}", it.frequency, it.delay));
        format!("{}{}", sound.name, layers.collect::<String>())
    };
    bank.sounds.iter().map(|sound| describe(sound)).collect()
}

#[test]
fn a_helper_gives_a_sound_at_each_call() {
    let game = "void opens() { beep(610); } void shuts() { beep(305); delay(250); beep(1); }
        void update(int dt) { if (x) opens(); }";
    for source in [format!("{BEEP}{game}"), format!("void beep(float); {game}{BEEP}")] {
        assert_eq!(sounds(&source), ["opens 610@0", "shuts 305@0 1@0.25"]);
        assert_eq!(read(&source.replace('$', super::EVENT)).1, "");
    }
    let chained =
        "void octaves(float hz, int ms) { float low = hz / 2; beep(low); delay(ms); beep(hz); }
        void playWin() { octaves(8, 500); }";
    assert_eq!(sounds(&format!("{BEEP}{chained}")), ["Win 4@0 8@0.5"]);
    assert_file_reads(&format!("{BEEP}{chained}"), &[&[4.0, 8.0]], "");
}

#[test]
fn events_that_functions_return_are_layers_or_sounds() {
    let parts = "AudioEvent hiss() { return tone(3000); } AudioEvent hum() { auto e = tone(90); return e; }";
    let splash = format!("{TONE}{parts} void splash() {{ playEvent(hiss()); playEvent(hum()); }}");
    assert_eq!(sounds(&splash), ["splash 3000@0 90@0"]);
    assert_file_reads(&splash, &[&[3000.0, 90.0]], "");
    let alone = format!("{TONE}{parts} void update() {{ playEvent(hiss()); }}");
    assert_eq!(sounds(&alone), ["hiss 3000@0", "hum 90@0"]);
    let named =
        format!("{TONE} const AudioEvent kJump = tone(7); void f() {{ queue.push(tone(8)); }}");
    assert_eq!(sounds(&named), ["kJump 7@0", "f 8@0"]);
}

#[test]
fn known_arguments_choose_the_branch() {
    let place = "void place(bool human) { $ if (human) { ev.frequency = 1; } else ev.frequency = 2; playEvent(ev); }";
    assert_eq!(
        sounds(&format!("{place} void a() {{ place(true); }} void b() {{ place(0); }}")),
        ["a 1@0", "b 2@0"]
    );
    let pick = "enum Size { Small, Medium, Big = 5, Huge };
        float pitch(Size size) { switch (size) { case Small: return 1; case Medium: break; case Big: case Huge: return size; }
            if (size > Big) return 8; else if (size == Medium) return 2; return 9; }
        void f() { beep(pitch(Small)); beep(pitch(Medium)); beep(pitch(Size::Big)); beep(pitch(Huge)); }";
    assert_file_reads(&format!("{BEEP}{pick}"), &[&[1.0, 2.0, 5.0, 6.0]], "");
}

#[test]
fn a_helper_with_a_case_for_each_sound_keeps_their_names() {
    let source = "enum class Sfx { Jump, Hit, Wind };
        void playSfx(Sfx id) { switch (id) { case Sfx::Jump: beep(1); break; case Sfx::Hit: beep(2); break;
            case Sfx::Wind: beep(random()); } }
        void update() { playSfx(Sfx::Jump); }";
    assert_eq!(sounds(&format!("{BEEP}{source}")), ["Jump 1@0", "Hit 2@0"]);
    assert_file_reads(
        &format!("{BEEP}{source}"),
        &[&[1.0], &[2.0]],
        "`random()` cannot be evaluated, so the event of \"Wind\"",
    );
}

#[test]
fn a_function_may_change_or_play_the_callers_event() {
    let helpers = "void up(AudioEvent& e, float by) { e.frequency *= by; }
        void playSfx(const AudioEvent& e) { playEvent(e); }
        void maybe(AudioEvent& e) { if (x) return; e.frequency = 1; }
        void through(AudioEvent* e) { e->frequency = 1; }\n";
    let reads = |body: &str, sounds, remark| {
        assert_file_reads(&format!("{helpers} void f() {{ $ {body} }}"), sounds, remark)
    };
    reads("playSfx(ev); up(ev, 2); playSfx(ev);", &[&[100.0, 200.0]], "");
    let by_value = "void playHigh(AudioEvent e) { e.frequency += 1; playEvent(e); }";
    assert_file_reads(
        &format!("{by_value} void f() {{ $ playHigh(ev); playHigh(ev); }}"),
        &[&[101.0, 101.0]],
        "",
    );
    reads("maybe(ev); playEvent(ev);", &[], "only some of the time");
    reads("if (x) up(ev, 2); playEvent(ev);", &[], "only some of the time");
    reads("\n#if A\nup(ev, 2);\n#endif\nplayEvent(ev);", &[], "depends on an `#if`");
    reads("through(&ev); playEvent(ev);", &[], "given to a pointer");
}

#[test]
fn a_call_that_is_not_certain_is_not_followed() {
    for (functions, call) in [
        ("float hz(int) { return 1; } float hz(float) { return 2; }", "hz(1)"),
        ("float hz() { if (x) return 1; return 2; }", "hz()"),
        ("float hz() {\n#if A\nreturn 1;\n#else\nreturn 2;\n#endif\n}", "hz()"),
        ("float hz(int n) { return n ? hz(n - 1) : 1; }", "hz(1)"),
        ("float hz() { static int n = 1; return n++; }", "hz()"),
        ("int level = 1; float hz() { return level; }", "hz()"),
        ("float hz(float n) { for (int i = 0; i < 3; i++) n *= 2; return n; }", "hz(1)"),
        (
            "float hz(float n) { while (x) { if (n == 1) y(); else return 5; n++; } return 1; }",
            "hz(1)",
        ),
        ("Scalar hz() { return 1.5f; }", "hz()"),
        ("struct A { float hz() { return 1; } };", "other.hz()"),
        (
            "struct A { virtual float hz(); }; float A::hz() { return 1; } using namespace A;",
            "hz()",
        ),
        ("namespace a { float hz() { return 1; } }", "hz()"),
        ("float hz(float& n) { return ++n; }", "hz(local) + local"),
    ] {
        let source = format!("{BEEP}{functions}\nvoid f() {{ float local = 1; beep({call}); }}");
        assert_file_reads(&source, &[], "so the event of \"f\" that line");
    }
    let both = format!("{BEEP} void a() {{ beep(1); }}\nvoid b() {{ beep(random()); }}");
    assert_file_reads(&both, &[&[1.0]], "line 3: `random()` cannot be evaluated");
    assert_file_reads(BEEP, &[], "`hz` cannot be evaluated");
    let rivals = format!("{BEEP} void f() {{\n#if A\nbeep(1);\n#else\nbeep(2);\n#endif\n}}");
    assert_file_reads(&rivals, &[&[1.0], &[2.0]], "f 2");
}

#[test]
fn a_method_is_followed_if_the_class_of_its_object_is_known() {
    let class = "struct Base { static constexpr float UP = 10; void tone(float hz, float times = 1); };
        void Base::tone(float hz, float times) { beep(hz * times * UP); }
        struct Sfx : Base { static Sfx& get(); void coin(); void hit() { beep(LOW); } static const int LOW = 7; };
        const int UP = 5, LOW = 5; Base base; void Sfx::coin() { tone(UP, 2); }\n";
    let source =
        format!("{BEEP}{class} void a() {{ base.tone(3); }} void b(Base* it) {{ it->tone(4); }}");
    assert_eq!(sounds(&source), ["hit 7@0", "coin 200@0", "a 30@0", "b 40@0"]);
    for missed in ["other.tone(1)", "run(beep)"] {
        let (_, remarks) =
            read(&format!("{source}\nvoid c() {{ {missed}; }}").replace('$', super::EVENT));
        assert!(remarks.starts_with("line 7: this use of"), "{remarks}");
    }
}

#[test]
fn a_check_for_mute_does_not_split_a_helpers_sound() {
    for body in
        ["if (muted || !out) return; beep(hz); delay(ms);", "if (out) { beep(hz); delay(ms); }"]
    {
        let source = format!(
            "{BEEP} void note(float hz, int ms) {{ {body} }} void coin() {{ note(1, 250); note(2, 9); }}"
        );
        assert_eq!(sounds(&source), ["coin 1@0 2@0.25"]);
    }
    let by_pitch =
        "void note(float hz) { if (hz > top) return; beep(hz); } void f() { note(1); note(2); }";
    assert_file_reads(&format!("{BEEP}{by_pitch}"), &[&[1.0], &[2.0]], "f 2");
}

#[test]
fn numbers_in_helpers_are_those_of_the_compiled_game() {
    for (source, hz) in [
        (
            "void g(int n) { float hz; switch (n) { case 1: hz = 3; break; default: hz = 4; } n <<= 2; beep(hz * n); } void f() { g(1); }",
            12.0,
        ),
        ("const float N[4] = {1, 2}; void f() { beep(sizeof(N) / sizeof(N[0]) + N[3]); }", 4.0),
        (
            "const float N[] = {1, 2}; void g(const float* all) { beep(all[1]); } void f() { g(N); }",
            2.0,
        ),
        ("const float H = 1; void f() { beep((true ? 5 : H) / 2); }", 2.5),
        (
            "struct P { struct C { static const int F = 1; }; void f(); }; struct Q { struct C { static const int F = 2; }; }; void P::f() { beep(C::F); }",
            1.0,
        ),
    ] {
        assert_file_reads(&format!("{BEEP}{source}"), &[&[hz]], "");
    }
    for body in ["auto [hz, other] = pair; beep(hz);", "run([](const float& hz) { beep(hz); });"] {
        assert_file_reads(
            &format!("{BEEP} const float hz = 1; void f() {{ {body} }}"),
            &[],
            "`hz` cannot",
        );
    }
    let kept =
        "void g(float hz) { static const float first = hz; beep(first); } void f() { g(1); g(2); }";
    assert_file_reads(&format!("{BEEP}{kept}"), &[], "`first` cannot");
}

#[test]
fn a_function_sees_the_names_around_its_definition() {
    let in_game =
        format!("namespace game {{ using namespace pixelroot32; {BEEP} void f() {{ beep(1); }} }}");
    assert_file_reads(&in_game, &[&[1.0]], "");
    let source = "const int HZ = 1; namespace a { float hz() { return HZ; } const int HZ = 2; }
        namespace b { const int HZ = 3; float hz() { return HZ; } void f() { const int HZ = 4; beep(a::hz()); beep(hz()); } }";
    assert_file_reads(&format!("{BEEP}{source}"), &[&[1.0, 3.0]], "");
}

#[test]
fn songs_may_be_made_by_helpers() {
    let source = "constexpr InstrumentPreset soft(float volume) { InstrumentPreset p{volume, 0.5f, 4}; p.attackTime = 2; return p; }
        constexpr InstrumentPreset kSoft = soft(0.25f);
        constexpr MusicNote note(const InstrumentPreset& preset, Note pitch, int steps) { return MusicNote{pitch, 3, steps / 4.0f, preset.baseVolume, &preset}; }
        template <typename T, size_t N> constexpr size_t countOf(const T (&)[N]) { return N; }
        constexpr MusicNote kNotes[] = {note(kSoft, Note::D, 2), note(INSTR_KICK_TRI, Note::G, 1)};
        #define COUNT(a) (sizeof(a) / sizeof((a)[0]))
        constexpr MusicTrack kLead{kNotes, COUNT(kNotes), true, WaveType::SAW, 0.5f};
        constexpr MusicTrack kLow{kNotes, COUNT(kNotes), true, WaveType::TRIANGLE, 0.5f};
        constexpr MusicTrack kTune{kNotes, countOf(kNotes), true, WaveType::PULSE, 0.5f, &kLow};";
    let bank = bank(source, Generation::V2);
    let [song] = &bank.songs[..] else { panic!("{:?}", bank.songs) };
    let notes: Vec<_> = song.notes().map(|it| (it.pitch, it.duration, it.volume)).collect();
    assert_eq!(notes, [(Pitch::D, 0.5, 0.25), (Pitch::G, 0.25, 0.5)].repeat(2));
    assert_eq!(
        (bank.instruments["kSoft"].attack, bank.instruments["KICK_TRI"].pitch_sweep_end_hz),
        (2.0, 50.0)
    );
    assert!(read(source).1.contains("`kLead` is not a song of its own"));
}

#[test]
fn a_bank_of_ids_is_read_by_calling_its_functions() {
    let source = format!("{TONE} enum class Cue : uint8_t {{ Tap, Rap, Chord, Rest, Count }};
        struct Cues {{
            static constexpr unsigned long cooldownMs(Cue id) {{ switch (id) {{ case Cue::Tap: case Cue::Rap: return 200; default: return 0; }} }}
            static uint8_t layerCount(Cue id) {{ return id == Cue::Rest ? 0 : 1; }}
            static uint8_t sequenceStepCount(Cue id) {{ return id == Cue::Chord ? 2 : 0; }}
            static AudioEvent layerEvent(Cue id, uint8_t) {{ return tone(10 + static_cast<int>(id)); }}
            static SequenceStep sequenceStep(Cue, uint8_t index) {{
                static constexpr float kSteps[2][2] = {{{{0.25f, 5}}, {{0.5f, 6}}}};
                AudioEvent bell = tone(kSteps[index][1]);
                return SequenceStep{{kSteps[index][0], bell}};
            }}
        }};");
    assert_eq!(sounds(&source), ["Tap 10@0", "Rap 11@0", "Chord 12@0 5@0.25 6@0.5"]);
    let cooldowns: Vec<_> =
        bank(&source, Generation::V2).sounds.iter().map(|it| it.cooldown_ms).collect();
    assert_eq!((cooldowns, read(&source).1), (vec![200, 200, 0], String::new()));
}

#[test]
fn calls_stop_at_their_limits() {
    let chain = |count: usize, body: &str| {
        let each = (0..count).map(|n| {
            format!("float f{}(float a) {{ return {}; }}", n + 1, body.replace('#', &n.to_string()))
        });
        format!(
            "{BEEP} float f0(float a) {{ return a; }} {} void g() {{ beep(f{count}(1)); }}",
            each.collect::<String>()
        )
    };
    assert_file_reads(&chain(10, "f#(a) + 1"), &[&[11.0]], "");
    assert_file_reads(&chain(20, "f#(a) + 1"), &[], "nested too deep");
    let deep = format!("{}f#(a){}", "(".repeat(60), ")".repeat(60));
    assert_file_reads(&chain(15, &deep), &[], "nested too deep");
    let wide = format!("{} f#(a) + f#(a) + f#(a) + f#(a)", "0 + ".repeat(500));
    assert_file_reads(&chain(15, &wide), &[], "limit of 20000000 steps");
}
