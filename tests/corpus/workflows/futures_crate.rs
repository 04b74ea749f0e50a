//! The combinators of the crate `futures`.
use costcheck::{cost, hold, spend, tick};
use futures::future::{BoxFuture, FutureExt, join, join_all};

costcheck::resources! { pub consumable QUERY; pub reusable CONN; }

async fn fetch(id: u32) -> u32 {
    let _conn = hold!(CONN, 1);
    spend!(QUERY, 1);
    tick!(5);
    id
}

// false: uses(CONN = "1")
#[cost(uses(QUERY = "2", CONN = "2"))]
// false: metric = "ticks", depth = "4"
#[cost(metric = "ticks", work = "10", depth = "5")]
pub async fn pair() -> (u32, u32) {
    join(fetch(1), fetch(2)).await
}

// false: uses(CONN = "3")
#[cost(uses(QUERY = "4", CONN = "4"))]
pub fn blocking() -> (u32, u32, u32, u32) {
    futures::executor::block_on(async { futures::join!(fetch(1), fetch(2), fetch(3), fetch(4)) })
}

// false: uses(CONN = "n - 1")
// false: uses(QUERY = "n - 1")
#[cost(uses(QUERY = "n", CONN = "n"))]
// false: metric = "ticks", depth = "4"
#[cost(metric = "ticks", depth = "5")]
pub async fn all_at_once(ids: &[u32]) -> Vec<u32> {
    join_all(ids.iter().map(|&id| fetch(id))).await
}

fn chain(ids: &[u32]) -> BoxFuture<'_, u32> {
    async move {
        match ids {
            [] => 0,
            [first, rest @ ..] => fetch(*first).await ^ chain(rest).await,
        }
    }
    .boxed()
}

// false: uses(QUERY = "n - 1")
#[cost(uses(QUERY = "n", CONN = "1"))]
pub async fn chained(ids: &[u32]) -> u32 {
    chain(ids).await
}

// false: uses(QUERY = "1")
#[cost(uses(QUERY = "2", CONN = "1"))]
pub async fn piped() -> u32 {
    let task = fetch(1).then(fetch).map(|id| id + 1);
    futures::pin_mut!(task);
    task.await
}
