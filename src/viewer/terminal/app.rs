//! The event loop of the terminal.
//!
//! One picture at a time is on its way. The next is drawn only once that one has been written and,
//! if the terminal answers questions, once it says that it has dealt with it. So a slow link drops
//! frames, and what it shows is never old, however much the link would buffer.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::abilities::{Abilities, FIRST_QUESTIONS, Protocol};
use super::display::TerminalDisplay;
use super::input::{ArrowKey, InputParser, TerminalAnswer, TerminalInput};
use super::tty::{self, TakenTerminal};
use crate::Result;
use crate::viewer::commands::{SEEK_SECONDS, character_action};
use crate::viewer::controller::{Controller, Ending, Notice, Settings};
use crate::viewer::model::{Action, ViewerMode};
use crate::viewer::platform::failure;
use crate::viewer::playlist::PlaylistItem;

const FRAME_INTERVAL: Duration = Duration::from_micros(33_333);
/// How often the time in the status is updated while the picture stands still.
const STATUS_INTERVAL: Duration = Duration::from_millis(100);

/// The first picture waits this long for the terminal's answers. Later ones still count.
const ANSWER_TIME: Duration = Duration::from_millis(250);
/// An answer that takes longer than this is taken to be lost.
const READY_TIME: Duration = Duration::from_secs(10);
/// Quitting waits this long for what is on its way, or an answer would be typed into the shell.
const QUITTING_TIME: Duration = Duration::from_secs(1);

const ASK_IF_READY: &str = "\x1b[5n";
const CTRL_C: char = '\x03';
const CTRL_Z: char = '\x1a';
const SIGHUP: i32 = 1;
const SIGINT: i32 = 2;

/// What other threads tell the event loop.
enum TerminalNotice {
    Controller(Notice),
    Input(TerminalInput),
    Written,
    #[cfg_attr(not(unix), allow(dead_code))]
    Resized,
    Suspend,
    Signal(i32),
}

struct TerminalApp {
    controller: Controller,
    terminal: TakenTerminal,
    abilities: Abilities,
    display: TerminalDisplay,
    writer: Sender<String>,

    /// How many texts the writer has yet to finish.
    unwritten: usize,
    /// How often it has been asked whether it is ready, and has not yet said so.
    unanswered: usize,
    /// Whether the terminal has ever said that it is ready.
    says_when_ready: bool,
    has_given_attributes: bool,
    /// Nothing is written until every answer has come, or until this.
    awaits_answer: Option<Instant>,
    quits_by: Option<Instant>,
    signal: Option<i32>,
}

/// Plays until the user quits. Without a protocol, it takes the best that the terminal has.
pub fn play_in_terminal(
    playlist: Vec<PlaylistItem>,
    settings: Settings,
    protocol: Option<Protocol>,
) -> Result<Ending> {
    let cannot = |cause: io::Error| failure("cannot use the terminal", cause);
    let (notices, received) = mpsc::channel();

    forward_signals(notices.clone()).map_err(cannot)?;
    let terminal = TakenTerminal::new()?;
    forward_input(notices.clone()).map_err(cannot)?;
    let writer = start_writer(notices.clone()).map_err(cannot)?;

    let mut controller = Controller::new(playlist, settings, move |notice| {
        let _ = notices.send(TerminalNotice::Controller(notice));
    })?;
    controller.set_frame_interval(FRAME_INTERVAL);

    let mut app = TerminalApp {
        controller,
        terminal,
        abilities: Abilities::new(protocol),
        display: TerminalDisplay::default(),
        writer,
        unwritten: 0,
        unanswered: 1,
        says_when_ready: false,
        has_given_attributes: false,
        awaits_answer: Some(Instant::now() + ANSWER_TIME),
        quits_by: None,
        signal: None,
    };
    app.write(FIRST_QUESTIONS.to_owned());
    app.run(&received).map_err(cannot)?;

    drop(app.terminal);
    Ok(Ending {
        signal: app.signal,
        ..app.controller.finish()
    })
}

impl TerminalApp {
    fn run(&mut self, notices: &Receiver<TerminalNotice>) -> io::Result<()> {
        loop {
            let now = Instant::now();
            if self.awaits_answer.take_if(|until| *until <= now).is_some() && self.says_when_ready {
                self.unanswered = 0;
            }

            let due = match self.quits_by {
                Some(deadline) if self.is_link_free() || deadline <= now => return Ok(()),
                Some(deadline) => Some(deadline),
                None => self.update(now),
            };
            let first = match due.into_iter().chain(self.awaits_answer).min() {
                Some(due) => notices
                    .recv_timeout(due.saturating_duration_since(now))
                    .ok(),
                None => notices.recv().ok(),
            };
            for notice in first.into_iter().chain(notices.try_iter()) {
                self.receive(notice)?;
            }
        }
    }

    fn is_link_free(&self) -> bool {
        self.unwritten == 0 && self.awaits_answer.is_none()
    }

    /// Returns when something is next due.
    fn update(&mut self, now: Instant) -> Option<Instant> {
        if !self.is_link_free() {
            return self.controller.update(now, false);
        }

        let state = &mut self.controller.state;
        state.message.take_if(|message| message.until <= now);
        if let Some(info) = &state.info {
            state.resize(
                self.abilities
                    .picture_size(info.viewport, info.export_size.0),
            );
        }
        let count_due = state.clock.is_running(now).then_some(now + STATUS_INTERVAL);
        let message_due = state.message.as_ref().map(|message| message.until);

        // The status waits for a frame that is being drawn, or on a slow link it would hold that up.
        if !self.controller.is_drawing() {
            let text = self
                .display
                .update(&self.controller.state, &self.abilities, now);
            self.controller.presented();
            self.send_update(text, now);
        }

        let frame_due = self.controller.update(now, true);
        [frame_due, count_due, message_due]
            .into_iter()
            .flatten()
            .min()
    }

