#[costcheck::network(heap = "16", stack = "1", work = "8")]
mod over {
    #[wires]
    struct Wires {
        #[input(value = ..=16)]
        size: usize,
        #[output]
        block: Vec<u8>,
    }

    #[process(writes(block))]
    fn make(size: usize) -> Vec<u8> {
        vec![0; size]
    }
}

#[costcheck::network(allocs = "0")]
mod wrong_key {
    #[wires]
    struct Wires {}
}

fn main() {}
