//! One deflate block with its own Huffman codes (RFC 1951).

/// The furthest back that a repeat may reach.
pub const WINDOW: usize = 32_768;

const LONGEST_REPEAT: usize = 258;
const END_OF_BLOCK: usize = 256;
const LITERALS: usize = 286;
const DISTANCES: usize = 30;

pub struct Block {
    tokens: Vec<Token>,
    literal_counts: [u32; LITERALS],
    distance_counts: [u32; DISTANCES],
}

#[derive(Clone, Copy)]
enum Token {
    /// Up to four bytes, the first lowest.
    Literals { bytes: u32, count: u8 },
    /// The same repeat, several times over.
    Repeats { length: u16, distance: u16, times: u16 },
}

/// A code's bits, ready to be written, and how many they are.
type Code = (u32, u32);

impl Default for Block {
    fn default() -> Self {
        Self { tokens: Vec::new(), literal_counts: [0; LITERALS], distance_counts: [0; DISTANCES] }
    }
}

/// The symbol of a length, and its extra bits.
fn length_symbol(length: usize) -> (usize, Code) {
    match length as u32 - 3 {
        255 => (285, (0, 0)),
        small @ ..8 => (257 + small as usize, (0, 0)),
        value => {
            let extra = value.ilog2() - 2;
            ((257 + 4 * extra + (value >> extra)) as usize, (value & ((1 << extra) - 1), extra))
        }
    }
}

fn distance_symbol(distance: usize) -> (usize, Code) {
    match distance as u32 - 1 {
        small @ ..4 => (small as usize, (0, 0)),
        value => {
            let extra = value.ilog2() - 1;
            ((2 * extra + (value >> extra)) as usize, (value & ((1 << extra) - 1), extra))
        }
    }
}

impl Block {
    #[inline]
    pub fn literals<const COUNT: usize>(&mut self, bytes: u32) {
        bytes.to_le_bytes()[..COUNT].iter().for_each(|byte| self.literal_counts[usize::from(*byte)] += 1);
        self.tokens.push(Token::Literals { bytes, count: COUNT as u8 });
    }

