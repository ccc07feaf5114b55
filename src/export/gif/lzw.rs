//! GIF's variant of LZW (GIF89a, appendix F).
//!
//! A general encoder looks up one string for each pixel. Most of an animation's pixels are in long
//! runs, and this one finds the longest known run of an index in one step.

use super::runs::run_length;

const MAX_CODE_BITS: u32 = 12;
const MAX_CODES: u16 = 1 << MAX_CODE_BITS;

/// The hash table is never more than a quarter full.
const SLOT_BITS: u32 = MAX_CODE_BITS + 2;
const FIBONACCI_HASH: u32 = 0x9e37_79b1;

/// For each index, itself and then those that may stand for it, the nearest first.
pub struct Substitutes(pub [Vec<u8>; 256]);

/// The minimum code size, and then the codes. With substitutes, a string goes on where one of them
/// is known, so there are fewer codes and some pixels are a little off.
pub fn compress(indices: &[u8], substitutes: Option<&Substitutes>) -> Vec<u8> {
    let highest = indices.iter().copied().max().unwrap_or(0);
    let index_bits = (u8::BITS - highest.leading_zeros()).max(2);
    let mut encoder = LzwEncoder::new(index_bits);

    let mut rest = indices;
    while !rest.is_empty() {
        let (code, length) = match substitutes {
            Some(substitutes) => encoder.dictionary.longest_near_match(rest, substitutes),
            None => encoder.dictionary.longest_match(rest),
        };
        rest = &rest[length..];
        encoder.write_string(code, rest.first().copied());
    }
    encoder.finish()
}

struct LzwEncoder {
    dictionary: Dictionary,
    bytes: Vec<u8>,
    /// The bits that do not yet make a word, the first lowest.
    pending: u64,
    pending_bits: u32,
    code_bits: u32,
    index_bits: u32,
}

impl LzwEncoder {
    fn new(index_bits: u32) -> Self {
        let mut encoder = Self {
            dictionary: Dictionary::new(index_bits),
            bytes: vec![index_bits as u8],
            pending: 0,
            pending_bits: 0,
            code_bits: index_bits + 1,
            index_bits,
        };
        encoder.write(encoder.clear_code());
        encoder
    }

    fn clear_code(&self) -> u16 {
        1 << self.index_bits
    }

    /// Writes the code of a string, and learns that string with the index that follows it.
    #[inline]
    fn write_string(&mut self, code: u16, next: Option<u8>) {
        self.write(code);

        // A decoder widens its codes as soon as the one that it will make next would not fit.
        let new_code = self.dictionary.next_code;
        if new_code >= 1 << self.code_bits && self.code_bits < MAX_CODE_BITS {
            self.code_bits += 1;
        }

        match next {
            Some(next) if new_code < MAX_CODES => self.dictionary.add(code, next),
            Some(_) => {
                self.write(self.clear_code());
                self.dictionary.clear(self.index_bits);
                self.code_bits = self.index_bits + 1;
            }
            None => {}
        }
    }

    #[inline]
    fn write(&mut self, code: u16) {
        self.pending |= u64::from(code) << self.pending_bits;
        self.pending_bits += self.code_bits;

        if self.pending_bits >= u32::BITS {
            self.bytes.extend((self.pending as u32).to_le_bytes());
            self.pending >>= u32::BITS;
            self.pending_bits -= u32::BITS;
        }
    }

    fn finish(mut self) -> Vec<u8> {
        let end_of_information = self.clear_code() + 1;
        self.write(end_of_information);

        let length = self.pending_bits.div_ceil(8) as usize;
        self.bytes.extend(&self.pending.to_le_bytes()[..length]);
        self.bytes
    }
}

/// The strings that have codes. Each is a shorter one and one more index.
struct Dictionary {
    /// A hash table. A slot has the shorter string's code, the index, and then the string's own
    /// code. It is zero if it is free.
    slots: Box<[u32; 1 << SLOT_BITS]>,
    /// For each index, the codes of its runs from two long upwards. They are not in `slots`.
    runs: Vec<Vec<u16>>,
    next_code: u16,
}

impl Dictionary {
    fn new(index_bits: u32) -> Self {
        let mut dictionary = Self {
            slots: Box::new([0; 1 << SLOT_BITS]),
            runs: vec![Vec::new(); 256],
            next_code: 0,
        };
        dictionary.clear(index_bits);
        dictionary
    }

