//! When values are dropped.

cases! {
    mod scopes_end_in_reverse {
        fn take(first: Noisy, (kept, _): (Noisy, Noisy), _: Noisy) {
            let _inner = Noisy(5);
        }
        fn run() {
            let a = Noisy(10);
            let _ = Noisy(11);
            let (b, c) = (Noisy(12), Noisy(13));
            let extended = &Noisy(14);
            let field = &(Noisy(15), Noisy(16)).0;
            let copied = Noisy(17).0;
            take(Noisy(1), (Noisy(2), Noisy(3)), Noisy(4));
            let a = Noisy(18);
            std::mem::forget(Noisy(19));
        }
    }

    mod conditional_and_partial_moves {
        struct Pair { left: Noisy, right: Box<(Noisy, Noisy)> }
        fn step(k: i32) {
            let pair = Pair { left: Noisy(1), right: Box::new((Noisy(2), Noisy(3))) };
            let late;
            let maybe = if k == 3 { None } else { Some(Noisy(5)) };
            if k == 0 { drop(pair.left); }
            if k == 1 { drop(pair.right.1); late = Noisy(4); }
            match maybe { Some(inner) if k == 2 => drop(inner), _ => {} }
            tick!(100);
        }
        fn run() {
            for k in 0..4 { step(k); }
        }
    }

    mod a_borrow_can_change_the_variant {
        fn step(k: i32) {
            let mut slot = if k == 0 { Some(Noisy(1)) } else { None };
            match slot {
                Some(inner) => drop(inner),
                None => { slot.insert(Noisy(2)); }
            }
            tick!(100);
        }
        fn run() { step(0); step(1); }
    }

    mod assignment_drops_what_was_there {
        struct Both { a: Noisy, b: Noisy }
        fn overwrite(slot: &mut Noisy) { *slot = Noisy(3); }
        fn run() {
            let mut one = Noisy(1);
            for k in 0..3 {
                if k == 1 { drop(one); }
                one = Noisy(10 + k);
            }
            overwrite(&mut one);
            let mut array = [Noisy(4), Noisy(5)];
            array[1] = Noisy(6);
            let base = Both { a: Noisy(7), b: Noisy(8) };
            let updated = Both { b: Noisy(9), ..base };
        }
    }

    mod early_exits {
        fn both(a: Noisy, b: i32) -> i32 { b }
        fn attempt(value: Option<i32>) -> Option<i32> {
            let _guard = Noisy(1);
            let Some(k) = Noisy(2).0.checked_sub(value.unwrap_or(i32::MIN + 1).signum()) else { return None };
            Some(both(Noisy(3), value?))
        }
        fn run() {
            attempt(None);
            attempt(Some(1));
            'outer: for i in 0..3 {
                let _a = Noisy(10);
                let found = loop {
                    let _b = Noisy(11);
                    if i == 0 { continue 'outer; }
                    if i == 2 { break 'outer; }
                    break Noisy(12);
                };
                tick!(100);
            }
        }
    }

    mod temporaries_in_conditions {
        impl Noisy { fn get(&self) -> Option<i32> { (self.0 % 2 == 0).then_some(self.0) } }
        fn tail() -> i32 { let _local = Noisy(20); Noisy(21).0 }
        fn run() {
            for k in 1..3 {
                if let Some(x) = Noisy(k).get() { tick!(100) } else { tick!(101) }
                if let Some(x) = Noisy(k).get() && Noisy(5).0 > x { tick!(102) } else { tick!(103) }
                if Noisy(k).0 == 1 || Noisy(6).0 == 0 { tick!(104) }
                match Noisy(k).get() { Some(_) if Noisy(7).0 == 7 => tick!(105), _ => tick!(106) }
                let Some(x) = Noisy(k).get() else { tick!(107); continue };
            }
            tail();
        }
    }

    mod closures_own_what_they_capture {
        fn once(f: impl FnOnce()) { f(); tick!(100); }
        fn run() {
            let pair = (Noisy(1), Noisy(2));
            once(move || { tick!(pair.0.0 + 50); let _moved = &pair.0; });
            let both = (Noisy(3), Noisy(4));
            once(|| { let (first, _) = both; });
            let kept = Noisy(5);
            let boxed: Box<dyn FnOnce()> = Box::new(move || { let inner = kept; tick!(101); });
            boxed();
            let unused = Noisy(6);
            let never = || drop(unused);
        }
    }

    mod containers_drop_their_contents {
        enum List { Nil, Cons(Noisy, Box<List>) }
        trait Marker {}
        impl Marker for Noisy {}
        fn run() {
            let list = List::Cons(Noisy(1), Box::new(List::Cons(Noisy(2), Box::new(List::Nil))));
            let erased: Box<dyn Marker> = Box::new(Noisy(3));
            let mut all = vec![Noisy(4), Noisy(5), Noisy(6), Noisy(7)];
            all.truncate(3);
            all.retain(|item| item.0 != 5);
            for item in all { break; }
            tick!(100);
        }
    }
}
