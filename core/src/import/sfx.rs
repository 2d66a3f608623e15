//! Reads Picotron's `.sfx` files, in any of their encodings .

mod pxu;
#[cfg(test)]
mod tests;

use anyhow::{Context, Result, anyhow, bail, ensure};
use base64::Engine;
use base64::alphabet::Alphabet;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::bank::picotron::{Bank, IMAGE_BYTES, ensure_image_size};

/// More nested encodings than any real file has. Without a limit, a file that unpacks to itself
/// would loop forever.
const MAX_NESTING: usize = 8;

/// Room for the image as hexadecimal text, which is its longest form.
const MAX_UNPACKED_BYTES: usize = 4 * IMAGE_BYTES;

pub(super) const CUT_OFF: &str = "the data ends early, so the file may have been cut off";

/// Like URL-safe base64, but with the last two digits swapped.
pub(super) const BASE64: GeneralPurpose = {
    let digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";
    let Ok(alphabet) = Alphabet::new(digits) else { panic!("the digits are distinct") };
    let config =
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    GeneralPurpose::new(&alphabet, config)
};

#[derive(Clone, Copy)]
enum Encoding {
    Header,
    Call,
    Base64,
    Lz4,
    Pxu,
    Userdata,
}

const SIGNATURES: [(&[u8], Encoding); 7] = [
    (b"--[[pod", Encoding::Header),
    (b"unpod(\"", Encoding::Call),
    (b"b64$", Encoding::Base64),
    (b"b64:", Encoding::Base64),
    (b"lz4\0", Encoding::Lz4),
    (b"pxu\0", Encoding::Pxu),
    (b"userdata(", Encoding::Userdata),
];

pub fn is_sfx(bytes: &[u8]) -> bool {
    outer_encoding(bytes).is_some()
}

pub fn read(file: &[u8]) -> Result<Bank> {
    let (mut bytes, mut metadata) = (file.to_vec(), String::new());
    for _ in 0..MAX_NESTING {
        let (encoding, rest) = outer_encoding(&bytes).ok_or_else(|| not_sound(&bytes))?;
        let inner = match encoding {
            Encoding::Header => split_header(rest, &mut metadata)?.to_vec(),
            Encoding::Call => split_once(rest, b"\")").context(CUT_OFF)?.0.to_vec(),
            Encoding::Base64 => from_base64(rest)?,
            Encoding::Lz4 => from_lz4(rest)?,
            Encoding::Pxu => pxu::unpack(rest)?,
            Encoding::Userdata => from_userdata(rest)?,
        };
        if matches!(encoding, Encoding::Pxu | Encoding::Userdata) {
            return Bank::from_image(&inner, &metadata);
        }
        bytes = inner;
    }
    bail!("it is wrapped more than {MAX_NESTING} times")
}

/// `bytes` without the byte-order mark and the spaces that a text editor may put before them.
pub(super) fn without_padding(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_start()
}

/// The outermost encoding of `bytes`, and the bytes after its signature.
fn outer_encoding(bytes: &[u8]) -> Option<(Encoding, &[u8])> {
    let bytes = without_padding(bytes);
    SIGNATURES
        .into_iter()
        .find_map(|(signature, encoding)| Some((encoding, bytes.strip_prefix(signature)?)))
}

fn not_sound(bytes: &[u8]) -> anyhow::Error {
    let bytes = bytes.trim_ascii();
    if bytes.is_empty() {
        return anyhow!("it is empty, because it was never saved or was cut off");
    }
    if SIGNATURES.iter().any(|(signature, _)| signature.starts_with(bytes)) {
        return anyhow!(CUT_OFF);
    }
    anyhow!("this holds no Picotron sound, which is one block of bytes as in an .sfx file")
}

fn split_once<'a>(bytes: &'a [u8], mark: &[u8]) -> Option<(&'a [u8], &'a [u8])> {
    let at = bytes.windows(mark.len()).position(|window| window == mark)?;
    Some((&bytes[..at], &bytes[at + mark.len()..]))
}

fn split_header<'a>(bytes: &'a [u8], metadata: &mut String) -> Result<&'a [u8]> {
    let (pairs, payload) = split_once(bytes, b"]]").context(CUT_OFF)?;
    // The clipboard's header, `--[[pod_type=…]]`, describes the copied data and not the file, so it
    // is not kept.
    if let Some(pairs) = pairs.strip_prefix(b",") {
        *metadata = pairs.iter().copied().map(char::from).collect();
    }
    Ok(payload)
}

pub(super) fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N]> {
    let (taken, rest) = bytes.split_first_chunk().context(CUT_OFF)?;
    *bytes = rest;
    Ok(*taken)
}

pub(super) fn take_size(bytes: &mut &[u8]) -> Result<usize> {
    Ok(u32::from_le_bytes(take(bytes)?).try_into()?)
}

fn without_spaces(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

fn from_base64(text: &[u8]) -> Result<Vec<u8>> {
    BASE64
        .decode(without_spaces(text))
        .map_err(|_| anyhow!("its base64 text is damaged or cut off"))
}

fn from_lz4(mut bytes: &[u8]) -> Result<Vec<u8>> {
    let (packed, size) = (take_size(&mut bytes)?, take_size(&mut bytes)?);
    ensure!(
        size <= MAX_UNPACKED_BYTES,
        "it declares an unpacked size of {size} bytes, far more than any .sfx"
    );
    let mut unpacked = vec![0; size];
    let written =
        lz4_flex::block::decompress_into(bytes.get(..packed).context(CUT_OFF)?, &mut unpacked);
    ensure!(
        written.ok() == Some(size),
        "its LZ4 data is damaged: it does not unpack to {size} bytes"
    );
    Ok(unpacked)
}

/// `"u8",262144,"4000…")`, where a height may follow the width and `hex:` may lead the digits.
fn from_userdata(arguments: &[u8]) -> Result<Vec<u8>> {
    let arguments = without_spaces(split_once(arguments, b")").context(CUT_OFF)?.0);
    let arguments = String::from_utf8_lossy(&arguments);
    let mut arguments = arguments.split(',').map(|argument| argument.trim_matches(['"', '\'']));
    ensure!(arguments.next() == Some("u8"), "its userdata is not of bytes, so it is not sound");
    let digits = arguments.next_back().unwrap_or_default();
    let size = arguments.try_fold(1usize, |size, side| size.checked_mul(side.parse().ok()?));
    let size = size.context("the size of its userdata is not a number")?;
    ensure_image_size(size)?;
    let digits = digits.strip_prefix("hex:").unwrap_or(digits);
    ensure!(digits.len() == 2 * size, "it declares {size} bytes, but has {} digits", digits.len());
    hex::decode(digits).map_err(|_| anyhow!("its userdata has a digit that is not hexadecimal"))
}
