//! The set-up scripts on a Mac as they would find it: no GNU extras, no apt, and stand-ins for rustup and the network.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

/// All that the scripts may take for granted.
const POSIX: [&str; 18] = [
    "bash",
    "sh",
    "env",
    "dirname",
    "cut",
    "sed",
    "mktemp",
    "mkdir",
    "mv",
    "rm",
    "cp",
    "cmp",
    "find",
    "tar",
    "gzip",
    "chmod",
    "cat",
    "sha256sum",
];

struct Machine(tempfile::TempDir);

impl Machine {
    fn new() -> Machine {
        let machine = Machine(tempfile::tempdir().unwrap());
        for tool in POSIX {
            let path = std::env::split_paths(&std::env::var_os("PATH").unwrap())
                .map(|folder| folder.join(tool))
                .find(|path| path.exists());
            symlink(path.unwrap(), machine.0.path().join(tool)).unwrap();
        }
        machine
            .with("uname", r#"[ "$1" = -s ] && echo Darwin || echo arm64"#)
            .with("id", "echo 501")
            .with("rustc", r#"echo "$HOME""#)
            .with("cargo", r#"echo "cargo $*""#)
    }

    fn with(self, tool: &str, script: &str) -> Machine {
        let path = self.0.path().join(tool);
        std::fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
        std::fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
        self
    }

    /// Whether a line of shell succeeds, and all that it says.
    fn run(&self, line: &str) -> (bool, String) {
        let home = self.0.path();
        let script = format!("set -euo pipefail; exec 2>&1; . scripts/lib/tools.sh; {line}");
        let mut shell = Command::new(home.join("bash"));
        let output = shell
            .args(["-c", &script])
            .env_clear()
            .env("PATH", home)
            .env("HOME", home)
            .output()
            .unwrap();
        (
            output.status.success(),
            String::from_utf8_lossy(&output.stdout).into_owned(),
        )
    }
}

const WORKING_RUSTUP: &str = r#": > "$HOME/libstd-0.rlib""#;

#[test]
fn a_failure_shows_its_own_error_and_the_one_command_that_mends_it() {
    let offline = Machine::new().with("rustup", "echo 'could not download: timed out' >&2; exit 1");
    let (is_well, said) = offline.run("scripts/serve");
    assert!(
        !is_well
            && said.contains("timed out")
            && said.contains("run: rustup target add wasm32")
            && !said.contains("Debian"),
        "{said}"
    );
    let linux = offline
        .with("apt-get", "echo APT")
        .with("sudo", "echo SUDO");
    let (is_well, said) = linux.run("scripts/serve");
    assert!(
        !is_well && !said.contains("APT") && !said.contains("SUDO"),
        "{said}"
    );

    assert!(
        Machine::new()
            .run("need_npm_packages")
            .1
            .contains("Run: brew install node")
    );
    let old = Machine::new()
        .with("npm", "true")
        .with("node", "echo v16.20.2");
    assert!(
        old.run("need_npm_packages")
            .1
            .contains("Node 16.20.2 is too old")
    );
}

#[test]
fn tools_are_taken_installed_then_ready_built_and_only_then_built() {
    let offline = || {
        Machine::new()
            .with("rustup", WORKING_RUSTUP)
            .with("curl", "exit 6")
    };
    let (is_well, said) = offline()
        .with("trunk", "echo trunk 0.21.5")
        .run("need_build_tools");
    assert!(
        is_well
            && !said.contains("Building trunk")
            && said.contains("cargo install --quiet --debug"),
        "{said}"
    );

    // It serves an archive with a tool of the name and version in the address, for this platform only.
    let host = r#"for url; do out=$last; last=$url; done
        case $url in *-aarch64-apple-darwin.tar.gz*) ;; *) exit 22;; esac
        tool=$(echo "$url" | cut -d/ -f5); version=$(echo "$url" | cut -d/ -f8 | sed s/v//)
        case $url in *.gz) cp "$HOME/$tool.tgz" "$out"; exit;; esac
        cd "$(mktemp -d "$HOME/XXXXXX")"; printf '#!/bin/sh\necho %s %s\n: > "$HOME/ran"\n' "$tool" "$version" > "$tool"; chmod +x "$tool"
        tar -czf "$HOME/$tool.tgz" "$tool"; sha256sum "$HOME/$tool.tgz" > "$out""#;
    let tampered = format!("{host}; tar -czf \"$HOME/$tool.tgz\" .");
    let (is_well, said) = offline()
        .with("curl", &tampered)
        .run("need_build_tools; [ ! -e \"$HOME/ran\" ]");
    assert!(
        is_well && said.contains("does not match its checksum") && said.contains("cargo install"),
        "{said}"
    );
    let (is_well, said) = offline()
        .with("curl", host)
        .run("need_build_tools; trunk --version; wasm-bindgen --version");
    assert!(
        is_well && !said.contains("cargo") && said.contains("trunk 0.21.14\nwasm-bindgen 0.2"),
        "{said}"
    );
}

#[test]
fn git_bash_is_sent_to_wsl_at_once() {
    let windows = Machine::new()
        .with("uname", "echo MINGW64_NT-10.0")
        .with("rustup", "echo RUSTUP");
    let (is_well, said) = windows.run("need_build_tools");
    assert!(
        !is_well && said.contains("Use WSL") && !said.contains("RUSTUP"),
        "{said}"
    );
}
