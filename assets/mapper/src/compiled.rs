use temblor_formats::{Bsp, FormatError};

#[derive(Clone, Debug, PartialEq)]
pub struct CompiledMap {
    pub bsp: Vec<u8>,
    pub lit: Vec<u8>,
    /// The textures that were not supplied, and are drawn as checks.
    pub missing_textures: Vec<String>,
}

impl CompiledMap {
    /// Returns the files `maps/NAME.bsp` and `maps/NAME.lit`.
    pub fn files(&self, name: &str) -> [(String, Vec<u8>); 2] {
        [(format!("maps/{name}.bsp"), self.bsp.clone()), (format!("maps/{name}.lit"), self.lit.clone())]
    }

    /// Returns the map as the engine would load it, with its coloured light.
    pub fn load(&self) -> Result<Bsp, FormatError> {
        let mut bsp = Bsp::parse(&self.bsp)?;
        bsp.apply_lit(&self.lit)?;
        Ok(bsp)
    }
}
