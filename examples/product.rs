//! Prints the product of a protocol, one transition a line: `cargo run --example product FILE`.

use gia::{Options, Protocol};
use std::error::Error;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

fn print_product(path: &std::ffi::OsStr) -> Result<(), Box<dyn Error>> {
    let text = gia::decode(&std::fs::read(path)?)?;
    let product = Protocol::parse(&text, &Options::default())?.product()?;
    let name = |position: usize| product.states()[position].name();
    let mut out = BufWriter::new(io::stdout().lock());
    for transition in product.transitions() {
        writeln!(
            out,
            "{} -> {}: {}",
            name(transition.source()),
            name(transition.target()),
            transition.label()
        )?;
    }
    Ok(out.flush()?)
}

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: product FILE");
        return ExitCode::from(2);
    };
    match print_product(&path) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{}: {error}", path.display());
            ExitCode::from(2)
        }
    }
}
