use glam::DVec3;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum MapError {
    #[error("line {line}: {cause}")]
    Source { line: usize, cause: String },
    #[error("the map leaks: the {classname} at {origin} can reach the void, through a gap near {gap}")]
    Leak { classname: String, origin: DVec3, gap: DVec3 },
    #[error("no entity stands in open space, so nothing tells the inside of the map from the outside")]
    NoInside,
    #[error("the map has {count} {what}, and the format holds {limit}")]
    TooMany { what: &'static str, count: usize, limit: usize },
}
