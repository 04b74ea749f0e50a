//! The models call the user's code as the real library does.

cases! {
    mod adapters_are_lazy {
        fn run() {
            let xs = [1, 2, 3, 4, 5, 6];
            let noted = || xs.iter().map(|x| { tick!(*x); *x });
            tick!(noted().filter(|x| x % 2 == 0).take(2).sum::<i32>());
            tick!(noted().skip(2).step_by(2).count());
            tick!(noted().rev().position(|x| x == 4).unwrap());
            tick!(noted().chain(7..=8).zip(0..7).last().unwrap().0);
            tick!(noted().flat_map(|x| 0..x).nth(4).unwrap());
            tick!(noted().take_while(|x| *x < 3).max().unwrap());
            let mut ahead = noted().peekable();
            while ahead.next_if(|x| *x < 3).is_some() {}
            for (i, x) in xs.iter().enumerate().rev().skip(4) { tick!(i); }
        }
    }

    mod slices_are_cut_where_std_cuts_them {
        fn run() {
            let mut xs: Vec<usize> = (1..=7).collect();
            xs.chunks(3).for_each(|chunk| tick!(chunk.len()));
            xs.chunks_exact(3).for_each(|chunk| tick!(chunk[0]));
            xs.windows(6).for_each(|window| tick!(window[5]));
            xs.split(|x| x % 3 == 0).for_each(|piece| tick!(piece.len()));
            xs[2..=4].iter_mut().for_each(|x| *x *= 10);
            xs.drain(1..3).for_each(|x| tick!(x));
            std::mem::forget(xs.drain(3..4));
            xs.insert(1, 9);
            xs.extend([8, 8]);
            xs.dedup();
            xs.into_iter().for_each(|x| tick!(x));
        }
    }

    mod clones_are_counted {
        impl Clone for Noisy { fn clone(&self) -> Noisy { tick!(100 + self.0); Noisy(self.0) } }
        fn run() {
            let mut all = vec![(Noisy(1), 0); 3];
            all.resize(5, (Noisy(2), 0));
            let again = all[3..].to_vec();
            let failed: Result<Vec<Noisy>, i32> = [3, 4, 0, 5].into_iter().map(|k| if k > 0 { Ok(Noisy(k)) } else { Err(k) }).collect();
        }
    }
}

fn steps(source: &str) -> i128 {
    crate::interpreter::run(&crate::lowered(source)).cost as i128
}

#[test]
fn an_element_is_one_step() {
    assert_eq!(
        steps("fn run() { for _ in [1, 2, 3].iter().enumerate() {} }"),
        3
    );
    assert_eq!(
        steps("fn run() { let _: i32 = [1, 2, 3].iter().sum(); }"),
        3
    );
    assert_eq!(
        steps("fn run() { for _ in (0..4).filter(|k| k % 2 == 0) {} }"),
        4 + 4
    );
    assert_eq!(steps("fn run() { let _ = vec![1, 2, 3]; }"), 0);
    assert_eq!(steps("fn run() { let _ = vec![vec![1], vec![2]]; }"), 2);
    let list = "#[derive(Clone)] enum L { Nil, Cons(Box<L>) } fn run() { let l = L::Cons(Box::new(L::Cons(Box::new(L::Nil))));";
    assert_eq!(steps(&format!("{list} }}")), 2);
    assert_eq!(steps(&format!("{list} let _ = l.clone(); }}")), 2 + 2 + 2);
}

cases! {
    mod char_ranges_jump_over_the_surrogates {
        fn run() {
            for c in '\u{D7FE}'..'\u{E002}' { tick!(c as u32); }
            for c in ('\u{D7FE}'..='\u{E001}').rev() { tick!(c as u32); }
            for c in ('\u{D7FE}'..).take(3) { tick!(c as u32); }
            tick!(('\u{D7FE}'..'\u{E002}').nth(3).unwrap() as u32);
            tick!(('\u{D7FE}'..'\u{E002}').nth_back(2).unwrap() as u32);
            tick!(('\u{D7FE}'..='\u{E002}').size_hint().0);
            tick!(('\u{D7FE}'..='\u{D7FF}').size_hint().0);
        }
    }
}
