//! The one place where a file's bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::encoding::{self, Decoded};
use super::plain_error;

pub const MAX_FILE_BYTES: usize = 16 << 20;

const SIGNATURES: [(&[u8], &str); 11] = [
    (b"RIFF", "a WAV file"),
    (b"OggS", "an Ogg audio file"),
    (b"fLaC", "a FLAC audio file"),
    (b"ID3", "an MP3 file"),
    (b"MThd", "a MIDI file; import it instead"),
    (b"--[[pod", "a Picotron file; import it instead"),
    (b"\x89PNG", "a PNG image; if it is a Picotron cartridge, import it instead"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"%PDF", "a PDF document"),
    (b"PK\x03\x04", "a ZIP archive"),
    (b"\x7FELF", "a program"),
];

pub fn read(path: &Path) -> Result<String> {
    Ok(decode(&read_bytes(path)?)?.text)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    ensure!(!path.is_dir(), "this is a folder, not a file");
    let mut bytes = Vec::new();
    // Pipes and devices have no known size, so the limit applies to the bytes that are read.
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| plain_error(&error))?;
    ensure_size(bytes.len())?;
    Ok(bytes)
}

pub fn ensure_size(bytes: usize) -> Result<()> {
    ensure!(bytes <= MAX_FILE_BYTES, "larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
    Ok(())
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. Any other encoding is guessed.
pub fn decode(bytes: &[u8]) -> Result<Decoded> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        bail!("this is {kind}");
    }
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        (None, _) => UTF_8,
    };
    let Decoded { text, guess } = if encoding == UTF_8 {
        encoding::decode(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes))
    } else {
        let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
        ensure!(!is_damaged || text.contains('\0'), "the text is not valid {}", encoding.name());
        Decoded { text: text.into(), guess: None }
    };
    ensure!(!text.contains('\0'), "this is not a text file");
    // A lone carriage return would otherwise not end a comment or count as a line.
    Ok(Decoded { text: text.replace("\r\n", "\n").replace('\r', "\n"), guess })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for bytes in [
            "{é€\n}".into(),
            "\u{feff}{é€\r\n}".into(),
            "{é€\r}".into(),
            utf16(u16::to_le_bytes, "\u{feff}{é€\r\n}"),
            utf16(u16::to_be_bytes, "\u{feff}{é€\n}"),
            utf16(u16::to_le_bytes, "{é€\n}"),
            utf16(u16::to_be_bytes, "{é€\n}"),
        ] {
            assert_eq!(decode(&bytes).unwrap().text, "{é€\n}", "{bytes:?}");
        }
    }

    #[test]
    fn other_kinds_of_file_are_named() {
        assert_eq!(decode(b"RIFF\0\0\0\0WAVE").unwrap_err().to_string(), "this is a WAV file");
        assert_eq!(decode(b"ab\0\0\0cd").unwrap_err().to_string(), "this is not a text file");
    }
}
