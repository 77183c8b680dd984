use std::error::Error;
use std::fs::File;
use std::path::Path;

use flate2::read::GzDecoder;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=game.pak.gz");
    let mut unpacked = File::create(Path::new(&std::env::var("OUT_DIR")?).join("game.pak"))?;
    std::io::copy(&mut GzDecoder::new(File::open("game.pak.gz")?), &mut unpacked)?;
    Ok(())
}
