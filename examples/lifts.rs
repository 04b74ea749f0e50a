//! A controller for two lifts, after section 7.3.2 of Vasconcelos's thesis on sized types (2008).
//!
//! The state of each lift goes round between the dispatcher and the lift. The analysis finds that its
//! list of requests stays at 10, that it stays within the building, and that there is one copy of it.

mod rig;

#[costcheck::network(heap = "2 * FLOORS", stack = "3", work = "27")]
mod building {
    pub const FLOORS: usize = 10;

    pub struct Lift {
        pub floor: usize,
        is_rising: bool,
        /// While it has requests, they lie between these two floors.
        lowest: usize,
        highest: usize,
        /// Whether it is to stop at each floor.
        pub requests: Vec<bool>,
    }

    impl Lift {
        fn new() -> Lift {
            Lift {
                floor: 0,
                is_rising: true,
                lowest: 0,
                highest: 0,
                requests: vec![false; FLOORS],
            }
        }

        /// How far it travels to a floor, since it finishes its sweep before it turns.
        fn distance(&self, goal: usize) -> usize {
            let turn = match self.is_rising {
                true if goal < self.floor => self.highest.max(self.floor),
                false if goal > self.floor => self.lowest.min(self.floor),
                _ => self.floor,
            };
            self.floor.abs_diff(turn) + turn.abs_diff(goal)
        }

        /// Takes a new request, and then opens its doors or moves by one floor.
        fn advance(mut self, request: Option<usize>) -> (Lift, Option<usize>) {
            if let Some(goal) = request {
                self.requests[goal] = true;
                (self.lowest, self.highest) = (self.lowest.min(goal), self.highest.max(goal));
            }
            let stop = std::mem::take(&mut self.requests[self.floor]).then_some(self.floor);
            if !self.requests.contains(&true) {
                (self.lowest, self.highest) = (self.floor, self.floor);
            } else if stop.is_none() {
                match self.is_rising {
                    true if self.floor < self.highest => self.floor += 1,
                    false if self.floor > self.lowest => self.floor -= 1,
                    _ => self.is_rising = !self.is_rising,
                }
            }
            (self, stop)
        }
    }

    #[wires]
    struct Wires {
        /// The floor on which a button is pressed.
        #[input(value = 0..FLOORS)]
        call: usize,
        #[initially(Lift::new())]
        east: Lift,
        #[initially(Lift::new())]
        west: Lift,
        east_seen: Lift,
        west_seen: Lift,
        east_request: usize,
        west_request: usize,
        /// The floor at which the doors open.
        #[output]
        east_stop: usize,
        #[output]
        west_stop: usize,
    }

    #[process(writes(east_seen, west_seen, maybe(east_request, west_request)))]
    fn dispatcher(
        east: Lift,
        west: Lift,
        #[if_present] call: Option<usize>,
    ) -> (Lift, Lift, Option<usize>, Option<usize>) {
        match call {
            Some(goal) if east.distance(goal) <= west.distance(goal) => (east, west, call, None),
            _ => (east, west, None, call),
        }
    }

    #[process(writes(east, maybe(east_stop)))]
    fn east_lift(
        east_seen: Lift,
        #[if_present] east_request: Option<usize>,
    ) -> (Lift, Option<usize>) {
        east_seen.advance(east_request)
    }

    #[process(writes(west, maybe(west_stop)))]
    fn west_lift(
        west_seen: Lift,
        #[if_present] west_request: Option<usize>,
    ) -> (Lift, Option<usize>) {
        west_seen.advance(west_request)
    }
}

fn main() {
    use building::{FLOORS, Network};
    let (mut network, mut stops) = (Network::new(), Vec::new());
    assert!(network.feed_call(FLOORS).is_err());
    for round in 0..20 {
        if let Some((_, floor)) = [(0, 7), (4, 1), (5, 9)]
            .into_iter()
            .find(|(at, _)| *at == round)
        {
            network.feed_call(floor).unwrap();
        }
        network.step();
        stops.extend(network.drain_east_stop().map(|floor| ("east", floor)));
        stops.extend(network.drain_west_stop().map(|floor| ("west", floor)));
    }
    println!("Calls from floors 7, 1 and 9 are served by {stops:?}.\n");
    assert_eq!(stops, [("west", 1), ("east", 7), ("east", 9)]);

    let gauges: [rig::Gauge<Network>; 4] = [
        ("len(east.requests)", |network| {
            Some(network.peek_east()?.requests.len())
        }),
        ("len(west.requests)", |network| {
            Some(network.peek_west()?.requests.len())
        }),
        ("east.floor", |network| Some(network.peek_east()?.floor)),
        ("west.floor", |network| Some(network.peek_west()?.floor)),
    ];
    rig::run(Network::BOUNDS, gauges, |network, dice| {
        if dice.below(4) == 0 {
            let _ = network.feed_call(dice.below(FLOORS as u32) as usize);
        }
        network.step();
        if dice.below(4) > 0 {
            network.drain_east_stop();
            network.drain_west_stop();
        }
    });
    for (term, _) in &gauges[..2] {
        let size = Network::BOUNDS.size(term).unwrap();
        assert_eq!((size.low, size.high), (Some(10), 10));
    }
}
