//! Every wrapping, made here, and files that are damaged.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::bank::picotron::tests::{damaged_image, reopened};
use crate::export::sfx::file;
use crate::testing::picotron_starter;

fn image_of(file: &[u8]) -> Vec<u8> {
    read(file).unwrap().image()
}

fn error_of(file: &[u8]) -> String {
    format!("{:#}", read(file).unwrap_err())
}

fn lz4(bytes: &[u8]) -> Vec<u8> {
    let packed = lz4_flex::block::compress(bytes);
    let sizes = [packed.len(), bytes.len()].map(|size| (size as u32).to_le_bytes());
    [b"lz4\0", sizes.as_flattened(), &packed].concat()
}

/// The factory bank in each form.
fn wrappings() -> Vec<Vec<u8>> {
    let (usual, digits) = (file(&picotron_starter()), hex::encode(picotron_starter().image()));
    let payload = usual.strip_prefix(b"--[[pod]]").unwrap();
    let (text, clip) = (format!("userdata(\"u8\",262144,\"{digits}\")"), BASE64.encode(payload));
    vec![
        usual.clone(),
        payload.to_vec(),
        format!("b64:{clip}").into(),
        format!("--[[pod_type=\"sfx\"]]unpod(\"b64:{clip}\")\n").into(),
        [b"--[[pod]]", &lz4(text.as_bytes())[..]].concat(),
        [b"pxu\0\x03\x18\0\0\x04\0", &picotron_starter().image()[..]].concat(),
        format!("--[[pod]]{text}").into(),
        format!("\u{feff}--[[pod]]\nuserdata(\"u8\", 512, 512, \"hex:{digits}\")\n").into(),
    ]
}

#[test]
fn every_wrapping_gives_the_same_image() {
    for (index, wrapped) in wrappings().iter().enumerate() {
        assert!(
            is_sfx(wrapped) && image_of(wrapped) == picotron_starter().image(),
            "wrapping {index}"
        );
    }
}

#[test]
fn the_last_two_base64_digits_are_picotrons() {
    assert_eq!(from_base64(b"_-_-").unwrap(), [0xfb, 0xff, 0xbf]);
}

#[test]
fn tokens_reuse_recent_values_and_a_new_one_takes_the_stalest_slot() {
    // Slot 14 is the stalest until it is read, and then slot 13 is.
    let tokens = b"\x13\x0f\xaa\x0f\xbb\x0e\x0f\xcc\x0d\x0e\xf1\xff\x01";
    let image = image_of(&[b"pxu\0\x03\x28\x18\x01\0\0\x04", &tokens[..]].concat());
    assert_eq!(image, [&[3, 3, 0xaa, 0xbb, 0xbb, 0xcc, 0xcc, 0xbb][..], &[1; 272]].concat());
}

#[test]
fn plain_runs_short_sizes_and_a_height_are_read() {
    assert_eq!(image_of(b"pxu\0\x43\x80\x02\x03\0\x03\x07\x01\x09"), [7, 7, 7, 7, 9, 9]);
}

#[test]
fn the_header_is_kept_byte_for_byte() {
    let header = b"--[[pod,created=\"2024-13-45\",title=\"\x8e\xff\",revision=7]]";
    let original = [&header[..], &file(&picotron_starter())[9..]].concat();
    assert!(file(&reopened(&read(&original).unwrap())) == original);
}

#[test]
fn a_file_that_is_cut_off_anywhere_says_so() {
    let whole = file(&picotron_starter());
    for length in 0..whole.len() {
        assert!(error_of(&whole[..length]).contains("cut off"), "at {length}");
    }
}

#[test]
fn sizes_that_lie_and_other_data_are_refused() {
    let nested = (0..20).fold(file(&Bank::default()), |inner, _| lz4(&inner));
    let endless_run = [&b"pxu\0\x03\x28\0\0\x04\0\x04\xf0"[..], &[255; 100_000]].concat();
    for (bytes, cause) in [
        (
            &b"lz4\0\x01\0\0\0\xff\xff\xff\xff\0"[..],
            "declares an unpacked size of 4294967295 bytes",
        ),
        (b"lz4\0\x02\0\0\0\x09\0\0\0\x10a", "does not unpack to 9 bytes"),
        (b"pxu\0\x43\x28\xff\xff\xff\xff\xff\xff\xff\xff\x04", "must have 1 to 262144"),
        (b"pxu\0\x03\x20\x02\x04\x21", "declares 2 bytes of sound, but holds more"),
        (&endless_run, "holds more"),
        (b"pxu\0\x0c\x20\x02\x04\x11", "not of bytes"),
        (b"userdata(\"u8\",99999999999,99999999999,\"00\")", "not a number"),
        (b"userdata(\"u8\",3,\"0000\")", "declares 3 bytes, but has 4 digits"),
        (b"userdata(\"u8\",1,\"zz\")", "not hexadecimal"),
        (b"b64:!!!!", "base64"),
        (b"--[[pod]]{bmp=userdata(\"u8\",1,\"00\")}", "holds no Picotron sound"),
        (b"--[[pod,pod_format=\"raw\"]]userdata(\"u8\",1,\"00\")", "raw text"),
        (&nested, "wrapped more than 8 times"),
    ] {
        assert!(error_of(bytes).contains(cause), "{}", error_of(bytes));
    }
}

/// Small files of each kind, and the packed array by itself, which LZ4 would shield from damage.
fn seed() -> impl Strategy<Value = Vec<u8>> {
    let mut seeds: Vec<_> = wrappings().into_iter().filter(|bytes| bytes.len() < 20_000).collect();
    seeds.push(from_lz4(&seeds[1][4..]).unwrap());
    seeds.push(b"--[[pod,a=1]]userdata(\"u8\",2,2,\"hex:00010203\")".to_vec());
    prop::sample::select(seeds)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(32))]

    #[test]
    fn any_image_is_exported_and_imported_unchanged(image in damaged_image()) {
        prop_assert!(image_of(&file(&Bank::from_image(&image, "").unwrap())) == image);
    }
}

proptest! {
    /// `PROPTEST_CASES` makes it run for longer.
    #[test]
    fn a_mutated_file_is_refused_or_exports_what_was_read(
        mut bytes in seed(),
        edits in vec((prop_oneof![0..40usize, any::<usize>()], 0..3usize, vec(any::<u8>(), 0..3)), 1..4),
    ) {
        for (place, removed, added) in edits {
            let at = place % bytes.len();
            bytes.splice(at..(at + removed).min(bytes.len()), added);
        }
        match read(&bytes) {
            Ok(bank) => prop_assert!(read(&file(&bank)).unwrap() == bank),
            Err(error) => prop_assert!((10..200).contains(&error.to_string().len()), "{error}"),
        }
    }
}
