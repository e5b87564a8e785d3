//! Exports of a run that never ends, so that every frame differs from the one before.

use std::process::Command;
use std::time::Instant;

use super::common::ZIPSTEP;
use super::{TRIES, milliseconds};

pub fn measure(scale: u64) {
    println!("\nExports at 100×30\n  {:44}{:>10}{:>10}", "", "ms", "kB");
    let folder = tempfile::tempdir().unwrap();
    let loads: [(u64, &str, &str); 5] = [
        (200, "ndam", "run.gif"),
        (200, "dgoim", "run.gif"),
        (200, "ndam", "run.gif --clean --panes term,moves"),
        (1_000, "ndam", "run.html"),
        (1_000, "dgoim", "run.html"),
    ];
    for (frames, machine, output) in loads {
        // A page has room for 10,000 frames.
        let frames = (frames * scale).min(10_000);
        let steps = "run 1\n".repeat(frames as usize - 1);
        let opening = format!("text 1 run\n| 24 2 (\\y. y) (\\z. z)\nopen source=1 machine={machine}");
        std::fs::write(
            folder.path().join("run.zrec"),
            format!("zipstep recording 2\n{opening}\n{steps}end\n"),
        )
        .unwrap();
        let once = |_| {
            let mut export = Command::new(ZIPSTEP);
            export.current_dir(&folder).args(["export", "run.zrec", "--force", "-o"]).args(output.split(' '));
            let started = Instant::now();
            assert!(export.status().unwrap().success());
            started.elapsed()
        };
        let time = (0..TRIES).map(once).min().unwrap();
        let bytes = std::fs::metadata(folder.path().join(output.split(' ').next().unwrap())).unwrap().len();
        let load = format!(
            "{frames} frames of {machine}, {}",
            output.trim_start_matches("run").replace(" term,moves", "")
        );
        println!("  {load:44}{:>10.0}{:>10}", milliseconds(time), bytes / 1000);
    }
}
