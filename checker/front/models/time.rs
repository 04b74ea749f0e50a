//! Durations and instants. No time is tracked.

use crate::cmp::Ordering;
use crate::fmt::{self, Debug, Formatter};
use crate::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};
use crate::support::*;

#[derive(Clone, Copy, Default)]
pub struct Duration(());

#[derive(Clone, Copy)]
pub struct Instant(());

impl Duration {
    pub const ZERO: Duration = Duration(());
    pub const MAX: Duration = Duration(());

    pub fn new(seconds: u64, nanoseconds: u32) -> Duration { any() }
    pub fn from_secs(count: u64) -> Duration { any() }
    pub fn from_millis(count: u64) -> Duration { any() }
    pub fn from_micros(count: u64) -> Duration { any() }
    pub fn from_nanos(count: u64) -> Duration { any() }
    pub fn from_secs_f64(seconds: f64) -> Duration { any() }
    pub fn is_zero(&self) -> bool { any() }
    pub fn as_secs(&self) -> u64 { any() }
    pub fn as_millis(&self) -> u128 { any() }
    pub fn as_micros(&self) -> u128 { any() }
    pub fn as_nanos(&self) -> u128 { any() }
    pub fn as_secs_f32(&self) -> f32 { any() }
    pub fn as_secs_f64(&self) -> f64 { any() }
    pub fn subsec_millis(&self) -> u32 { any() }
    pub fn subsec_nanos(&self) -> u32 { any() }
    pub fn checked_add(self, other: Duration) -> Option<Duration> { any() }
    pub fn checked_sub(self, other: Duration) -> Option<Duration> { any() }
    pub fn saturating_add(self, other: Duration) -> Duration { any() }
    pub fn saturating_sub(self, other: Duration) -> Duration { any() }
}

impl Instant {
    pub fn now() -> Instant { any() }
    pub fn elapsed(&self) -> Duration { any() }
    pub fn duration_since(&self, earlier: Instant) -> Duration { any() }
    pub fn saturating_duration_since(&self, earlier: Instant) -> Duration { any() }
    pub fn checked_add(&self, later_by: Duration) -> Option<Instant> { any() }
}

macro_rules! untracked {
    ($($T:ident)*) => {$(
        impl PartialEq for $T { fn eq(&self, other: &$T) -> bool { any() } }
        impl Eq for $T {}
        impl PartialOrd for $T { fn partial_cmp(&self, other: &$T) -> Option<Ordering> { Some(any()) } }
        impl Ord for $T { fn cmp(&self, other: &$T) -> Ordering { any() } }
        impl Debug for $T { fn fmt(&self, f: &mut Formatter) -> fmt::Result { f.__short(128) } }
        impl Add<Duration> for $T { type Output = $T; fn add(self, other: Duration) -> $T { self } }
        impl Sub<Duration> for $T { type Output = $T; fn sub(self, other: Duration) -> $T { self } }
        impl AddAssign<Duration> for $T { fn add_assign(&mut self, other: Duration) {} }
        impl SubAssign<Duration> for $T { fn sub_assign(&mut self, other: Duration) {} }
    )*};
}

untracked!(Duration Instant);

impl Sub<Instant> for Instant {
    type Output = Duration;
    fn sub(self, earlier: Instant) -> Duration { any() }
}
impl Mul<u32> for Duration {
    type Output = Duration;
    fn mul(self, by: u32) -> Duration { self }
}
impl Div<u32> for Duration {
    type Output = Duration;
    fn div(self, by: u32) -> Duration { self }
}
