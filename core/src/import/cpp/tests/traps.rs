//! C++ that reading from top to bottom would get wrong.

use synth::pr32::Generation;

use super::{EVENT, assert_file_reads, assert_reads, bank, read};

#[test]
fn plays_that_may_not_both_happen_are_separate_sounds() {
    for between in [
        "if (x) return;",
        "if (x) { throw 1; }",
        "if (x) goto end;",
        "\n#define CHECK(x) if (!(x)) return\nCHECK(x);",
    ] {
        let body = format!("playEvent(ev); {between} ev.frequency = 2; playEvent(ev);");
        assert_reads(&body, &[&[100.0], &[2.0]], "f 2");
    }
    for second in [
        "x && (playEvent(ev), true);",
        "x || playEvent(ev);",
        "DEBUG_ONLY(playEvent(ev));",
        "x ? playEvent(ev) : void();",
        "x ? a.playEvent(ev) : b.playEvent(ev);",
        "playEvent(x ? ev : y ? ev : ev);",
        "\n#ifdef A\na.playEvent(ev);\n#else\nb.playEvent(ev);\n#endif\n",
    ] {
        let body = format!("playEvent(ev); ev.frequency = 2; {second}");
        assert_reads(&body, &[&[100.0], &[2.0]], "f 2");
    }
    let steered = "#define IF_BIG if (big)\nIF_BIG playEvent(ev); ev.frequency = 2; playEvent(ev);";
    assert_reads(steered, &[&[100.0], &[2.0]], "f 2");
    let case =
        "switch (x) { default: playEvent(ev); if (y) break; ev.frequency = 2; playEvent(ev); }";
    assert_reads(case, &[&[100.0], &[2.0]], "f 2");
}

#[test]
fn an_exit_from_an_inner_scope_does_not_split_the_layers() {
    for between in [
        "for (;;) { if (x) break; else continue; }",
        "switch (x) { case 1: break; }",
        "sort([](int a) { return a; });",
        "\n#define LOG(x) puts(x)\nLOG(\"hit\");",
        "last = ev; size = sizeof(ev);",
    ] {
        let body = format!("playEvent(ev); {between} ev.frequency = 2; playEvent(ev);");
        assert_reads(&body, &[&[100.0, 2.0]], "");
    }
    let guarded = "\n#if AUDIO\nvoid f() { $ playEvent(ev); delay(5); playEvent(ev); }\n#endif";
    assert_file_reads(guarded, &[&[100.0, 100.0]], "");
}

#[test]
fn an_event_that_hidden_code_may_change_is_left_out() {
    for (change, remark) in [
        ("if (x) goto on; ev.duty = 1;\non:", "line 3: a `goto` may lead here"),
        ("LOUD(ev);", "line 2: `ev` is given to `LOUD`"),
        ("ev.duty =\n#if A\n1;\n#else\n0;\n#endif\n", "line 4: the value depends on an `#if`"),
        ("ON_ESP32 ev.duty = 1;", "cannot be followed"),
        ("EACH(x) { ev.duty = 1; }", "only some of the time"),
        ("auto up = [&] { ev.duty = 1; }; ev.duty = 0; up();", "given to a lambda"),
        ("[&] { ev.duty = 1; }();", "given to a lambda"),
        ("float* p = &ev.duty; ev.duty = 0; *p = 1;", "given to a pointer"),
        ("Scalar& duty = ev.duty; duty = 1;", "given to a reference"),
        ("AudioEvent& one = x ? ev : other; one.duty = 1;", "given to other code"),
        ("(x ? ev : other).duty = 1;", "given to other code"),
        ("(ev.duty) = 1;", "cannot be followed"),
        ("file >> ev.duty;", "cannot be followed"),
        ("Fader fader{ev};", "given to other code"),
        ("auto& [type, hz] = ev; hz = 1;", "given to a reference"),
        ("AudioEvent next = advance(ev);", "given to `advance`"),
        ("AudioEvent next{WaveType::SAW, ev.frequency++, 1, 1, 1};", "cannot be followed"),
        ("const float& hz = ev.frequency; ev.frequency = 1; ev.duty = hz;", "`hz` cannot"),
    ] {
        assert_reads(&format!("{change} playEvent(ev);"), &[], remark);
    }
    assert_reads("again: playEvent(ev); ev.frequency *= 2; goto again;", &[], "`goto`");
    assert_reads("playEvent(ev); if (x) goto end; y(); end: ;", &[&[100.0]], "");
}

