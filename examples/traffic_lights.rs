//! A controller for traffic lights, after section 4.4.3 of Vasconcelos's thesis on sized types (2008).
//!
//! It never allocates, and the analysis finds the range of its countdown.

mod rig;

#[costcheck::network(heap = "0", stack = "3", work = "3")]
mod crossing {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub enum Light {
        Red,
        RedAndAmber,
        Green,
        Amber,
    }

    /// The next light, and for how many more seconds it shows.
    fn after(light: Light) -> (Light, u32) {
        match light {
            Light::Red => (Light::RedAndAmber, 2),
            Light::RedAndAmber => (Light::Green, 90),
            Light::Green => (Light::Amber, 2),
            Light::Amber => (Light::Red, 90),
        }
    }

    #[wires]
    struct Wires {
        #[input]
        second: (),
        #[initially(Light::Red)]
        light: Light,
        #[initially(90)]
        wait: u32,
        /// Each light, as it comes on.
        #[output]
        change: Light,
    }

    #[process(ordered)]
    mod lights {
        use super::{Light, after};

        /// It leaves `light` on its wire.
        #[rule(when = *wait > 0, writes(wait))]
        fn count_down(_second: (), wait: u32) -> u32 {
            wait - 1
        }

        #[rule(writes(light, wait, change))]
        fn switch(_second: (), light: Light, _wait: u32) -> (Light, u32, Light) {
            let (next, wait) = after(light);
            (next, wait, next)
        }
    }
}

fn main() {
    use crossing::{Light, Network};
    let mut network = Network::new();
    let second = |second| {
        network.feed_second(()).unwrap();
        network.step();
        Some((second, network.drain_change()?))
    };
    let changes: Vec<(u32, Light)> = (1..=200).filter_map(second).collect();
    println!("The lights change at {changes:?}.\n");
    assert_eq!(
        changes,
        [
            (91, Light::RedAndAmber),
            (94, Light::Green),
            (185, Light::Amber),
            (188, Light::Red)
        ]
    );

    let wait: rig::Gauge<Network> = ("wait", |network| Some(*network.peek_wait()? as usize));
    rig::run(Network::BOUNDS, [wait], |network, dice| {
        if dice.below(10) > 0 {
            let _ = network.feed_second(());
        }
        network.step();
        network.drain_change();
    });
}
