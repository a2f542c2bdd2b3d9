//! The command line.

mod explain;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    command: explain::Command,
}

pub fn run() -> anyhow::Result<ExitCode> {
    Arguments::parse().command.run()
}
