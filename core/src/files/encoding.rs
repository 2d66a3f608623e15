//! Reads text that has no byte-order mark, and may not be UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, KOI8_U, WINDOWS_1251, WINDOWS_1252};

#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// What was guessed, and its first line. None if the encoding is certain.
    pub guess: Option<(u32, String)>,
}

const ADVICE: &str = "if a name looks wrong, save the file as UTF-8";

/// A short name fits many encodings. So the guess prefers the one of the computer's language.
pub fn decode(bytes: &[u8]) -> Decoded {
    match str::from_utf8(bytes) {
        Ok(text) => Decoded { text: text.to_owned(), guess: None },
        Err(_) => decode_for(bytes, &sys_locale::get_locale().unwrap_or_default()),
    }
}

/// The detector takes its hint as a country's internet domain. None for a Western language, whose
/// hint would hide every other script.
fn domain_for(locale: &str) -> Option<&'static str> {
    let is_traditional = ["TW", "HK", "MO", "Hant"].iter().any(|part| locale.contains(part));
    Some(match locale.split(['-', '_']).next()? {
        "ru" | "uk" | "be" | "bg" | "mk" => "ru",
        "zh" if is_traditional => "tw",
        "zh" => "cn",
        "ja" => "jp",
        "ko" => "kr",
        "cs" | "sk" | "pl" | "hu" | "hr" | "sl" | "ro" => "cz",
        "el" => "gr",
        "tr" => "tr",
        "he" => "il",
        "ar" => "sa",
        "th" => "th",
        _ => return None,
    })
}

/// A file that was joined or edited in other tools may mix encodings, so each line is judged alone.
fn decode_for(bytes: &[u8], locale: &str) -> Decoded {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let with_letters = || lines().filter(|line| !line.is_ascii());
    // A short line in another encoding is sometimes valid UTF-8 by chance, but a third of them never are.
    let has_utf8 =
        3 * with_letters().filter(|line| is_mostly_utf8(line)).count() >= with_letters().count();
    let is_utf8 = |line: &[u8]| line.is_ascii() || (has_utf8 && is_mostly_utf8(line));

    let legacy = guess(
        &lines().filter(|line| !is_utf8(line)).flatten().copied().collect::<Vec<_>>(),
        locale,
    );

    let (mut text, mut first_legacy, mut first_stray) = (String::new(), None, None);
    for (line, number) in lines().zip(1..) {
        if !is_utf8(line) {
            first_legacy.get_or_insert(number);
            text += &legacy.decode_without_bom_handling(line).0;
            continue;
        }
        for chunk in line.utf8_chunks() {
            text.extend([
                chunk.valid(),
                &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
            ]);
            first_stray = first_stray.or((!chunk.invalid().is_empty()).then_some(number));
        }
    }
    let guessed = |line| {
        (
            line,
            format!(
                "this is not UTF-8, and was read as {}, which is a guess; {ADVICE}",
                legacy.name()
            ),
        )
    };
    let stray = |line| {
        (
            line,
            format!(
                "a byte is not UTF-8, and was read as windows-1252, which is a guess; {ADVICE}"
            ),
        )
    };
    Decoded { text, guess: first_legacy.map(guessed).or(first_stray.map(stray)) }
}

fn guess(bytes: &[u8], locale: &str) -> &'static Encoding {
    /// With fewer accented letters than this, the detector can't tell the Latin encodings apart.
    const ENOUGH: usize = 20;
    let western = WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let runs: Vec<_> =
        western.split(|letter: char| letter.is_ascii()).filter(|run| !run.is_empty()).collect();
    let is_accent = |run: &&str| run.chars().count() <= 2 && run.chars().all(char::is_alphabetic);
    let touches_latin = |pair: &[u8]| {
        pair.iter().any(|it| !it.is_ascii()) && pair.iter().any(u8::is_ascii_alphabetic)
    };
    let (is_in_word, domain) = (bytes.windows(2).any(touches_latin), domain_for(locale));
    if domain.is_none() && is_in_word && runs.len() < ENOUGH && runs.iter().all(is_accent) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(domain.map(str::as_bytes), Utf8Detection::Deny);
    // A few small letters of Windows-1251 are capitals in KOI8, which is far less common.
    let is_short = runs.concat().chars().count() < ENOUGH;
    if guess == KOI8_U && is_short { WINDOWS_1251 } else { guess }
}

/// Whether it has at least as many letters that are valid UTF-8 as bytes that are not. ASCII doesn't count.
fn is_mostly_utf8(line: &[u8]) -> bool {
    let count = |[valid, invalid]: [usize; 2], chunk: std::str::Utf8Chunk| {
        [
            valid + chunk.valid().chars().filter(|letter| !letter.is_ascii()).count(),
            invalid + chunk.invalid().len(),
        ]
    };
    let [valid, invalid] = line.utf8_chunks().fold([0; 2], count);
    valid >= invalid
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250};

    use super::*;

    #[test]
    fn a_name_in_a_legacy_encoding_is_read_and_the_guess_is_named() {
        for (encoding, name) in [
            (WINDOWS_1251, "взрыв"),
            (GBK, "爆炸声音"),
            (SHIFT_JIS, "爆発ソ表"),
            (EUC_KR, "폭발 소리"),
            (BIG5, "爆炸的聲音"),
            (WINDOWS_1250, "głośny wybuch"),
            (WINDOWS_1252, "pièce"),
        ] {
            let file = format!("{{\r\n  \"name\": \"{name}\"\r\n}}");
            let Decoded { text, guess } = decode_for(&encoding.encode(&file).0, "en-US");
            let (line, guess) = guess.unwrap();
            assert_eq!((text, line), (file, 2));
            assert!(guess.contains(encoding.name()), "{guess}");
        }
    }

    #[test]
    fn the_computers_language_decides_a_short_name() {
        for (locale, encoding, names) in [
            ("ru-RU", WINDOWS_1251, ["шаг", "ой", "Звук 1"]),
            ("zh-Hans-CN", GBK, ["金币", "跳", "激光"]),
            ("ko-KR", EUC_KR, ["코인", "총", "점프"]),
            ("ja_JP", SHIFT_JIS, ["爆発", "表", "音"]),
        ] {
            for file in names.map(|name| format!("{{\"name\": \"{name}\"}}")) {
                assert_eq!(decode_for(&encoding.encode(&file).0, locale).text, file);
            }
        }
    }

    #[test]
    fn a_stray_byte_or_a_line_in_another_encoding_does_not_garble_the_rest() {
        let one_line = ["взрыв, 爆発".as_bytes(), b" // caf\xE9"].concat();
        assert_eq!(decode(&one_line).text, "взрыв, 爆発 // café");
        let Decoded { text, guess } = decode_for(b"\xC3\xA9\n// caf\xE9\n\xC3\xA9", "");
        assert_eq!((&*text, guess.unwrap().0), ("é\n// café\né", 2));
        assert!(decode("é".as_bytes()).guess.is_none());
    }
}
