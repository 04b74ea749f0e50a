//! Patterns, calls and the order of evaluation.

cases! {
    mod a_guard_runs_for_each_alternative {
        fn seen(x: i32) -> i32 { tick!(x); x }
        fn run() {
            match (1, 2) {
                (x, _) | (_, x) if seen(x) == 0 => tick!(100),
                (1 | 1, _) if seen(7) == 0 => tick!(101),
                (low @ 0..=1, 3 | 2) => tick!(102 + low),
                _ => tick!(200),
            }
        }
    }

    mod slices_and_mutable_bindings {
        fn bump(xs: &mut [Option<i32>]) {
            match xs {
                [Some(first), middle @ .., Some(last)] if *first < 5 => { *first += 10; *last += middle.len() as i32; }
                [.., None] | [] => tick!(100),
                [rest @ .., _] => bump(rest),
            }
        }
        fn run() {
            let mut xs = [Some(1), None, None, Some(2)];
            bump(&mut xs);
            bump(&mut xs);
            if let Some(x) = &mut xs[0] { *x += 1; }
            match xs[3] { Some(ref mut x) if *x > 1 => *x *= 2, _ => {} }
            for x in xs.iter().flatten() { tick!(*x); }
        }
    }

    mod operands_are_read_in_order {
        fn pair(a: i32, b: i32) { tick!(a); tick!(b); }
        fn run() {
            let mut k = 1;
            pair(k, { k += 1; k });
            tick!(k + { k *= 5; k });
            let mut v = vec![3];
            v.push(v.len() + v[0]);
            let mut grid = [[1, 0], [0, 0]];
            grid[1][grid[0][0]] = v[1];
            tick!(grid[1][1]);
        }
    }

    mod dispatch_reaches_the_right_impl {
        trait Shape { fn sides(&self) -> i32; fn report(&self) { tick!(self.sides()); } }
        struct Polygon(i32);
        struct Circle;
        impl Shape for Polygon { fn sides(&self) -> i32 { self.0 } }
        impl Shape for Circle { fn sides(&self) -> i32 { 0 } fn report(&self) { tick!(100); } }
        fn double(k: i32) -> i32 { 2 * k }
        const TABLE: [fn(i32) -> i32; 2] = [double, |k| k + 1];
        fn run() {
            let shapes: [&dyn Shape; 2] = [&Polygon(3), &Circle];
            shapes.iter().for_each(|shape| shape.report());
            for f in TABLE { tick!(f(20)); }
            let mut count = 0;
            let mut add = |k: i32| { let mut inner = || count += k; inner(); inner() };
            add(4);
            tick!(count);
        }
    }

    mod casts_and_constants {
        #[derive(Clone, Copy, PartialEq, PartialOrd)]
        enum Level { Low = -2, Mid, High = 7 }
        struct Limits { top: i32 }
        const LIMITS: Limits = Limits { top: 300 };
        static STEPS: [u8; 2] = [4, 9];
        fn size<const N: usize>(_: [u8; N]) -> usize { N }
        fn run() {
            tick!(Level::Mid as i32);
            tick!((Level::Low < Level::High) as u8);
            tick!(LIMITS.top as u8);
            tick!(STEPS[1].wrapping_sub(10));
            tick!(size([0; 3]));
            tick!(7u8.saturating_mul(100));
            tick!((-7i32).rem_euclid(4));
        }
    }
}
