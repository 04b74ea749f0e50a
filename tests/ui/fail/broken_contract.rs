use costcheck::cost;

pub trait Rule {
    #[cost(work = "O(1)")]
    fn accepts(&self, line: &[u8]) -> bool;
}

pub struct Short;
pub struct Ascii;

impl Rule for Short {
    fn accepts(&self, line: &[u8]) -> bool {
        line.len() < 80
    }
}

impl Rule for Ascii {
    fn accepts(&self, text: &[u8]) -> bool {
        text.is_ascii()
    }
}

fn main() {}
