use costcheck::invariant;

#[invariant("len(self.window) <= 64")]
pub struct Open {
    pub window: Vec<f32>,
}

#[invariant("len(self.window) <= 64")]
pub struct Filter {
    window: Vec<f32>,
}

impl Filter {
    pub fn step(&mut self, sample: f32) {
        self.window.truncate(64);
        self.window.push(sample);
    }
}

fn main() {}
