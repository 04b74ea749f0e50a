#[costcheck::network]
mod building {
    pub struct Lift {
        floor: usize,
        requests: Vec<bool>,
    }

    impl Lift {
        // `insert` lengthens the list, where an assignment was meant.
        fn advance(mut self, request: Option<usize>) -> Lift {
            if let Some(goal) = request {
                self.requests.insert(goal, true);
            }
            self.requests[self.floor] = false;
            self.floor = (self.floor + 1) % 10;
            self
        }
    }

    #[wires]
    struct Wires {
        #[input(value = 0..10)]
        call: usize,
        #[initially(Lift { floor: 0, requests: vec![false; 10] })]
        east: Lift,
        #[initially(Lift { floor: 0, requests: vec![false; 10] })]
        west: Lift,
        east_seen: Lift,
        west_seen: Lift,
        east_request: usize,
        west_request: usize,
    }

    #[process(writes(east_seen, west_seen, maybe(east_request, west_request)))]
    fn dispatcher(east: Lift, west: Lift, #[if_present] call: Option<usize>) -> (Lift, Lift, Option<usize>, Option<usize>) {
        match call {
            Some(goal) if east.floor.abs_diff(goal) <= west.floor.abs_diff(goal) => (east, west, call, None),
            _ => (east, west, None, call),
        }
    }

    #[process(writes(east))]
    fn east_lift(east_seen: Lift, #[if_present] east_request: Option<usize>) -> Lift {
        east_seen.advance(east_request)
    }

    #[process(writes(west))]
    fn west_lift(west_seen: Lift, #[if_present] west_request: Option<usize>) -> Lift {
        west_seen.advance(west_request)
    }
}

fn main() {
    building::Network::new().step();
}
