//! `generate`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::{self, Engine};
use blipsmith_core::export::wav;
use blipsmith_core::generate::{self, Category, Random};

use super::{existing_bank, note, say};

#[derive(clap::Args)]
pub struct Generate {
    /// coin, jump, laser, explosion, hit, power-up, blip, footstep, alarm, win, lose or random
    #[arg(value_parser = Category::from_word)]
    kind: Category,
    /// The same seed gives the same sound [default: a new one, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// A bank to add the sound to or to create, or a .wav file [default: print a bank]
    #[arg(short, long, value_name = "OUT", value_parser = super::output_path())]
    output: Option<PathBuf>,
    /// A new bank's engine: pr32-2, pr32-1.5, pr32-four-channel or 32blit [default: pr32-2]
    #[arg(long, value_parser = Engine::from_word)]
    engine: Option<Engine>,
    /// The sound's name [default: its kind]
    #[arg(long, allow_hyphen_values = true)]
    name: Option<String>,
}

impl Generate {
    pub fn run(self) -> Result<()> {
        let is_wav =
            |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("wav"));
        for path in self.output.iter().filter(|path| !is_wav(path) && !path.is_file()) {
            let is_bank = path.extension().is_none_or(|it| it.eq_ignore_ascii_case("json"));
            ensure!(
                is_bank,
                "{}: the output is a .json bank or a .wav file; `export` makes code",
                path.display()
            );
        }
        let existing = self
            .output
            .iter()
            .find(|path| !is_wav(path))
            .map(|path| existing_bank(path, self.engine));
        let mut bank =
            existing.transpose()?.flatten().unwrap_or(self.engine.unwrap_or_default().empty_bank());

        let seed = self.seed.unwrap_or_else(|| {
            let seed = fastrand::u32(..).into();
            note(format_args!("--seed {seed} makes this sound again"));
            seed
        });
        let item = generate::add_sound(
            &mut bank,
            self.kind,
            self.name.as_deref(),
            &mut Random::new(seed),
        )?;
        match self.output {
            Some(path) if is_wav(&path) => wav::write_program(&path, &bank.program(item))?,
            Some(path) => bank::file::save(&bank, &path)?,
            None => say(bank::file::to_text(&bank)?.trim_end()),
        }
        Ok(())
    }
}
