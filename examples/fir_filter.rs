//! A finite impulse response filter, after section 1.5 of Vasconcelos's thesis on sized types (2008).
//!
//! Nothing says how long the window is. The analysis finds that it stays at 3.

mod rig;

#[costcheck::network(heap = "3 * size_of(f64)", stack = "3", work = "9")]
mod filter {
    const WEIGHTS: [f64; 3] = [0.5, 2.0, 0.5];

    #[wires]
    struct Wires {
        #[input]
        sample: f64,
        /// The latest samples, newest first.
        #[initially(vec![0.0, 0.0, 0.0])]
        window: Vec<f64>,
        #[output]
        filtered: f64,
    }

    #[process(writes(window, filtered))]
    fn fir(sample: f64, mut window: Vec<f64>) -> (Vec<f64>, f64) {
        window.pop();
        window.insert(0, sample);
        let filtered = window.iter().zip(WEIGHTS).map(|(x, w)| x * w).sum();
        (window, filtered)
    }
}

fn main() {
    use filter::Network;
    let mut network = Network::new();
    let response = [1.0, 0.0, 0.0, 0.0].map(|sample| {
        network.feed_sample(sample).unwrap();
        network.step();
        network.drain_filtered().unwrap()
    });
    println!("The response to an impulse is {response:?}.\n");
    assert_eq!(response, [0.5, 2.0, 0.5, 0.0]);

    let window: rig::Gauge<Network> = ("len(window)", |network| Some(network.peek_window()?.len()));
    rig::run(Network::BOUNDS, [window], |network, dice| {
        let _ = network.feed_sample(dice.below(100).into());
        network.step();
        if dice.below(4) > 0 {
            network.drain_filtered();
        }
    });
    let size = Network::BOUNDS.size("len(window)").unwrap();
    assert_eq!((size.low, size.high), (Some(3), 3));
}
