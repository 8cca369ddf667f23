//! The product as a script meets it: the built binary, files in, text and exit status out.
#![cfg(test)]

mod commands;
mod formats;
mod linuxcnc;
mod refusals;
mod support;
mod window;
