//! One deflate block with its own prefix codes (RFC 1951), whose repeats are all from the same
//! distance.

use std::sync::LazyLock;

use super::huffman::{Code, codes};

pub const SHORTEST_REPEAT: usize = 3;
pub const LONGEST_REPEAT: usize = 258;

/// The size of the alphabet of bytes and lengths.
pub const LITERALS: usize = 286;
const END_OF_BLOCK: usize = 256;

/// The first four distances are symbols of their own, with no extra bits.
const DISTANCES: usize = 4;

/// Less than the format allows, so that a repeat and three bytes fit in one write.
const CODE_LIMIT: u32 = 12;
pub const MAX_WRITE_BITS: u32 = 56;

/// The start and the end of a block together take less than this.
pub const MAX_HEADER_BYTES: usize = 512;

const CODE_LENGTH_SYMBOLS: usize = 19;

/// The codes in which a header gives the lengths of the others. Fitting them to each block would
/// save a few bytes of it, and take longer than writing it does. So they are for typical counts.
static CODE_LENGTH_CODES: LazyLock<[Code; CODE_LENGTH_SYMBOLS]> = LazyLock::new(|| {
    const LIMIT: u32 = 7;
    codes(
        &[
            16, 1, 1, 2, 2, 4, 4, 8, 16, 16, 16, 16, 16, 0, 0, 0, 0, 8, 2,
        ],
        LIMIT,
    )
});

pub struct BlockCodes {
    pub literals: [Code; LITERALS],
    distances: [Code; DISTANCES],
    distance: usize,
}

impl BlockCodes {
    /// For symbols that occur so many times, and repeats from `distance` bytes back.
    pub fn new(mut counts: [u32; LITERALS], distance: usize) -> Self {
        counts[END_OF_BLOCK] = 1;
        let mut distance_counts = [0; DISTANCES];
        distance_counts[distance - 1] = 1;

        Self {
            literals: codes(&counts, CODE_LIMIT),
            distances: codes(&distance_counts, CODE_LIMIT),
            distance,
        }
    }

    pub fn repeat(&self, length: usize) -> Code {
        let (symbol, extra) = length_symbol(length);
        self.literals[symbol]
            .then(extra)
            .then(self.distances[self.distance - 1])
    }

    /// Writes the block's header (§3.2.7) at the start of a buffer that has room for all of it.
    pub fn begin_block<'a>(&self, buffer: &'a mut [u8]) -> BitWriter<'a> {
        const ORDER: [usize; CODE_LENGTH_SYMBOLS] = [
            16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
        ];

        let table = &*CODE_LENGTH_CODES;
        let mut out = BitWriter {
            bytes: buffer,
            length: 0,
            pending: Code::default(),
        };

        // Not the last block; dynamic codes; and the sizes of the three alphabets.
        out.write(Code::new(0, 1));
        out.write(Code::new(2, 2));
        out.write(Code::new(LITERALS as u32 - 257, 5));
        out.write(Code::new(DISTANCES as u32 - 1, 5));
        out.write(Code::new(ORDER.len() as u32 - 4, 4));

        for symbol in ORDER {
            out.write(Code::new(table[symbol].length, 3));
        }

        let mut zeros = 0;
        for alphabet in [&self.literals[..], &self.distances] {
            for code in alphabet {
                if code.length == 0 {
                    zeros += 1;
                    continue;
                }
                write_zeros(std::mem::take(&mut zeros), table, &mut out);
                out.write(table[code.length as usize]);
            }
        }
        write_zeros(zeros, table, &mut out);
        out
    }

    /// Ends the block, and adds an empty stored one that brings it to a whole byte.
    pub fn end_block<'a>(&self, mut out: BitWriter<'a>) -> &'a [u8] {
        out.write(self.literals[END_OF_BLOCK]);

        // §3.2.4: the stored block's type, the padding, and a length of 0 with its complement.
        out.write(Code::new(0, 3));
        out.write(Code::new(0, (8 - out.pending.length) % 8));
        out.write(Code::new(0xffff_0000, 32));
        &out.bytes[..out.length]
    }
}

/// Writes the lengths of so many symbols that have no code.
#[inline(always)]
fn write_zeros(mut zeros: u32, table: &[Code; CODE_LENGTH_SYMBOLS], out: &mut BitWriter) {
    const FEW_ZEROS: usize = 17;
    const MANY_ZEROS: usize = 18;
    const MAX_ZEROS: u32 = 138;

    while zeros > 0 {
        let (code, taken) = match zeros.min(MAX_ZEROS) {
            run @ 11.. => (table[MANY_ZEROS].then(Code::new(run - 11, 7)), run),
            run @ 3.. => (table[FEW_ZEROS].then(Code::new(run - 3, 3)), run),
            _ => (table[0], 1),
        };
        out.write(code);
        zeros -= taken;
    }
}

/// The symbol of a repeat's length, and its extra bits (§3.2.5).
pub fn length_symbol(length: usize) -> (usize, Code) {
    match (length - SHORTEST_REPEAT) as u32 {
        255 => (285, Code::default()),
        small @ ..8 => (257 + small as usize, Code::default()),
        value => {
            let extra = value.ilog2() - 2;
            (
                (257 + 4 * extra + (value >> extra)) as usize,
                Code::new(value & ((1 << extra) - 1), extra),
            )
        }
    }
}

pub struct BitWriter<'a> {
    bytes: &'a mut [u8],
    /// How many of the bytes are whole.
    length: usize,
    /// The bits after those, fewer than eight.
    pending: Code,
}

impl BitWriter<'_> {
    /// Appends a code. It always stores eight bytes, which is quicker than finding how many are
    /// needed.
    #[inline(always)]
    pub fn write(&mut self, code: Code) {
        debug_assert!(code.length <= MAX_WRITE_BITS);

        let Code { bits, length } = self.pending.then(code);
        self.bytes[self.length..][..8].copy_from_slice(&bits.to_le_bytes());

        self.length += (length / 8) as usize;
        self.pending = Code {
            bits: bits >> (length & !7),
            length: length % 8,
        };
    }
}
