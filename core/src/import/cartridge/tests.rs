//! Cartridges of every form, made here from the published layout, and damaged ones.

use std::fs;

use base64::Engine;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::export::sfx::file;
use crate::testing::picotron_starter;

type Files = Vec<(&'static str, Vec<u8>)>;

/// A game with three banks. The main one is not the first in the file.
fn game() -> Files {
    let song = picotron_starter().extract(Kind::Sound.at(0));
    let crate::bank::Bank::Picotron(song) = song else { unreachable!() };
    vec![
        ("main.lua", b"sfx(0)".to_vec()),
        ("sfx/", Vec::new()),
        ("music/level 1.sfx", file(&song)),
        ("gfx/0.gfx", vec![255; 255]),
        ("sfx/0.sfx", file(&picotron_starter())),
        ("old/level 1.sfx", b"--[[pod]]lz4".to_vec()),
    ]
}

fn as_text(files: &Files) -> String {
    let entry = |(path, bytes): &(&str, Vec<u8>)| {
        let text = format!("b64${}", sfx::BASE64.encode(bytes));
        let lines: Vec<_> = text.as_bytes().chunks(76).map(String::from_utf8_lossy).collect();
        format!(":: {path}\n{}\n", lines.join("\n"))
    };
    let entries: String = files.iter().map(entry).collect();
    format!("picotron cartridge // www.picotron.net\nversion 2\n\n{entries}:: [eoc]\n")
}

fn entries(files: &Files) -> Vec<u8> {
    let entry = |(path, bytes): &(&str, Vec<u8>)| {
        let size = match bytes.len() {
            _ if path.ends_with('/') => Vec::new(),
            size @ ..255 => vec![size as u8],
            size => [&[255][..], &(size as u32).to_le_bytes()].concat(),
        };
        [path.as_bytes(), &[0], &size, bytes].concat()
    };
    files.iter().flat_map(entry).collect()
}

fn as_rom(entries: &[u8]) -> Vec<u8> {
    let packed = lz4_flex::block::compress(entries);
    [&b"p64\x02"[..], &(packed.len() as u32).to_le_bytes(), &packed].concat()
}

/// With 16 bits a colour, each byte is written twice.
fn as_picture(rom: &[u8], depth: png::BitDepth) -> Vec<u8> {
    let mut bits = rom.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1));
    let colour = |count| (0..count).fold(0xa8, |all, bit| all | bits.next().unwrap_or(0) << bit);
    let colours = picture::BITS.into_iter().cycle().take(64 * 64 * 4).map(colour);
    let pixels: Vec<u8> = colours.flat_map(|it| vec![it; depth as usize / 8]).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 64, 64);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_depth(depth);
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    file
}

fn picture_of(files: &Files) -> Vec<u8> {
    as_picture(&as_rom(&entries(files)), png::BitDepth::Eight)
}

fn error_of(bytes: &[u8]) -> String {
    format!("{:#}", Cartridge::from_bytes(bytes).err().unwrap())
}

#[test]
fn every_form_of_a_cartridge_lists_all_its_banks_and_gives_the_main_one() {
    let (rom, folder) = (as_rom(&entries(&game())), tempfile::tempdir().unwrap());
    let hidden = (".git/copy.sfx", Vec::new());
    for (path, bytes) in game().into_iter().chain([hidden]).filter(|it| !it.0.ends_with('/')) {
        fs::create_dir_all(folder.path().join(path).parent().unwrap()).unwrap();
        fs::write(folder.path().join(path), bytes).unwrap();
    }
    let files = [
        as_text(&game()).into(),
        format!("\u{feff}{}", as_text(&game()).replace('\n', "\r\n")).into(),
        picture_of(&game()),
        as_picture(&rom, png::BitDepth::Sixteen),
        rom,
    ];
    let all = files.iter().map(|bytes| Cartridge::from_bytes(bytes));
    for cartridge in all.chain([Cartridge::from_folder(folder.path())]) {
        let (bank, remarks) = cartridge.unwrap().unwrap().bank(None).unwrap();
        assert!(bank.image() == picotron_starter().image());
        assert_eq!(
            remarks,
            [
                "took sfx/0.sfx, and left out music/level 1.sfx (1 track)".to_owned(),
                format!("took sfx/0.sfx, and left out old/level 1.sfx ({})", sfx::CUT_OFF),
            ]
        );
    }
}

