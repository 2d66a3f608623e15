//! The Picotron editor, on the factory bank.

mod designing;
mod instruments;
mod tracking;

use blipsmith_core::bank::{Kind, Selection, picotron};

use super::*;
use crate::testing::picotron_starter;

impl TestEditor {
    fn with_picotron() -> Self {
        let mut app = Self::new();
        app.choose("Engine", "Picotron");
        app
    }

    fn listen_to_the_end(&mut self) {
        let has_ended = |_| {
            self.listen(0.25);
            !self.editor().transport.outputs.live.is_playing()
        };
        assert!((0..80).any(has_ended), "it plays on");
        self.settle();
    }

    fn picotron(&self) -> &picotron::Bank {
        self.editor().document.bank().picotron()
    }
}

#[test]
fn the_preview_is_labelled_as_partly_measured_and_plays() {
    let mut app = TestEditor::with_picotron();
    assert!(app.says("Partly measured"));
    app.key(Key::Space);
    assert!(app.listen(0.1) > 0.05);
}

#[test]
fn the_code_pane_shows_the_lua_for_the_selection() {
    let mut app = TestEditor::with_picotron();
    app.click("Patterns");
    app.click("Code");
    app.until(|app| app.says("music(0)"));
    app.click("Instruments");
    app.until(|app| app.says("note(48, 0, 64"));
}

#[test]
fn looking_at_junk_changes_none_of_it() {
    let (mut app, mut random, mut image) =
        (TestEditor::new(), fastrand::Rng::with_seed(3), picotron_starter().image());
    for records in [0x100..0x128, 0x10024..0x10200, 0x20000..0x20148] {
        random.fill(&mut image[records]);
    }
    let bank = picotron::Bank::from_image(&image, "").unwrap();
    app.harness.state_mut().document.replace(blipsmith_core::bank::Bank::Picotron(bank), true);
    for (kind, part) in Kind::ALL.into_iter().flat_map(|kind| (0..8).map(move |part| (kind, part)))
    {
        app.harness.state_mut().document.select(Selection { item: kind.at(0), part });
        app.harness.step();
    }
    assert!(!app.editor().document.is_modified() && app.picotron().image() == image);
}
