//! Animated PNG. The png crate compresses each patch, but cannot write a file whose number of frames is not yet known.

use super::animated::{Container, Patch};
use crate::error::{Error, Result};
use crate::png::chunk;

#[derive(Default)]
pub struct Apng {
    /// The next sequence number.
    sequence: u32,
}

impl Container for Apng {
    fn head(&self, (width, height): (u32, u32), loops: u16, frames: u32, _: u64) -> Result<Vec<u8>> {
        let mut head = crate::png::head(width, height, true);
        chunk(&mut head, b"acTL", |data| data.extend([frames, loops.into()].into_iter().flat_map(u32::to_be_bytes)));
        Ok(head)
    }

    fn alignment(&self) -> usize {
        1
    }

    fn is_lossless(&self) -> bool {
        true
    }

    fn compress(&self, patch: &Patch) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, patch.region.width as u32, patch.region.height as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(patch.pixels.as_flattened()))
            .map_err(Error::argument)?;
        let (mut rest, mut compressed) = (&file[8..], Vec::new());
        while let Some((length, after)) = rest.split_first_chunk() {
            let (whole, after) = after.split_at(u32::from_be_bytes(*length) as usize + 8);
            compressed.extend(whole.strip_prefix(b"IDAT").map(|data| &data[..data.len() - 4]).unwrap_or_default());
            rest = after;
        }
        Ok(compressed)
    }

    fn frame(&mut self, Patch { region, over, .. }: &Patch, compressed: &[u8], delay: u16) -> Vec<u8> {
        let (mut bytes, number) = (Vec::new(), self.sequence);
        chunk(&mut bytes, b"fcTL", |data| {
            data.extend(
                [number as usize, region.width, region.height, region.x, region.y]
                    .into_iter()
                    .flat_map(|n| (n as u32).to_be_bytes()),
            );
            data.extend([delay.to_be_bytes(), 1000_u16.to_be_bytes(), [0, u8::from(*over)]].as_flattened());
        });
        // The first frame is also the picture that a plain PNG decoder shows.
        match number {
            0 => chunk(&mut bytes, b"IDAT", |data| data.extend(compressed)),
            _ => chunk(&mut bytes, b"fdAT", |data| data.extend((number + 1).to_be_bytes().iter().chain(compressed))),
        }
        self.sequence += if number == 0 { 1 } else { 2 };
        bytes
    }

    fn tail(&self) -> Vec<u8> {
        let mut tail = Vec::new();
        chunk(&mut tail, b"IEND", |_| {});
        tail
    }
}
