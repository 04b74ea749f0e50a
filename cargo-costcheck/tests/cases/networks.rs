//! Each network follows a comment with what is to be said of it, in parts joined by ` | `.
#![allow(dead_code)]

use costcheck::network;

// proved | heap 256 B | 0 <= len(log) <= 64, capacity(log) = 64
#[network]
mod capped {
    #[wires]
    struct Wires { #[input] item: u32, #[initially(Vec::with_capacity(64))] log: Vec<u32> }
    #[process(writes(log))]
    fn keep(item: u32, mut log: Vec<u32>) -> Vec<u32> {
        if log.len() >= 64 { log.remove(0); }
        log.push(item);
        log
    }
}

// proved | heap 504 B | 0 <= len(log) <= 64, 0 <= capacity(log) <= 126
#[network]
mod doubling {
    #[wires]
    struct Wires { #[input] item: u32, #[initially(Default::default())] log: std::collections::VecDeque<u32> }
    use std::collections::VecDeque;
    #[process(writes(log))]
    fn keep(item: u32, mut log: VecDeque<u32>) -> VecDeque<u32> {
        if log.len() < 64 { log.push_back(item); }
        log
    }
}

// exceeded | the inferred bound is 96 bytes | 0 <= len(pending) <= 8 | len(full) = 8
#[network(heap = "95")]
mod batches {
    #[wires]
    struct Wires { #[input] item: u32, #[initially(Vec::with_capacity(8))] pending: Vec<u32>, #[output] full: Vec<u32> }
    #[process(ordered)]
    mod batch {
        #[rule(when = pending.len() >= 8, writes(pending, full))]
        fn flush(pending: Vec<u32>) -> (Vec<u32>, Vec<u32>) { (Vec::with_capacity(8), pending) }
        #[rule(writes(pending))]
        fn add(item: u32, mut pending: Vec<u32>) -> Vec<u32> { pending.push(item); pending }
    }
}

// unknown | `len(pending)` rises around the feedback cycle `pending` -> batch -> `pending`
#[network]
mod fair_batches {
    #[wires]
    struct Wires { #[input] item: u32, #[initially(Vec::new())] pending: Vec<u32>, #[output] full: Vec<u32> }
    #[process(fair)]
    mod batch {
        #[rule(when = pending.len() >= 8, writes(pending, full))]
        fn flush(pending: Vec<u32>) -> (Vec<u32>, Vec<u32>) { (Vec::new(), pending) }
        #[rule(writes(pending))]
        fn add(item: u32, mut pending: Vec<u32>) -> Vec<u32> { pending.push(item); pending }
    }
}

// unknown | `len(pending)` rises
#[network]
mod flush_that_may_never_come {
    #[wires]
    struct Wires { #[input] item: u32, #[input] go: (), #[initially(Vec::new())] pending: Vec<u32> }
    #[process]
    mod batch {
        #[rule(when = pending.len() >= 8, writes(pending))]
        fn flush(pending: Vec<u32>, _go: ()) -> Vec<u32> { drop(pending); Vec::new() }
        #[rule(writes(pending))]
        fn add(item: u32, mut pending: Vec<u32>) -> Vec<u32> { pending.push(item); pending }
    }
}

// unknown | the feedback cycle `there` -> echo -> `back` -> grow -> `there`
#[network]
mod round_trip {
    #[wires]
    struct Wires { #[initially(String::new())] there: String, back: String, #[output] copy: String }
    #[process(writes(back, copy))]
    fn echo(there: String) -> (String, String) { (there.clone(), there) }
    #[process(writes(there))]
    fn grow(mut back: String) -> String { back.push('x'); back }
}

// unknown | `capacity(buffer)` rises
#[network]
mod only_the_capacity_grows {
    #[wires]
    struct Wires { #[initially(Vec::new())] buffer: Vec<u8> }
    #[process(writes(buffer))]
    fn stretch(mut buffer: Vec<u8>) -> Vec<u8> { buffer.reserve_exact(buffer.capacity() + 1); buffer }
}

// unknown | len(rows[_]))` rises
#[network]
mod only_the_inside_grows {
    #[wires]
    struct Wires { #[initially(vec![Vec::new(), Vec::new()])] rows: Vec<Vec<u8>> }
    #[process(writes(rows))]
    fn fill(mut rows: Vec<Vec<u8>>) -> Vec<Vec<u8>> { rows[1].push(0); rows }
}

// unknown | `size(chain)` rises
#[network]
mod boxes_grow {
    pub enum Chain { End, Link(Box<Chain>) }
    #[wires]
    struct Wires { #[initially(Chain::End)] chain: Chain }
    #[process(writes(chain))]
    fn extend(chain: Chain) -> Chain { Chain::Link(Box::new(chain)) }
}

// proved | heap 24 B | 0 <= size(chain) <= 3
#[network]
mod boxes_are_counted {
    pub enum Chain { End, Link(Box<Chain>) }
    fn links(chain: &Chain) -> usize { match chain { Chain::End => 0, Chain::Link(rest) => links(rest) + 1 } }
    #[wires]
    struct Wires { #[initially(Chain::End)] chain: Chain }
    #[process(writes(chain))]
    fn extend(chain: Chain) -> Chain { if links(&chain) < 3 { Chain::Link(Box::new(chain)) } else { Chain::End } }
}

// unknown | the wire `count` can grow without limit | `len(block)` depends on `count`
#[network]
mod a_counter_sets_the_size {
    #[wires]
    struct Wires { #[initially(0)] count: usize, #[output] block: Vec<u8> }
    #[process(writes(count, block))]
    fn make(count: usize) -> (usize, Vec<u8>) { (count + 1, vec![0; count]) }
}

// proved | heap 0 B
#[network]
mod a_counter_alone_takes_no_memory {
    #[wires]
    struct Wires { #[initially(0)] count: u64 }
    #[process(writes(count))]
    fn tick(count: u64) -> u64 { count.wrapping_add(1) }
}

// proved | heap 510 B
#[network]
mod a_narrow_counter_wraps {
    #[wires]
    struct Wires { #[initially(0)] count: u8, #[output] block: Vec<u8> }
    #[process(writes(count, block))]
    fn make(count: u8) -> (u8, Vec<u8>) { (count.wrapping_add(1), vec![0; count.into()]) }
}

// unknown | nothing limits `capacity(frame)` | capacity = ..=16
#[network]
mod spare_room_from_outside {
    #[wires]
    struct Wires { #[input(len = ..=16)] frame: Vec<u8> }
    #[process]
    fn sink(_frame: Vec<u8>) {}
}

// proved | heap 48 B | 1 <= len(result) <= 16
#[network]
mod a_pipeline_backs_up {
    #[wires]
    struct Wires { #[input(len = 1..=16, capacity = ..=16)] frame: Vec<u8>, #[output] result: Vec<u8> }
    #[process(writes(result))]
    fn pass(frame: Vec<u8>) -> Vec<u8> { frame }
}

// unknown | `len(result)` rises
#[network]
mod a_wire_named_result {
    #[wires]
    struct Wires { #[initially(vec![1])] result: Vec<u8> }
    #[process(writes(result))]
    fn pass(mut result: Vec<u8>) -> Vec<u8> { result.push(0); result }
}

// unknown | `lose` may leak
#[network]
mod forgets_its_own {
    #[wires]
    struct Wires { #[input] item: u32 }
    #[process]
    fn lose(item: u32) { std::mem::forget(Box::new(item)); }
}

// unknown | `lose` may leak
#[network]
mod forgets_its_input {
    #[wires]
    struct Wires { #[input] item: Box<u32> }
    #[process]
    fn lose(#[if_present] item: Option<Box<u32>>) { std::mem::forget(item); }
}

// unknown | `lose` may leak
#[network]
mod leaks_behind_a_reference {
    #[wires]
    struct Wires { #[input] item: u32, #[output] out: &'static u32 }
    #[process(writes(out))]
    fn lose(item: u32) -> &'static u32 { Box::leak(Box::new(item)) }
}

// unknown | `lose` may leak
#[network]
mod leaks_in_a_guard {
    #[wires]
    struct Wires { #[input] item: u32 }
    #[process(when = *Box::leak(Box::new(*item)) > 3)]
    fn lose(item: u32) { let _ = item; }
}

// unknown | `hoard`
#[network]
mod hoards_in_a_static {
    static ALL: std::sync::Mutex<Vec<u32>> = std::sync::Mutex::new(Vec::new());
    #[wires]
    struct Wires { #[input] item: u32 }
    #[process]
    fn hoard(item: u32) { ALL.lock().unwrap().push(item); }
}

// unknown | cannot carry this type: what a `Rc<u32>` owns is not known
#[network]
mod shared_values {
    #[wires]
    struct Wires { #[input] #[output] item: std::rc::Rc<u32> }
}

// unknown | `Sly` has a `Drop` of its own
#[network]
mod destructors {
    pub struct Sly(Vec<u8>);
    impl Drop for Sly { fn drop(&mut self) { std::mem::forget(std::mem::take(&mut self.0)) } }
    #[wires]
    struct Wires { #[input] #[output] item: Option<Sly> }
}

// exceeded | the inferred bound is 1000 bytes | `seed` holds up to 1000 bytes
#[network(heap = "999")]
mod the_start_is_the_peak {
    #[wires]
    struct Wires { #[initially(vec![0u8; 1000].len())] seed: usize }
    #[process(writes(seed))]
    fn idle(seed: usize) -> usize { seed }
}

// exceeded | the inferred bound is 46 in a round
#[network(work = "45")]
mod a_triangle_of_work {
    #[wires]
    struct Wires { #[input(value = ..=9)] side: u32 }
    #[process]
    fn draw(side: u32) { for row in 0..side { for _ in 0..row {} } }
}

// unknown | cannot bound the work of `spin`
#[network(work = "1000")]
mod work_follows_an_open_input {
    #[wires]
    struct Wires { #[input] rounds: u64 }
    #[process]
    fn spin(rounds: u64) { for _ in 0..rounds {} }
}

// exceeded | the inferred bound is 12 in a round
#[network(work = "11")]
mod an_absent_value_is_no_lower_bound {
    #[wires]
    struct Wires { #[input(value = 8..=10)] start: u32 }
    #[process]
    fn climb(#[if_present] start: Option<u32>) { for _ in start.unwrap_or(0)..11 {} }
}

// exceeded | the inferred bound is 7 frames
#[network(stack = "6")]
mod recursion_on_a_range {
    fn down(k: u8) { if k > 0 { down(k - 1) } }
    #[wires]
    struct Wires { #[input(value = ..5)] depth: u8 }
    #[process]
    fn dive(depth: u8) { down(depth) }
}

// unknown | do not show that `index` keeps every `requires`
#[network]
mod a_broken_requires {
    // proved
    #[costcheck::cost(requires = "k < 4", work = "3")]
    fn few(k: u8) { for _ in 0..k {} }
    #[wires]
    struct Wires { #[input(value = ..=4)] k: u8 }
    #[process]
    fn index(k: u8) { few(k) }
}

// proved | heap 24 B | 0 <= len(message.Data.0) <= 8
#[network]
mod variants_and_floors {
    pub enum Message { Ping, Data(Vec<u8>) }
    #[wires]
    struct Wires { #[input] size: i32, message: Message }
    #[process(writes(message))]
    fn encode(size: i32) -> Message { if size > 0 { Message::Data(vec![0; size.min(8) as usize]) } else { Message::Ping } }
    #[process]
    fn decode(message: Message) { if let Message::Data(bytes) = message { drop(bytes.clone()) } }
}

// proved | heap 116 B | sum(capacity(log[_])) <= 16
#[network]
mod a_rolling_log_of_lines {
    #[wires]
    struct Wires { #[input] is_even: bool, #[initially(Vec::with_capacity(4))] log: Vec<String> }
    #[process(writes(log))]
    fn keep(is_even: bool, mut log: Vec<String>) -> Vec<String> {
        if log.len() >= 4 { log.remove(0); }
        log.push(if is_even { "even" } else { "odd" }.to_owned());
        log
    }
}

// unknown | rises around the feedback cycle `log`
#[network]
mod a_rolling_log_of_ever_longer_lines {
    #[wires]
    struct Wires { #[initially(vec![String::new()])] log: Vec<String> }
    #[process(writes(log))]
    fn keep(mut log: Vec<String>) -> Vec<String> { let line = log.remove(0) + "x"; log.push(line); log }
}

// proved | heap 48 B | size(window) = 3
#[network]
mod a_window_as_a_linked_list {
    pub enum List { Nil, Cons(u32, Box<List>) }
    fn zeros(count: u32) -> List { if count == 0 { List::Nil } else { List::Cons(0, Box::new(zeros(count - 1))) } }
    fn shortened(list: List) -> List {
        let List::Cons(first, rest) = list else { return List::Nil };
        match *rest { List::Nil => List::Nil, rest => List::Cons(first, Box::new(shortened(rest))) }
    }
    #[wires]
    struct Wires { #[input] sample: u32, #[initially(zeros(3))] window: List }
    #[process(writes(window))]
    fn shift(sample: u32, window: List) -> List { List::Cons(sample, Box::new(shortened(window))) }
}

// proved | heap 128 B
#[network]
mod a_tree_stays_on_its_wire {
    pub enum Tree { Leaf, Node(Box<Tree>, Box<Tree>) }
    fn comb(teeth: u32) -> Tree { if teeth == 0 { Tree::Leaf } else { Tree::Node(Box::new(comb(teeth - 1)), Box::new(Tree::Leaf)) } }
    #[wires]
    struct Wires { #[initially(comb(4))] tree: Tree }
    #[process(writes(tree))]
    fn turn(tree: Tree) -> Tree { match tree { Tree::Node(left, right) => Tree::Node(right, left), leaf => leaf } }
}