#[test]
fn an_event_that_goes_to_the_games_own_player_is_taken_as_it_is_given() {
    assert_reads("playSfx(ev);", &[&[100.0]], "given to `playSfx`, which may change it; it is");
    assert_reads("louder(ev); playSfx(ev);", &[], "given to `louder`");

    assert_reads("a.hit = ev; ev.frequency = 2; a.miss = ev;", &[&[100.0], &[2.0]], "f 2");
    assert_reads("AudioEvent all[] = {ev}; ev.frequency = 2;", &[&[2.0], &[100.0]], "");
}

#[test]
fn no_play_is_dropped_without_a_remark() {
    for (play, remark) in [
        ("#define BEEP a.playEvent(beep)\nBEEP;", "line 3: `beep` is played"),
        ("playEvent(given.hit);", "`given.hit` is played"),
        ("auto made = make(440); playEvent(made);", "`made` is played"),
        ("c.event = ev; c.event.volume = 0;", "changes to an event inside a command"),
    ] {
        assert_reads(play, &[&[100.0]], remark);
    }
    assert_file_reads("void f(AudioEvent e) { e.duty = 1; playEvent(e); }", &[], "`e` is played");
    assert_file_reads("void f(const AudioEvent& e) { playEvent(e); }", &[], "");
}

#[test]
fn an_array_is_left_out_once_its_elements_may_have_changed() {
    let with = |then| format!("AudioEvent all[] = {{{{WaveType::SAW, 1, 1, 1, 1}}}}; {then}");
    for change in
        ["for (auto& e : all) e.duty = 0;", "tweak(all);", "tweak(all[0]);", "auto& e = all[0];"]
    {
        assert_reads(&with(change), &[&[100.0]], "elements of an array cannot be followed");
    }
    for harmless in ["for (const auto& e : all) playEvent(e);", "playEvent(all[n % size(all)]);"] {
        assert_reads(&with(harmless), &[&[100.0], &[1.0]], "");
    }
}

#[test]
fn a_global_or_a_static_holds_whatever_any_function_left_in_it() {
    for source in [
        "$ void f() { playEvent(ev); }\nvoid setup() { ev.frequency = 2; }",
        "void f() { static $ playEvent(ev);\nev.frequency += 2; }",
        "$ void f() {\nev.frequency *= 2; playEvent(ev); }",
        "$ void f() { ev.frequency = 1; up(); playEvent(ev); }\nvoid up() { ev.frequency = 2; }",
    ] {
        assert_file_reads(source, &[], "`frequency` is set here only some of the time");
    }
    let each_its_own = "$ void f() { ev.frequency = 1; playEvent(ev); }
        void g() { ev.frequency = 2; playEvent(ev); }";
    assert_file_reads(each_its_own, &[&[1.0], &[2.0]], "");
    let set_once = "AudioEvent ev; void f() { playEvent(ev); }".replace(
        "void",
        "void init() { ev.type = WaveType::SAW; ev.frequency = 3; ev.duration = 1; ev.volume = 1; } void",
    );
    assert_file_reads(&set_once, &[&[3.0]], "");
    let given = "$ void f() { playEvent(ev); } void g() { tweak(ev); }";
    assert_file_reads(given, &[&[100.0]], "earlier lines are imported with its old values");
}

#[test]
fn a_member_may_be_set_from_outside_or_by_a_constructor() {
    for source in [
        "struct S { $ void f() { playEvent(ev); } }; void g(S& s) { s.ev.frequency = 2; }",
        "struct S { $ S() : n(1), ev{WaveType::SAW, 2, 1, 1, 1} {} void f() { playEvent(ev); } };",
        "struct S { $ void f() { playEvent(ev); } }; S::S(AudioEvent e) : n{1}, ev(e) {}",
    ] {
        assert_file_reads(source, &[], "that line 1 plays is left out");
    }
}