    fn clear(&mut self, index_bits: u32) {
        self.slots.fill(0);
        for runs in &mut self.runs {
            runs.clear();
        }
        // The indices stand for themselves, and two codes are special.
        self.next_code = (1 << index_bits) + 2;
    }

    /// The code and the length of the longest string that some indices begin with.
    #[inline]
    fn longest_match(&self, indices: &[u8]) -> (u16, usize) {
        let runs = &self.runs[usize::from(indices[0])];
        let mut length = run_length(&indices[..indices.len().min(runs.len() + 1)]);
        let mut code = match length {
            1 => indices[0].into(),
            _ => runs[length - 2],
        };

        for &next in &indices[length..] {
            match self.slots[self.slot_of(code, next)] {
                0 => break,
                slot => code = slot as u16 % MAX_CODES,
            }
            length += 1;
        }
        (code, length)
    }

    /// The first index is always itself.
    fn longest_near_match(&self, indices: &[u8], substitutes: &Substitutes) -> (u16, usize) {
        let first = indices[0];
        let runs = &self.runs[usize::from(first)];
        let mut code = u16::from(first);
        let mut is_run = true;

        for (length, &next) in indices.iter().enumerate().skip(1) {
            let extended = |&index: &u8| {
                let longer = if is_run && index == first {
                    *runs.get(length - 1)?
                } else {
                    self.slots[self.slot_of(code, index)] as u16 % MAX_CODES
                };
                (longer != 0).then_some((index, longer))
            };

            let Some((index, longer)) = substitutes.0[usize::from(next)].iter().find_map(extended)
            else {
                return (code, length);
            };
            is_run &= index == first;
            code = longer;
        }
        (code, indices.len())
    }

    #[inline]
    fn add(&mut self, code: u16, next: u8) {
        let runs = &mut self.runs[usize::from(next)];
        if code == runs.last().copied().unwrap_or(next.into()) {
            runs.push(self.next_code);
        } else {
            self.slots[self.slot_of(code, next)] =
                key(code, next) << MAX_CODE_BITS | u32::from(self.next_code);
        }
        self.next_code += 1;
    }

    /// The slot that has a string, or else the free one where it belongs.
    #[inline]
    fn slot_of(&self, code: u16, next: u8) -> usize {
        let key = key(code, next);
        let mut slot = (key.wrapping_mul(FIBONACCI_HASH) >> (u32::BITS - SLOT_BITS)) as usize;
        while self.slots[slot] != 0 && self.slots[slot] >> MAX_CODE_BITS != key {
            slot = (slot + 1) % self.slots.len();
        }
        slot
    }
}

fn key(code: u16, next: u8) -> u32 {
    u32::from(code) << u8::BITS | u32::from(next)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn run_lengths() -> impl Strategy<Value = usize> {
        prop_oneof![9 => 1..3_usize, 1 => 1..90_usize]
    }

    /// As the one row of a GIF.
    fn decode(compressed: &[u8], width: u16) -> Vec<u8> {
        let mut encoder = gif::Encoder::new(Vec::new(), width, 1, &[0; 768]).unwrap();
        let frame = gif::Frame {
            width,
            height: 1,
            buffer: compressed.into(),
            ..gif::Frame::default()
        };
        encoder.write_lzw_pre_encoded_frame(&frame).unwrap();
        let file = encoder.into_inner().unwrap();

        let mut options = gif::DecodeOptions::new();
        options.check_lzw_end_code(true);
        let mut decoder = options.read_info(file.as_slice()).unwrap();
        decoder.read_next_frame().unwrap().unwrap().buffer.to_vec()
    }

    proptest! {
        #![proptest_config(crate::load::testing::seeded(48))]

        /// The longer lists fill the dictionary several times.
        #[test]
        fn another_decoder_reads_it_and_another_encoder_does_no_better(
            runs in prop::collection::vec((any::<u8>(), run_lengths()), 1..9000),
            dropped_bits in 0..8_u32,
        ) {
            let mut indices = Vec::new();
            for (index, length) in runs {
                indices.resize(indices.len() + length, index >> dropped_bits);
            }
            indices.truncate(u16::MAX.into());

            let compressed = compress(&indices, None);

            prop_assert!(decode(&compressed, indices.len() as u16) == indices);
            let mut theirs = gif::Frame {
                buffer: indices.into(),
                ..gif::Frame::default()
            };
            theirs.make_lzw_pre_encoded();
            prop_assert!(compressed.len() <= theirs.buffer.len() + 1);
        }
    }
}
