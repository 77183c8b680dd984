//! The project's own reference frames, in `tests/pictures`. `temblor test tests/pictures --update` renews them.

use std::path::Path;

use crate::running::temblor;

fn run_suite(renderer: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let report = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("pictures-{renderer}"));
    let done =
        temblor(&root, &format!("test tests/pictures --renderer {renderer} --report")).arg(report).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&[done.stdout, done.stderr].concat()));
}

#[test]
fn the_software_renderer_draws_every_reference_exactly() {
    run_suite("soft");
}

#[test]
fn the_gpu_draws_every_reference_closely() {
    match temblor_gpu::GpuRenderer::new().map(drop) {
        Ok(()) => run_suite("gpu"),
        Err(cause) if std::env::var_os("TEMBLOR_TEST_EVERYTHING").is_none() => eprintln!("skipped: {cause}"),
        Err(cause) => panic!("this test needs a GPU driver: {cause}"),
    }
}
