//! The preprocessor.

use super::{assert_file_reads, assert_reads, new_bank};

#[test]
fn macros_expand_as_the_compiler_does() {
    for (definitions, expression, hz) in [
        ("#define HZ 5", "HZ", 5.0),
        ("#define SUM 2 + 3", "SUM * 2", 8.0),
        ("#define HALF(x) ((x) / 2) // a comment", "HALF(HALF(3 + 9))", 3.0),
        ("#define PAIR (4)", "PAIR", 4.0),
        ("#define ADD(a, b) \\\n a + b\n#define PLUS ADD", "PLUS((1), 2)", 3.0),
        (
            "#define JOIN(a, b) a ## b\n#define k2 9\n#define k 1",
            "JOIN(k, 2) + JOIN(1, 0) + JOIN(, 1)",
            20.0,
        ),
        ("#define CALL(f, ...) f(__VA_ARGS__)", "CALL(noteToFrequency, Note::A, 3)", 220.0),
        ("const int HZ = 3;\n#define HZ HZ * 2", "HZ", 6.0),
        ("const int HZ = 3;\n#define HZ(x) x", "HZ + HZ(1)", 4.0),
        ("const int HZ = 3;\n#define HZ 1\n#undef HZ", "HZ", 3.0),
        (
            "#define FAST 1\n#if !FAST\n#define HZ 1\n#elif defined(FAST)\n#define HZ 2\n#endif",
            "HZ",
            2.0,
        ),
        ("#ifndef GUARD\n#define GUARD\n#define HZ 7\n#endif", "HZ", 7.0),
    ] {
        let body = format!("{definitions}\nev.frequency = {expression}; playEvent(ev);");
        assert_reads(&body, &[&[hz]], "");
    }
}

#[test]
fn a_macro_may_hold_statements() {
    let beep = "#define BEEP(hz) do { ev.frequency = hz; puts(#hz); playEvent(ev); } while (0)\n";
    assert_reads(&format!("{beep} BEEP(1); BEEP(2);"), &[&[1.0, 2.0]], "");
    assert_reads(&format!("{beep} BEEP(1); if (x) BEEP(2);"), &[&[1.0], &[2.0]], "f 2");
    let log = "#ifdef DEBUG\n#define LOG(x) puts(x)\n#else\n#define LOG(x)\n#endif\n";
    assert_reads(
        &format!("{log} playEvent(ev); LOG(\"a\"); playEvent(ev);"),
        &[&[100.0, 100.0]],
        "",
    );
}

#[test]
fn a_macro_that_a_build_flag_may_change_is_not_known() {
    for definitions in [
        "#ifndef HZ\n#define HZ 5\n#endif",
        "#ifdef ESP32\n#define HZ 5\n#else\n#define HZ 6\n#endif",
        "#define HZ 5\n#if LOUD\n#undef HZ\n#define HZ 6\n#endif",
        "const int HZ = 1;\n#define HZ 5\n#if LOUD\n#undef HZ\n#endif",
    ] {
        for value in ["HZ", "(HZ)", "float(HZ)"] {
            let body = format!("{definitions}\nev.frequency = {value}; playEvent(ev);");
            assert_reads(&body, &[], "is left out");
        }
    }
    let twice = "\n#if AUDIO\n#define HZ 5\n#endif\n#if AUDIO\nvoid f() { $ ev.frequency = HZ; playEvent(ev); }\n#endif";
    assert_file_reads(twice, &[&[5.0]], "");
}

#[test]
fn macros_that_never_end_are_refused() {
    let error = |source: String| format!("{:#}", new_bank(&source, None).unwrap_err());
    let doubling = (0..40).map(|n| format!("#define M{} M{n} M{n}\n", n + 1));
    assert!(error(doubling.collect::<String>() + "M40").contains("limit of 4000000 tokens"));
    let deep = format!("#define F(x) x\n{}1{}", "F(".repeat(100), ")".repeat(100));
    assert!(error(deep).contains("`F` is nested more than 64 deep"));
}

#[test]
fn pictures_do_not_count_against_the_limit_on_tokens() {
    let picture = format!("const uint8_t tiles[] = {{{}}};", "1,".repeat(300_000));
    assert_file_reads(&format!("{} $", picture.repeat(4)), &[&[100.0]], "");
}
