//! Runs the program on a pseudo-terminal, and decodes what it writes as a terminal would.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use base64::Engine;
use image::{Rgb, RgbImage};
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use vtparse::{CollectingVTActor, CsiParam, VTAction, VTParser};

use crate::program::TestFolder;
use crate::window_driver::wait_for;

/// 100 pixels high in blocks, and a row for the status.
pub const SIZE: PtySize = PtySize {
    rows: 51,
    cols: 120,
    pixel_width: 1200,
    pixel_height: 1020,
};

/// How the terminal behaves.
#[derive(Clone, Copy, Default)]
pub struct Emulation {
    /// What it says when it is asked for its attributes. If it is empty, it answers nothing.
    pub answers: &'static str,
    /// How long it takes over each picture.
    pub delay: Duration,
    pub variables: &'static [(&'static str, &'static str)],
}

#[derive(Default)]
pub struct Screen {
    pub written: Vec<u8>,
    /// Each picture with the name of its protocol.
    pub pictures: Vec<(&'static str, RgbImage)>,
    pub status: String,
    /// The upper and the lower colour, by row and column.
    cells: BTreeMap<(i64, i64), [Rgb<u8>; 2]>,
    cursor: (i64, i64),
    pen: [[u8; 3]; 2],
    /// A picture that is on its way.
    data: Vec<u8>,
    has_new_cells: bool,
}

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    pub screen: Arc<Mutex<Screen>>,
    keyboard: Arc<Mutex<Box<dyn Write + Send>>>,
    first_modes: String,
}

impl Terminal {
    pub fn open(folder: &TestFolder, arguments: &str, emulation: Emulation) -> Self {
        let pair = native_pty_system().openpty(SIZE).unwrap();
        let first_modes = format!("{:?}", pair.master.get_termios());

        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_svgplay"));
        command.args(arguments.split(' '));
        command.cwd(folder.path(""));
        command.env_clear();
        command.env("TERM", "xterm");
        for (name, value) in emulation.variables {
            command.env(name, value);
        }

        let terminal = Self {
            child: pair.slave.spawn_command(command).unwrap(),
            keyboard: Arc::new(Mutex::new(pair.master.take_writer().unwrap())),
            master: pair.master,
            screen: Arc::default(),
            first_modes,
        };
        terminal.start_reading(emulation);
        terminal
    }

    fn start_reading(&self, emulation: Emulation) {
        let mut reader = self.master.try_clone_reader().unwrap();
        let screen = self.screen.clone();
        let keyboard = self.keyboard.clone();

        std::thread::spawn(move || {
            let mut parser = VTParser::new();
            let mut buffer = [0; 65536];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                screen.lock().unwrap().written.extend(&buffer[..length]);
                let mut actor = CollectingVTActor::default();
                parser.parse(&buffer[..length], &mut actor);

                for action in actor {
                    let answer = match action {
                        _ if emulation.answers.is_empty() => "",
                        VTAction::CsiDispatch { byte: b'c', .. } => emulation.answers,
                        VTAction::CsiDispatch { byte: b'n', .. } => {
                            std::thread::sleep(emulation.delay);
                            "\x1b[0n"
                        }
                        _ => "",
                    };
                    let _ = keyboard.lock().unwrap().write_all(answer.as_bytes());
                    screen.lock().unwrap().perform(action);
                }
            }
        });
    }

    pub fn press(&self, keys: &str) {
        self.keyboard
            .lock()
            .unwrap()
            .write_all(keys.as_bytes())
            .unwrap();
    }

    #[track_caller]
    pub fn expect(&self, what: &str, holds: impl Fn(&Screen) -> bool) {
        wait_for(what, || holds(&self.screen.lock().unwrap()));
    }

    /// Waits for the exit, checks that the terminal is as it was, and returns the status.
    #[track_caller]
    pub fn finish(&mut self) -> u32 {
        wait_for("the exit", || self.child.try_wait().unwrap().is_some());
        self.expect("the screen to be given back", |screen| {
            screen.written.ends_with(b"\x1b[?25h\x1b[?1049l")
        });

        assert_eq!(format!("{:?}", self.master.get_termios()), self.first_modes);
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}

impl Screen {
    /// Where the red square starts in each picture, in hundredths of its width.
    pub fn positions(&self) -> Vec<u32> {
        let left_edge = |(_, picture): &(&str, RgbImage)| {
            let x = (0..picture.width()).find(|x| picture.get_pixel(*x, 4).0 == [255, 0, 0])?;
            Some((f64::from(x) * 100.0 / f64::from(picture.width())).round() as u32)
        };
        self.pictures.iter().filter_map(left_edge).collect()
    }

