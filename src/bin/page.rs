//! The page. Its worker runs this same module.

fn main() {
    gia::internal::web::main();
}
