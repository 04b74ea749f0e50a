use costcheck::network;

#[network]
mod wired_twice {
    #[wires]
    struct Wires {
        #[input]
        sample: u8,
    }

    #[process]
    fn first(_sample: u8) {}

    #[process]
    fn second(_sample: u8) {}
}

#[network]
mod left_unwired {
    #[wires]
    struct Wires {
        #[initially(0)]
        count: u8,
    }

    #[process]
    fn tick(_count: u8) {}
}

#[network]
mod misspelt {
    #[wires]
    struct Wires {
        #[output]
        sample: u8,
    }

    #[process(writes(smaple))]
    fn source() -> u8 {
        0
    }
}

#[network]
mod wrong_type {
    #[wires]
    struct Wires {
        #[input]
        sample: u8,
        #[output]
        doubled: u16,
    }

    #[process(writes(maybe(doubled)))]
    fn double(sample: u16) -> u16 {
        2 * sample
    }
}

#[network]
fn no_module() {}

fn main() {
    wired_twice::Network::new().step();
    no_module();
}
