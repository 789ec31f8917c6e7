fn main() -> std::process::ExitCode {
    ripbar::run()
}
