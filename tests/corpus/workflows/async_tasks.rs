//! A future costs when it is awaited, and `join!` holds the resources of all its futures at once.
use costcheck::{cost, hold, spend};

costcheck::resources! { pub consumable QUERY; pub reusable CONN; }

async fn fetch(id: u32) -> u32 {
    let _conn = hold!(CONN, 1);
    spend!(QUERY, 1);
    tokio::task::yield_now().await;
    id
}

// false: uses(QUERY = "n - 1", CONN = "1")
// false: uses(QUERY = "n", CONN = "0")
#[cost(uses(QUERY = "n", CONN = "1"))]
pub async fn in_turn(ids: &[u32]) -> u32 {
    let mut last = 0;
    for &id in ids {
        last = fetch(id).await;
    }
    last
}

// false: uses(QUERY = "3", CONN = "2")
#[cost(uses(QUERY = "3", CONN = "3"))]
pub async fn together() -> (u32, u32, u32) {
    tokio::join!(fetch(1), fetch(2), async { fetch(3).await + 1 })
}

// false: uses(QUERY = "0")
#[cost(uses(QUERY = "1"))]
pub async fn one_of_two(near: bool) -> u32 {
    let (cache, origin) = (fetch(1), fetch(2));
    if near { cache.await } else { origin.await }
}

#[cost(uses(QUERY = "0"))]
pub fn planned() -> impl Future<Output = u32> {
    fetch(1)
}

async fn twice<F: Future<Output = u32>>(task: impl Fn() -> F) -> u32 {
    task().await + task().await
}

// false: uses(QUERY = "3", CONN = "2")
// false: uses(QUERY = "4", CONN = "1")
#[cost(uses(QUERY = "4", CONN = "2"))]
pub async fn retried_while_holding() -> u32 {
    let _conn = hold!(CONN, 1);
    twice(|| twice(|| fetch(1))).await
}

// false: uses(QUERY = "0")
pub fn detached() {
    tokio::spawn(fetch(1));
}
