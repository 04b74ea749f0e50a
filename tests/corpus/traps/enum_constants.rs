//! A constant of an enum type is a variant, whatever number its discriminant is.
use costcheck::{cost, tick};

#[derive(Clone, Copy)]
pub enum Level {
    Off = 10,
    Low = 20,
    Middle = 30,
    High = 0,
}

const USUAL: Level = Level::High;

// false: metric = "ticks", work = "6"
#[cost(metric = "ticks", work = "7")]
pub fn by_constant() {
    match USUAL {
        Level::High => tick!(7),
        Level::Off | Level::Low | Level::Middle => tick!(1),
    }
}

// false: metric = "ticks", work = "19"
pub fn by_discriminant() {
    tick!(Level::Low as u8);
}
