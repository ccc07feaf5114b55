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

    #[inline(always)]
    pub fn then(self, next: Self) -> Self {
        Self {
            bits: self.bits | next.bits << self.length,
            length: self.length + next.length,
        }
    }
}

/// Canonical codes of at most `limit` bits, for symbols that occur so many times.
pub fn codes<const N: usize>(counts: &[u32; N], limit: u32) -> [Code; N] {
    // A count and its symbol are sorted as one number, which is several times as quick as a pair.
    let leaf = |count: u32, symbol: usize| u64::from(count) << 32 | symbol as u64;

    let mut leaves = Vec::with_capacity(N);
    for (symbol, &count) in counts.iter().enumerate() {
        if count > 0 {
            leaves.push(leaf(count, symbol));
        }
    }

    // Decoders want a complete code, which takes two symbols.
    let unused = (0..N).filter(|&symbol| counts[symbol] == 0);
    let missing = 2_usize.saturating_sub(leaves.len());
    leaves.extend(unused.take(missing).map(|symbol| leaf(1, symbol)));
    leaves.sort_unstable();

    let weights: Vec<u32> = leaves.iter().map(|leaf| (leaf >> 32) as u32).collect();
    let lengths = limited(&depths(&weights), limit as usize);

    let mut codes = [Code::default(); N];
    let mut next_code = [0_u32; MAX_CODE_LENGTH + 2];
    for (leaf, length) in leaves.into_iter().zip(lengths) {
        codes[leaf as u32 as usize].length = length;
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

/// The depths of a tree with as many leaves, none of them deeper than `limit`. The first is the
/// deepest.
fn limited(depths: &[u32], limit: usize) -> Vec<u32> {
    let mut leaves_at = [0_usize; MAX_CODE_LENGTH + 1];
    for &depth in depths {
        leaves_at[limit.min(depth as usize)] += 1;
    }

    // Lifting leaves to the limit overfills that level. Each round makes room for one of them, by
    // hanging it beside the deepest leaf that can still go down.
    let places: usize = (1..=limit)
        .map(|depth| leaves_at[depth] << (limit - depth))
        .sum();
    for _ in 1 << limit..places {
        let Some(depth) = (1..limit).rfind(|&depth| leaves_at[depth] > 0) else {
            unreachable!("no alphabet has more symbols than its limit has codes");
        };
        leaves_at[limit] -= 1;
        leaves_at[depth] -= 1;
        leaves_at[depth + 1] += 2;
    }

    let mut limited = Vec::with_capacity(depths.len());
    for depth in (1..=limit).rev() {
        limited.resize(limited.len() + leaves_at[depth], depth as u32);
    }
    limited
}

/// The depth of each leaf of a Huffman tree, for weights in ascending order. The first is the
/// deepest.
fn depths(leaves: &[u32]) -> Vec<u32> {
    let count = leaves.len();
    let mut weights = Vec::with_capacity(2 * count - 1);
    weights.extend_from_slice(leaves);
    let mut parents = vec![0; 2 * count - 1];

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
