//! A server of geometric regions, after section 7.3.3 of Vasconcelos's thesis on sized types (2008).
//!
//! In each round it builds three zones as trees on the heap, tests a target against them by
//! recursion, and frees them.

mod rig;

#[costcheck::network(heap = "318", stack = "7", work = "68")]
mod server {
    #[derive(Clone, Copy)]
    pub struct Point {
        pub x: f64,
        pub y: f64,
    }

    enum Region {
        Circle(Point, f64),
        Above(f64),
        RightOf(f64),
        Outside(Box<Region>),
        Both(Box<Region>, Box<Region>),
    }

    impl Region {
        fn and(self, other: Region) -> Region {
            Region::Both(Box::new(self), Box::new(other))
        }

        fn without(self, other: Region) -> Region {
            self.and(Region::Outside(Box::new(other)))
        }

        fn contains(&self, point: Point) -> bool {
            match self {
                Region::Circle(centre, radius) => {
                    (point.x - centre.x).hypot(point.y - centre.y) <= *radius
                }
                Region::Above(y) => point.y >= *y,
                Region::RightOf(x) => point.x >= *x,
                Region::Outside(region) => !region.contains(point),
                Region::Both(first, second) => first.contains(point) && second.contains(point),
            }
        }
    }

    #[wires]
    struct Wires {
        #[input]
        host: Point,
        #[input]
        target: Point,
        engageable: (),
        in_weapon_range: (),
        in_tight_zone: (),
        #[output]
        report: String,
    }

    type Hit = Option<()>;

    #[process(writes(maybe(engageable, in_weapon_range, in_tight_zone)))]
    fn zones(host: Point, target: Point) -> (Hit, Hit, Hit) {
        use Region::{Above, Circle, RightOf};
        let hit = |zone: Region| zone.contains(target).then_some(());
        let ring = hit(Circle(host, 20.0).without(Circle(host, 10.0)));
        let half_disc = hit(Circle(host, 30.0).and(Above(host.y)));
        let (columns, rows) = (
            RightOf(0.0).without(RightOf(50.0)),
            Above(0.0).without(Above(10.0)),
        );
        (ring, half_disc, hit(columns.and(rows)))
    }

    #[process(fair)]
    mod logger {
        #[rule(writes(report))]
        fn engage(_engageable: ()) -> String {
            "the target can be engaged".to_owned()
        }

        #[rule(writes(report))]
        fn weapon(_in_weapon_range: ()) -> String {
            "the target is within range".to_owned()
        }

        #[rule(writes(report))]
        fn tight(_in_tight_zone: ()) -> String {
            "the target is in the tight zone".to_owned()
        }
    }
}

fn main() {
    use server::{Network, Point};
    let (mut network, mut reports) = (Network::new(), Vec::new());
    let _ = network.feed_host(Point { x: 0.0, y: 0.0 });
    let _ = network.feed_target(Point { x: 5.0, y: 5.0 });
    while network.step() > 0 {
        reports.extend(network.drain_report());
    }
    println!(
        "With the host at (0, 0) and the target at (5, 5): {}.\n",
        reports.join(", and ")
    );
    assert_eq!(
        reports,
        [
            "the target is within range",
            "the target is in the tight zone"
        ]
    );

    let report: rig::Gauge<Network> = ("len(report)", |network| Some(network.peek_report()?.len()));
    rig::run(Network::BOUNDS, [report], |network, dice| {
        let mut point = || Point {
            x: dice.below(60).into(),
            y: dice.below(30).into(),
        };
        let _ = network.feed_host(point());
        let _ = network.feed_target(point());
        network.step();
        if dice.below(3) == 0 {
            network.drain_report();
        }
    });
}
