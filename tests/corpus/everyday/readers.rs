//! Input that is read through `io`, and registers behind raw pointers.
use costcheck::{cost, tick};
use std::io::{self, BufRead, Cursor, Read};

// false: metric = "ticks", work = "len(input) - 1"
#[cost(metric = "ticks", work = "len(input)")]
#[cost(work = "O(len(input))")]
pub fn longest_line(input: impl BufRead) -> io::Result<usize> {
    let mut longest = 0;
    for line in input.lines() {
        longest = longest.max(line?.chars().count());
        tick!();
    }
    Ok(longest)
}

/// A reader can fail for ever.
// false: work = "O(len(input)^2)"
pub fn skips_errors(input: impl BufRead) -> usize {
    input.lines().filter(|line| line.is_ok()).count()
}

// false: work = "O(1)"
#[cost(work = "O(len(input))")]
pub fn count_lines(mut input: &[u8]) -> io::Result<usize> {
    let (mut line, mut count) = (String::new(), 0);
    while input.read_line(&mut line)? > 0 {
        count += 1;
        line.clear();
    }
    Ok(count)
}

/// The buffer grows as the bytes come.
// false: allocs = "2"
// false: heap = "len(input) + 8"
#[cost(work = "O(len(input))")]
pub fn slurp(mut input: impl Read) -> io::Result<Vec<u8>> {
    let mut all = Vec::new();
    input.read_to_end(&mut all)?;
    Ok(all)
}

// false: metric = "ticks", work = "n/4 - 1"
#[cost(metric = "ticks", work = "n/4")]
#[cost(allocs = "0")]
pub fn words(bytes: &[u8]) -> u32 {
    let (mut cursor, mut word, mut sum) = (Cursor::new(bytes), [0; 4], 0);
    while cursor.read_exact(&mut word).is_ok() {
        sum ^= u32::from_le_bytes(word);
        tick!();
    }
    sum
}

// false: work = "O(n)"
pub fn rewinds(bytes: &[u8]) {
    let (mut cursor, mut byte) = (Cursor::new(bytes), [0]);
    while cursor.read_exact(&mut byte).is_ok() {
        cursor.set_position(byte[0].into());
    }
}

// false: work = "n - 1"
#[cost(work = "n", allocs = "0")]
pub fn send(register: *mut u8, bytes: &[u8]) {
    for byte in bytes {
        unsafe { register.write_volatile(register.read_volatile() ^ byte) }
    }
}
