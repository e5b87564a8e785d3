//! A terminal stepper for abstract machines.
#![allow(dead_code, unused_imports)]

mod analysis;
mod cli;
mod history;
mod machine;
mod syntax;
mod view;

pub use cli::command_line;
