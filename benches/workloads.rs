//! The families of inputs that the targets are stated for. The tests use them too.

fn joined(n: usize, between: &str, part: impl Fn(usize) -> String) -> String {
    (0..n).map(part).collect::<Vec<_>>().join(between)
}

/// N interactions passed round four participants: N + 1 product states.
pub fn chain(n: usize) -> String {
    joined(n, ";\n", |i| {
        format!("P{} -> P{}: m{i}", i % 4, (i + 1) % 4)
    })
}

/// N choices in a row: 2^N pomsets, but 3N + 1 product states.
pub fn choices(n: usize) -> String {
    joined(n, ";\n", |i| {
        format!("sel {{ A -> B: l{i}; B -> C: x{i} + A -> B: r{i}; B -> C: y{i} }}")
    })
}

/// N pairs that never meet: 3^N product states.
pub fn sessions(n: usize) -> String {
    joined(n, "\n| ", |i| {
        format!("{{ C{i} -> S{i}: req; S{i} -> C{i}: res }}")
    })
}

/// One coordinator with N workers: its own projection has 3^N states.
pub fn fanout(n: usize) -> String {
    joined(n, "\n| ", |i| {
        format!("{{ M -> W{i}: job; W{i} -> M: done }}")
    })
}

/// `sessions` beside one well-formed thread that can deadlock.
pub fn needle(n: usize) -> String {
    sessions(n) + "\n| { sel { A -> B: m; A -> C: x + A -> B: n; B -> C: y }; A -> C: x }"
}
