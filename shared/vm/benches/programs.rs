//! Times the programs in `tests/quakec/bench`, or those whose names contain an argument: the best of three runs.

use std::fs;
use std::path::Path;
use std::time::Instant;

use temblor_console::Console;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/quakec/bench");
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    for program in ["calls", "fields", "maths", "monsters", "strings"] {
        let expected = fs::read(folder.join(format!("{program}.out")))?;
        for name in
            [format!("{program}.dat"), format!("{program}.fte.dat")].iter().filter(|name| name.contains(&filter))
        {
            let (dat, mut best) = (fs::read(folder.join(name))?, f64::MAX);
            for _ in 0..3 {
                let (start, mut output) = (Instant::now(), Vec::new());
                temblor_vm::run(name, &dat, None, &mut Console::new(), &mut output)?;
                best = best.min(start.elapsed().as_secs_f64());
                assert_eq!(output, expected, "{name} printed the wrong checksum");
            }
            println!("{name:<18} {best:.3} s");
        }
    }
    Ok(())
}
