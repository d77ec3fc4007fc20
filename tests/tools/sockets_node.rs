//! The TypeScript endpoints on real sockets, and what the export says of idle services.

use crate::{Outcome, gia, run};
use std::fs;
use std::path::Path;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn fixture(name: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join("tests/fixtures/endpoints").join(name)).unwrap()
}

#[track_caller]
fn succeeds(outcome: Outcome) -> String {
    assert_eq!(outcome.status, 0, "{}\n{}", outcome.out, outcome.err);
    outcome.out
}

fn export(text: &str) -> Outcome {
    gia("export - --to typescript", text)
}

#[test]
fn the_typescript_ends_in_success_or_a_typed_error_on_real_sockets() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let write = |name: &str, text: &str| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    };
    let tool = |program: &str, arguments: &str| {
        let arguments: Vec<&str> = arguments.split_whitespace().collect();
        succeeds(run(program, &arguments, b"", folder))
    };
    let packages = format!("{ROOT}/node_modules");
    std::os::unix::fs::symlink(&packages, folder.join("node_modules")).unwrap();
    write("package.json", r#"{ "type": "module" }"#);
    for (protocol, module) in [
        ("both", "both"),
        ("chain", "chain"),
        ("crossed-twice", "crossed"),
        ("saga", "saga"),
        ("stream", "stream"),
        ("old-typescript/protocol", "new/endpoints"),
    ] {
        let code = succeeds(export(&fixture(&format!("{protocol}.gc"))));
        write(&format!("{module}.ts"), &code);
    }
    // The files of `old-typescript` are from before there were limits and deadlines, and must never be renewed.
    write("old/endpoints.ts", &fixture("old-typescript/endpoints.ts"));
    write("new/client.ts", &fixture("old-typescript/client.ts"));
    for name in ["programs.ts", "sockets.mjs", "saga.gc"] {
        write(name, &fixture(name));
    }

    let modules = "both.ts chain.ts crossed.ts saga.ts stream.ts";
    tool(
        &format!("{packages}/.bin/biome"),
        &format!("ci --error-on-warnings --colors=off {modules}"),
    );
    tool(
        &format!("{packages}/.bin/tsc"),
        &format!(
            "--strict --skipLibCheck --target es2022 --module preserve --types node --outDir out \
             {modules} programs.ts old/endpoints.ts new/client.ts"
        ),
    );
    tool(
        &format!("{packages}/.bin/esbuild"),
        "new/client.ts --bundle --platform=node --format=esm --outfile=client.mjs",
    );
    tool("node", "--experimental-websocket --expose-gc sockets.mjs");
    let verdicts = tool(
        env!("CARGO_BIN_EXE_gia"),
        "conform --complete saga.gc saga.log",
    );
    assert!(verdicts.contains("24 sessions: 24 complete"), "{verdicts}");
}

#[test]
fn the_manual_has_the_saga_that_is_run() {
    let manual = fs::read_to_string(Path::new(ROOT).join("docs/endpoints.md")).unwrap();
    assert!(manual.contains(&fixture("saga.gc")));
}

#[test]
fn the_refusal_of_an_idle_service_names_the_comment_that_accepts_it() {
    let saga = fixture("saga.gc").replace("// gia: allow idle\n", "");
    let diagram = "sequenceDiagram\nalt\nD->>E: m\nelse\nD->>F: n\nend\n";
    for (text, comment) in [
        (&*saga, "// gia: allow idle"),
        (diagram, "%% gia: allow idle"),
    ] {
        let refused = export(text);
        assert_eq!(refused.status, 2);
        assert!(refused.err.contains(comment), "{}", refused.err);
        succeeds(export(&format!("{comment}\n{text}")));
    }
    let other = export("A -> B: m; C -> D: x + A -> B: n; C -> D: y");
    assert!(other.status == 2 && !other.err.contains("allow idle"));
}

#[test]
fn idle_services_that_wait_for_each_other_are_warned_of() {
    let circle = "D -> E: m; E -> F: x + D -> F: n; F -> E: y + D -> G: z";
    // Each waits for the other in a final state, but never both at once.
    let in_turn = "rec X { A -> B: ping; (B -> A: pong; continue X + 0) + 0 }";
    for (text, is_warned) in [(circle, true), (in_turn, false)] {
        let outcome = export(&format!("// gia: allow idle\n{text}"));
        assert_eq!(outcome.err.contains("to finish: E, F."), is_warned);
        let code = succeeds(outcome);
        assert!(code.contains("async receiveOrFinish"));
        assert_eq!(code.contains("wait with a deadline"), is_warned);
    }
}

#[test]
fn hidden_characters_of_names_are_escaped() {
    let code = succeeds(export(&fixture("names.gc")));
    let hidden = "\u{202a}\u{202b}\u{202c}\u{202d}\u{202e}\u{2066}\u{2067}\u{2068}\u{2069}\u{200b}\u{200e}\u{200f}\u{61c}\u{ad}\u{feff}\u{e0041}";
    assert!(!code.contains(|c| hidden.contains(c)));
    assert!(code.contains(r#""\u202bשלום\u202c""#) && code.contains(r"\udb40\udc41"));
}
