//! Plans the turning of slender shafts on CNC lathes.

mod advise;
mod batch;
mod calibrate;
mod cli;
mod cutting;
mod figure;
mod files;
mod finding;
mod fit;
mod job;
mod library;
mod mechanics;
mod nc;
mod numeric;
mod pass;
mod plan;
mod report;
mod settings;
mod setup;
mod sheet;
mod tables;
mod text;
mod tolerance;
mod toolpath;
mod ui;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

/// Runs the application as the `trueshaft` command does. The first argument is the program's name.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>, out: &mut dyn Write, err: &mut dyn Write) -> ExitCode {
    cli::run(arguments.into_iter().map(Into::into).collect(), out, err)
}
