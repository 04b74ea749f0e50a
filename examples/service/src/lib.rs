//! Lists each customer's orders in two queries on one connection, however many customers there are.

pub mod database;

use costcheck::cost;
#[allow(unused_imports, reason = "the budgets name the resources")]
use database::{CONN, QUERY};
use database::{Error, Pool};

/// Each customer's name, with what they ordered.
pub type Listing = Vec<(String, Vec<String>)>;

#[cost(uses(QUERY = "2", CONN = "1"))]
pub async fn listing(pool: &Pool) -> Result<Listing, Error> {
    let session = pool.session().await;
    let customers = session.rows("SELECT id, name FROM customers").await?;
    let orders = session.rows("SELECT customer, item FROM orders").await?;
    let mut listing = Vec::new();
    for (id, name) in customers {
        let own = orders.iter().filter(|(customer, _)| *customer == id);
        listing.push((name, own.map(|(_, item)| item.clone()).collect()));
    }
    Ok(listing)
}

#[cfg(feature = "n-plus-one")]
#[cost(uses(QUERY = "2", CONN = "1"))]
pub async fn listing_one_by_one(pool: &Pool) -> Result<Listing, Error> {
    let session = pool.session().await;
    let mut listing = Vec::new();
    for (id, name) in session.rows("SELECT id, name FROM customers").await? {
        let sql = format!("SELECT customer, item FROM orders WHERE customer = {id}");
        let orders = session.rows(&sql).await?;
        listing.push((name, orders.into_iter().map(|(_, item)| item).collect()));
    }
    Ok(listing)
}
