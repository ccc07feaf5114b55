//! The thread that owns the player.

use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};

use kurbo::{Affine, Point, Rect, Size};

use super::theme::{Backdrop, SURROUND};
use super::{Item, fault};
use crate::animation::Signal;
use crate::check::Picture;
use crate::error::Result;
use crate::export::{STACK, natural_range, output};
use crate::{Animation, Document, ElementState, Event, Player, Time, Timing, Warning, pixels};

/// The viewport of a document that gives no size, which would otherwise be a small strip.
const FLUID_VIEWPORT: (u32, u32) = (800, 600);

pub enum Command {
    /// Shows an item, which may be loaded already. On a reload, a failure keeps the last document, and success its events.
    Load {
        item: Box<Item>,
        document: Option<Result<Document>>,
        reload: bool,
    },
    Draw(Request),
    /// At a position in the viewport. Events after this time are forgotten.
    Send(Time, Event),
    Pick(Time, Point),
    Save(Time),
    /// Asks for the log, with positions in the pixels of an export.
    Log(Sender<Vec<(Time, Event)>>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub time: Time,
    pub size: (u32, u32),
    pub camera: Affine,
    pub backdrop: Backdrop,
    /// Pixels to a unit of the interface.
    pub density: f64,
    pub picked: Option<String>,
}

pub enum Reply {
    Loaded(Result<Info>),
    /// The document's timing has changed with an event.
    Retimed(Info),
    Drawn(Request, Box<Result<Shot>>),
    Picked(Option<String>),
    Said(String),
    FileChanged,
}

/// What the window knows of the document.
pub struct Info {
    pub viewport: Size,
    pub timing: Timing,
    pub animations: Vec<Animation>,
    pub warnings: Vec<Warning>,
    pub document: Document,
    pub follows_pointer: bool,
}

pub struct Shot {
    /// Opaque RGBA.
    pub pixels: Vec<u8>,
    pub next_change: Option<Time>,
    pub picked: Option<ElementState>,
}

impl Info {
    pub fn claims(&self, key: char) -> bool {
        self.document.stage.timeline.score.listens_for(Signal::Key(key))
    }

    pub fn is_interactive(&self) -> bool {
        self.follows_pointer || self.document.stage.timeline.score.has_signals()
    }
}

struct Session {
    item: Item,
    document: Document,
    player: Player,
    /// The reference that was last shown, and its index.
    reference: Option<(usize, Option<Picture>)>,
}

pub fn player(item: &Item, document: &Document) -> Result<Player> {
    let fluid = document.size() == crate::scene::DEFAULT_SIZE.into() && !item.render.has_size();
    let options =
        if fluid { item.render.clone().width(FLUID_VIEWPORT.0).height(FLUID_VIEWPORT.1) } else { item.render.clone() };
    // The background is part of the window's backdrop.
    Player::new(document, &options.background(crate::Color::default()))
}

pub fn spawn(reply: impl Fn(Reply) + Send + 'static) -> Result<Sender<Command>> {
    let (sender, receiver) = mpsc::channel();
    let work = move || {
        let mut session = None;
        while let Ok(first) = receiver.recv() {
            let mut commands =
                std::iter::once(first).chain(receiver.try_iter()).collect::<Vec<_>>().into_iter().peekable();
            while let Some(command) = commands.next() {
                // Of moves that piled up behind a slow frame, only the last matters.
                let is_move = |command: &Command| matches!(command, Command::Send(_, Event::Move(..)));
                if !(is_move(&command) && commands.peek().is_some_and(is_move)) {
                    obey(&mut session, command).into_iter().for_each(&reply);
                }
            }
        }
    };
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(work)
        .map_err(|cause| fault(format!("cannot start a thread: {cause}")))?;
    Ok(sender)
}

fn obey(session: &mut Option<Session>, command: Command) -> Option<Reply> {
    let said = |result: Result<String>| Reply::Said(result.unwrap_or_else(|error| error.to_string()));
    match (command, session.as_mut()) {
        (Command::Load { item, document, reload }, _) => {
            session.take_if(|_| !reload);
            let loaded = document
                .unwrap_or_else(|| item.open())
                .and_then(|document| Session::new(*item, document, session.as_ref()));
            Some(Reply::Loaded(loaded.map(|loaded| session.insert(loaded).info())))
        }
        (Command::Draw(request), session) => {
            let shot = session.map_or_else(|| Err(fault("nothing is loaded")), |session| session.draw(&request));
            Some(Reply::Drawn(request, Box::new(shot)))
        }
        (Command::Send(time, event), Some(session)) => {
            Some(session.send(time, event).map_or_else(|error| said(Err(error)), |()| Reply::Retimed(session.info())))
        }
        (Command::Pick(time, point), Some(session)) => {
            Some(Reply::Picked(session.player.element_at(time, point.x, point.y).ok()?))
        }
        (Command::Save(time), Some(session)) => Some(said(session.save(time))),
        (Command::Log(answer), Some(session)) => answer.send(session.exported_log()).ok().and(None),
        (_, None) => None,
    }
}

impl Session {
    fn new(item: Item, document: Document, earlier: Option<&Self>) -> Result<Self> {
        let mut player = player(&item, &document)?;
        // The old events may name an animation that is gone.
        if earlier.is_none_or(|earlier| player.replay(earlier.player.log().to_vec()).is_err()) {
            item.events.iter().try_for_each(|(time, event)| player.send(*time, event.clone()))?;
        }
        Ok(Self { item, document, player, reference: None })
    }

