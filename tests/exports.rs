//! Clean takes, figures and handouts, as the binary writes them.

#[path = "common/folder.rs"]
mod folder;

use std::io::Cursor;

use folder::{Folder, json_lines};

const TERM: &str = r"(\x. x x) ((\y. y) (\z. z))";
/// Three steps, the help, a second thought at step 1, and then on to the end.
const WANDERING: &str =
    ":caption Search<Enter>lll?<Esc>:caption Argument first<Enter>hhjjlr:caption Done<Enter>g";

fn recorded(arguments: &[&str], keys: &str) -> Folder {
    let folder = Folder::new();
    folder.succeeds(&[arguments, &["--keys", keys, "--record", "a.zrec"]].concat());
    folder
}

fn command(options: &str) -> Vec<&str> {
    ["export", "a.zrec", "--force", "-o"].into_iter().chain(options.split(' ')).collect()
}

impl Folder {
    #[track_caller]
    fn export(&self, options: &str) -> Vec<u8> {
        self.succeeds(&command(options));
        self.read(options.split(' ').next().unwrap())
    }

    #[track_caller]
    fn export_text(&self, options: &str) -> String {
        String::from_utf8(self.export(options)).unwrap()
    }

    /// Each frame's time and screen, and the terminal after the last.
    fn frames(&self, options: &str) -> (Vec<(f64, String)>, vt100::Parser) {
        let cast = json_lines(&self.export_text(options));
        let side = |name: &str| u16::try_from(cast[0][name].as_u64().unwrap()).unwrap().try_into().unwrap();
        let mut terminal = vt100::Parser::new(side("height"), side("width"), 0);
        let mut frames: Vec<(f64, String)> = Vec::new();
        for event in cast.iter().filter(|event| event[1] == "o") {
            terminal.process(event[2].as_str().unwrap().as_bytes());
            frames.push((event[0].as_f64().unwrap(), terminal.screen().contents()));
        }
        frames.pop();
        (frames, terminal)
    }
}