    fn perform(&mut self, action: VTAction) {
        match action {
            VTAction::Print('▀') => {
                self.cells.insert(self.cursor, self.pen.map(Rgb));
                self.cursor.1 += 1;
                self.has_new_cells = true;
            }
            VTAction::Print(character) => self.status.push(character),
            VTAction::CsiDispatch { params, byte, .. } => {
                let numbers: Vec<i64> = params.iter().filter_map(CsiParam::as_integer).collect();
                self.control(byte, &numbers);
            }
            VTAction::ApcDispatch(command) => {
                let command = String::from_utf8(command).unwrap();
                let (keys, payload) = command.split_once(';').unwrap_or_default();
                if keys.contains("m=") {
                    assert!(payload.len() <= 4096);
                    self.data.extend(payload.bytes());
                }
                if keys.ends_with("m=0") {
                    self.pictures
                        .push(("kitty", decode_png(&std::mem::take(&mut self.data))));
                }
            }
            VTAction::OscDispatch(parts) => {
                let payload = parts
                    .last()
                    .unwrap()
                    .rsplit(|byte| *byte == b':')
                    .next()
                    .unwrap();
                self.pictures.push(("iterm", decode_png(payload)));
            }
            VTAction::DcsPut(byte) => self.data.push(byte),
            VTAction::DcsUnhook => self
                .pictures
                .push(("sixel", decode_sixel(&std::mem::take(&mut self.data)))),
            _ => {}
        }
    }

    fn control(&mut self, last: u8, numbers: &[i64]) {
        match (last, numbers) {
            (b'H', &[row, column]) => self.cursor = (row, column),
            (b'J', _) => self.cells.clear(),
            (b'K', _) => self.status.clear(),
            (b'm', &[layer, 2, red, green, blue]) => {
                self.pen[usize::from(layer == 48)] = [red, green, blue].map(|value| value as u8);
            }
            (b'l', [2026]) if std::mem::take(&mut self.has_new_cells) => {
                let (top, left) = *self.cells.keys().next().unwrap();
                let (bottom, right) = *self.cells.keys().last().unwrap();
                let [width, height] =
                    [right - left + 1, 2 * (bottom - top + 1)].map(|side| side as u32);
                let picture = RgbImage::from_fn(width, height, |x, y| {
                    self.cells[&(top + i64::from(y / 2), left + i64::from(x))][y as usize % 2]
                });
                self.pictures.push(("blocks", picture));
            }
            _ => {}
        }
    }
}

fn decode_png(base64: &[u8]) -> RgbImage {
    let file = base64::engine::general_purpose::STANDARD
        .decode(base64)
        .unwrap();
    image::load_from_memory(&file).unwrap().into_rgb8()
}

fn decode_sixel(mut data: &[u8]) -> RgbImage {
    let mut picture = RgbImage::default();
    let mut palette = BTreeMap::new();
    let mut color = Rgb([0; 3]);
    let [mut x, mut y, mut repeat] = [0, 0, 1];

    while let Some((&command, rest)) = data.split_first() {
        let length = rest
            .iter()
            .take_while(|byte| byte.is_ascii_digit() || **byte == b';')
            .count();
        let text = std::str::from_utf8(&rest[..length]).unwrap();
        let numbers: Vec<u32> = text
            .split(';')
            .filter_map(|number| number.parse().ok())
            .collect();
        data = &rest[length..];

        match (command, &numbers[..]) {
            (b'"', &[1, 1, width, height]) => picture = RgbImage::new(width, height),
            (b'#', &[index, 2, red, green, blue]) => {
                palette.insert(
                    index,
                    Rgb([red, green, blue].map(|percent| (percent * 255 / 100) as u8)),
                );
            }
            (b'#', [index]) => color = palette[index],
            (b'!', &[count]) => repeat = count,
            (b'$', []) => x = 0,
            (b'-', []) => [x, y] = [0, y + 6],
            (b'?'..=b'~', []) => {
                for _ in 0..std::mem::replace(&mut repeat, 1) {
                    for bit in (0..6).filter(|bit| (command - b'?') >> bit & 1 == 1) {
                        picture.put_pixel(x, y + bit, color);
                    }
                    x += 1;
                }
            }
            other => panic!("{other:?} is not a sixel command"),
        }
    }
    picture
}
