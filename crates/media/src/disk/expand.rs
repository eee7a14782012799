//! Teledisk's two kinds of "advanced compression". Each expands as far as its input makes sense.

use super::sectors::MOST_BYTES;

/// Version 1: blocks of 12-bit LZW codes, low bits first, each block with a fresh dictionary.
pub fn lzw(packed: &[u8]) -> Vec<u8> {
    const CODES: usize = 1 << 12;
    let mut nibbles = packed.iter().flat_map(|byte| [byte & 15, byte >> 4]);
    let mut take = |count: usize| {
        (0..count).try_fold(0, |value, at| Some(value | usize::from(nibbles.next()?) << (4 * at)))
    };
    let mut output = Vec::new();
    while let Some(length) = take(4) {
        // Where the text of each code in turn starts. A code past the bytes is one of these and one byte more.
        let mut starts = Vec::new();
        for _ in 0..length.div_ceil(3) {
            let Some(code) = take(3).filter(|_| output.len() < MOST_BYTES) else { return output };
            if starts.len() < CODES {
                starts.push(output.len());
            }
            match code.checked_sub(256).map(|entry| starts.get(entry..entry + 2)) {
                None => output.push(code as u8),
                Some(Some(&[from, to])) => (from..=to).for_each(|at| output.push(output[at])),
                Some(_) => return output,
            }
        }
    }
    output
}

/// Version 2: Okumura and Yoshizaki's LZHUF, which is LZSS under an adaptive Huffman code.
pub fn lzhuf(packed: &[u8]) -> Vec<u8> {
    const SHORTEST_MATCH: usize = 3;
    let mut bits = packed.iter().flat_map(|byte| (0..8).rev().map(move |bit| usize::from(byte >> bit & 1)));
    let (mut tree, mut output) = (Tree::new(), Vec::new());
    while let Some(symbol) = tree.decode(&mut bits).filter(|_| output.len() < MOST_BYTES) {
        let Some(length) = symbol.checked_sub(256) else {
            output.push(symbol as u8);
            continue;
        };
        let Some(distance) = distance(&mut bits) else { break };
        for _ in 0..length + SHORTEST_MATCH {
            // The window starts full of spaces.
            output.push(output.len().checked_sub(distance).map_or(b' ', |at| output[at]));
        }
    }
    output
}

/// How far back a match starts: six bits in a fixed Huffman code, and six as they are.
fn distance(bits: &mut impl Iterator<Item = usize>) -> Option<usize> {
    /// How many codes there are of 1 bit, of 2, and so on.
    const CODES: [usize; 8] = [0, 0, 1, 3, 8, 12, 24, 16];
    let (mut code, mut shorter) = (0, 0);
    for count in CODES {
        code = 2 * code + bits.next()?;
        if code < count {
            break;
        }
        (code, shorter) = (code - count, shorter + count);
    }
    Some((0..6).try_fold(shorter + code, |value, _| Some(2 * value + bits.next()?))? + 1)
}

/// The bytes, and the lengths of matches.
const SYMBOLS: usize = 256 + 58;
const NODES: usize = 2 * SYMBOLS - 1;
const ROOT: usize = NODES - 1;
/// At this count all counts are halved.
const MOST_COUNT: u32 = 0x8000;

#[derive(Clone, Copy)]
struct Node {
    count: u32,
    /// The first of its two children, or for a leaf its symbol plus [`NODES`].
    child: usize,
}

/// An adaptive Huffman tree, whose nodes are kept in the order of their counts.
struct Tree {
    nodes: Vec<Node>,
    parents: [usize; NODES],
}

impl Tree {
    fn new() -> Self {
        Self::of_leaves((0..SYMBOLS).map(|symbol| Node { count: 1, child: NODES + symbol }).collect())
    }

    fn of_leaves(mut nodes: Vec<Node>) -> Self {
        for child in (0..ROOT).step_by(2) {
            let count = nodes[child].count + nodes[child + 1].count;
            nodes.insert(nodes.partition_point(|node| node.count <= count), Node { count, child });
        }
        let mut tree = Self { nodes, parents: [ROOT; NODES] };
        (0..NODES).for_each(|node| tree.adopt(node));
        tree
    }

    fn adopt(&mut self, node: usize) {
        let child = self.nodes[node].child;
        if child < NODES {
            self.parents[child..child + 2].fill(node);
        }
    }

    fn decode(&mut self, bits: &mut impl Iterator<Item = usize>) -> Option<usize> {
        let mut node = ROOT;
        while self.nodes[node].child < NODES {
            node = self.nodes[node].child + bits.next()?;
        }
        let leaf = self.nodes[node].child;
        if self.nodes[ROOT].count == MOST_COUNT {
            let leaves = self.nodes.iter().filter(|node| node.child >= NODES);
            *self =
                Self::of_leaves(leaves.map(|&leaf| Node { count: leaf.count.div_ceil(2), ..leaf }).collect());
            node = self.nodes.iter().position(|node| node.child == leaf)?;
        }
        self.count(node);
        Some(leaf - NODES)
    }

    /// Counts a leaf and all above it, moving each past the nodes that it now outnumbers.
    fn count(&mut self, mut node: usize) {
        loop {
            self.nodes[node].count += 1;
            if node == ROOT {
                return;
            }
            let count = self.nodes[node].count;
            let place = node + self.nodes[node + 1..ROOT].partition_point(|other| other.count < count);
            self.nodes.swap(node, place);
            self.adopt(node);
            self.adopt(place);
            node = self.parents[place];
        }
    }
}
