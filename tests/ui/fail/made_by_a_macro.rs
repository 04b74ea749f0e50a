use costcheck::cost;

macro_rules! constant {
    ($name:ident) => {
        #[cost(work = "0")]
        pub fn $name() {}
    };
}

constant!(nothing);

fn main() {}
