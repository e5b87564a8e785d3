//! The `zipstep` command.

fn main() -> color_eyre::Result<std::process::ExitCode> {
    color_eyre::config::HookBuilder::default().display_env_section(false).install()?;
    Ok(zipstep::command_line())
}
