//! Work on other threads: when it is slow, when it is cancelled, and when it panics.

use super::*;

#[test]
fn a_panic_while_saving_is_an_error_and_the_window_goes_on() {
    let mut app = TestEditor::new();
    app.harness.state_mut().with_files(|files, cx| {
        files.start_work(cx, "Saving…", "The bank was not saved", |control| {
            control.commit();
            panic!("oops")
        });
    });
    app.settle();
    assert!(
        app.says("The bank was not saved") && app.says("a bug in Blipsmith stopped this (oops)")
    );
    app.click("OK");
    app.set("Pitch", "123");
    assert_eq!(app.layer().frequency, 123.0);
}

/// Writing to a named pipe waits until someone reads it, like a very slow disk.
#[cfg(unix)]
mod slow_disk {
    use std::fs;
    use std::process::Command;

    use super::*;

    fn make_pipe(path: &std::path::Path) {
        assert!(Command::new("mkfifo").arg(path).status().unwrap().success());
    }

    #[test]
    fn the_window_does_not_wait_for_the_preferences_to_be_written() {
        let mut app = TestEditor::new();
        make_pipe(&app.path("preferences.json"));
        app.harness.key_press_modifiers(COMMAND, Key::K);
        app.harness.run_steps(10);
        assert!(app.editor().prefs_writer.is_writing());
        assert!(
            fs::read_to_string(app.path("preferences.json")).unwrap().contains(r#""piano": true"#)
        );
        app.settle();
    }

    #[test]
    fn once_an_export_is_being_written_cancel_is_refused_and_the_export_is_recorded() {
        let mut app = TestEditor::new();
        make_pipe(&app.path("sfx.h"));
        app.press(COMMAND, Key::E);
        app.enter_path("sfx.h");
        app.find("Replace").click();
        app.until(|app| {
            app.says("Exporting…") && app.find("Cancel").accesskit_node().is_disabled()
        });

        app.find("Cancel").click();
        app.harness.run_steps(4);
        assert!(app.is_working());
        assert!(fs::read_to_string(app.path("sfx.h")).unwrap().contains("SfxId"));
        app.settle();
        assert!(app.says("Exported") && app.editor().files.last_export.is_some());
    }
}
