#[costcheck::network(heap = "3 * size_of(f64)")]
mod filter {
    #[wires]
    struct Wires {
        #[input]
        sample: f64,
        #[initially(vec![0.0, 0.0, 0.0])]
        window: Vec<f64>,
        #[output]
        filtered: f64,
    }

    // The oldest sample is never taken out.
    #[process(writes(window, filtered))]
    fn fir(sample: f64, mut window: Vec<f64>) -> (Vec<f64>, f64) {
        window.insert(0, sample);
        let filtered = window.iter().zip([0.5, 2.0, 0.5]).map(|(x, w)| x * w).sum();
        (window, filtered)
    }
}

fn main() {
    filter::Network::new().step();
}
