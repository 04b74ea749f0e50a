use costcheck::cost;

fn load(path: &str) -> bool {
    std::fs::read(path).is_ok()
}

#[cost(work = "O(1)")]
pub fn is_configured() -> bool {
    load("settings")
}

fn main() {}
