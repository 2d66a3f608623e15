//! `generate`.

use std::path::PathBuf;

use anyhow::{Context, Error, Result, ensure};
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::{self, Bank, Engine};
use blipsmith_core::export::wav;
use blipsmith_core::generate::{self, Category, Generator, Random, Style};

use super::{existing_bank, note, say};

#[derive(clap::Args)]
#[command(after_help = styles_help())]
pub struct Generate {
    /// coin, jump, laser, explosion, hit, power-up, blip, footstep, alarm, win, lose or random
    #[arg(value_parser = Category::from_word, required_unless_present = "custom")]
    kind: Option<Category>,
    /// One of the kind's styles below, or `any` to let the seed choose [default: the original recipe, whose seeds never change]
    #[arg(long, value_name = "NAME")]
    style: Option<String>,
    /// In place of a kind: a generator that you made in the editor, in the bank given with -o
    #[arg(long, value_name = "NAME", conflicts_with_all = ["kind", "style"], requires = "output", allow_hyphen_values = true)]
    custom: Option<String>,
    /// The same seed gives the same sound [default: a new one, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// A bank to add the sound to or to create, or a .wav file [default: print a bank]
    #[arg(short, long, value_name = "OUT", value_parser = super::output_path())]
    output: Option<PathBuf>,
    /// A new bank's engine: pr32-2, pr32-1.5, pr32-four-channel, 32blit or picotron [default: pr32-2]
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

        let seed = self.seed.unwrap_or_else(|| fastrand::u32(..).into());
        let (generator, mut random) = (self.generator(&bank, seed)?, Random::new(seed));
        if self.seed.is_none() {
            note(format_args!("--seed {seed} makes this sound again"));
        }
        let item =
            generate::add_sound(&mut bank, &generator, self.name.as_deref(), None, &mut random)?;
        match self.output {
            Some(path) if is_wav(&path) => wav::write_program(&path, &bank.program(item))?,
            Some(path) => bank::file::save(&bank, &path)?,
            None => say(bank::file::to_text(&bank)?.trim_end()),
        }
        Ok(())
    }

    fn generator(&self, bank: &Bank, seed: u64) -> Result<Generator> {
        let Some(kind) = self.kind else {
            return custom_generator(bank, self.custom.as_deref().unwrap_or_default());
        };
        Ok(match self.style.as_deref() {
            None => Generator::FixedRecipe(kind),
            Some(word) if word.eq_ignore_ascii_case("any") => {
                // The choice has its own random numbers, so that naming the style gives the same sound.
                let style = Random::new(!seed).pick(&Style::all_of(kind));
                note(format_args!("the style is {}", style.word));
                Generator::Style(style)
            }
            Some(word) => Generator::Style(Style::find(kind, word).map_err(Error::msg)?),
        })
    }
}

fn custom_generator(bank: &Bank, name: &str) -> Result<Generator> {
    let all = bank.generators();
    let names: Vec<_> = all.iter().map(|generator| format!("{:?}", generator.name)).collect();
    let found = all.into_iter().find(|generator| *generator.name == *name);
    found.map(Generator::Custom).with_context(|| match names.is_empty() {
        true => format!("there is no generator {name:?}; -o must name the bank that has it"),
        false => format!("there is no generator {name:?}; the bank has {}", names.join(", ")),
    })
}

fn styles_help() -> String {
    let line = |&(category, word, _): &(Category, &str, &str)| {
        let styles: Vec<_> = Style::all_of(category).iter().map(|style| style.word).collect();
        format!("\n  {word:<10} {}", styles.join(", "))
    };
    format!("Styles:{}", Category::ALL.iter().map(line).collect::<String>())
}
