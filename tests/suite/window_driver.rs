//! Opens the real window on an Xvfb of its own, types with xdotool, and reads the frame buffer.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::program::TestFolder;

pub const SCREEN_WIDTH: usize = 1200;
/// The document is 100 units square and the window 400 pixels, so at time t the square's left edge
/// is at 160·t.
pub const SIZE: &str = "--width 400 --height 400";

pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

pub struct Window<'a> {
    pub player: Process,
    _server: Process,
    folder: &'a TestFolder,
    pub display: String,
    pub id: String,
}

#[track_caller]
pub fn wait_for(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(
            start.elapsed() < Duration::from_secs(30),
            "waited in vain for {what}"
        );
        sleep(Duration::from_millis(25));
    }
}

#[derive(Clone, Copy)]
pub struct Display {
    pub adapter: bool,
    pub depth: usize,
    pub density: usize,
}

impl Default for Display {
    fn default() -> Self {
        Self {
            adapter: true,
            depth: 24,
            density: 1,
        }
    }
}

/// Returns the server, and the name of its display. Its frame buffer is a file in the folder.
pub fn start_server(folder: &TestFolder, depth: usize) -> (Process, String) {
    let screen = format!("{SCREEN_WIDTH}x700x{depth}");
    let mut command = Command::new("Xvfb");
    command.args([
        "-displayfd",
        "1",
        "-nolisten",
        "tcp",
        "-noreset",
        "-screen",
        "0",
        &screen,
    ]);
    command
        .arg("-fbdir")
        .arg(folder.path(""))
        .stdout(Stdio::piped())
        .stderr(Stdio::null());

    let mut server = Process(command.spawn().unwrap());
    let number = BufReader::new(server.0.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    (server, format!(":{number}"))
}

impl<'a> Window<'a> {
    pub fn open(folder: &'a TestFolder, arguments: &str, adapter: bool) -> Self {
        let window = Self::open_on(
            folder,
            arguments,
            Display {
                adapter,
                ..Display::default()
            },
        );

        wait_for("a picture", || window.pixel(200, 200) != [0; 3]);
        window
    }

    pub fn open_on(folder: &'a TestFolder, arguments: &str, settings: Display) -> Self {
        let (server, display) = start_server(folder, settings.depth);
        let mut command = folder.command(arguments);
        command
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", settings.density.to_string())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        if !settings.adapter {
            // No Linux machine has a Metal adapter.
            command.env("WGPU_BACKEND", "metal");
        }

        let player = Process(command.spawn().unwrap());
        let mut window = Self {
            player,
            _server: server,
            folder,
            display,
            id: String::new(),
        };
        wait_for("the window", || {
            window.id = window.xdotool("search --onlyvisible --name svgplay");
            !window.id.is_empty()
        });
        window.xdotool(&format!(
            "windowmove {0} 0 0 windowfocus --sync {0} mousemove 1190 690",
            window.id
        ));
        window
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .output()
            .unwrap();
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    pub fn title(&self) -> String {
        self.xdotool(&format!("getwindowname {}", self.id))
    }

    pub fn row(&self, y: usize) -> Vec<[u8; 3]> {
        // An XWD file ends with its pixels, as blue, green, red and a spare byte.
        let file = self.folder.read("Xvfb_screen0");
        let pixels = file[file.len() - SCREEN_WIDTH * 700 * 4..]
            .as_chunks::<4>()
            .0;
        pixels[y * SCREEN_WIDTH..][..SCREEN_WIDTH]
            .iter()
            .map(|&[b, g, r, _]| [r, g, b])
            .collect()
    }

    pub fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        self.row(y)[x]
    }

    /// Where the red square starts on a row, and how wide it is.
    pub fn square(&self, y: usize) -> Option<(usize, usize)> {
        let (row, red) = (self.row(y), |pixel: &[u8; 3]| *pixel == [255, 0, 0]);
        Some((
            row.iter().position(red)?,
            row.iter().filter(|pixel| red(pixel)).count(),
        ))
    }

    #[track_caller]
    pub fn expect(&self, input: &str, square: (usize, usize)) {
        self.xdotool(input);
        wait_for(&format!("the square at {square:?} after {input}"), || {
            self.square(70) == Some(square)
        });
    }

    #[track_caller]
    pub fn expect_pixel(&self, input: &str, (x, y): (usize, usize), color: [u8; 3]) {
        self.xdotool(input);
        wait_for(&format!("{color:?} at {x}, {y} after {input}"), || {
            self.pixel(x, y) == color
        });
    }

    #[track_caller]
    pub fn expect_title(&self, input: &str, part: &str) {
        self.xdotool(input);
        wait_for(part, || self.title().contains(part));
    }

    /// Waits until the window's thread has not woken for half a second.
    #[track_caller]
    pub fn expect_idle(&self) {
        let wakings =
            || fs::read_to_string(format!("/proc/{}/schedstat", self.player.0.id())).unwrap();
        wait_for("it to sleep", || {
            let before = wakings();
            sleep(Duration::from_millis(500));
            wakings() == before
        });
    }

    /// Returns the exit status, and what was written to standard output and to standard error.
    pub fn quit(mut self, key: &str) -> (Option<i32>, String, String) {
        self.xdotool(&format!("key {key}"));
        wait_for("the exit", || self.player.0.try_wait().unwrap().is_some());
        let child = &mut self.player.0;
        let mut out = String::new();
        let mut errors = String::new();

        child
            .stdout
            .take()
            .unwrap()
            .read_to_string(&mut out)
            .and_then(|_| child.stderr.take().unwrap().read_to_string(&mut errors))
            .unwrap();
        (child.wait().unwrap().code(), out, errors)
    }
}
