//! The few fractions that do not fit in a word. Each is listed once, and stays for the whole process.

use crate::lean::HashMap;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

type Fraction = (i128, i128);

#[derive(Default)]
struct Table {
    numbers: Vec<Fraction>,
    places: HashMap<Fraction, usize>,
}

static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);

fn table() -> MutexGuard<'static, Table> {
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn place_of(number: Fraction) -> usize {
    let Table { numbers, places } = &mut *table();
    *places.entry(number).or_insert_with(|| {
        numbers.push(number);
        numbers.len() - 1
    })
}

pub fn number_at(place: usize) -> Fraction {
    table().numbers[place]
}
