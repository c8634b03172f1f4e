//! The `msp-sim` command.

fn main() -> std::process::ExitCode {
    msp_sim::run_command_line(&[])
}
