//! One use of the standard library in each case.

use crate::*;

cases! {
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
