//! Working at the level of reductions: picking a redex, lock step, exploring by steps, and checking sequences.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use super::common::ZIPSTEP;
use super::stepper::{balanced, press, start, steady};
use super::{TRIES, milliseconds};

const KEYS: usize = 200;

pub fn keys(nodes: u64, sessions: usize) {
    println!("\nKey to finished frame in ms, median and worst of {KEYS} keys, on terms of {nodes} nodes");
    let wide = balanced(nodes / 5, r"((\x.x) a)", " ");
    let deep = format!(r"{} (\y. y) (\z. z)", nodes / 2);
    println!("  {:34}{:>16}{:>16}", "", "wide", "deep");
    for (arguments, keys) in [
        (&["-m", "beta"][..], "l2jlhf2"),
        (&["-m", "ndam"], "f1"),
        (&["-m", "oam"], "f1"),
        (&["-m", "beta", "--beside", "ndam"], "llh"),
        (&["-m", "dam", "--beside", "oam"], "lllh"),
    ] {
        let columns = [&wide, &deep].map(|source| {
            let mut times = steady(sessions, || {
                let mut terminal = start(source, arguments);
                keys.chars().cycle().take(KEYS).map(|key| press(&mut terminal, &key.to_string())).collect()
            });
            times.sort();
            format!("{:>10.1}{:>6.1}", milliseconds(times[KEYS / 2]), milliseconds(times[KEYS - 1]))
        });
        println!("  {:26}{keys:8}{}", arguments.join(" "), columns.concat());
    }
}

pub fn commands(elsa: Option<&Path>) {
    let explore =
        |machine: &str| best(Command::new(ZIPSTEP).args(["explore", "-e", r"3 2 (\y.y)", "-m", machine]));
    let (ndam, oam) = (explore("ndam"), explore("oam"));
    println!(
        "\nexplore on oam takes {:.1}× the time of ndam's {:.0} ms",
        oam.div_duration_f64(ndam),
        milliseconds(ndam)
    );
    let Some(files) = elsa.map(sequence_files) else {
        return println!("check is skipped; give a folder with --elsa");
    };
    let time = best(Command::new(ZIPSTEP).arg("check").args(&files));
    println!("check on {} files takes {:.0} ms", files.len(), milliseconds(time));
}

fn sequence_files(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sequence_files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter((path.extension() == Some("lc".as_ref())).then(|| path.to_owned())),
    }
}

fn best(command: &mut Command) -> Duration {
    let once = |_| {
        let started = Instant::now();
        assert!(!command.output().unwrap().stdout.is_empty());
        started.elapsed()
    };
    (0..TRIES).map(once).min().unwrap()
}
