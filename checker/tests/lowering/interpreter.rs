//! Runs a program, with each free integer the first of a few values that lets it end without a panic.

use costcheck_checker::ir::Program;
use costcheck_checker::run::{Stop, Trace, with_choices};

const CHOICES: [i128; 6] = [0, 1, 2, 8, 64, 4096];

pub fn run(program: &Program) -> Trace {
    let mut choices: Vec<usize> = Vec::new();
    for _ in 0..10_000 {
        let mut chosen = 0;
        let outcome = with_choices(program, &mut || {
            chosen += 1;
            choices.resize(choices.len().max(chosen), 0);
            CHOICES[choices[chosen - 1]]
        });
        match outcome {
            Ok(trace) => return trace,
            Err(stop) => assert_eq!(stop, Stop::Panic, "\n{program}"),
        }
        choices.truncate(chosen);
        while choices.pop_if(|last| *last + 1 == CHOICES.len()).is_some() {}
        *choices.last_mut().expect("every run panics") += 1;
    }
    panic!("no run was found that does not panic")
}
