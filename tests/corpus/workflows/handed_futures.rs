//! A future that is handed in costs `cost(f)` when it is awaited, and callers pay what it really costs.
use costcheck::{cost, hold, spend};
use std::pin::Pin;

costcheck::resources! { pub consumable QUERY; pub reusable CONN; }

async fn fetch(id: u32) -> u32 {
    let _conn = hold!(CONN, 1);
    spend!(QUERY, 1);
    id
}

// false: uses(QUERY = "cost(task)")
#[cost(uses(QUERY = "cost(task) + 1"))]
#[cost(uses(QUERY = "1"))]
pub async fn logged(task: impl Future<Output = u32>) -> u32 {
    fetch(task.await).await
}

// false: uses(CONN = "cost(task)")
#[cost(uses(CONN = "cost(task) + 1"))]
pub async fn in_transaction(task: Pin<Box<dyn Future<Output = u32>>>) -> u32 {
    let _conn = hold!(CONN, 1);
    task.await
}

// false: uses(QUERY = "1")
#[cost(uses(QUERY = "2", CONN = "2"))]
pub async fn both() -> u32 {
    in_transaction(Box::pin(logged(fetch(1)))).await
}

// false: uses(QUERY = "(n - 1)*cost(attempt)")
#[cost(uses(QUERY = "n*cost(attempt)"))]
pub async fn retry<F: Future<Output = bool>>(n: u32, attempt: impl Fn() -> F) -> bool {
    for _ in 0..n {
        if attempt().await {
            return true;
        }
    }
    false
}

// false: uses(QUERY = "cost(make)")
#[cost(uses(QUERY = "2*cost(make)"))]
pub async fn made_then_run(make: &dyn Fn() -> Pin<Box<dyn Future<Output = ()>>>) {
    let task = make();
    task.await
}

// false: uses(QUERY = "(n - 1)*cost(visit)")
#[cost(uses(QUERY = "n*cost(visit)"))]
pub async fn each(ids: &[u32], mut visit: impl AsyncFnMut(u32) -> u32) {
    for &id in ids {
        visit(id).await;
    }
}

// false: uses(QUERY = "2*n - 1")
#[cost(uses(QUERY = "2*n", CONN = "1"))]
pub async fn counted(ids: &[u32]) {
    let mut seen = 0u64;
    each(ids, async |id| {
        seen += 1;
        fetch(id).await
    })
    .await;
    spend!(QUERY, seen);
}

// false: metric = "calls", work = "1"
#[cost(metric = "calls", work = "2")]
pub async fn called_here() -> u32 {
    let double = async |id: u32| -> u32 { 2 * fetch(id).await };
    let _unused = double(1);
    double(2).await
}

async fn once(task: impl AsyncFnOnce() -> u32) -> u32 {
    task().await
}

// false: uses(CONN = "1")
#[cost(uses(CONN = "2"))]
pub async fn owned_until_done() -> u32 {
    let conn = hold!(CONN, 1);
    once(async move || {
        let _in_use = &conn;
        fetch(1).await
    })
    .await
}

// false: uses(CONN = "1")
pub async fn lent_until_done() -> u32 {
    let conn = hold!(CONN, 1);
    let task = async move || {
        let _in_use = &conn;
        fetch(1).await
    };
    once(task).await
}
