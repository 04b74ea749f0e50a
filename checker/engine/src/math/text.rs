//! Keys for the tables of what has been solved.

use super::{Constraint, Lin, Syms};
use std::hash::Hasher;

/// Every byte that is hashed into it, so no two values share one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Text(pub Vec<u8>);

impl Hasher for Text {
    fn finish(&self) -> u64 {
        unreachable!("a text is compared whole")
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn write_i128(&mut self, number: i128) {
        match i8::try_from(number) {
            Ok(small) if small != i8::MIN => self.0.push(small as u8),
            _ => {
                self.0.push(i8::MIN as u8);
                self.write(&number.to_le_bytes());
            }
        }
    }

    fn write_usize(&mut self, mut number: usize) {
        while number >= 128 {
            self.0.push(number as u8 | 128);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn write_isize(&mut self, number: isize) {
        self.write_usize(number as usize);
    }
}

impl Text {
    pub fn write_constraint(&mut self, constraint: &Constraint, syms: &Syms) {
        self.0.push(constraint.is_equality() as u8);
        self.write_lin(constraint.lin(), syms);
    }

    /// Each symbol is written as its place in `syms`.
    pub fn write_lin(&mut self, lin: &Lin, syms: &Syms) {
        self.write_usize(lin.terms().len());
        self.write_i128(lin.constant.numerator());
        self.write_i128(lin.constant.denominator());
        for &(sym, q) in lin.terms() {
            self.write_usize(syms.number(sym));
            self.write_i128(q.numerator());
            self.write_i128(q.denominator());
        }
    }
}
