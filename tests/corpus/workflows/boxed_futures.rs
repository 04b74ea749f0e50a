//! Futures are passed, returned, stored and chosen between, and each use has its own cost.
use costcheck::{cost, hold, spend, tick};
use std::pin::{Pin, pin};

costcheck::resources! { pub consumable QUERY; pub reusable CONN; }

type Task<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

async fn fetch(id: u32) -> u32 {
    let _conn = hold!(CONN, 1);
    spend!(QUERY, 1);
    id
}

async fn fetch_all(ids: &[u32]) -> u32 {
    let mut last = 0;
    for &id in ids {
        last = fetch(id).await;
    }
    last
}

fn plan(ids: &[u32], cached: bool) -> Task<'_, u32> {
    if cached { Box::pin(std::future::ready(0)) } else { Box::pin(fetch_all(ids)) }
}

// false: uses(QUERY = "n - 1")
#[cost(uses(QUERY = "n", CONN = "1"))]
// false: allocs = "0"
#[cost(allocs = "1")]
pub async fn either(ids: &[u32], cached: bool) -> u32 {
    plan(ids, cached).await
}

#[cost(uses(QUERY = "0"))]
pub async fn from_cache(ids: &[u32]) -> u32 {
    let _unused = plan(ids, false);
    plan(ids, true).await
}

// false: uses(QUERY = "n - 1")
#[cost(uses(QUERY = "n", CONN = "1"))]
pub async fn queued(ids: &[u32]) {
    let mut tasks: Vec<Task<u32>> = Vec::new();
    for &id in ids {
        tasks.push(Box::pin(fetch(id)));
    }
    for task in tasks {
        task.await;
    }
}

pub enum Tree {
    Leaf,
    Node(Box<Tree>, u32, Box<Tree>),
}

// false: uses(QUERY = "size(tree) - 1")
#[cost(uses(QUERY = "size(tree)", CONN = "1"))]
pub async fn crawl(tree: &Tree) -> u32 {
    match tree {
        Tree::Leaf => 0,
        Tree::Node(left, id, right) => {
            Box::pin(crawl(left)).await ^ fetch(*id).await ^ Box::pin(crawl(right)).await
        }
    }
}

fn countdown(left: u32) -> Task<'static, ()> {
    Box::pin(async move {
        if left > 0 {
            fetch(left).await;
            countdown(left - 1).await;
        }
    })
}

// false: uses(QUERY = "n - 1")
#[cost(uses(QUERY = "n"))]
pub async fn launch(n: u32) {
    countdown(n).await
}

pub struct Noisy;

impl Drop for Noisy {
    fn drop(&mut self) {
        tick!();
    }
}

// false: metric = "ticks", work = "0"
#[cost(metric = "ticks", work = "1")]
pub async fn pinned(run: bool) {
    let noisy = Noisy;
    let mut task = pin!(async move { drop(noisy) });
    if run {
        task.as_mut().await;
    }
}

// false: uses(CONN = "1")
#[cost(uses(CONN = "2"))]
pub async fn released_once() {
    {
        let conn = hold!(CONN, 1);
        let mut task: Task<()> = Box::pin(async move { drop(conn) });
        (&mut task).await;
    }
    let _first = hold!(CONN, 1);
    fetch(1).await;
}

// false: uses(CONN = "1")
#[cost(uses(CONN = "2"))]
pub async fn pinned_to_the_end() {
    let conn = hold!(CONN, 1);
    let _task = pin!(async move { drop(conn) });
    fetch(1).await;
}

// false: metric = "ticks", work = "0"
pub async fn grown_by_reference() {
    let mut count = 0;
    pin!(async { count += 3 }).await;
    tick!(count);
}
