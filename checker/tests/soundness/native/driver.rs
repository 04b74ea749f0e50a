// Runs `PROGRAMS`, from the one that the argument names, and prints what each run cost.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static RUNS: AtomicUsize = AtomicUsize::new(0);

/// Fuel does not reach a loop inside the standard library, such as a sum over a huge range.
fn give_up_when_stuck() {
    loop {
        let before = RUNS.load(Relaxed);
        for _ in 0..20 { std::thread::sleep(std::time::Duration::from_millis(100)); }
        if RUNS.load(Relaxed) == before { std::process::exit(1) }
    }
}

fn main() {
    std::panic::set_hook(Box::new(|_| {}));
    std::thread::spawn(give_up_when_stuck);
    let first: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    for (at, (seed, program)) in PROGRAMS.iter().enumerate().skip(first) {
        println!("start {at}");
        for index in 0..inputs::INPUTS {
            with_arguments(&Input::new(*seed, index), |arguments| {
                let mut peaks = [0.0; AT_REST.len()];
                let run = || {
                    // Dropped on return and on a panic alike, before anything else allocates.
                    struct Read<'a>(&'a mut [f64]);
                    impl Drop for Read<'_> {
                        fn drop(&mut self) {
                            for gauge in 0..self.0.len() { self.0[gauge] = read(gauge).peak; }
                        }
                    }
                    let _read = Read(&mut peaks);
                    for gauge in 0..AT_REST.len() { set(gauge, 0.0, 0.0); }
                    // Entry into the function itself is free.
                    add(CALLS, -1.0);
                    add(STEPS, -1.0);
                    program(arguments)
                };
                let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
                let result = result.map_or("none".to_owned(), |result| result.to_string());
                println!("{index} {result} {}", peaks.map(|peak| peak.to_string()).join(" "));
            });
            RUNS.fetch_add(1, Relaxed);
        }
    }
}
