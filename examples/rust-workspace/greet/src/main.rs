//! The product, which the Makefile packs.

fn main() {
    println!("Hello from greet {}", env!("CARGO_PKG_VERSION"));
}