    fn send_update(&mut self, mut text: String, now: Instant) {
        if text.is_empty() {
            return;
        }

        text += ASK_IF_READY;
        self.unanswered += 1;
        if self.says_when_ready {
            self.awaits_answer = Some(now + READY_TIME);
        }
        self.write(text);
    }

    fn write(&mut self, text: String) {
        self.unwritten += usize::from(self.writer.send(text).is_ok());
    }

    fn receive(&mut self, notice: TerminalNotice) -> io::Result<()> {
        match notice {
            TerminalNotice::Controller(notice) => self.controller.receive(notice),
            TerminalNotice::Written => self.unwritten -= 1,
            TerminalNotice::Resized => self.abilities.measure(),
            TerminalNotice::Signal(signal) => self.quit(Some(signal)),
            TerminalNotice::Suspend => {
                self.terminal.suspend()?;
                self.abilities.measure();
                self.display = TerminalDisplay::default();
                self.awaits_answer = None;
                self.unanswered = 0;
            }
            TerminalNotice::Input(TerminalInput::Answer(answer)) => self.learn(answer),
            TerminalNotice::Input(key) => match key_action(&key) {
                Some(Action::Quit) => self.quit(None),
                Some(action) => self.controller.act(action),
                None => {}
            },
        }
        Ok(())
    }

    fn learn(&mut self, answer: TerminalAnswer) {
        let is_ready = answer == TerminalAnswer::Ready;
        if is_ready {
            self.unanswered = self.unanswered.saturating_sub(1);
        }

        // The first time that it is ready, its attributes are yet to come.
        let is_attributes = matches!(answer, TerminalAnswer::Attributes { .. });
        let is_last = is_attributes || is_ready && self.says_when_ready;
        self.says_when_ready |= is_ready;
        if is_last {
            let is_behind = self.says_when_ready && self.unanswered > 0;
            self.awaits_answer = is_behind.then(|| Instant::now() + READY_TIME);
        }
        self.abilities.learn(answer);

        if is_attributes
            && !std::mem::replace(&mut self.has_given_attributes, true)
            && self.quits_by.is_none()
            && let Some(questions) = self.abilities.second_questions()
        {
            self.awaits_answer = Some(Instant::now() + ANSWER_TIME);
            self.write(questions.to_owned());
        }
    }

    fn quit(&mut self, signal: Option<i32>) {
        if self.quits_by.is_none() {
            self.signal = signal;
            self.quits_by = Some(Instant::now() + QUITTING_TIME);
            self.write(self.display.erase().to_owned());
        }
    }
}

/// The window's keys, as far as they need no interface.
fn key_action(key: &TerminalInput) -> Option<Action> {
    use Action::*;

    match *key {
        TerminalInput::Arrow { key, is_shifted } => {
            let seconds = SEEK_SECONDS * if is_shifted { 10.0 } else { 1.0 };
            Some(match key {
                ArrowKey::Left => Seek(-seconds),
                ArrowKey::Right => Seek(seconds),
                ArrowKey::Up => ChangeSpeed(1),
                ArrowKey::Down => ChangeSpeed(-1),
            })
        }
        TerminalInput::Home => Some(Restart),
        TerminalInput::Character('\x08' | '\x7f') => Some(NormalSpeed),
        TerminalInput::Character(character) => {
            let action = character_action(ViewerMode::Document, character)?;
            let needs_interface = matches!(
                action,
                ToggleMenu | AskForTime | AskForExport | TogglePanel | Panel(_) | ToggleProbe
            );
            (!needs_interface).then_some(action)
        }
        TerminalInput::Answer(_) => None,
    }
}

/// In raw mode, the keys that would send signals are only characters.
fn forward_input(notices: Sender<TerminalNotice>) -> io::Result<()> {
    let mut keyboard = tty::keyboard()?;
    std::thread::Builder::new().spawn(move || {
        let mut parser = InputParser::new();
        let mut buffer = [0; 1024];
        while let Ok(length @ 1..) = keyboard.read(&mut buffer) {
            for input in parser.parse(&buffer[..length]) {
                let _ = notices.send(match input {
                    TerminalInput::Character(CTRL_C) => TerminalNotice::Signal(SIGINT),
                    TerminalInput::Character(CTRL_Z) => TerminalNotice::Suspend,
                    other => TerminalNotice::Input(other),
                });
            }
        }
        let _ = notices.send(TerminalNotice::Signal(SIGHUP));
    })?;
    Ok(())
}

fn start_writer(notices: Sender<TerminalNotice>) -> io::Result<Sender<String>> {
    let (sender, texts) = mpsc::channel::<String>();
    std::thread::Builder::new().spawn(move || {
        for text in texts {
            if tty::write(text.as_bytes()).is_err() {
                let _ = notices.send(TerminalNotice::Signal(SIGHUP));
            }
            let _ = notices.send(TerminalNotice::Written);
        }
    })?;
    Ok(sender)
}

#[cfg(unix)]
fn forward_signals(notices: Sender<TerminalNotice>) -> io::Result<()> {
    use signal_hook::consts::{SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

    let handled = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH];
    let mut signals = signal_hook::iterator::Signals::new(handled)?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            let _ = notices.send(match signal {
                SIGWINCH => TerminalNotice::Resized,
                SIGTSTP => TerminalNotice::Suspend,
                other => TerminalNotice::Signal(other),
            });
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
fn forward_signals(notices: Sender<TerminalNotice>) -> io::Result<()> {
    let forward = move || _ = notices.send(TerminalNotice::Signal(SIGINT));
    ctrlc::set_handler(forward).map_err(io::Error::other)
}
