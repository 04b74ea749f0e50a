//! A controller for the pump of a mine, after section 7.3.1 of Vasconcelos's thesis on sized types (2008).
//!
//! The pump follows the water or the operator, and never runs while there is too much methane. Its
//! messages are strings, and the bound covers a console that is slow to take them.

mod rig;

#[costcheck::network(heap = "120", stack = "3", work = "69")]
mod mine {
    #[derive(Clone, Copy, PartialEq)]
    pub enum Request {
        Start,
        Stop,
        Automatic,
        Manual,
    }

    #[derive(Clone, Copy)]
    pub struct Pump {
        pub is_running: bool,
        pub is_manual: bool,
    }

    #[derive(Clone, Copy)]
    pub struct Air {
        pub methane: f32,
        pub monoxide: f32,
        pub flow: f32,
    }

    impl Air {
        pub fn is_explosive(&self) -> bool {
            self.methane > 15.0
        }
    }

    #[wires]
    struct Wires {
        #[input]
        air: Air,
        /// Its depth in metres.
        #[input(value = ..=20)]
        water: u8,
        #[input]
        request: Request,
        #[initially(Pump { is_running: false, is_manual: false })]
        pump: Pump,
        is_explosive: bool,
        methane_alarm: (),
        monoxide_alarm: (),
        flow_alarm: (),
        event: String,
        #[output]
        console: String,
    }

    type Alarm = Option<()>;

    #[process(writes(is_explosive, maybe(methane_alarm, monoxide_alarm, flow_alarm)))]
    fn environment(air: Air) -> (bool, Alarm, Alarm, Alarm) {
        let alarm = |is_raised: bool| is_raised.then_some(());
        let is_explosive = air.is_explosive();
        (
            is_explosive,
            alarm(is_explosive),
            alarm(air.monoxide > 15.0),
            alarm(air.flow < 4.0),
        )
    }

    /// The first rule that matches fires, so safety comes first.
    #[process(ordered)]
    mod control {
        use super::{Pump, Request};

        /// It leaves any request for later.
        #[rule(when = *is_explosive && pump.is_running, writes(pump, event))]
        fn cut_out(pump: Pump, _water: u8, is_explosive: bool) -> (Pump, String) {
            (
                Pump {
                    is_running: !is_explosive,
                    ..pump
                },
                "methane: the pump is cut off".to_owned(),
            )
        }

        #[rule(when = pump.is_manual || *request == Request::Manual, writes(pump, event))]
        fn obey(
            mut pump: Pump,
            _water: u8,
            is_explosive: bool,
            request: Request,
        ) -> (Pump, String) {
            let event = match request {
                Request::Start if is_explosive => "methane: the pump stays off",
                Request::Start | Request::Stop => {
                    pump.is_running = request == Request::Start;
                    "the operator has set the pump"
                }
                Request::Automatic | Request::Manual => {
                    pump.is_manual = request == Request::Manual;
                    "the operator has set the mode"
                }
            };
            (pump, event.to_owned())
        }

        /// It throws away a request that has no meaning in automatic mode.
        #[rule(writes(pump, maybe(event)))]
        fn carry_on(
            pump: Pump,
            water: u8,
            is_explosive: bool,
            #[if_present] _request: Option<Request>,
        ) -> (Pump, Option<String>) {
            let is_needed = if pump.is_running {
                water >= 2
            } else {
                water > 10
            };
            let is_running = if pump.is_manual {
                pump.is_running
            } else {
                is_needed && !is_explosive
            };
            let event =
                (is_running != pump.is_running).then(|| "the water has moved the pump".to_owned());
            (Pump { is_running, ..pump }, event)
        }
    }

    /// Fair, so that a standing alarm cannot keep the others from the console.
    #[process(fair)]
    mod logger {
        #[rule(writes(console))]
        fn methane(_methane_alarm: ()) -> String {
            "ALARM: too much methane".to_owned()
        }

        #[rule(writes(console))]
        fn monoxide(_monoxide_alarm: ()) -> String {
            "ALARM: too much carbon monoxide".to_owned()
        }

        #[rule(writes(console))]
        fn flow(_flow_alarm: ()) -> String {
            "ALARM: too little air".to_owned()
        }

        #[rule(writes(console))]
        fn pump(event: String) -> String {
            event
        }
    }
}

fn main() {
    use mine::{Air, Network, Request};
    let is_running = |network: &Network| network.peek_pump().unwrap().is_running;
    let mut network = Network::new();
    for (methane, runs) in [(1.0, true), (20.0, false), (20.0, false), (1.0, true)] {
        let _ = network.feed_air(Air {
            methane,
            monoxide: 0.0,
            flow: 9.0,
        });
        network.feed_water(18).unwrap();
        while network.step() > 0 {
            network
                .drain_console()
                .iter()
                .for_each(|line| println!("{line}"));
        }
        assert_eq!(is_running(&network), runs);
    }
    println!();

    let requests = [
        Request::Start,
        Request::Stop,
        Request::Automatic,
        Request::Manual,
    ];
    let gauges: [rig::Gauge<Network>; 2] = [
        ("len(event)", |network| Some(network.peek_event()?.len())),
        ("len(console)", |network| {
            Some(network.peek_console()?.len())
        }),
    ];
    rig::run(Network::BOUNDS, gauges, |network, dice| {
        let [methane, monoxide, flow] = [(); 3].map(|()| dice.below(20) as f32);
        let _ = network.feed_air(Air {
            methane,
            monoxide,
            flow,
        });
        let _ = network.feed_water(dice.below(21) as u8);
        if dice.below(5) == 0 {
            let _ = network.feed_request(requests[dice.below(4) as usize]);
        }
        network.step();
        if dice.below(3) == 0 {
            network.drain_console();
        }
    });
}
