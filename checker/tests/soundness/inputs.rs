//! What each program is run on. The test and the harness both compile this, and get the same values.

use crate::random::Random;
use std::collections::BTreeMap;

pub const INPUTS: usize = 48;

/// The shape of any recursive value: a tree whose nodes have at most two children.
#[derive(Debug)]
pub struct Outline(pub Vec<Outline>);

/// The collections of a program are all made from `xs`, `ys` or `pairs`.
#[derive(Debug)]
pub struct Input {
    pub a: usize,
    pub b: usize,
    pub s: i32,
    pub xs: Vec<usize>,
    pub ys: Vec<usize>,
    /// The capacity of a buffer that holds `ys`.
    pub room: usize,
    pub rows: Vec<Vec<usize>>,
    pub pairs: BTreeMap<usize, usize>,
    pub word: String,
    pub outline: Outline,
    /// Where the cursor over `xs` stands, which may be past the end.
    pub at: usize,
}

fn outline(random: &mut Random, below: usize) -> Outline {
    let sizes = match random.below(below + 1) {
        _ if below == 0 => vec![],
        left if left == 0 || left == below => vec![below],
        left => vec![left, below - left],
    };
    Outline(sizes.iter().map(|size| outline(random, size - 1)).collect())
}

impl Input {
    /// Later inputs are larger. In some, all elements are equal, which is often the worst case.
    pub fn new(seed: u64, index: usize) -> Input {
        let random = &mut Random(seed ^ ((index as u64 + 1) << 40));
        let reach = if index + 4 < INPUTS {
            2 + index / 4
        } else {
            40
        };
        let spread = random.pick(&[1, reach, reach]);
        let least = if spread == 1 { random.below(4) } else { 0 };
        let numbers = |random: &mut Random| -> Vec<usize> {
            let count = random.below(reach);
            (0..count).map(|_| least + random.below(spread)).collect()
        };
        let alphabet = random.pick(&[
            "a",
            ",",
            "é",
            "\u{390}",
            "\u{1}",
            "İ",
            "1 ",
            "aF1_Z \u{b}²\u{a0}",
            "aa, \né€",
            "ab,\r\n",
        ]);
        let letters: Vec<char> = alphabet.chars().collect();
        let (ys, below) = (numbers(random), random.below(reach));
        Input {
            a: random.below(reach),
            b: random.below(reach),
            s: random.below(2 * reach) as i32 - reach as i32,
            xs: numbers(random),
            room: ys.len() + random.pick(&[0, 0, 1, 5]),
            rows: (0..random.below(reach.min(6)))
                .map(|_| numbers(random))
                .collect(),
            pairs: numbers(random)
                .into_iter()
                .zip(ys.iter().copied())
                .collect(),
            word: (0..random.below(reach))
                .map(|_| random.pick(&letters))
                .collect(),
            outline: outline(random, below),
            at: random.below(3),
            ys,
        }
    }
}
