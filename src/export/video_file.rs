//! Tells whether a video file is whole. ffmpeg can exit as if all were well when it is not.

use std::io::{self, Read, Seek, SeekFrom};

/// MP4 and MOV are boxes one after another, each of which starts with its length and its type
/// (ISO/IEC 14496-12 §4.2). They must fill the file, and hold the frames and their index.
pub fn is_whole_mp4(mut file: impl Read + Seek) -> io::Result<bool> {
    const HEADER_BYTES: u64 = 8;
    const HAS_LARGE_SIZE: u64 = 1;

    let length = file.seek(SeekFrom::End(0))?;
    let mut missing = vec![*b"ftyp", *b"mdat", *b"moov"];
    let mut position = 0;

    while position < length {
        file.seek(SeekFrom::Start(position))?;
        let mut size = read_number(&mut file, 4)?;
        let mut kind = [0; 4];
        file.read_exact(&mut kind)?;
        if size == HAS_LARGE_SIZE {
            size = read_number(&mut file, 8)?;
        }

        // A size of zero is one that was never filled in.
        if size < HEADER_BYTES {
            return Ok(false);
        }
        missing.retain(|wanted| *wanted != kind);
        position = position.saturating_add(size);
    }
    Ok(position == length && missing.is_empty())
}

/// WebM is a header and then one segment, each of which starts with its id and its length
/// (RFC 8794 §4). The segment's is filled in last.
pub fn is_whole_webm(mut file: impl Read + Seek) -> io::Result<bool> {
    const HEADER: u64 = 0x1a45_dfa3;
    const SEGMENT: u64 = 0x1853_8067;

    let length = file.seek(SeekFrom::End(0))?;
    let mut position = 0;
    for id in [HEADER, SEGMENT] {
        file.seek(SeekFrom::Start(position))?;
        if read_number(&mut file, 4)? != id {
            return Ok(false);
        }
        let size = read_variable_number(&mut file)?;
        position = file.stream_position()?.saturating_add(size);
    }
    Ok(position == length)
}

/// The zeros before the first set bit count the bytes that follow.
fn read_variable_number(file: &mut impl Read) -> io::Result<u64> {
    let first = read_number(file, 1)? as u8;
    let more_bytes = first.leading_zeros().min(7);
    let high_bits = u64::from(first & (0x7f >> more_bytes));
    Ok((high_bits << (8 * more_bytes)) | read_number(file, more_bytes as usize)?)
}

/// Big-endian, of up to 8 bytes.
fn read_number(file: &mut impl Read, byte_count: usize) -> io::Result<u64> {
    let mut bytes = [0; 8];
    file.read_exact(&mut bytes[8 - byte_count..])?;
    Ok(u64::from_be_bytes(bytes))
}
