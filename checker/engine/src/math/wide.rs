//! The few fractions that do not fit in a word. Each is listed once, and stays for the whole process.

use super::Shared;
use crate::lean::HashMap;
use std::sync::LazyLock;

type Fraction = (i128, i128);

#[derive(Default)]
struct Table {
    numbers: Vec<Fraction>,
    places: HashMap<Fraction, usize>,
}

static TABLE: LazyLock<Shared<Table>> = LazyLock::new(Shared::default);

pub fn place_of(number: Fraction) -> usize {
    let Table { numbers, places } = &mut *TABLE.lock();
    *places.entry(number).or_insert_with(|| {
        numbers.push(number);
        numbers.len() - 1
    })
}

pub fn number_at(place: usize) -> Fraction {
    TABLE.lock().numbers[place]
}
