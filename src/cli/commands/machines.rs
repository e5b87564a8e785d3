//! `zipstep machines`.

use serde_json::json;

use crate::cli::console::Console;
use crate::cli::failure::{Failure, Finish};
use crate::cli::json;
use crate::machine::catalogue;

pub(in crate::cli) fn list(as_json: bool, console: &mut Console) -> Result<Finish, Failure> {
    for spec in catalogue::all() {
        let strategies = spec.strategies();
        let names: Vec<&str> = strategies.iter().map(|strategy| &*strategy.name).collect();
        let (name, language, summary) = (spec.name(), spec.language(), spec.summary());
        if as_json {
            let line =
                json!({ "machine": name, "language": language, "summary": summary, "strategies": names });
            json::print(&line, console)?;
            continue;
        }
        console.line(&format!("{name:14}{summary}"))?;
        if let [default, others @ ..] = &names[..] {
            let others: String = others.iter().map(|other| format!(" {other}")).collect();
            console.line(&format!("{:14}-s {default} (default){others}", ""))?;
        }
        if spec.takes_depth() {
            console.line(&format!("{:14}--depth 0 (default), any number, or auto", ""))?;
        }
    }
    Ok(Finish::Complete)
}
