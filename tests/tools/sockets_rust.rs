//! The Rust endpoints on loopback sockets, and beside those that 430d682 exported. The programs are in
//! `tests/fixtures/endpoints`.

use crate::endpoints::{read, succeeds, target};
use crate::{gia, run};
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const GENERATIONS: [&str; 2] = ["old", "new"];

fn fixture(name: &str) -> String {
    read(format!("tests/fixtures/endpoints/{name}"))
}

fn exported(text: &str, format: &str) -> String {
    succeeds(gia(&format!("export - --to {format}"), text))
}

/// A package with all the programs, linted and built.
static PACKAGE: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let write = |file: &str, text: &str| {
        let path = folder.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    };
    write("Cargo.toml", &fixture("rust-manifest.toml"));
    write("Cargo.lock", &fixture("rust-manifest.lock"));
    for entry in fs::read_dir(Path::new(ROOT).join("tests/fixtures/endpoints/tokio")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let text = fixture(&format!("tokio/{name}"));
        match name.strip_suffix(".gc") {
            Some(stem) => write(
                &format!("src/bin/sockets/{stem}.rs"),
                &exported(&text, "rust"),
            ),
            None => write(&format!("src/bin/sockets/{name}"), &text),
        }
    }
    for (file, protocol) in [
        ("sockets/names.rs", "names.gc"),
        ("sockets/ping_pong.rs", "ping-pong.gc"),
        ("ping-pong/endpoints.rs", "ping-pong.gc"),
    ] {
        write(
            &format!("src/bin/{file}"),
            &exported(&fixture(protocol), "rust"),
        );
    }
    let manual = read("docs/endpoints.md");
    let mut samples = manual
        .split("```")
        .filter_map(|part| part.strip_prefix("rust"));
    let connecting = samples.find(|code| code.contains("set_nodelay")).unwrap();
    write(
        "src/bin/sockets/connecting.rs",
        &format!("{{{connecting}Ok(transport)}}"),
    );
    write("src/bin/ping-pong/main.rs", &fixture("ping_pong.rs"));

    let auction = fixture("old-typescript/protocol.gc");
    let endpoints = [fixture("old-rust/endpoints.rs"), exported(&auction, "rust")];
    for (generation, endpoints) in GENERATIONS.iter().zip(endpoints) {
        for role in ["server", "client"] {
            let program = format!("src/bin/{generation}-{role}");
            write(&format!("{program}/endpoints.rs"), &endpoints);
            write(
                &format!("{program}/main.rs"),
                &fixture(&format!("old-rust/{role}.rs")),
            );
        }
    }
    let endpoints = [
        fixture("old-typescript/endpoints.ts"),
        exported(&auction, "typescript"),
    ];
    for (generation, endpoints) in GENERATIONS.iter().zip(endpoints) {
        write(&format!("{generation}/endpoints.ts"), &endpoints);
        write(
            &format!("{generation}/client.ts"),
            &fixture("old-typescript/client.ts"),
        );
    }

    let target = target();
    let build = "RUSTC_WORKSPACE_WRAPPER=clippy-driver CARGO_INCREMENTAL=0 \
                 cargo build --quiet --locked --bins --target-dir";
    let build: Vec<&str> = build.split(' ').chain(target.to_str()).collect();
    let built = run("env", &build, b"", folder.path());
    assert_eq!((built.status, built.err.as_str()), (0, ""));
    folder
});

/// A process that is ended if its test fails.
struct Running(Child);

impl Running {
    fn new(program: impl AsRef<Path>, arguments: &[&str]) -> Running {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(PACKAGE.path());
        Running(command.stdout(Stdio::piped()).spawn().unwrap())
    }

    fn built(program: &str, arguments: &[&str]) -> Running {
        Running::new(target().join("debug").join(program), arguments)
    }

    fn first_line(&mut self) -> String {
        let mut lines = BufReader::new(self.0.stdout.as_mut().unwrap()).lines();
        lines.next().unwrap().unwrap()
    }

    fn succeeds(mut self) {
        let start = Instant::now();
        while self.0.try_wait().unwrap().is_none() {
            assert!(start.elapsed() < Duration::from_secs(60), "it hangs");
            std::thread::sleep(Duration::from_millis(10));
        }
        assert!(self.0.wait().unwrap().success());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Each case has its own deadline there.
fn cases(group: &str) {
    let folder = PACKAGE.path();
    let program = target().join("debug/sockets");
    print!(
        "{}",
        succeeds(run(program.to_str().unwrap(), &[group], b"", folder))
    );
}

#[test]
fn each_fault_of_a_socket_ends_in_success_or_a_typed_error() {
    cases("faults");
}

#[test]
fn a_send_waits_without_deadlock_and_the_limits_hold() {
    cases("pressure");
}

#[test]
fn an_idle_service_finishes_and_a_wait_can_be_cancelled() {
    cases("waiting");
}

#[test]
fn a_million_messages_reach_a_slow_reader_in_bounded_memory() {
    cases("million");
}

/// The server is the one of 430d682, on blocking sockets.
fn auction(server: &str, client: impl Fn(&str, &str) -> Running) {
    let log = tempfile::NamedTempFile::new().unwrap();
    let log = log.path().to_str().unwrap();
    let mut server = Running::built(&format!("{server}-server"), &[log]);
    client(&server.first_line(), log).succeeds();
    server.succeeds();
    let conform = "conform --complete tests/fixtures/endpoints/old-typescript/protocol.gc -";
    let out = succeeds(gia(conform, fs::read(log).unwrap()));
    assert!(out.contains("1 complete"), "{out}");
}

#[test]
fn old_programs_run_on_either_generation_and_talk_to_either() {
    for server in GENERATIONS {
        for client in GENERATIONS {
            auction(server, |port, log| {
                Running::built(&format!("{client}-client"), &[port, log])
            });
        }
    }
}

#[test]
fn rust_talks_to_the_typescript_of_either_generation() {
    let esbuild = format!("{ROOT}/node_modules/.bin/esbuild");
    for client in GENERATIONS {
        let bundle = format!(
            "{client}/client.ts --bundle --platform=node --format=esm --outfile={client}.mjs"
        );
        let bundle: Vec<&str> = bundle.split(' ').collect();
        succeeds(run(&esbuild, &bundle, b"", PACKAGE.path()));
        for server in GENERATIONS {
            auction(server, |port, log| {
                Running::new("node", &[&format!("{client}.mjs"), port, log])
            });
        }
    }
}

#[test]
fn a_state_that_can_finish_is_formatted_too() {
    let code = exported(&fixture("tokio/saga.gc"), "rust");
    assert!(code.contains("pub async fn receive_or_finish"));
    for edition in ["2021", "2024"] {
        let formatted = run(
            "rustfmt",
            &["--edition", edition],
            code.as_bytes(),
            Path::new(ROOT),
        );
        assert!(succeeds(formatted) == code);
    }
}
