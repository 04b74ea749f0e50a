use costcheck::cost;

costcheck::resources! { pub consumable QUERY; }

#[cost(uses(QUREY = "inf"))]
pub fn mistyped_resource() {}

#[cost(metric = "tick", work = "1")]
pub fn mistyped_metric() {}

pub fn held_consumable() {
    let _held = costcheck::hold!(QUERY, 1);
}

fn main() {}
