//! The `gia` command.

fn main() -> std::process::ExitCode {
    gia::internal::command()
}
