//! Many frames in one PNG: a sprite sheet with its index, or a labelled contact sheet.

use kurbo::Rect;
use serde_json::json;

use super::{Rig, Sequence, SheetKind, Target, output};
use crate::error::Result;
use crate::png::Encoder;
use crate::sketch::{Sketch, Type};
use crate::{Color, api, pixels};

const GAP: u32 = 12;
const CAPTION: u32 = 22;
const PAPER: [u8; 4] = [244, 245, 247, 255];
const LABEL: Type = Type { size: 12.0, color: Color::rgba(52, 58, 70, 255), bold: false };

pub fn write(rig: &Rig, sequence: &Sequence, target: &Target, kind: SheetKind, progress: &dyn Fn()) -> Result<()> {
    let ((width, height), count) = (rig.player()?.size(), sequence.len() as u32);
    let (gap, caption) = if kind == SheetKind::Contact { (GAP, CAPTION) } else { (0, 0) };
    let squarish = (f64::from(count) * f64::from(height) / f64::from(width)).sqrt().ceil() as u32;
    let columns = target.columns.unwrap_or(squarish).clamp(1, count);
    let (step_x, step_y) = (width + gap, height + caption + gap);
    let size = (
        columns.saturating_mul(step_x).saturating_add(gap),
        count.div_ceil(columns).saturating_mul(step_y).saturating_add(gap),
    );
    api::check_canvas(size.0, size.1)?;
    let corner = |number: u64| {
        let index = (number - sequence.numbers.start) as u32;
        (gap + index % columns * step_x, gap + index / columns * step_y)
    };
    let mut sheet = vec![if kind == SheetKind::Contact { PAPER } else { [0; 4] }; size.0 as usize * size.1 as usize];
    let mut labels = Sketch::new(size, 1.0);
    rig.in_order(
        sequence,
        |frame| frame.premultiplied().to_vec(),
        |number, frame| {
            let (x, y) = corner(number);
            for (row, source) in
                sheet.chunks_mut(size.0 as usize).skip(y as usize).zip(frame.chunks(width as usize * 4))
            {
                let cell = &mut row[x as usize..(x + width) as usize];
                if kind == SheetKind::Contact {
                    cell.fill([255; 4]);
                }
                pixels::composite(cell.as_flattened_mut(), source);
            }
            if kind == SheetKind::Contact {
                let cell = Rect::from_origin_size((f64::from(x), f64::from(y)), (f64::from(width), f64::from(height)));
                labels.stroke(&cell.inflate(0.5, 0.5), 1.0, Color::rgba(200, 204, 212, 255));
                let below = Rect::new(cell.x0 - 5.0, cell.y1 + 2.0, cell.x1 + 5.0, cell.y1 + f64::from(caption));
                labels.text(&format!("{:.3} s", sequence.time(number).as_secs()), below, 0.5, LABEL);
            }
            progress();
            Ok(())
        },
    )?;
    labels.finish(sheet.as_flattened_mut());
    target.write(
        0,
        Encoder::new(size.0 as usize, size.1 as usize, kind == SheetKind::Sprite).encode(sheet.as_flattened()),
    )?;
    let Some(image) = target.pattern.as_ref().filter(|_| kind == SheetKind::Sprite).map(|pattern| pattern.path(0))
    else {
        return Ok(());
    };
    let frame = |number: u64| {
        let (x, y) = corner(number);
        json!({ "number": number, "time": sequence.time(number).as_secs(), "x": x, "y": y, "width": width, "height": height })
    };
    let index = json!({
        "image": image.file_name().map(|name| name.to_string_lossy()),
        "width": size.0,
        "height": size.1,
        "columns": columns,
        "fps": sequence.fps,
        "frames": sequence.numbers.clone().map(frame).collect::<Vec<_>>(),
    });
    output::save(&image.with_extension("json"), format!("{index:#}\n").as_bytes(), &target.inputs)
}
