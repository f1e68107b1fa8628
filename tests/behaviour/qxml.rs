//! qxml under another name, since Cargo gives a test only the binaries of its own package.

fn main() -> std::process::ExitCode {
    quick_cli::run().into()
}
