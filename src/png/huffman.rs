//! Huffman codes (RFC 1951 §3.2.2).

/// Bits that are ready to be written, the first lowest.
#[derive(Clone, Copy, Default)]
pub struct Code {
    pub bits: u64,
    pub length: u32,
}

const MAX_CODE_LENGTH: usize = 15;

impl Code {
    pub fn new(bits: u32, length: u32) -> Self {
        Self {
            bits: bits.into(),
            length,
        }
    }

    #[inline]
    pub fn then(self, next: Self) -> Self {
        Self {
            bits: self.bits | next.bits << self.length,
            length: self.length + next.length,
        }
    }
}

/// Canonical codes of at most `limit` bits, for symbols that occur so many times.
pub fn codes<const N: usize>(counts: &[u32; N], limit: u32) -> [Code; N] {
    let mut leaves: Vec<(u32, usize)> = counts
        .iter()
        .copied()
        .zip(0..)
        .filter(|(count, _)| *count > 0)
        .collect();

    // Decoders want a complete code, which takes two symbols.
    let unused = (0..N).filter(|&symbol| counts[symbol] == 0);
    leaves.extend(
        unused
            .take(2_usize.saturating_sub(leaves.len()))
            .map(|symbol| (1, symbol)),
    );
    leaves.sort_unstable();

    // Flattening the weights flattens the tree.
    let mut weights: Vec<u32> = leaves.iter().map(|(count, _)| *count).collect();
    let mut lengths = depths(&weights);
    while lengths[0] > limit {
        for weight in &mut weights {
            *weight = *weight / 4 + 1;
        }
        lengths = depths(&weights);
    }

    let mut codes = [Code::default(); N];
    let mut next_code = [0_u32; MAX_CODE_LENGTH + 2];
    for ((_, symbol), length) in leaves.into_iter().zip(lengths) {
        codes[symbol].length = length;
        next_code[length as usize + 1] += 1;
    }
    for length in 2..next_code.len() {
        next_code[length] = (next_code[length - 1] + next_code[length]) << 1;
    }

    for code in codes.iter_mut().filter(|code| code.length > 0) {
        let next = &mut next_code[code.length as usize];
        code.bits = (next.reverse_bits() >> (u32::BITS - code.length)).into();
        *next += 1;
    }
    codes
}

/// The depth of each leaf of a Huffman tree, for weights in ascending order. The first is the
/// deepest.
fn depths(leaves: &[u32]) -> Vec<u32> {
    let count = leaves.len();
    let (mut weights, mut parents) = (leaves.to_vec(), vec![0; 2 * count - 1]);

    // Leaves and branches are each a queue in order of weight, so no heap is needed.
    let mut leaf = 0;
    let mut branch = count;
    for parent in count..2 * count - 1 {
        let mut weight = 0;
        for _ in 0..2 {
            let lightest = if leaf < count
                && weights
                    .get(branch)
                    .is_none_or(|other| weights[leaf] <= *other)
            {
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
    for node in (0..2 * count - 2).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(count);
    depths
}
