//! The command `qxml`.

fn main() -> std::process::ExitCode {
    quick_cli::run().into()
}
