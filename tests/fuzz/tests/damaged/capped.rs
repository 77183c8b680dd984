//! Runs a test again in a child process that the system ends if it takes too much memory or processor time.

use std::process::Command;

const IS_CHILD: &str = "TEMBLOR_CAPPED";
/// Many times what any test takes in an unoptimised build, and nothing to a loop without end.
const PROCESSOR_SECONDS: u64 = 120;

/// Call it from the test's own thread, which bears the test's name.
pub fn capped(megabytes: u64, test: impl FnOnce()) {
    if std::env::var_os(IS_CHILD).is_some() {
        cap(megabytes << 20);
        return test();
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args([std::thread::current().name().unwrap(), "--exact", "--nocapture"]).env(IS_CHILD, "1");
    let output = child.output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && said.contains("1 passed"), "{}\n{said}", output.status);
}

#[cfg(unix)]
fn cap(bytes: u64) {
    use rlimit::Resource;
    for (resource, limit) in [(Resource::DATA, bytes), (Resource::CPU, PROCESSOR_SECONDS), (Resource::CORE, 0)] {
        resource.set(limit, limit).unwrap();
    }
    // Other systems take the limit, but do not hold large allocations to it.
    if cfg!(target_os = "linux") {
        let mut block = Vec::<u8>::new();
        assert!(block.try_reserve_exact(bytes as usize).is_err(), "the cap does not hold");
        std::hint::black_box(block);
    }
}

#[cfg(not(unix))]
fn cap(_: u64) {
    println!("this system has no limits to set, not even of {PROCESSOR_SECONDS} s");
}
