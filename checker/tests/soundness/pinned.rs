//! Faults that the corpus cannot state, because they are in whichever bound is inferred.

use crate::costs::Cost;
use crate::judging::judge;
use crate::on_checker_thread;
use crate::programs::Program;
use crate::tally::Tally;

const SEVERAL_POLYNOMIALS: &str = "
pub fn f0(a: usize, mut b: usize, mut xs: &[usize], rows: &[Vec<usize>], list: &List) {
    let (mut found, c, small, flag) = (None, 0usize, a as u8, b > 1);
    b += 1;
    for _ in a.saturating_sub(b << 1)..=b * b {
        for _ in xs.chunks(3).take(c | 1) { found = Some(length(list)); }
    }
    if found.is_some() {
        while let [_, rest @ ..] = xs {
            xs = rest;
            for row in rows {
                for _ in row { if flag { continue; } idle(); }
            }
            if small != 0 { continue; }
        }
    }
}";

#[test]
fn a_maximum_of_polynomials_is_proved_when_pasted_back() {
    let program = Program {
        seed: 0,
        source: SEVERAL_POLYNOMIALS.to_owned(),
        call: String::new(),
        costs: vec![Cost::Calls],
    };
    let tally = on_checker_thread(move || {
        let mut tally = Tally::default();
        judge(&[program], &[Vec::new()], &|source| source, &mut tally);
        tally
    });
    assert_eq!((tally.total("pasted"), tally.faults), (1, Vec::new()));
}
