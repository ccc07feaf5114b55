//! The part of a snapshot that is not for reading: the document as it was, and a fingerprint of
//! each moment. `docs/conformance.md` gives its format.

use std::io::{self, Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::check::moments::{microseconds, to_microseconds};
use crate::{Frame, Time};

const SIGNATURE: &[u8] = b"svgplay digest 2\n";

/// A picture is summed up in this many cells each way.
const GRID: usize = 8;
const CELL_BYTES: usize = GRID * GRID * 4;

/// A file that unpacks to more is damaged. No document that can be loaded is nearly as large.
const MAX_BYTES: u64 = 1 << 30;

pub struct Digest {
    pub source: Vec<u8>,
    /// In order of time.
    pub moments: Vec<(Time, Fingerprint)>,
}

#[derive(Clone)]
pub struct Fingerprint {
    pub crc32: u32,
    /// The mean of each premultiplied channel in each cell, row by row.
    cells: [u8; CELL_BYTES],
}

impl Fingerprint {
    pub fn of(frame: &Frame) -> Self {
        let (width, height) = frame.size();
        let [width, height] = [width as usize, height as usize];
        let mut sums = [0_u64; CELL_BYTES];
        let mut counts = [0_u64; GRID * GRID];

        for (y, row) in frame
            .premultiplied()
            .as_chunks::<4>()
            .0
            .chunks(width)
            .enumerate()
        {
            for column in 0..GRID {
                let pixels = &row[column * width / GRID..(column + 1) * width / GRID];
                let cell = y * GRID / height * GRID + column;

                counts[cell] += pixels.len() as u64;
                for (total, sum) in sums[cell * 4..].iter_mut().zip(channel_sums(pixels)) {
                    *total += u64::from(sum);
                }
            }
        }

        Self {
            crc32: crc32fast::hash(frame.premultiplied()),
            cells: std::array::from_fn(|index| {
                let count = counts[index / 4].max(1);
                ((sums[index] + count / 2) / count) as u8
            }),
        }
    }

    /// Whether a frame may be within some levels of the one that this is of.
    pub fn matches(&self, frame: &Frame, levels: u8) -> bool {
        let is_near = |other: Self| {
            let mut pairs = self.cells.into_iter().zip(other.cells);
            pairs.all(|(a, b)| a.abs_diff(b) <= levels)
        };
        self.crc32 == crc32fast::hash(frame.premultiplied())
            || levels > 0 && is_near(Self::of(frame))
    }

    /// The sum of the differences of all cells.
    pub fn distance(&self, other: &Self) -> u64 {
        let pairs = self.cells.into_iter().zip(other.cells);
        pairs.map(|(a, b)| u64::from(a.abs_diff(b))).sum()
    }
}

impl Digest {
    pub fn at(&self, time: Time) -> Option<&Fingerprint> {
        let index = self
            .moments
            .binary_search_by_key(&time, |(time, _)| *time)
            .ok()?;
        Some(&self.moments[index].1)
    }

    /// Times and cells are stored as changes from the moment before, which compress far better.
    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let mut out = GzEncoder::new(Vec::new(), Compression::best());
        out.write_all(SIGNATURE)?;
        out.write_all(&(self.source.len() as u64).to_le_bytes())?;
        out.write_all(&self.source)?;
        out.write_all(&(self.moments.len() as u64).to_le_bytes())?;

        let mut last_time = 0;
        let mut last_cells = [0; CELL_BYTES];
        for (time, Fingerprint { crc32, cells }) in &self.moments {
            let time = to_microseconds(*time);
            let changes: [u8; CELL_BYTES] =
                std::array::from_fn(|index| cells[index].wrapping_sub(last_cells[index]));

            out.write_all(&(time - last_time).to_le_bytes())?;
            out.write_all(&crc32.to_le_bytes())?;
            out.write_all(&changes)?;
            last_time = time;
            last_cells = *cells;
        }
        out.finish()
    }

    pub fn from_bytes(bytes: &[u8]) -> io::Result<Self> {
        let mut input = GzDecoder::new(bytes).take(MAX_BYTES);
        if read_array::<{ SIGNATURE.len() }>(&mut input)? != SIGNATURE {
            return Err(io::ErrorKind::InvalidData.into());
        }

        let mut source = Vec::new();
        let length = u64::from_le_bytes(read_array(&mut input)?);
        input.by_ref().take(length).read_to_end(&mut source)?;

        let mut moments = Vec::new();
        let mut time = Time::ZERO;
        let mut cells = [0_u8; CELL_BYTES];
        for _ in 0..u64::from_le_bytes(read_array(&mut input)?) {
            time = time + microseconds(u64::from_le_bytes(read_array(&mut input)?));
            let crc32 = u32::from_le_bytes(read_array(&mut input)?);
            for (cell, change) in cells.iter_mut().zip(read_array::<CELL_BYTES>(&mut input)?) {
                *cell = cell.wrapping_add(change);
            }
            moments.push((time, Fingerprint { crc32, cells }));
        }
        Ok(Self { source, moments })
    }
}

fn channel_sums(pixels: &[[u8; 4]]) -> [u32; 4] {
    let mut sums = [0; 4];
    for pixel in pixels {
        sums = std::array::from_fn(|channel| sums[channel] + u32::from(pixel[channel]));
    }
    sums
}

fn read_array<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut array = [0; N];
    input.read_exact(&mut array)?;
    Ok(array)
}
