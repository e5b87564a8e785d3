#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| zipstep::fuzzing::terms(&["oam", "ndam", "dam", "iam", "lhe", "dgoim", "dgoim-jump", "submachine"], bytes));