    /// Repeats at least three bytes from `distance` back.
    #[inline]
    pub fn repeat(&mut self, length: usize, distance: usize) {
        let mut push = |length: usize, times: usize| {
            self.literal_counts[length_symbol(length).0] += times as u32;
            self.distance_counts[distance_symbol(distance).0] += times as u32;
            self.tokens.push(Token::Repeats { length: length as u16, distance: distance as u16, times: times as u16 });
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

    /// The block, then an empty stored one that brings it to a whole byte. The block is then ready for reuse.
    pub fn finish(&mut self) -> Vec<u8> {
        self.literal_counts[END_OF_BLOCK] = 1;
        let (literals, distances) = (codes(&self.literal_counts, 14), codes(&self.distance_counts, 14));
        let bound = self.literal_counts.iter().sum::<u32>() as usize * 6;
        let mut out = Bits { bytes: vec![0; bound + 512], length: 0, pending: 0, count: 0 };
        header(&mut out, &literals, &distances);
        let join = |(bits, count): (u64, u32), code: Code| (bits | u64::from(code.0) << count, count + code.1);
        for token in self.tokens.drain(..) {
            match token {
                Token::Literals { bytes, count } => {
                    out.write(
                        bytes
                            .to_le_bytes()
                            .into_iter()
                            .take(count.into())
                            .map(|byte| literals[usize::from(byte)])
                            .fold((0, 0), join),
                    );
                }
                Token::Repeats { length, distance, times } => {
                    let (length, distance) = (length_symbol(length.into()), distance_symbol(distance.into()));
                    let bits = [literals[length.0], length.1, distances[distance.0], distance.1]
                        .into_iter()
                        .fold((0, 0), join);
                    (0..times).for_each(|_| out.write(bits));
                }
            }
        }
        out.code(literals[END_OF_BLOCK]);
        out.code((0, 3));
        out.code((0, (8 - out.count) % 8));
        out.code((0xffff_0000, 32));
        (self.literal_counts, self.distance_counts) = ([0; LITERALS], [0; DISTANCES]);
        out.bytes[..out.length].to_vec()
    }
}

fn header(out: &mut Bits, literals: &[Code; LITERALS], distances: &[Code; DISTANCES]) {
    const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    let lengths: Vec<u32> = literals.iter().chain(distances).map(|code| code.1).collect();
    let mut symbols: Vec<(usize, Code)> = Vec::new();
    for run in lengths.chunk_by(|a, b| *a == 0 && *b == 0).flat_map(|run| run.chunks(138)) {
        match run.len() as u32 {
            zeros @ 11.. => symbols.push((18, (zeros - 11, 7))),
            zeros @ 3.. => symbols.push((17, (zeros - 3, 3))),
            _ => symbols.extend(run.iter().map(|length| (*length as usize, (0, 0)))),
        }
    }
    let mut counts = [0; 19];
    symbols.iter().for_each(|(symbol, _)| counts[*symbol] += 1);
    let table = codes(&counts, 7);
    // Not the last block; dynamic codes; and the sizes of the three alphabets.
    [(0, 1), (2, 2), (LITERALS as u32 - 257, 5), (DISTANCES as u32 - 1, 5), (15, 4)]
        .into_iter()
        .for_each(|field| out.code(field));
    ORDER.iter().for_each(|symbol| out.code((table[*symbol].1, 3)));
    symbols.into_iter().flat_map(|(symbol, extra)| [table[symbol], extra]).for_each(|code| out.code(code));
}

/// Canonical Huffman codes of at most `limit` bits.
fn codes<const N: usize>(counts: &[u32; N], limit: u32) -> [Code; N] {
    let mut leaves: Vec<(u32, usize)> = counts.iter().copied().zip(0..).filter(|(count, _)| *count > 0).collect();
    // Decoders want a complete code, which takes two symbols.
    let spare = (0..N).filter(|&symbol| counts[symbol] == 0).take(2_usize.saturating_sub(leaves.len()));
    leaves.extend(spare.map(|symbol| (1, symbol)));
    leaves.sort_unstable();
    let mut weights: Vec<u32> = leaves.iter().map(|leaf| leaf.0).collect();
    let depths = loop {
        match depths(&weights) {
            depths if depths[0] <= limit => break depths,
            _ => weights.iter_mut().for_each(|weight| *weight = *weight / 4 + 1),
        }
    };
    let (mut codes, mut next) = ([(0, 0); N], [0_u32; 17]);
    for ((_, symbol), depth) in leaves.into_iter().zip(depths) {
        codes[symbol].1 = depth;
        next[depth as usize + 1] += 1;
    }
    (2..next.len()).for_each(|length| next[length] = (next[length - 1] + next[length]) << 1);
    for (bits, length) in codes.iter_mut().filter(|code| code.1 > 0) {
        *bits = next[*length as usize].reverse_bits() >> (32 - *length);
        next[*length as usize] += 1;
    }
    codes
}

/// The depth of each leaf of a Huffman tree, for weights in ascending order. The first is the deepest.
fn depths(leaves: &[u32]) -> Vec<u32> {
    let count = leaves.len();
    let (mut weights, mut parents) = (leaves.to_vec(), vec![0; 2 * count - 1]);
    let (mut leaf, mut branch) = (0, count);
    for parent in count..2 * count - 1 {
        let mut weight = 0;
        for _ in 0..2 {
            let lightest = if leaf < count && weights.get(branch).is_none_or(|other| weights[leaf] <= *other) {
                &mut leaf
            } else {
                &mut branch
            };
            weight += weights[*lightest];
            parents[*lightest] = parent;
            *lightest += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; 2 * count - 1];
    (0..2 * count - 2).rev().for_each(|node| depths[node] = depths[parents[node]] + 1);
    depths.truncate(count);
    depths
}

struct Bits {
    bytes: Vec<u8>,
    length: usize,
    pending: u64,
    count: u32,
}

impl Bits {
    /// Writes at most 56 bits.
    #[inline]
    fn write(&mut self, (bits, count): (u64, u32)) {
        self.pending |= bits << self.count;
        self.count += count;
        self.bytes[self.length..self.length + 8].copy_from_slice(&self.pending.to_le_bytes());
        self.length += self.count as usize / 8;
        self.pending >>= self.count & !7;
        self.count %= 8;
    }

    fn code(&mut self, (bits, count): Code) {
        self.write((bits.into(), count));
    }
}
