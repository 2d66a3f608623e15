//! `export`.

use std::io::{IsTerminal, stderr};
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, Result};
use blipsmith_core::bank::file::ensure_no_bank_at;
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::limits;
use blipsmith_core::export::wav::{self, Depth};
use blipsmith_core::export::{ExportFormat, ExportRequest};
use clap::error::ErrorKind;
use clap::{ValueEnum, value_parser};

use super::{ensure_distinct, note, open_bank, render};

const BAR_WIDTH: usize = 40;

#[derive(clap::Args)]
pub struct Export {
    /// The bank file
    bank: PathBuf,
    /// What to write: cpp (a header), rust (constants for blipsmith-synth), sfx (Picotron) or wav
    #[arg(long, value_parser = ExportFormat::from_word)]
    format: ExportFormat,
    /// The file to write, or the folder for WAV files
    #[arg(short, long, value_name = "OUT", value_parser = super::output_path())]
    output: PathBuf,
    /// WAV: only this sound or song. OUT may then be a file whose name ends in .wav
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    sound: Option<String>,
    /// WAV: bits a sample [default: 16]
    #[arg(long)]
    bits: Option<Bits>,
    /// WAV: resample to this rate [default: the bank's]
    #[arg(long, value_name = "HZ", value_parser = value_parser!(u32).range(
        i64::from(*limits::SAMPLE_RATES.start())..=i64::from(*limits::SAMPLE_RATES.end())
    ))]
    rate: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Bits {
    #[value(name = "8")]
    Eight,
    #[value(name = "16")]
    Sixteen,
}

impl Export {
    pub fn run(self) -> Result<()> {
        let request = self.request();
        ensure_distinct(&self.bank, &self.output)?;
        ensure_no_bank_at(&self.output)?;
        let bank = open_bank(&self.bank)?;
        if let Some(name) = &self.sound {
            render::find(&bank, &self.bank, name)?;
        }
        let (has_terminal, mut shown) = (stderr().is_terminal(), 0);
        let outcome = request.run(&bank, &mut |done| {
            let filled = (done * BAR_WIDTH as f32) as usize;
            if has_terminal && filled != shown {
                eprint!("\r[{:BAR_WIDTH$}]", "#".repeat(filled));
                shown = filled;
            }
            ControlFlow::Continue(())
        });
        if shown > 0 {
            eprint!("\r{:1$}\r", "", BAR_WIDTH + 2);
        }
        outcome.with_context(|| self.bank.display().to_string())?;
        request.intro_warning(&bank).into_iter().for_each(note);
        for (name, seconds) in request.cut_sounds(&bank) {
            render::note_cut(&name, seconds, "its `render_length`");
        }
        Ok(())
    }

    fn request(&self) -> ExportRequest {
        let has_wav_options = self.sound.is_some() || self.bits.is_some() || self.rate.is_some();
        if has_wav_options && self.format != ExportFormat::Wav {
            let message = "--sound, --bits and --rate go with --format wav only\n";
            clap::Error::raw(ErrorKind::ArgumentConflict, message).exit()
        }
        let wav = wav::Options {
            only: self.sound.as_deref().map(Into::into),
            depth: if self.bits == Some(Bits::Eight) { Depth::Eight } else { Depth::Sixteen },
            rate: self.rate,
        };
        ExportRequest { format: self.format, destination: self.output.clone(), wav }
    }
}
