use costcheck::cost;

pub trait Shape {
    fn area(&self) -> u32;
}

#[cost(work = "O(1)")]
pub fn measure(shape: &dyn Shape) -> u32 {
    shape.area()
}

fn main() {}