#[test]
fn a_bank_is_chosen_by_the_end_of_its_path() {
    let cartridge = Cartridge::from_bytes(&picture_of(&game())).unwrap().unwrap();
    let outcome = |wanted| match cartridge.bank(Some(wanted)) {
        Ok((bank, remarks)) => format!("{}{}", contents(&bank), remarks.concat()),
        Err(error) => format!("{error:#}"),
    };
    for wanted in ["music/level 1.sfx", "Music\\Level 1"] {
        assert_eq!(outcome(wanted), "1 track");
    }
    assert_eq!(outcome("0"), "12 tracks, 4 patterns");
    assert!(outcome("level 1").ends_with("banks:\n  music/level 1.sfx\n  old/level 1.sfx"));
    assert!(outcome("1").contains("has no bank \"1\"; it has\n  sfx/0.sfx\n"));
    assert!(outcome("old/level 1").starts_with("old/level 1.sfx: the data ends early"));
}

#[test]
fn what_is_not_a_cartridge_or_is_past_a_limit_is_refused_with_the_cause() {
    let (picture, rom) = (picture_of(&game()), as_rom(&entries(&game())));
    let mut huge = Vec::new();
    let mut writer = png::Encoder::new(&mut huge, 4_000, 4_000).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0; 8]).unwrap();
    drop(writer);
    for (bytes, cause) in [
        (as_picture(b"just a picture", png::BitDepth::Eight), "holds no Picotron cartridge"),
        (picture[..picture.len() / 2].to_vec(), "damaged or cut off"),
        (huge, "4000 × 4000 pixels"),
        (rom[..rom.len() - 1].to_vec(), "cut off"),
        (as_rom(b"a.sfx\0\xff\xff\xff\xff\xff"), "cut off"),
        (as_rom(&vec![0; text::MAX_FILE_BYTES + 1]), "limit of 16 MiB"),
        (picture_of(&vec![("main.lua", Vec::new())]), "has no .sfx file"),
        (as_text(&vec![("a.sfx", Vec::new()); 201]).into(), "limit of 200 .sfx files"),
    ] {
        assert!(error_of(&bytes).contains(cause), "{}", error_of(&bytes));
    }
    assert!(Cartridge::from_bytes(b"p64 = 1;").unwrap().is_none());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(19), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// The damage is done at each depth, because a checksum or LZ4 would hide it from the code
    /// below. `PROPTEST_CASES` makes it run for longer.
    #[test]
    fn a_damaged_cartridge_is_read_or_refused_in_a_short_message(
        depth in 0..4,
        edits in vec((prop_oneof![0..60usize, any::<usize>()], 0..3usize, vec(any::<u8>(), 0..3)), 1..4),
    ) {
        let damaged_at = |at_depth, mut bytes: Vec<u8>| {
            for (place, removed, added) in edits.iter().filter(|_| at_depth == depth) {
                let at = place % bytes.len();
                bytes.splice(at..(at + removed).min(bytes.len()), added.clone());
            }
            bytes
        };
        let rom = damaged_at(1, as_rom(&damaged_at(0, entries(&game()))));
        let bytes = match depth {
            3 => damaged_at(3, as_text(&game()).into()),
            _ => damaged_at(2, as_picture(&rom, png::BitDepth::Eight)),
        };
        let read = Cartridge::from_bytes(&bytes).and_then(|it| it.map(|it| it.bank(None)).transpose());
        if let Err(error) = read {
            prop_assert!((10..300).contains(&format!("{error:#}").len()), "{error:#}");
        }
    }
}
