//! An exported page, used as a reader would use it, in headless Chromium.
#![cfg(unix)]

#[path = "common/chromium.rs"]
mod chromium;
#[path = "common/folder.rs"]
mod folder;

use std::io::Write;

use chromium::Chromium;
use folder::Folder;
use serde_json::json;

const MARKUP: &str = r#"</script><img src=x onerror="document.title='run'"> &amp; $"#;

/// Two branches that part after step 1. The second, which is current, has a caption of its own.
fn recording() -> String {
    format!(
        "zipstep recording 2\ntext 1 t\n| -- </title><b>Lecture</b>\n| (\\x. x x) ((\\y. y) 変)\nopen source=1 machine=ndam\n\
         caption {MARKUP}\nrun 3\ngoto 1\nstep appR\ncaption The argument first\nrun 6\nend\n"
    )
}

impl Chromium {
    fn text(&mut self, id: &str) -> String {
        self.value(&format!("document.getElementById('{id}').textContent")).as_str().unwrap().to_owned()
    }

    #[track_caller]
    fn sees_step(&mut self, step: u64) {
        self.wait_until(&format!("document.getElementById('screen')?.textContent.includes('step {step} ')"));
    }

    fn become_device(&mut self, width: u32, scheme: &str) {
        let is_phone = width < 500;
        let metrics = json!({ "width": width, "height": 740, "deviceScaleFactor": 1, "mobile": is_phone });
        self.call("Emulation.setDeviceMetricsOverride", metrics);
        self.call("Emulation.setTouchEmulationEnabled", json!({ "enabled": is_phone }));
        self.call(
            "Emulation.setEmulatedMedia",
            json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] }),
        );
    }
}

#[test]
fn a_reader_steps_through_a_page() {
    let Some(mut browser) = Chromium::start() else {
        assert!(std::env::var_os("ZIPSTEP_NEEDS_BROWSER").is_none(), "chromium is not installed");
        // The test harness hides what `eprintln!` prints.
        return writeln!(std::io::stderr(), "skipped: the test of .html exports needs `chromium`").unwrap();
    };
    let folder = Folder::new();
    folder.write("talk.zrec", recording());
    folder.succeeds(&["export", "talk.zrec", "-o", "talk.html", "--pace", "20"]);
    let page = folder.path("talk.html");
    browser.become_device(1200, "light");
    browser.open(&page, "");
    browser.sees_step(0);

    text_stays_text(&mut browser);
    keys_and_buttons_step(&mut browser);
    branches_can_be_chosen(&mut browser);

    browser.open(&page, "#step=2&branch=1");
    browser.sees_step(2);
    assert!(browser.text("screen").contains("2 appβ"));
    browser.open(&page, "#step=999&branch=nonsense");
    browser.sees_step(8);

    let light = browser.screenshot();
    browser.become_device(360, "dark");
    browser.open(&page, "#step=3");
    browser.sees_step(3);
    let dark = browser.screenshot();
    let share = |pixels: &[u8]| pixels.iter().filter(|&&red| red > 128).count() * 1000 / pixels.len();
    assert!((800..998).contains(&share(&light)), "mostly white, with some ink: {}", share(&light));
    assert!((2..200).contains(&share(&dark)), "mostly black, with some ink: {}", share(&dark));
    it_suits_a_phone(&mut browser);

    for event in &browser.events {
        let url = event["params"]["request"]["url"].as_str().unwrap_or("about:blank");
        assert!(url == "about:blank" || url.ends_with("/talk.html"), "it loaded {url}");
        assert!(
            event["method"] != "Runtime.exceptionThrown" && event["params"]["entry"]["level"] != "error",
            "{event}"
        );
    }
}

fn text_stays_text(browser: &mut Chromium) {
    assert_eq!(browser.text("caption"), MARKUP);
    assert_eq!(browser.value("document.title"), "</title><b>Lecture</b>");
    assert_eq!(browser.value("document.querySelectorAll('img, b').length"), 0);
    let selected = browser
        .value("getSelection().selectAllChildren(document.getElementById('screen')), `${getSelection()}`");
    assert!(selected.as_str().unwrap().contains("│ (λx. x x) ((λy. y) 変)  "), "{selected}");
    browser.value("getSelection().empty()");
}

fn keys_and_buttons_step(browser: &mut Chromium) {
    browser.press(&["ArrowRight", "ArrowRight", "PageDown", "ArrowLeft"]);
    browser.sees_step(2);
    assert_eq!(browser.text("caption"), "The argument first");
    assert_eq!(browser.value("location.hash"), "#step=2&branch=2");
    browser.click("#on", 0.5);
    browser.sees_step(3);
    browser.click("#slider", 0.75);
    browser.sees_step(6);
    browser.click("#first", 0.5);
    browser.sees_step(0);
    browser.press(&[" "]);
    browser.sees_step(8);
}

fn branches_can_be_chosen(browser: &mut Chromium) {
    browser.press(&["Home", "ArrowRight", "ArrowUp", "End"]);
    browser.sees_step(3);
    assert_eq!(
        (browser.value("location.hash"), browser.text("caption")),
        (json!("#step=3&branch=1"), MARKUP.to_owned())
    );
    browser.press(&["ArrowLeft", "ArrowLeft"]);
    browser.click("#ways button:last-child", 0.5);
    browser.sees_step(2);
    assert!(browser.text("screen").contains("2 appR"));
    browser.value("const list = document.getElementById('branches'); list.value = 1; list.dispatchEvent(new Event('change'))");
    assert!(browser.text("screen").contains("2 appβ"));
}

fn it_suits_a_phone(browser: &mut Chromium) {
    assert_eq!(browser.value("document.documentElement.scrollWidth"), 360);
    assert_eq!(browser.value("parseFloat(document.getElementById('screen').style.fontSize) >= 12"), true);
    assert_eq!(
        browser.value("document.getElementById('slider').getBoundingClientRect().bottom <= innerHeight"),
        true
    );
    browser.swipe(300, 100, 150);
    browser.sees_step(4);
    browser.swipe(100, 300, 150);
    browser.sees_step(3);
}
