fn main() -> std::process::ExitCode {
    trueshaft::run(std::env::args_os(), &mut std::io::stdout(), &mut std::io::stderr())
}
