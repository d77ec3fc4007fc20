//! Ping-pong over TCP through the generated endpoints, beside the same exchange by hand.

use crate::{GIA, Spread, row, run};
use std::path::Path;

/// With tokio, in a package of its own.
pub fn in_rust(folder: &Path) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    std::fs::create_dir_all(folder.join("src")).unwrap();
    for (from, to) in [
        ("rust-manifest.toml", "Cargo.toml"),
        ("rust-manifest.lock", "Cargo.lock"),
        ("ping-pong.gc", "ping-pong.gc"),
        ("ping_pong.rs", "src/main.rs"),
    ] {
        let from = root.join("tests/fixtures/endpoints").join(from);
        std::fs::copy(from, folder.join(to)).unwrap();
    }
    let export = "export ping-pong.gc --to rust -o src/endpoints.rs".split(' ');
    run(folder, &[GIA].into_iter().chain(export).collect::<Vec<_>>());
    let target = root.join("target/endpoints");
    let cargo = "cargo run --quiet --locked --release --target-dir".split(' ');
    let out = run(folder, &cargo.chain(target.to_str()).collect::<Vec<_>>()).stdout;
    let pair = |line: &str| line.split(' ').map(|time| time.parse().unwrap()).collect();
    let pairs: Vec<Vec<f64>> = String::from_utf8_lossy(&out).lines().map(pair).collect();
    let [by_hand, generated] =
        [0, 1].map(|side| Spread::of(pairs.iter().map(|pair| pair[side])).median);
    let ratio = Spread::of(pairs.iter().map(|pair| pair[1] / pair[0]));
    row(
        "A round of ping-pong over TCP in Rust",
        format!(
            "{generated:.1} µs against {by_hand:.1} µs by hand, ×{:.2} [{:.2}–{:.2}]",
            ratio.median, ratio.low, ratio.high
        ),
        ratio.median <= 1.2,
    );
}
