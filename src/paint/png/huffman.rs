//! Huffman codes (RFC 1951 §3.2.2).
//!
//! Every strip has its own, and for flat art they cost as much as its pixels do. So the loops here
//! do not branch on the counts, which the processor could not foresee.

/// Bits that are ready to be written, the first lowest.
#[derive(Clone, Copy, Default)]
pub struct Code {
    pub bits: u64,
    pub length: u32,
}

const MAX_CODE_LENGTH: usize = 15;

/// How many leaves a tree has at each depth.
type LeavesByDepth = [usize; MAX_CODE_LENGTH + 1];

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
    let symbols = used_symbols(counts);

    // A count and its symbol are sorted as one number, which is several times as quick as a pair.
    let leaf = |&symbol: &usize| u64::from(counts[symbol].max(1)) << 32 | symbol as u64;
    let mut leaves: Vec<u64> = symbols.iter().map(leaf).collect();
    leaves.sort_unstable();

    let weights = leaves.iter().map(|leaf| (leaf >> 32) as u32);
    let leaves_at = limited(&tree_shape(weights), limit as usize);

    let mut codes = [Code::default(); N];
    let mut first_code = [0; MAX_CODE_LENGTH + 2];
    let mut heaviest_first = leaves.iter().rev();
    for length in 1..=MAX_CODE_LENGTH {
        for &leaf in heaviest_first.by_ref().take(leaves_at[length]) {
            codes[leaf as u32 as usize].length = length as u32;
        }
        first_code[length + 1] = (first_code[length] + leaves_at[length] as u32) << 1;
    }

    let mut next_code = first_code;
    for symbol in symbols {
        let code = &mut codes[symbol];
        let next = &mut next_code[code.length as usize];
        code.bits = (next.reverse_bits() >> (u32::BITS - code.length)).into();
        *next += 1;
    }
    codes
}

/// The symbols that occur, in order. Decoders want a complete code, so there are at least two.
fn used_symbols(counts: &[u32]) -> Vec<usize> {
    let mut symbols = vec![0; counts.len()];
    let mut used = 0;
    for (symbol, &count) in counts.iter().enumerate() {
        symbols[used] = symbol;
        used += usize::from(count > 0);
    }
    symbols.truncate(used);

    if used < 2 {
        let unused = (0..counts.len()).filter(|&symbol| counts[symbol] == 0);
        symbols.extend(unused.take(2 - used));
        symbols.sort_unstable();
    }
    symbols
}

/// How many leaves a Huffman tree has at each depth, for two or more weights in ascending order.
fn tree_shape(weights: impl Iterator<Item = u32>) -> Vec<usize> {
    // Leaves and branches are each a queue in order of weight, so no heap is needed. What has run
    // out, or is yet to be made, is too heavy to be taken.
    let leaves: Vec<u32> = weights.chain([u32::MAX]).collect();
    let branch_count = leaves.len() - 2;
    let mut branches = vec![u32::MAX; branch_count];
    let mut parents = vec![0; branch_count];

    let mut next_leaf = 0;
    let mut next_branch = 0;
    for parent in 0..branch_count {
        let mut weight = 0;
        for _ in 0..2 {
            let [leaf, branch] = [leaves[next_leaf], branches[next_branch]];
            weight += leaf.min(branch);

            // If the branch is not taken now, this is written again when it is.
            parents[next_branch] = parent;
            next_leaf += usize::from(leaf <= branch);
            next_branch += usize::from(leaf > branch);
        }
        branches[parent] = weight;
    }

    // The last branch is the root, and those of each depth come just before those above them. Each
    // has two places under it, and leaves take the places that branches do not.
    let mut leaves_at = vec![0];
    let mut level = branch_count - 1..branch_count;
    while !level.is_empty() {
        let first_below = parents[..level.start].partition_point(|&parent| parent < level.start);
        let below = first_below..level.start;
        leaves_at.push(2 * level.len() - below.len());
        level = below;
    }
    leaves_at
}

/// The shape of a tree with as many leaves, none of them deeper than `limit`.
fn limited(shape: &[usize], limit: usize) -> LeavesByDepth {
    let mut leaves_at = LeavesByDepth::default();
    for (depth, &leaves) in shape.iter().enumerate() {
        leaves_at[limit.min(depth)] += leaves;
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
    leaves_at
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written<const N: usize>(counts: [u32; N], limit: u32) -> [String; N] {
        codes(&counts, limit).map(|code| {
            let bits = (0..code.length).map(|bit| (code.bits >> bit & 1).to_string());
            bits.collect()
        })
    }

    #[test]
    fn commoner_symbols_get_shorter_codes_in_canonical_order() {
        assert_eq!(written([3, 8, 0, 1, 2], 15), ["10", "0", "", "110", "111"]);
        assert_eq!(written([5; 4], 15), ["00", "01", "10", "11"]);
    }

    #[test]
    fn a_limit_keeps_the_code_complete() {
        assert_eq!(
            written([1, 2, 4, 8, 16], 3),
            ["100", "101", "110", "111", "0"]
        );
    }

    #[test]
    fn a_lone_symbol_gets_a_companion() {
        assert_eq!(written([0, 0, 9], 15), ["0", "", "1"]);
    }
}
