//! One use of the standard library in each case.

use crate::*;

/// The groups, and the single cases, that may call something whose bytes have no model.
pub const UNMEASURED: [&str; 9] = [
    "hash_sets",
    "hash_tables",
    "heaps::append",
    "paths",
    "sorts::sort_by_cached_key",
    "tree_sets",
    "trees_and_queues::collect",
    "trees_and_queues::insert",
    "vectors::splice",
];

cases! {
    buffers(xs, ys: Vec<Item>, text) {
        consume => take(xs);
        literal => vec![brief(&Item(1)), brief(&Item(2))];
        reserve => xs.reserve(ys.len());
        reserve_exact => xs.reserve_exact(ys.len());
        shrink_to => { xs.truncate(1); xs.shrink_to(ys.len()); xs.extend_from_slice(ys) };
        into_boxed => { xs.pop(); take(xs).into_boxed_slice() };
        unboxed => take(xs).into_boxed_slice().into_vec().push(Item(0));
        boxed_clone => Box::<[Item]>::from(&xs[..]).clone();
        boxed_text => String::from(Box::<str>::from(text).clone());
        leak => take(xs).leak().len();
        forget => std::mem::forget(take(xs));
        half_drawn => { let mut all = take(xs).into_iter(); all.next(); all };
        in_place => take(xs).into_iter().filter(is_odd).collect::<Vec<_>>();
        in_place_narrower => { let mut all: Vec<u8> = take(xs).into_iter().map(|x| x.0 as u8).collect(); all.extend(text.bytes()); all };
        in_place_again => take(xs).into_iter().skip(1).collect::<Vec<_>>();
        wider => take(xs).into_iter().map(|x| u64::from(x.0)).collect::<Vec<_>>();
        overlapping => xs.iter().map(brief).collect::<Vec<_>>();
        counted => (0..xs.len()).zip(ys.iter().rev()).map(|(at, _)| at).collect::<Vec<_>>();
        extend_owned => xs.extend(take(ys));
        rows => vec![vec![0u16; ys.len()]; xs.len().min(40)];
        row_growth => { let mut rows = vec![Vec::new(); 3]; for x in xs.iter() { rows[x.0 as usize % 3].push(x.0) } rows };
        two_at_once => { let (mut odd, mut even) = (Vec::new(), Vec::new()); for x in xs.iter() { if is_odd(x) { odd.push(1u8) } else { even.push(2u64) } } (odd, even) };
        large => { let mut all = Vec::new(); for _ in 0..ys.len().min(9) { all.push([0u8; 2000]) } all };
        boxes => xs.iter().map(|x| Box::new(x.0)).collect::<Vec<_>>();
        moved_out => *Box::new(Box::new(7u64));
        erased => Box::new(text.to_owned()) as Box<dyn fmt::Debug>;
        called_once => { let (a, b) = (text.to_owned(), 1u8); (Box::new(move || (a, b)) as Box<dyn FnOnce() -> (String, u8)>)() };
        counted_pointer => (Rc::new(1u8), std::sync::Arc::new([0u128; 3]), Rc::<str>::from(text), Rc::<[Item]>::from(take(xs)));
        make_mut => { let mut one = Rc::new([0u8; 99]); let other = Rc::clone(&one); Rc::make_mut(&mut one).len(); (one, other) };
        unwrapped => Rc::try_unwrap(Rc::new(take(xs)));
        in_a_cell => std::cell::RefCell::new(text.to_owned());
        empty_cell => std::cell::OnceCell::<Box<u64>>::new();
        not_text => String::from_utf8(vec![255; xs.len()]);
        first_is_kept => [String::with_capacity(xs.len()), text.to_owned()].into_iter().collect::<String>();
        numbers => ((-1i128).to_string(), 1u8.to_string(), 'é'.to_string(), 0.5f32.to_string());
        written_on => { let mut all = text.to_owned(); write!(all, "{}", xs.len()); all };
        to_array => <[Item; 3]>::try_from(take(xs));
    }

    vectors(xs, ys: Vec<Item>, text) {
        clone => xs.clone();
        clone_from => xs.clone_from(ys);
        repeated => vec![Item(0); xs.len()];
        push => for _ in 0..ys.len() { xs.push(Item(0)) };
        append => xs.append(ys);
        extend_from_slice => xs.extend_from_slice(ys);
        extend_from_within => xs.extend_from_within(..);
        extend_filtered => xs.extend(ys.iter().filter(|y| is_odd(y)).cloned());
        resize => xs.resize(ys.len(), Item(0));
        resize_with => xs.resize_with(ys.len(), Item::default);
        truncate => xs.truncate(ys.len());
        retain => xs.retain(is_odd);
        dedup => xs.dedup();
        dedup_by_key => xs.dedup_by_key(|x| key(x));
        drain => xs.drain(..xs.len() / 2);
        split_off => xs.split_off(xs.len() / 2);
        splice => xs.splice(..xs.len() / 2, ys.iter().filter(|y| is_odd(y)).cloned());
        splice_exact => xs.splice(..xs.len() / 2, ys.iter().cloned());
        shrink => { xs.pop(); xs.shrink_to_fit(); xs.push(Item(0)) };
        boxed => Box::<[Item]>::from(&xs[..]).into_vec();
        shared => Rc::<[Item]>::from(&xs[..]).clone();
        shared_collect => xs.iter().map(key).collect::<Rc<[u32]>>();
        copy_on_write => Cow::from(&xs[..]).to_mut().push(Item(0));
    }

    slices(xs, ys: Vec<Item>, text) {
        equal => xs == ys;
        less => xs < ys;
        ordered => xs[..].cmp(ys);
        contains => xs.contains(&Item(9));
        starts_with => xs.starts_with(ys);
        fill => xs.fill(Item(0));
        clone_from_slice => if xs.len() == ys.len() { xs.clone_from_slice(ys) };
        split => xs.split(is_odd).count();
        splitn => xs.splitn(3, is_odd).count();
        split_mut => xs.split_mut(is_odd).count();
        split_inclusive => xs.split_inclusive(is_odd).count();
        chunk_by => xs.chunk_by(|a, b| a < b).count();
        is_sorted => xs.is_sorted();
        is_sorted_by_key => xs.is_sorted_by_key(key);
        binary_search => xs.binary_search(&Item(9));
        partition_point => xs.partition_point(is_odd);
    }

    sorts(xs, ys: Vec<Item>, text) {
        sort => xs.sort();
        sort_unstable => xs.sort_unstable();
        select => if let middle @ 1.. = xs.len() / 2 { xs.select_nth_unstable(middle); };
        sort_by => xs.sort_by(|a, b| b.cmp(a));
        sort_by_key => xs.sort_by_key(key);
        sort_unstable_by_key => xs.sort_unstable_by_key(key);
        sort_by_cached_key => xs.sort_by_cached_key(Item::clone);
    }

    iterators(xs, ys: Vec<Item>, text) {
        max => xs.iter().max();
        min_by_key => xs.iter().min_by_key(|x| Item::clone(x));
        last => xs.iter().cloned().last();
        collect => xs.iter().cloned().collect::<Vec<_>>();
        collect_option => xs.iter().map(|x| Some(x.clone())).collect::<Option<Vec<_>>>();
        partition => xs.iter().cloned().partition::<Vec<_>, _>(is_odd);
        unzip => xs.iter().map(|x| (key(x), x.clone())).unzip::<_, _, Vec<_>, Vec<_>>();
        zip => xs.iter().cloned().zip(ys.iter().cloned()).count();
        chain => xs.iter().chain(ys.iter()).filter(|x| is_odd(x)).collect::<Vec<_>>();
        skip_and_step => xs.iter().map(key).skip(2).step_by(3).count();
        skip_while => xs.iter().skip_while(|x| is_odd(x)).take_while(|x| !is_odd(x)).count();
        rposition => xs.iter().rposition(is_odd);
        equal => xs.iter().eq(ys.iter());
        ordered => xs.iter().cmp(ys.iter());
        repeat_n => std::iter::repeat_n(Item(0), xs.len()).collect::<Vec<_>>();
    }

    hash_tables(xs, ys: Vec<Item>, text) {
        collect => xs.iter().collect::<HashSet<_>>();
        entry => { let mut counts = HashMap::new(); for x in xs.iter() { *counts.entry(x).or_insert(0) += 1; } };
        values => { let mut map = HashMap::new(); for x in xs.iter() { map.insert(x.0, x.clone()); } };
    }

    trees_and_queues(xs, ys: Vec<Item>, text) {
        collect => xs.iter().collect::<BTreeSet<_>>();
        insert => { let mut set = BTreeSet::new(); for x in xs.iter() { set.insert(x); } };
        heapify => BinaryHeap::from(xs.clone());
        heap_push => { let mut heap = BinaryHeap::new(); for x in xs.iter() { heap.push(x); } };
        heap_sort => BinaryHeap::from(xs.clone()).into_sorted_vec();
        deque => { let mut queue = VecDeque::new(); for x in xs.iter() { queue.push_front(x.clone()); } queue.retain(is_odd) };
    }

    // A lone lookup is left out: it compares one key on average, and sometimes more.
    hash_sets(xs, ys: HashSet<Item>, text) {
        clone => xs.clone();
        insert => xs.insert(Item(9));
        reserve => xs.reserve(10_000);
        shrink => { xs.retain(is_odd); xs.shrink_to_fit() };
        drain => xs.drain().count();
    }

    tree_sets(xs, ys: BTreeSet<Item>, text) {
        append => xs.append(ys);
        split_off => xs.split_off(&Item(9));
        clone => xs.clone();
        contains => xs.contains(&Item(u32::MAX));
        insert => xs.insert(Item(u32::MAX));
        remove => xs.remove(&Item(1));
        pop => xs.pop_first();
        retain => xs.retain(is_odd);
        range => xs.range(Item(2)..Item(u32::MAX));
        union => xs.union(ys).count();
        intersection => ys.intersection(xs).count();
        difference => ys.difference(xs).count();
        is_subset => ys.is_subset(xs);
        equal => xs == ys;
        ordered => xs < ys;
    }

    heaps(xs, ys: BinaryHeap<Item>, text) {
        append => xs.append(ys);
        retain => xs.retain(is_odd);
        peek_mut => if let Some(mut top) = xs.peek_mut() { *top = Item(0) };
        clone => xs.clone();
        push => xs.push(Item(u32::MAX));
        pop => xs.pop();
        extend => xs.extend(ys.iter().cloned());
    }

    deques(xs, ys: VecDeque<Item>, text) {
        partition_point => xs.partition_point(is_odd);
        clone => xs.clone();
        clone_from => xs.clone_from(ys);
        append => xs.append(ys);
        resize => xs.resize(ys.len(), Item(0));
        split_off => xs.split_off(xs.len() / 2);
        equal => xs == ys;
        drain => xs.drain(..).count();
        binary_search => { xs.rotate_left(xs.len() / 2); xs.binary_search(&Item(9)) };
    }

    strings(xs, ys: Vec<Item>, text) {
        push => { let mut all = String::new(); for c in text.chars() { all.push(c); } };
        collect => text.chars().rev().collect::<String>();
        lowercase => text.to_lowercase();
        uppercase => text.to_uppercase();
        replace => text.replace(is_gap, "--");
        repeat => text.repeat(3);
        replacen => text.replacen(is_gap, "--", 3);
        utf16 => text.encode_utf16().collect::<Vec<_>>();
        read_lines => std::io::BufRead::lines(text.as_bytes()).count();
        read_text => std::io::Read::read_to_string(&mut std::io::Cursor::new(text), &mut String::new());
        write_bytes => std::io::Write::write_fmt(&mut Vec::new(), format_args!("{text}{xs:?}"));
        join => [text, text].join(", ");
        split => text.split(is_gap).collect::<Vec<_>>();
        split_terminator => text.split_terminator(is_gap).count();
        split_inclusive => text.split_inclusive(is_gap).count();
        match_indices => text.match_indices(is_gap).count();
        trim_matches => text.trim_matches(is_gap);
        lines => text.lines().collect::<Vec<_>>();
        lossy => String::from_utf8_lossy(&[255, 255, 255, 255, 255, 255, 255, 255, 255]);
        replace_range => String::from(text).replace_range(..0, text);
        copy_on_write => { let mut all = Cow::from(text); all += text; all += "!" };
        format => format!("{text:>40} {text:?} {}", xs.len());
        debug => format!("{xs:?}");
        write => write!(String::new(), "{:?}{text}", xs.first());
        to_string => (text.to_string(), xs.len().to_string());
    }
}

#[cfg(unix)]
cases! {
    paths(xs, ys: Vec<Item>, text) {
        join => std::path::Path::new(text).join(text).join("a");
        display => std::path::Path::new(text).display().to_string();
        lossy => std::path::PathBuf::from(text).file_name().map(|name| name.to_string_lossy().into_owned());
    }
}
