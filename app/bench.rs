//! The editor without a window, for `benches/`.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use blipsmith_core::bank::pr32::Sound;
use blipsmith_core::bank::{self, Engine};
use blipsmith_core::scene::{Scene, Script};
use eframe::egui::{Context, Event, RawInput, Rect, vec2};
use synth::pr32::Route;
use tempfile::TempDir;

use crate::audio::live::{Connection, Live, SoundCardSettings};
use crate::audio::midi::Midi;
use crate::device::{Change, Device, GameReport};
use crate::library::starter_bank;
use crate::ui::{Editor, Startup, UserDirs};

/// Returns a function that replays the scene and discards its samples.
pub fn scene(text: &str, route: Route) -> impl Fn() + use<> {
    let mut scene = Scene::parse(text).expect("a valid scene");
    if let Script::Pr32(script) = &mut scene.script {
        script.route = route;
    }
    move || scene.replay(&mut |_| Ok(())).expect("discarding can't fail")
}

/// The text of a bank that holds the starter sounds over and over.
pub fn bank_of(sounds: usize) -> String {
    let bank::Bank::Pr32(mut bank) = starter_bank(Engine::default()) else {
        unreachable!("the default engine is PixelRoot32")
    };
    let copies = bank.sounds.iter().cycle().zip(0..sounds);
    bank.sounds = copies
        .map(|(sound, n)| {
            Arc::new(Sound { name: format!("{} {n}", sound.name).into(), ..Sound::clone(sound) })
        })
        .collect();
    bank::file::to_text(&bank.into()).expect("a bank within the limits")
}

pub type Operation<'a> = (&'static str, Box<dyn Fn() + 'a>);

/// What is done to a whole bank, by name. None of it touches the disk.
pub fn operations(text: &str) -> [Operation<'_>; 3] {
    let open = move || bank::file::parse(text).expect("a valid bank");
    let (saved, bank::Bank::Pr32(exported)) = (open(), open()) else {
        panic!("the benchmark needs a PixelRoot32 bank")
    };
    [
        ("open", Box::new(move || drop(open()))),
        ("save", Box::new(move || drop(bank::file::to_text(&saved)))),
        ("export cpp", Box::new(move || drop(blipsmith_core::export::cpp::header(&exported)))),
    ]
}

/// The editor's end of the link to a running game.
pub struct GameLink {
    device: Device,
    wakes: Receiver<()>,
}

impl GameLink {
    pub fn connect(port: &str, bank: &bank::Bank) -> Self {
        let (wake, wakes) = channel();
        let link = Self { device: Device::new(move || _ = wake.send(())), wakes };
        link.device.connect(port);
        link.edit(bank, 0);
        link
    }

    /// Returns when the game has confirmed that it plays `edits` edited sounds.
    pub fn edit(&self, bank: &bank::Bank, edits: usize) {
        self.device.follow(bank.clone());
        let is_in_game = |game: &GameReport| {
            game.changes.iter().filter(|change| change.1 == Change::Edited).count() == edits
        };
        while !self.device.state().game.is_some_and(|game| is_in_game(&game)) {
            self.wakes.recv().expect("the worker runs until the device is dropped");
        }
    }
}

pub struct Headless {
    pub ctx: Context,
    /// The sound card's name, or none if a timer stands in for one.
    pub sound_card: Option<String>,
    editor: Editor,
    started: Instant,
    _home: TempDir,
}

impl Headless {
    pub fn new(bank: &str) -> Self {
        let (ctx, home) = (Context::default(), tempfile::tempdir().expect("a scratch folder"));
        let path = home.path().join("bank.json");
        std::fs::write(&path, bank).expect("a scratch file");
        let (live, sound_card) = connect();
        let startup =
            Startup::read(UserDirs::within(home.path()), Some(&path)).expect("a valid bank");
        let editor = Editor::new(&ctx, startup, Midi::without_devices().0, |_| live);
        Self { ctx, sound_card, editor, started: Instant::now(), _home: home }
    }

    /// All of a 1280×720 frame's work before painting: layout, logic and tessellation.
    pub fn frame(&mut self, events: Vec<Event>) {
        let screen_rect = Some(Rect::from_min_size(Default::default(), vec2(1280.0, 720.0)));
        let input = RawInput {
            events,
            screen_rect,
            time: Some(self.started.elapsed().as_secs_f64()),
            ..RawInput::default()
        };
        let mut output = self.ctx.run_ui(input, |ui| self.editor.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
    }

    pub fn is_playing(&mut self) -> bool {
        self.editor.live().is_playing()
    }

    /// Whether the sound card's callback has rendered any sound since it was last silent.
    pub fn has_sounded(&mut self) -> bool {
        let live = self.editor.live();
        live.poll();
        live.recent().iter().any(|&sample| sample != 0)
    }
}

fn connect() -> (Live, Option<String>) {
    let mut live = Live::open(SoundCardSettings::default(), || {});
    while *live.connection() == Connection::Opening {
        std::thread::sleep(Duration::from_millis(10));
        live.poll();
    }
    let name = match live.connection() {
        Connection::Open { name, .. } => Some(name.clone()),
        _ => None,
    };
    (live, name)
}
