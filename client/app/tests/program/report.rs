//! The report in a real browser, and the JUnit file, with markup wherever a suite or a mod can put it.

use std::fs;
use std::process::Command;

use crate::running::has_programs;
use crate::suites::Hud;

const MARKUP: &str = "</script></pre><img id=injected src=x onerror=document.body.remove()>&amp;]]>";

/// Uses the page as a reader would, and puts what it finds in place of the page.
const READER: &str = r#"<script>addEventListener("load", () => {
  const one = (selector) => document.querySelector(selector);
  const shown = () => one(".slider canvas").toDataURL();
  const slide = (to) => (one(".slider input").value = to, one(".slider input").dispatchEvent(new Event("input")), shown());
  const box = one(".actual").getBoundingClientRect(), scale = box.width / 320;
  one(".actual").dispatchEvent(new PointerEvent("pointermove", { clientX: box.left + 20.5 * scale, clientY: box.top + 162.5 * scale }));
  const facts = [
    [...document.querySelectorAll(".run")].map((run) => run.classList[1]).join(" "),
    one(".title").textContent, one(".shot h2").childNodes[1].data.trim(), one(".console pre").lastElementChild.textContent.trim(),
    `injected ${one("[id=injected]")}`,
    [...one(".shot").querySelectorAll("img")].map((image) => image.naturalWidth).join(" "),
    [...document.querySelectorAll(".tools figcaption")].map((caption) => caption.textContent).join("; "),
    `slides ${slide(0) !== slide(320)}`,
    one(".suspects td").textContent,
  ];
  one("[type=search]").value = "PLAIN";
  one("[type=search]").dispatchEvent(new Event("input"));
  facts.push(`hidden ${[...document.querySelectorAll(".run")].map((run) => run.hidden)}`);
  document.documentElement.innerHTML = "<body><xmp></xmp>";
  one("xmp").textContent = facts.join("\n");
});</script>"#;

fn failing_hud() -> Hud {
    let hud = Hud::new();
    hud.suite(&format!(
        "hud_only = true\n[[case]]\nname = 'plain'\nsteps = [{{ force = {{ health = 0 }} }}, {{ shot = 'a' }}]\n\
         [[case]]\nname = '{MARKUP}'\nsteps = [{{ command = 'echo \"{MARKUP}\"' }}, {{ shot = '{MARKUP}' }}]"
    ));
    hud.run("test own.test.toml --update", 0);
    hud.edit("src/hud.qc", "HEALTHY = '0.3 0.8 0.3'", "HEALTHY = '0 0 1'");
    hud.run("test own.test.toml --report report --junit junit.xml", 1);
    hud
}

#[test]
fn junit_keeps_markup_as_text() {
    let xml = failing_hud().read("junit.xml");
    assert!(xml.contains("tests=\"2\"") && xml.contains("failures=\"1\""), "{xml}");
    assert!(xml.contains("name=\"&lt;/script&gt;") && !xml.contains("<img") && !xml.contains("]]>"), "{xml}");
}

#[test]
fn the_report_works_in_a_browser_and_keeps_markup_as_text() {
    if !has_programs(&["chromium"]) {
        return;
    }
    let hud = failing_hud();
    fs::write(hud.path("read.html"), hud.read("report/index.html") + READER).unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0");
    let browser = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"])
        .args(["--disable-component-update", "--disable-sync", "--window-size=1400,900", "--dump-dom"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", hud.path("profile").display()))
        .arg(hud.path("read.html"))
        .output()
        .unwrap();
    let page = String::from_utf8(browser.stdout).unwrap();
    let facts = page.split_once("<xmp>").and_then(|(_, rest)| rest.split_once("</xmp>")).expect(&page).0;
    let expected = [
        "failed passed",
        &format!("own: {MARKUP} [320x200]"),
        MARKUP,
        MARKUP,
        "injected null",
        "320 320 320",
        "RGBA 77 204 77 255; RGBA 0 0 255 255; x 20, y 162",
        "slides true",
        &format!("draw_health ({})", hud.place_of("DANGER : HEALTHY")),
        "hidden true,false",
    ];
    assert_eq!(facts.lines().collect::<Vec<_>>(), expected);
}
