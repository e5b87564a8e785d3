//! A terminal stepper for abstract machines.
#![allow(dead_code, unused_imports)]

mod analysis;
mod app;
mod cli;
mod history;
mod machine;
mod recording;
mod syntax;
mod ui;
mod view;

pub use cli::command_line;
