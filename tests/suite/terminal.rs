//! Playing in a terminal.

use std::process::Command;
use std::time::Duration;

use portable_pty::PtySize;

use crate::program::{SLIDE, TestFolder};
use crate::support::svg;
use crate::terminal_driver::{Emulation, SIZE, Terminal};

const PLAIN: &str = "\x1b[?62;22c";

fn answering(answers: &'static str) -> Emulation {
    Emulation {
        answers,
        ..Emulation::default()
    }
}

#[track_caller]
fn expect_square(terminal: &Terminal, keys: &str, position: u32) {
    terminal.press(keys);
    terminal.expect(&format!("the square at {position}"), |screen| {
        screen.positions().last() == Some(&position)
    });
}

#[test]
fn every_protocol_shows_the_frame_of_an_export() {
    let folder = TestFolder::with(&format!(
        r#"{SLIDE}<circle cx="50" cy="60" r="30" fill="teal"/>"#
    ));

    for (protocol, side, tolerance) in [
        ("kitty", 320, 1),
        ("iterm", 320, 1),
        ("sixel", 320, 4),
        ("blocks", 100, 1),
    ] {
        let arguments = format!("a.svg --terminal={protocol} --paused --time 0.5");
        let mut terminal = Terminal::open(&folder, &arguments, Emulation::default());
        expect_square(&terminal, "", 20);
        expect_square(&terminal, "\x1b[C", 60);

        let (name, picture) = terminal.screen.lock().unwrap().pictures.pop().unwrap();
        let exported = folder.run(&format!(
            "render a.svg -o - --time 1.5 --width {side} --background white"
        ));
        let expected = exported.chunks(4).flat_map(|pixel| &pixel[..3]);
        let worst = picture
            .iter()
            .zip(expected)
            .map(|(a, b)| a.abs_diff(*b))
            .max()
            .unwrap();
        assert_eq!((name, picture.dimensions()), (protocol, (side, side)));
        assert!(worst <= tolerance, "{protocol}: {worst}");

        terminal.press("q");
        assert_eq!(terminal.finish(), 0);
    }
}

#[test]
fn without_a_display_it_asks_the_terminal_what_it_shows() {
    let folder = TestFolder::with(SLIDE);

    for (answers, protocol) in [
        ("\x1b_Gi=31;OK\x1b\\\x1b[?62;4c", "kitty"),
        ("\x1bP>|iTerm2 3.5\x1b\\\x1b[?62;4c", "iterm"),
        ("\x1b[?62;4;22c", "sixel"),
        (PLAIN, "blocks"),
        ("", "blocks"),
    ] {
        let terminal = Terminal::open(&folder, "a.svg --paused", answering(answers));
        terminal.expect(protocol, |screen| {
            screen
                .pictures
                .last()
                .is_some_and(|(name, _)| *name == protocol)
        });
    }
    assert!(
        folder
            .fail("a.svg --terminal", 1)
            .contains("standard output is not one")
    );
}

#[test]
fn it_plays_pauses_reloads_and_follows_the_size() {
    let folder = TestFolder::with(SLIDE);
    let terminal = Terminal::open(&folder, "a.svg", answering(PLAIN));
    terminal.expect("movement", |screen| screen.pictures.len() > 3);

    terminal.press(" ");
    terminal.expect("a pause", |screen| screen.status.contains("paused"));
    expect_square(&terminal, "\x1b[H\x1b[C\x1b[C\x1b[D", 40);

    folder.write("a.svg", svg(&SLIDE.replace("80", "40")));
    expect_square(&terminal, "", 20);
    folder.write("a.svg", "<svg><g\x1b[31m>");
    terminal.expect("the error", |screen| screen.status.contains("error: a.svg"));

    terminal
        .master
        .resize(PtySize { cols: 50, ..SIZE })
        .unwrap();
    terminal.expect("a smaller picture", |screen| {
        screen.pictures.last().unwrap().1.width() == 50
    });
}

#[test]
fn a_slow_link_drops_frames() {
    let folder = TestFolder::with(&SLIDE.replace("2s", "16s").replace("indefinite", "1"));
    let slow = Emulation {
        answers: PLAIN,
        delay: Duration::from_millis(300),
        variables: &[],
    };

    let terminal = Terminal::open(&folder, "a.svg --terminal=kitty", slow);
    terminal.expect("twelve pictures", |screen| screen.pictures.len() >= 12);

    // Frames that had piled up would be a thirtieth of a second apart, and so all but the same.
    let positions = terminal.screen.lock().unwrap().positions();
    assert!(positions[11].abs_diff(positions[8]) >= 4, "{positions:?}");
}

#[test]
fn the_terminal_is_restored_on_a_signal() {
    let folder = TestFolder::with(SLIDE);

    for (signal, status) in [("TERM", 143), ("HUP", 129), ("INT", 130), ("", 130)] {
        let mut terminal = Terminal::open(&folder, "a.svg --terminal=sixel", answering(PLAIN));
        terminal.expect("a picture", |screen| !screen.pictures.is_empty());

        if signal.is_empty() {
            terminal.press("\x03");
        } else {
            let kill = format!("kill -{signal} {}", terminal.child.process_id().unwrap());
            assert!(
                Command::new("sh")
                    .args(["-c", &kill])
                    .status()
                    .unwrap()
                    .success()
            );
        }
        assert_eq!(terminal.finish(), status);
    }
}

#[test]
fn a_multiplexer_gets_blocks_that_it_can_show_and_no_question_that_it_takes_for_a_title() {
    let folder = TestFolder::with(SLIDE);
    let tmux_through_ssh = answering("\x1bP>|tmux 3.5a\x1b\\\x1b[?1;2;4c");
    let tmux = Emulation {
        variables: &[("TMUX", "socket,1,0"), ("TERM", "screen-256color")],
        ..answering("\x1b[?1;2;4c")
    };
    let screen = Emulation {
        variables: &[("STY", "1.tty"), ("COLORTERM", "truecolor")],
        ..answering("\x1b[?1;2c")
    };

    for (emulation, color) in [
        (tmux_through_ssh, "38;2;"),
        (tmux, "38;2;"),
        (screen, "38;5;"),
    ] {
        let terminal = Terminal::open(&folder, "a.svg --paused", emulation);
        terminal.expect("blocks", |screen| !screen.pictures.is_empty());

        let written =
            String::from_utf8_lossy(&terminal.screen.lock().unwrap().written).into_owned();
        assert!(written.contains('▀') && written.contains(color) && !written.contains("\x1b_"));
    }
}