#[test]
fn a_constant_event_has_its_preset_as_it_is_when_played() {
    let source = "void f() { InstrumentPreset p{1, 1, 1};
        const AudioEvent e{WaveType::SAW, 1, 1, 1, 1, 0, &p}; p.attackTime = 3; playEvent(e); }";
    let bank = bank(source, Generation::V2);
    assert_eq!(bank.sounds[0].layers[0].shape.settings(&bank.instruments).attack, 3.0);
}

#[test]
fn a_wait_counts_only_where_it_surely_happens() {
    for wait in [
        "x ? delay(5) : delay(9);",
        "\n#ifdef A\ndelay(5);\n#endif\n",
        "auto later = [] { delay(5); };",
        "tween.delay(5);",
        "sleep_ms(5);",
        "while (millis() < end) {}",
        "rest();",
        "\n#ifdef A\n#define GAP delay(5)\n#endif\nGAP;",
    ] {
        let source = format!(
            "void f() {{ {EVENT} playEvent(ev); {wait} playEvent(ev); }} void rest() {{ delay(5); }}"
        );
        assert!(read(&source).1.contains("this wait is left out"), "{wait}");
        assert_eq!(bank(&source, Generation::V2).sounds[0].layers[1].delay, 0.0, "{wait}");
    }
}

#[test]
fn each_branch_of_an_if_directive_may_have_its_own_event() {
    let both = |each: &str, after: &str| {
        format!(
            "void f() {{\n#if A\n$ {each}\n#else\n$ ev.frequency = 2; {each}\n#endif\n{after} }}"
        )
    };
    assert_file_reads(&both("playEvent(ev);", ""), &[&[100.0], &[2.0]], "f 2");
    assert_file_reads(&both("", "ev.duty = 1; playEvent(ev);"), &[], "which `ev` is meant");
}

#[test]
fn a_name_means_the_number_that_the_compiler_would_pick() {
    let with = |before: &str, function: &str, hz: &str| {
        let source =
            format!("{before}\n{function} {{ {EVENT} ev.frequency = {hz}; playEvent(ev); }}");
        read(&source).0.concat().first().copied()
    };
    let two = "const int HZ = 1; struct A { static const int HZ = 2; };";
    assert_eq!(with(two, "void A::f()", "HZ"), Some(2.0));
    assert_eq!(with(two, "void A::f(int HZ)", "this->HZ"), Some(2.0));
    assert_eq!(with(two, "int A::f(int HZ)", "::HZ"), Some(1.0));
    assert_eq!(with(two, "template <class T, int HZ = 5> void f()", "HZ"), None);
    assert_reads(
        "const int HZ = 1; { enum { A = 6, HZ }; ev.frequency = HZ; playEvent(ev); }",
        &[&[7.0]],
        "",
    );
    let inner = "namespace a { const int HZ = 3; }";
    assert_eq!(with(inner, "void f()", "HZ"), None);
    for using in ["using namespace a;", "using a::HZ;"] {
        assert_eq!(with(&format!("{inner} {using}"), "void f()", "HZ"), Some(3.0));
    }
    let twins = format!("namespace b {{ {inner} }} namespace c {{ {} }}", inner.replace('3', "4"));
    assert_eq!(with(&twins, "void f()", "b::a::HZ"), None);
    let rivals = format!("\n#if A\n{inner}\n#else\n{}\n#endif", inner.replace('3', "4"));
    assert_eq!(with(&rivals, "void f()", "a::HZ"), None);
    let own = "float noteToFrequency(Note n, int octave) { return 1; }";
    assert_eq!(with(own, "void f()", "noteToFrequency(Note::A, 4)"), Some(1.0));
    let played = "void f() { $ ev.frequency = noteToFrequency(Note::A, 4); playEvent(ev); }";
    assert_file_reads(&format!("{played} {own}"), &[&[1.0]], "");
    assert_reads(
        "const int HZ = 1; { Fixed<8> HZ = 2; ev.duty = HZ; playEvent(ev); }",
        &[],
        "`HZ`",
    );
}
