//! Reads WAV, AIFF, FLAC, MP3 and Ogg Vorbis files.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::{MediaSource, MediaSourceStream};

use crate::files::plain_error;
use crate::matching::Clip;

/// A little over ten minutes at 48 000 Hz.
const MAX_FRAMES: usize = 30_000_000;
const EXTENSIONS: [&str; 11] =
    ["wav", "mp3", "ogg", "flac", "opus", "m4a", "aac", "caf", "au", "webm", "wma"];
/// The largest WAV file whose wrong sizes are corrected. It is held in memory for that.
const MAX_REPAIRED_BYTES: u64 = 1 << 28;
const RATES: RangeInclusive<u32> = 1_000..=384_000;

/// Whether the file begins as an audio file does, or is named as one. It may still be unreadable.
pub fn is_audio(path: &Path) -> bool {
    let mut start = [0; 12];
    let is_read =
        path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    // An MP3 file with no tags begins with a frame. The same byte followed by 0xFE begins UTF-16 text.
    let is_mp3_frame = matches!(start, [0xFF, 0xE2 | 0xE3 | 0xF2 | 0xF3 | 0xFA | 0xFB, ..]);
    let signatures: [&[u8]; 4] = [b"RIFF", b"OggS", b"fLaC", b"ID3"];
    if start[8..] == *b"RMID" {
        return false;
    }
    let is_aiff = start.starts_with(b"FORM") && start[8..].starts_with(b"AIF");
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|it| extension.eq_ignore_ascii_case(it))
        || is_read && (is_mp3_frame || is_aiff || signatures.iter().any(|it| start.starts_with(it)))
}

/// The file's sound, with its channels mixed into one.
pub fn read(path: &Path) -> Result<Clip> {
    let file = File::open(path).map_err(|error| plain_error(&error))?;
    let is_small = file.metadata().is_ok_and(|it| it.is_file() && it.len() <= MAX_REPAIRED_BYTES);
    decode(Box::new(file)).or_else(|error| {
        let repaired = is_small.then(|| with_true_sizes(std::fs::read(path).ok()?)).flatten();
        repaired.and_then(|bytes| decode(Box::new(Cursor::new(bytes))).ok()).ok_or(error)
    })
}

/// A recorder that crashed, or that wrote to a pipe, leaves wrong sizes in a WAV file's header.
fn with_true_sizes(mut wav: Vec<u8>) -> Option<Vec<u8>> {
    let data = wav.windows(8).take(1 << 16).position(|it| it.starts_with(b"data"))?;
    for chunk in [0, data] {
        let size = (wav.len() - chunk - 8) as u32;
        wav[chunk + 4..chunk + 8].copy_from_slice(&size.to_le_bytes());
    }
    wav.starts_with(b"RIFF").then_some(wav)
}

pub(super) fn decode(source: Box<dyn MediaSource>) -> Result<Clip> {
    let stream = MediaSourceStream::new(source, Default::default());
    let probe = symphonia::default::get_probe();
    let mut file = probe
        .probe(&Default::default(), stream, Default::default(), Default::default())
        .map_err(describe)?;
    let track = file.default_track(TrackType::Audio);
    let (track, settings) = track
        .and_then(|it| Some((it.id, it.codec_params.as_ref()?.audio()?.clone())))
        .context("this file holds no sound")?;
    let mut decoder = symphonia::default::get_codecs()
        .make_audio_decoder(&settings, &Default::default())
        .map_err(describe)?;

    let (mut mono, mut frames, mut rate) = (Vec::new(), Vec::<f32>::new(), 0);
    loop {
        let packet = match file.next_packet() {
            Ok(Some(packet)) if packet.track_id != track => continue,
            Ok(Some(packet)) => packet,
            Ok(None) => break,
            // A recording that was cut off is still worth having.
            Err(_) if !mono.is_empty() => break,
            Err(error) => return Err(describe(error)),
        };
        // A damaged packet is skipped, as a player would do.
        let Ok(decoded) = decoder.decode(&packet) else { continue };
        let channels = decoded.spec().channels().count().max(1);
        rate = decoded.spec().rate();
        decoded.copy_to_vec_interleaved(&mut frames);
        mono.extend(mixed(&frames, channels));
        ensure!(
            mono.len() <= MAX_FRAMES,
            "it is longer than the limit of {MAX_FRAMES} samples, about ten minutes"
        );
    }
    ensure!(!mono.is_empty(), "this file holds no sound");
    ensure!(
        RATES.contains(&rate),
        "its sample rate is {rate} Hz, but must be from {} to {}",
        RATES.start(),
        RATES.end()
    );
    Clip::new(&mono, rate)
}

/// Channels of opposite phase would cancel each other, so then only the first is used.
fn mixed(samples: &[f32], channels: usize) -> impl Iterator<Item = f32> {
    let mix = move |used: usize| {
        samples
            .chunks(channels)
            .map(move |frame| frame.iter().take(used).sum::<f32>() / used as f32)
    };
    let size = |used| mix(used).map(f32::abs).sum::<f32>();
    mix(if size(channels) < 0.05 * size(1) { 1 } else { channels })
}

