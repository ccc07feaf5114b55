//! One deflate block with its own Huffman codes (RFC 1951).

use super::huffman::{Code, codes};

/// The furthest back that a repeat may reach.
pub const WINDOW: usize = 32_768;

const LONGEST_REPEAT: usize = 258;
const END_OF_BLOCK: usize = 256;
const LITERALS: usize = 286;
const DISTANCES: usize = 30;

/// One less than the format allows, so that four codes fit in one write.
const CODE_LIMIT: u32 = 14;
/// A repeat, with its extra bits, takes at most this many bytes, and the header at most that.
const MAX_SYMBOL_BYTES: usize = 6;
const MAX_HEADER_BYTES: usize = 512;

pub struct Block {
    tokens: Vec<Lz77Token>,
    literal_counts: [u32; LITERALS],
    distance_counts: [u32; DISTANCES],
}

#[derive(Clone, Copy)]
enum Lz77Token {
    /// Up to four bytes, the first lowest.
    Literals { bytes: u32, count: u8 },
    /// The same repeat, several times over.
    Repeats {
        length: u16,
        distance: u16,
        times: u16,
    },
}

impl Default for Block {
    fn default() -> Self {
        Self {
            tokens: Vec::new(),
            literal_counts: [0; LITERALS],
            distance_counts: [0; DISTANCES],
        }
    }
}

/// The symbol of a length, and its extra bits (§3.2.5).
fn length_symbol(length: usize) -> (usize, Code) {
    match length as u32 - 3 {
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

fn distance_symbol(distance: usize) -> (usize, Code) {
    match distance as u32 - 1 {
        small @ ..4 => (small as usize, Code::default()),
        value => {
            let extra = value.ilog2() - 1;
            (
                (2 * extra + (value >> extra)) as usize,
                Code::new(value & ((1 << extra) - 1), extra),
            )
        }
    }
}

impl Block {
    #[inline]
    pub fn literals<const COUNT: usize>(&mut self, bytes: u32) {
        for byte in &bytes.to_le_bytes()[..COUNT] {
            self.literal_counts[usize::from(*byte)] += 1;
        }
        self.tokens.push(Lz77Token::Literals {
            bytes,
            count: COUNT as u8,
        });
    }

    /// Repeats at least three bytes from `distance` back.
    #[inline]
    pub fn repeat(&mut self, length: usize, distance: usize) {
        let mut push = |length: usize, times: usize| {
            self.literal_counts[length_symbol(length).0] += times as u32;
            self.distance_counts[distance_symbol(distance).0] += times as u32;
            self.tokens.push(Lz77Token::Repeats {
                length: length as u16,
                distance: distance as u16,
                times: times as u16,
            });
        };

        if length <= LONGEST_REPEAT {
            return push(length, 1);
        }

        // What is left after the longest repeats must be long enough to be a repeat itself.
        let times = (length - 3) / LONGEST_REPEAT;
        let rest = length - times * LONGEST_REPEAT;
        if times > 0 {
            push(LONGEST_REPEAT, times);
        }

        if rest > LONGEST_REPEAT {
            push(rest - 3, 1);
        }
        push(if rest > LONGEST_REPEAT { 3 } else { rest }, 1);
    }

    /// The block, then an empty stored one that brings it to a whole byte. The block is then ready
    /// for reuse.
    pub fn finish(&mut self) -> Vec<u8> {
        self.literal_counts[END_OF_BLOCK] = 1;
        let literals = codes(&self.literal_counts, CODE_LIMIT);
        let distances = codes(&self.distance_counts, CODE_LIMIT);

        let symbols = self.literal_counts.iter().sum::<u32>() as usize;
        let mut out = BitWriter {
            bytes: vec![0; symbols * MAX_SYMBOL_BYTES + MAX_HEADER_BYTES],
            length: 0,
            pending: Code::default(),
        };
        write_header(&mut out, &literals, &distances);

        for token in self.tokens.drain(..) {
            match token {
                Lz77Token::Literals { bytes, count } => {
                    let mut code = Code::default();
                    for byte in bytes.to_le_bytes().into_iter().take(count.into()) {
                        code = code.then(literals[usize::from(byte)]);
                    }
                    out.write(code);
                }
                Lz77Token::Repeats {
                    length,
                    distance,
                    times,
                } => {
                    let (length, length_extra) = length_symbol(length.into());
                    let (distance, distance_extra) = distance_symbol(distance.into());
                    let code = literals[length]
                        .then(length_extra)
                        .then(distances[distance])
                        .then(distance_extra);
                    for _ in 0..times {
                        out.write(code);
                    }
                }
            }
        }
        out.write(literals[END_OF_BLOCK]);

        // §3.2.4: the stored block's type, the padding, and a length of 0 with its complement.
        out.write(Code::new(0, 3));
        out.write(Code::new(0, (8 - out.pending.length) % 8));
        out.write(Code::new(0xffff_0000, 32));

        self.literal_counts = [0; LITERALS];
        self.distance_counts = [0; DISTANCES];
        out.bytes[..out.length].to_vec()
    }
}

/// §3.2.7.
fn write_header(out: &mut BitWriter, literals: &[Code; LITERALS], distances: &[Code; DISTANCES]) {
    const ORDER: [usize; 19] = [
        16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
    ];
    const FEW_ZEROS: usize = 17;
    const MANY_ZEROS: usize = 18;
    const MAX_ZEROS: usize = 138;
    const LENGTH_CODE_LIMIT: u32 = 7;

    let lengths: Vec<u32> = literals
        .iter()
        .chain(distances)
        .map(|code| code.length)
        .collect();
    let mut symbols: Vec<(usize, Code)> = Vec::new();
    for run in lengths
        .chunk_by(|a, b| *a == 0 && *b == 0)
        .flat_map(|run| run.chunks(MAX_ZEROS))
    {
        match run.len() as u32 {
            zeros @ 11.. => symbols.push((MANY_ZEROS, Code::new(zeros - 11, 7))),
            zeros @ 3.. => symbols.push((FEW_ZEROS, Code::new(zeros - 3, 3))),
            _ => symbols.extend(run.iter().map(|length| (*length as usize, Code::default()))),
        }
    }

    let mut counts = [0; ORDER.len()];
    for (symbol, _) in &symbols {
        counts[*symbol] += 1;
    }
    let table = codes(&counts, LENGTH_CODE_LIMIT);

    // Not the last block; dynamic codes; and the sizes of the three alphabets.
    out.write(Code::new(0, 1));
    out.write(Code::new(2, 2));
    out.write(Code::new(LITERALS as u32 - 257, 5));
    out.write(Code::new(DISTANCES as u32 - 1, 5));
    out.write(Code::new(ORDER.len() as u32 - 4, 4));

    for symbol in ORDER {
        out.write(Code::new(table[symbol].length, 3));
    }
    for (symbol, extra) in symbols {
        out.write(table[symbol].then(extra));
    }
}

struct BitWriter {
    bytes: Vec<u8>,
    /// How many of the bytes are whole.
    length: usize,
    /// The bits after those, fewer than eight.
    pending: Code,
}

impl BitWriter {
    /// It always stores eight bytes, which is quicker than finding how many are needed.
    #[inline]
    fn write(&mut self, code: Code) {
        debug_assert!(code.length <= 56);

        let Code { bits, length } = self.pending.then(code);
        self.bytes[self.length..self.length + 8].copy_from_slice(&bits.to_le_bytes());

        let whole_bytes = length / 8;
        self.length += whole_bytes as usize;
        self.pending = Code {
            bits: bits >> (8 * whole_bytes),
            length: length % 8,
        };
    }
}
