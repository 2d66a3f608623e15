//! The crate's stable interface. It wraps the hidden modules, so that those are free to change.

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

use crate::bank::{self, Kind};
use crate::export::ExportRequest;
use crate::generate::{Generator, Random};
use crate::import::{self, Destination, Report};
use crate::{Category, Engine, ExportFormat, generate, render};

/// The result of every call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. The message names the cause, and the file and line if there are any.
pub struct Error(anyhow::Error);

/// A game's sounds, instruments and songs. Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Bank(bank::Bank);

/// A rendered sound or song.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audio {
    /// Frames in a second.
    pub sample_rate: u32,
    /// Two for Picotron, and one for the other engines.
    pub channels: usize,
    /// With two channels, left and right take turns.
    pub samples: Vec<i16>,
}

/// What [`Bank::import`] did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportReport {
    /// The names of the sounds, instruments and songs that were added.
    pub added: Vec<String>,
    /// A sentence for each thing that was left out or changed.
    pub remarks: Vec<String>,
}

impl Bank {
    /// An empty bank for `engine`.
    pub fn new(engine: Engine) -> Self {
        Self(engine.empty_bank())
    }

    /// Reads a bank file.
    ///
    /// ```
    /// let error = blipsmith_core::Bank::open("missing.json").unwrap_err();
    /// assert!(error.to_string().starts_with("missing.json: "));
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        bank::file::open(path.as_ref()).map(Self).map_err(Error)
    }

    /// Reads the text of a bank file.
    ///
    /// ```
    /// use blipsmith_core::{Bank, Engine};
    ///
    /// let bank = Bank::from_json(r#"{
    ///     "format": "blipsmith-bank", "version": 1, "engine": "pr32-1.5", "sample_rate": 22050,
    ///     "sounds": [{ "name": "beep", "layers": [
    ///         { "wave": "pulse", "frequency": 440, "duration": 0.1, "volume": 0.5 }
    ///     ] }]
    /// }"#)?;
    /// assert_eq!(bank.engine(), Engine::Pr32V1_5);
    /// assert_eq!(bank.sounds().collect::<Vec<_>>(), ["beep"]);
    /// # Ok::<(), blipsmith_core::Error>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Self> {
        bank::file::parse(text).map(Self).map_err(Error)
    }

    /// Writes the bank to a file that the editor can open.
    ///
    /// ```
    /// use blipsmith_core::{Bank, Category, Engine};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("sounds.json");
    /// let mut bank = Bank::new(Engine::Blit);
    /// bank.generate(Category::Jump, 1)?;
    /// bank.save(&path)?;
    /// assert_eq!(Bank::open(&path)?, bank);
    /// # Ok::<(), blipsmith_core::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        bank::file::save(&self.0, path.as_ref()).map_err(Error)
    }

    /// The engine that the bank is made for.
    pub fn engine(&self) -> Engine {
        self.0.engine()
    }

    /// The names of the sound effects. For Picotron these are its tracks.
    pub fn sounds(&self) -> impl Iterator<Item = &str> {
        self.names(Kind::Sound)
    }

    /// The names of the songs. For Picotron these are its patterns.
    pub fn songs(&self) -> impl Iterator<Item = &str> {
        self.names(Kind::Song)
    }

    fn names(&self, kind: Kind) -> impl Iterator<Item = &str> {
        self.0.items(kind).map(|item| &**self.0.name(item))
    }

    /// A sentence for each place where the engine will not play what the bank seems to ask for.
    pub fn warnings(&self) -> Vec<String> {
        bank::warnings::of_bank(&*self.0)
    }

    /// Renders the sound or song called `name`, as the engine plays it.
    ///
    /// A song is played once. A sound that never ends is cut at its `render_length`.
    ///
    /// ```
    /// use blipsmith_core::{Bank, Category, Engine};
    ///
    /// let mut bank = Bank::new(Engine::Pr32V2);
    /// bank.generate(Category::Laser, 3)?;
    /// assert!(!bank.render("laser")?.samples.is_empty());
    ///
    /// let error = bank.render("lazer").unwrap_err();
    /// assert!(error.to_string().ends_with(r#"did you mean "laser"?"#));
    /// # Ok::<(), blipsmith_core::Error>(())
    /// ```
    pub fn render(&self, name: &str) -> Result<Audio> {
        let program = self.0.program(self.0.find_playable(name).map_err(Error)?);
        let (sample_rate, channels) = (program.format.sample_rate, program.format.channels);
        Ok(Audio { sample_rate, channels, samples: render::samples(&program) })
    }

    /// Adds a new sound of `category`, and returns its name.
    ///
    /// Within one version of this crate, the same `seed` gives the same sound. It fails on a
    /// Picotron bank, which has no generators.
    ///
    /// ```
    /// use blipsmith_core::{Bank, Category, Engine};
    ///
    /// let mut bank = Bank::new(Engine::Pr32V2);
    /// assert_eq!(bank.generate(Category::Coin, 7)?, "coin");
    /// assert_eq!(bank.generate(Category::Coin, 7)?, "coin 2");
    /// assert_eq!(bank.render("coin")?, bank.render("coin 2")?);
    /// # Ok::<(), blipsmith_core::Error>(())
    /// ```
    pub fn generate(&mut self, category: Category, seed: u64) -> Result<String> {
        let (generator, mut random) = (Generator::FixedRecipe(category), Random::new(seed));
        let added = generate::add_sound(&mut self.0, &generator, None, None, &mut random);
        Ok(self.0.name(added.map_err(Error)?).to_string())
    }

    /// Adds what a file holds: C++ source, a Tool Suite project, MIDI, a Picotron file or a bank.
    /// An audio file, or a sound of sfxr or ZzFX, is matched: that uses every core for a second or two.
    ///
    /// The kind of file is found from its contents. The bank's own items stay as they are.
    ///
    /// ```
    /// use blipsmith_core::{Bank, Engine};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("sounds.cpp");
    /// std::fs::write(&path, "AudioEvent beep{WaveType::PULSE, 440.0f, 0.1f, 0.5f, 0.5f};").unwrap();
    ///
    /// let mut bank = Bank::new(Engine::Pr32V1_5);
    /// assert_eq!(bank.import(&path)?.added, ["beep"]);
    /// # Ok::<(), blipsmith_core::Error>(())
    /// ```
    pub fn import(&mut self, path: impl AsRef<Path>) -> Result<ImportReport> {
        let (bank, Report { added, remarks, .. }) =
            import::file(path.as_ref(), Destination::Bank(&self.0)).map_err(Error)?;
        self.0 = bank;
        Ok(ImportReport {
            added: added.into_iter().map(|item| self.0.name(item).to_string()).collect(),
            remarks: remarks.iter().map(ToString::to_string).collect(),
        })
    }

    /// Writes the bank for a game. `path` is a file, or a folder for [`ExportFormat::Wav`].
    ///
    /// It fails if the bank's engine has no such format, or if `path` holds a bank.
    ///
    /// ```
    /// use blipsmith_core::{Bank, Category, Engine, ExportFormat};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("sfx.h");
    /// let mut bank = Bank::new(Engine::Pr32V1_5);
    /// bank.generate(Category::PowerUp, 1)?;
    /// bank.export(ExportFormat::Cpp, &path)?;
    /// assert!(std::fs::read_to_string(&path).unwrap().contains("PowerUp"));
    /// # Ok::<(), blipsmith_core::Error>(())
    /// ```
    pub fn export(&self, format: ExportFormat, path: impl AsRef<Path>) -> Result<()> {
        let destination = path.as_ref().to_owned();
        bank::file::ensure_no_bank_at(&destination).map_err(Error)?;
        let request = ExportRequest { format, destination, wav: Default::default() };
        request.run(&self.0, &mut |_| ControlFlow::Continue(())).map(drop).map_err(Error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        write!(to, "{:#}", self.0)
    }
}

/// The same as `Display`, because Rust prints this when `main` returns an error.
impl fmt::Debug for Error {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, to)
    }
}

impl std::error::Error for Error {}