fn describe(error: Error) -> anyhow::Error {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            anyhow!("the file ends early, so it may have been cut off")
        }
        Error::IoError(error) => plain_error(&error),
        Error::Unsupported(_) => anyhow!(
            "this kind of audio can't be read; save it as WAV, FLAC, MP3 or Ogg Vorbis, and not as M4A or Opus"
        ),
        other => anyhow!("the audio is damaged ({other})"),
    }
}

#[cfg(test)]
mod tests {

    use hound::{SampleFormat, WavSpec, WavWriter};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::render::analysis::spectrum;

    /// Each holds the starter bank's jump, which is 0.22 s long.
    const FILES: [&str; 7] = [
        "jump.ogg",
        "jump.mp3",
        "untagged.mp3",
        "jump.flac",
        "jump.aiff",
        "adpcm.wav",
        "mu-law.wav",
    ];

    fn path(name: &str) -> std::path::PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/audio").join(name)
    }

    fn decoded(bytes: Vec<u8>) -> Result<Clip> {
        decode(Box::new(Cursor::new(bytes)))
    }

    /// A tenth of a second of 1 000 Hz, in the last channel only.
    fn wav(spec: WavSpec) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
        for (frame, channel) in (0..spec.sample_rate / 10)
            .flat_map(|frame| (1..=spec.channels).map(move |it| (frame, it)))
        {
            let level = (frame as f32 * 1_000.0 / spec.sample_rate as f32 * std::f32::consts::TAU)
                .sin()
                / 2.0;
            let level = if channel == spec.channels { level } else { 0.0 };
            match spec.sample_format {
                SampleFormat::Float => writer.write_sample(level * 9.0),
                SampleFormat::Int => writer
                    .write_sample((level * 2f32.powi(i32::from(spec.bits_per_sample) - 1)) as i32),
            }
            .unwrap();
        }
        writer.finalize().unwrap();
        bytes.into_inner()
    }

    #[test]
    fn wav_files_of_every_usual_form_give_the_same_tone_even_if_they_are_cut_off() {
        use SampleFormat::{Float, Int};
        for (sample_rate, channels, bits_per_sample, sample_format) in [
            (8_000, 1, 8, Int),
            (44_100, 2, 16, Int),
            (48_000, 6, 24, Int),
            (96_000, 2, 32, Int),
            (22_050, 1, 32, Float),
        ] {
            let bytes = wav(WavSpec { channels, sample_rate, bits_per_sample, sample_format });
            let clip = decoded(bytes.clone()).unwrap();
            let levels = spectrum(&clip.samples);
            let strongest =
                (0..levels.len()).max_by(|&a, &b| levels[a].total_cmp(&levels[b])).unwrap();
            assert!((strongest as f32 * sample_rate as f32 / 2_048.0 - 1_000.0).abs() < 40.0);
            assert_eq!((clip.rate, clip.seconds()), (sample_rate, 0.1));
            if sample_rate > 8_000 {
                assert!(decoded(bytes[..bytes.len() * 3 / 4].to_vec()).unwrap().seconds() > 0.04);
            }
            assert!(decoded(bytes[..30].to_vec()).is_err());
        }
    }

    #[test]
    fn wrong_sizes_and_opposite_phases_are_read_and_other_formats_are_named() {
        let folder = tempfile::tempdir().unwrap();
        let read_as = |name: &str, bytes: &[u8]| {
            let path = folder.path().join(name);
            std::fs::write(&path, bytes).unwrap();
            assert!(is_audio(&path));
            read(&path)
        };
        let whole = wav(WavSpec {
            channels: 1,
            sample_rate: 8_000,
            bits_per_sample: 16,
            sample_format: SampleFormat::Int,
        });
        for size in [4, 40] {
            let mut bytes = whole.clone();
            bytes[size..size + 4].fill(0);
            assert_eq!(read_as("sound", &bytes).unwrap(), decoded(whole.clone()).unwrap());
        }
        assert!(mixed(&[0.5, -0.5, -0.25, 0.25], 2).eq([0.5, -0.25]));
        let error = read_as("Memo.M4A", b"\0\0\0\x18ftypM4A and so on").unwrap_err();
        assert!(error.to_string().contains("not as M4A"), "{error}");
    }

    #[test]
    fn compressed_files_are_recognised_by_their_contents_and_read() {
        for name in FILES {
            let heard = read(&path(name)).unwrap().heard_seconds();
            assert!(
                is_audio(&path(name)) && (heard.end - heard.start - 0.22).abs() < 0.03,
                "{name}: {heard:?}"
            );
        }
        assert!(!is_audio(&path("../cpp/bank.json")) && !is_audio(&path("")));
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_damaged_file_is_read_or_refused_with_a_reason(
            name in prop::sample::select(&FILES[..]),
            changes in prop::collection::vec((prop_oneof![0..70usize, 0..2_000usize], prop_oneof![Just(0), Just(255), any::<u8>()]), 1..5),
            length in prop_oneof![0..3_000usize, Just(usize::MAX)],
        ) {
            let mut bytes = std::fs::read(path(name)).unwrap();
            changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
            bytes.truncate(length);
            match decoded(bytes) {
                Ok(clip) => prop_assert!(RATES.contains(&clip.rate) && !clip.samples.is_empty()),
                Err(error) => prop_assert!(error.to_string().len() > 15),
            }
        }
    }
}
