//! The only code that touches SQLite. costcheck does not read rusqlite, so the one function that
//! runs a statement says what it uses, and is trusted.

use costcheck::{Held, cost, hold};
use rusqlite::Connection;

costcheck::resources! { pub consumable QUERY; pub reusable CONN; }

const SAMPLE: &str = "
    CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT);
    CREATE TABLE orders (customer INTEGER, item TEXT);
    INSERT INTO customers VALUES (1, 'Ada'), (2, 'Brian'), (3, 'Grace');
    INSERT INTO orders VALUES (1, 'loom'), (3, 'tape'), (3, 'relay');";

pub struct Pool(pub Connection);

/// A connection that is checked out of the pool.
pub struct Session<'a> {
    pool: &'a Pool,
    _held: Held,
}

#[derive(Debug)]
pub struct Error(pub String);

impl Pool {
    pub fn with_sample_data() -> rusqlite::Result<Pool> {
        let connection = Connection::open_in_memory()?;
        connection.execute_batch(SAMPLE)?;
        Ok(Pool(connection))
    }

    pub async fn session(&self) -> Session<'_> {
        tokio::task::yield_now().await;
        Session {
            pool: self,
            _held: hold!(CONN, 1),
        }
    }

    #[cost(trusted, uses(QUERY = "1", CONN = "0"))]
    fn run(&self, sql: &str) -> Result<Vec<(i64, String)>, Error> {
        let rows = || -> rusqlite::Result<_> {
            self.0
                .prepare(sql)?
                .query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?
                .collect()
        };
        rows().map_err(|error| Error(error.to_string()))
    }
}

impl Session<'_> {
    pub async fn rows(&self, sql: &str) -> Result<Vec<(i64, String)>, Error> {
        tokio::task::yield_now().await;
        self.pool.run(sql)
    }
}
