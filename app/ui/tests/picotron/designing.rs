//! Generators, variations, names and cartridges.

use super::*;

fn selected(app: &TestEditor) -> String {
    let document = &app.editor().document;
    format!("{} {}", document.selected_noun(), document.bank().name(document.selection().item))
}

#[test]
fn a_generator_makes_an_instrument_and_its_track_and_a_padlock_holds_through_mutate() {
    let mut app = TestEditor::with_picotron();
    app.click("Generate laser");
    app.click("Generate laser");
    assert_eq!(selected(&app), "instrument laser 2", "the bank has an instrument called laser");
    assert_eq!([Kind::Instrument, Kind::Sound].map(|kind| app.picotron().count(kind)), [16, 13]);
    assert!(app.listen(0.1) > 0.02);

    app.click("Lock tune");
    let instrument = |app: &TestEditor| app.picotron().instruments[15];
    let before = instrument(&app);
    (0..3).for_each(|_| app.click("Mutate"));
    let tunes = |it: synth::picotron::Instrument| it.nodes.map(|node| node.params[2]);
    assert!(instrument(&app) != before && tunes(instrument(&app)) == tunes(before));

    app.click("Tracks");
    assert_eq!(selected(&app), "track laser 2");
    app.click("Variations");
    app.click("Variation 2");
    app.click("Keep as new");
    assert_eq!(selected(&app), "track laser 3");
    assert_eq!(app.picotron().count(Kind::Instrument), 17);
}

#[test]
fn a_track_is_renamed_a_pattern_is_not_offered_it_and_a_tab_keeps_its_node() {
    let mut app = TestEditor::with_picotron();
    app.harness.state_mut().document.select(Selection { item: Kind::Instrument.at(2), part: 3 });
    app.settle();
    app.click("Tracks");
    app.key(Key::F2);
    app.enter("tune");
    assert_eq!(selected(&app), "track tune");
    app.click("Patterns");
    app.key(Key::F2);
    assert!(!app.harness.ctx.text_edit_focused());
    app.click("Instruments");
    assert_eq!(app.editor().document.selection().part, 3);
}

#[test]
fn a_cartridge_with_several_banks_asks_which_one() {
    let mut app = TestEditor::with_picotron();
    app.press(COMMAND, Key::N);
    let (folder, mut other) = (app.path("game.p64"), picotron_starter());
    other.remove(Kind::Sound.at(11));
    std::fs::create_dir_all(folder.join("sfx")).unwrap();
    for (name, bank) in [("sfx/0.sfx", picotron_starter()), ("sfx/boss.sfx", other)] {
        let pod = format!(
            "--[[pod]]userdata(\"u8\",262144,\"{}\")",
            bank.image().iter().map(|byte| format!("{byte:02x}")).collect::<String>()
        );
        std::fs::write(folder.join(name), pod).unwrap();
    }
    app.press(COMMAND, Key::I);
    app.enter(folder.to_str().unwrap());
    assert!(app.says("game.p64 has 2 banks"));
    app.click("sfx/boss.sfx");
    app.key(Key::Enter);
    assert_eq!(app.picotron().count(Kind::Sound), 11);
}