fn steps(frames: &[(f64, String)]) -> Vec<u64> {
    let step =
        |screen: &str| screen.split_once(" step ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
    frames.iter().map(|(_, screen)| step(screen)).collect()
}

/// The width, the height and the palette's colour of each pixel.
fn png_pixels(file: Vec<u8>) -> (u32, u32, Vec<u8>) {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut pixels: Vec<u8> = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    (frame.width, frame.height, pixels)
}

#[test]
fn a_clean_take_is_the_current_branch_with_its_captions_at_an_even_pace() {
    let folder = recorded(&["-e", TERM], WANDERING);
    let (frames, _) = folder.frames("a.cast --clean --pace 1000 --speed 2");
    assert_eq!(steps(&frames), (0..=16).collect::<Vec<u64>>());
    for (step, (time, screen)) in frames.iter().enumerate() {
        let caption = if step < 2 {
            "Search"
        } else if step < 16 {
            "Argument first"
        } else {
            "Done"
        };
        assert_eq!((*time, screen.lines().last().unwrap().trim()), (step as f64 / 2.0, caption));
    }
    assert!(frames[2].1.contains("2 appR"));
    assert_eq!(steps(&folder.frames("a.cast --from 3 --to 5").0), [3, 4, 5]);
    let (frames, _) = folder.frames("a.cast --clean --reductions");
    assert_eq!(frames.len(), 5);
    assert!(
        frames
            .iter()
            .zip([0, 1, 2, 3, 3])
            .all(|((_, screen), count)| screen.contains(&format!("· {count} β")))
    );
}

#[test]
fn a_picture_shrinks_to_its_panes_and_loses_nothing() {
    let folder = recorded(&["-e", TERM, "-m", "beta"], "ll:caption The end<Enter>");
    let (frames, terminal) = folder.frames("a.cast --clean --panes term,moves");
    let screens: Vec<&str> = frames.iter().map(|(_, screen)| screen.as_str()).collect();
    insta::assert_snapshot!(screens.join("\n\n"));
    let (row, column) = terminal.screen().cursor_position();
    assert_eq!(
        (usize::from(row), column),
        (screens[2].lines().count(), 0),
        "the cursor is below the caption"
    );
    assert_eq!(terminal.screen().contents().trim_end(), screens[2].trim_end());
}

#[test]
fn the_stepper_and_replay_have_the_spare_layout() {
    let folder =
        recorded(&["-e", TERM, "--panes", "term,stack"], "ll:machine dgoim<Enter>:panes graph<Enter>");
    let titles = |arguments: &[&str]| {
        let screen = folder.succeeds(arguments);
        ["Term", "Stack", "Graph", "Moves"]
            .into_iter()
            .filter(|title| screen.contains(&format!("╭ {title} ")))
            .collect::<Vec<&str>>()
    };
    assert_eq!(titles(&["replay", "a.zrec", "--keys", "ll"]), ["Term", "Stack"]);
    assert_eq!(titles(&["replay", "a.zrec", "--keys", "G"]), ["Graph"]);
    assert_eq!(titles(&["replay", "a.zrec", "--keys", "Ghl", "--panes", "moves"]), ["Moves"]);
    assert_eq!(titles(&["a.zrec", "--keys", ":panes<Enter>"]), ["Term", "Graph", "Moves"]);
    assert_eq!(titles(&["-e", TERM, "--panes", "term,moves", "--keys", "<Tab>z"]), ["Moves"]);
    folder.fails(&["-e", "a", "--panes", "graph", "--keys", ""], 2, "Choose from: term, focus");
    folder.fails(&["replay", "a.zrec", "--panes", "tape", "--keys", ""], 2, "no pane `tape`");
}

#[test]
fn a_take_of_two_machines_has_both_in_every_frame() {
    let folder = recorded(&["-e", TERM, "--beside", "dgoim", "--panes", "term"], "nn");
    for options in ["a.cast", "a.cast --reductions"] {
        let (frames, _) = folder.frames(options);
        assert_eq!(frames.len(), 3);
        for (_, screen) in frames {
            assert!(
                screen.contains("╭ dgoim") && !screen.contains("Moves") && !screen.contains("following"),
                "{screen}"
            );
            assert!(screen.lines().count() < 10, "{screen}");
        }
    }
}

#[test]
fn the_frames_of_a_gif_add_up_to_the_last_screen() {
    let folder = recorded(&["-e", r"(\x. x 変 x) (\y. y)"], "llllllll");
    let composed = |file: Vec<u8>| {
        let mut decoder = gif::DecodeOptions::new().read_info(&file[..]).unwrap();
        let width = usize::from(decoder.width());
        let mut picture: Vec<u8> = vec![0; width * usize::from(decoder.height())];
        while let Some(frame) = decoder.read_next_frame().unwrap() {
            let drawn =
                frame.buffer.iter().enumerate().filter(|(_, pixel)| Some(**pixel) != frame.transparent);
            for (at, &pixel) in drawn {
                let (y, x) = (at / usize::from(frame.width), at % usize::from(frame.width));
                picture[(usize::from(frame.top) + y) * width + usize::from(frame.left) + x] = pixel;
            }
        }
        picture
    };
    // A recording that gets there in one action has no frames between to go wrong.
    let slowly = composed(folder.export("a.gif --size 60x16 --scale 1.3"));
    let at_once = recorded(&["-e", r"(\x. x 変 x) (\y. y)"], ":goto 8<Enter>");
    assert!(slowly == composed(at_once.export("a.gif --size 60x16 --scale 1.3")));
    assert!(slowly.iter().any(|&pixel| pixel > 1));
}

#[test]
fn a_png_scales_draws_mathematical_italics_and_warns_of_the_rest() {
    let picture = |name: &str, options: &str| {
        let folder = recorded(&["-e", &format!("f {name}")], "");
        let ran = folder.run(&command(options));
        (png_pixels(folder.read("a.png")), ran.err)
    };
    let ((width, height, _), _) = picture("x", "a.png --size 40x10 --scale 2");
    assert_eq!((width, height), (2 * 416, 2 * 206));
    let [x, y, alpha, missing] = ["𝑥", "𝑦", "𝛼", "ก"].map(|name| picture(name, "a.png --size 40x10"));
    assert!(x.0 != y.0 && x.0 != missing.0 && alpha.0 != missing.0);
    assert!(!x.1.contains("empty box") && !alpha.1.contains("empty box"));
    assert!(missing.1.contains("empty box for ก (U+0E01)"), "{}", missing.1);
}

#[test]
fn right_to_left_letters_are_placed_one_by_one_in_an_svg() {
    let svg = recorded(&["-e", "f אב"], "").export_text("a.svg --panes term");
    let column = |letter: &str| -> u32 {
        let line = svg.lines().find(|line| line.contains(&format!(">{letter}<"))).unwrap();
        line.split('"').nth(1).unwrap().parse().unwrap()
    };
    assert_eq!(column("א") + 10, column("ב"));
}

#[test]
fn a_graph_has_its_boxes_as_clusters_and_its_token_marked() {
    let folder = recorded(&["-e", r"(\x. \y. x) (\z. z)", "-m", "dgoim"], "r");
    insta::assert_snapshot!(folder.export_text("a.dot --at 2"));
    for machine in ["dgoim", "dgoim-passes", "dgoim-jump", "uam"] {
        let folder = recorded(&["-e", r"(\x. (\y. x) x) (\z. z)", "-m", machine], ":goto 12<Enter>");
        for step in [0, 3, 7, 12] {
            let dot = folder.export_text(&format!("a.dot --at {step}"));
            assert_eq!(dot.matches("penwidth").count(), 1, "{machine} at {step}: {dot}");
        }
    }
}

#[test]
fn a_handout_is_an_aligned_sequence_with_each_redex_underlined() {
    let folder =
        recorded(&["-e", r"(\x. x x) (K (\y. y) größe)", "-m", "beta"], "2:caption Now 100%<Enter>r");
    insta::assert_snapshot!(folder.export_text("a.tex --reductions --clean"));
    let fragment = folder.export_text("a.tex --reductions --fragment --from 1 --to 2");
    assert!(
        !fragment.contains("document") && !fragment.contains(r"\newcommand") && !fragment.contains("100")
    );
    assert_eq!(fragment.matches('&').count(), 2, "{fragment}");
    let shared = recorded(&["-e", TERM, "-m", "dgoim"], "r").export_text("a.tex --reductions");
    assert!(shared.contains(r"\reducesmany{\beta} {}&"), "{shared}");
}

#[test]
fn every_new_export_gives_the_same_bytes_every_time() {
    let folder = recorded(&["-e", TERM, "-m", "dgoim"], "r");
    for options in
        ["a.html", "a.png", "a.dot --at 5", "a.gif --reductions --panes graph", "a.tex --reductions"]
    {
        assert!(folder.export(options) == folder.export(options), "{options}");
    }
}

#[test]
fn bad_input_says_what_would_do_and_leaves_no_file() {
    let check = |folder: &Folder, options: &str, status: i32, says: &str| {
        folder.fails(&command(options), status, says);
        assert_eq!(folder.count_files(), 1, "{options}");
    };
    let folder = recorded(&["-e", TERM], "lllll");
    for (options, status, says) in [
        ("a.gif --from 6", 1, "choose steps from 0 to 5"),
        ("a.html --to 6", 1, "choose steps from 0 to 5"),
        ("a.gif --from 4 --to 2", 2, "from 0 to 2"),
        ("a.png --to 2", 2, "--at picks"),
        ("a.gif --panes term,move", 1, "did you mean `moves`"),
        ("a.png --size 300x100 --scale 8", 1, "use --scale 2.6"),
        ("a.gif --speed 0", 2, "from 0.1 to 100"),
        ("a.gif --scale NaN", 2, "from 0.5 to 8"),
        ("a.dot", 1, "ends on a dgoim machine or on uam"),
    ] {
        check(&folder, options, status, says);
    }
    let long = recorded(&["-e", "3000 a b", "-m", "dgoim"], "");
    check(&long, "a.dot", 1, "over 2,000 nodes");
    let endless = recorded(&["-e", "omega"], ":goto 100000<Enter>");
    check(&endless, "a.html", 1, "--from and --to");
    check(&endless, "a.gif --reductions", 1, "--from and --to");
}