    fn info(&self) -> Info {
        let timing = self.player.timing();
        let (start, length, _) = natural_range(timing);
        Info {
            viewport: self.player.viewport(),
            timing,
            animations: self.player.animations(start + length),
            warnings: self.document.warnings().to_vec(),
            document: self.document.clone(),
            follows_pointer: self.document.stage.timeline.score.follows_pointer(),
        }
    }

    fn send(&mut self, time: Time, event: Event) -> Result<()> {
        let log = self.player.log();
        if log.last().is_some_and(|(last, _)| *last > time) {
            self.player.replay(log.iter().filter(|(then, _)| *then <= time).cloned().collect())?;
        }
        self.player.record(time, event)
    }

    fn exported_log(&self) -> Vec<(Time, Event)> {
        let scale = Affine::scale(self.item.render.scale);
        self.player.log().iter().map(|(time, event)| (*time, event.clone().moved(|point| scale * point))).collect()
    }

    /// Writes the frame into the current folder, under a name that no file has.
    fn save(&mut self, time: Time) -> Result<String> {
        let viewport = self.player.viewport();
        let options =
            self.item.render.clone().width(viewport.width.round() as u32).height(viewport.height.round() as u32);
        let mut exporter = Player::new(&self.document, &options)?;
        exporter.replay(self.player.log().to_vec())?;
        let stem =
            self.item.name.trim_end_matches(".svgz").trim_end_matches(".svg").replace(['/', '\\', '<', '>'], "-");
        let name = |copy: u32| {
            PathBuf::from(format!(
                "{stem}-{:.0}ms{}.png",
                time.as_secs() * 1000.0,
                if copy > 1 { format!("-{copy}") } else { String::new() }
            ))
        };
        let path = (1..u32::MAX).map(name).find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
        output::save(&path, exporter.render(time)?.png(), &[])?;
        Ok(format!("Saved {}", path.display()))
    }

    fn draw(&mut self, request: &Request) -> Result<Shot> {
        let (Request { time, size, camera, .. }, trial) = (request, self.item.trial.clone());
        let (width, own_width) = (size.0 as usize, if trial.is_some() { size.0.div_ceil(2) } else { size.0 });
        self.player.aim((own_width, size.1), *camera)?;
        let stage = Rect::new(0.0, 0.0, own_width.into(), size.1.into());
        let page = camera.transform_rect_bbox(self.player.viewport().to_rect()).round().intersect(stage);
        let under = trial.as_ref().map_or(self.item.render.background, |trial| trial.case.background);
        let rows = request.backdrop.rows(page, width, request.density, under);
        let mut out = Vec::with_capacity(width * size.1 as usize * 4);
        for (y, drawn) in self.player.render(*time)?.premultiplied().chunks(own_width as usize * 4).enumerate() {
            out.extend_from_slice(rows.at(y));
            pixels::composite(&mut out[y * width * 4..], drawn);
        }
        if let Some(trial) = trial {
            let index = trial.nearest(*time);
            self.reference.take_if(|(shown, _)| *shown != index);
            let (_, reference) = self
                .reference
                .get_or_insert_with(|| (index, trial.bench.reference(&trial.case, &trial.case.frames[index]).ok()));
            beside(out.as_chunks_mut().0, width, own_width as usize, reference.as_ref(), camera.inverse());
        }
        let picked = request.picked.as_ref().map(|name| self.player.sample_one(*time, name)).transpose()?.flatten();
        let follows_clock = request.picked.is_some() || self.reference.is_some();
        let next_change = self.player.next_change(*time)?;
        Ok(Shot {
            pixels: out,
            next_change: if follows_clock { Some(*time + Time::TICK) } else { next_change },
            picked,
        })
    }
}

/// Fills the right of each row with a reference, pixel for pixel, as the camera shows the document on the left.
fn beside(pixels: &mut [[u8; 4]], width: usize, left: usize, reference: Option<&Picture>, to_viewport: Affine) {
    for (y, row) in pixels.chunks_mut(width).enumerate() {
        for (x, pixel) in row[left..].iter_mut().enumerate() {
            let point = to_viewport * Point::new(x as f64 + 0.5, y as f64 + 0.5);
            let inside = reference
                .filter(|picture| Rect::new(0.0, 0.0, picture.size.0.into(), picture.size.1.into()).contains(point));
            *pixel = inside.map_or(SURROUND.to_rgba(), |picture| {
                picture.pixels[point.y as usize * picture.size.0 as usize + point.x as usize]
            });
        }
    }
}
