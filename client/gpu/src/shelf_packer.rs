//! Packs rectangles into rows. It wastes little when they come tallest first.

use glam::UVec2;

pub struct ShelfPacker {
    room: UVec2,
    next: UVec2,
    shelf_height: u32,
}

impl ShelfPacker {
    pub fn new(room: UVec2) -> Self {
        Self { room, next: UVec2::ZERO, shelf_height: 0 }
    }

    /// The top left corner of a free place, if there is one.
    pub fn place(&mut self, size: UVec2) -> Option<UVec2> {
        let fits_beside = self.next.x + size.x <= self.room.x;
        let corner = if fits_beside { self.next } else { UVec2::new(0, self.height()) };
        if (corner + size).cmpgt(self.room).any() {
            return None;
        }
        self.shelf_height = if fits_beside { self.shelf_height.max(size.y) } else { size.y };
        self.next = corner + UVec2::X * size.x;
        Some(corner)
    }

    /// The number of rows that are in use.
    pub fn height(&self) -> u32 {
        self.next.y + self.shelf_height
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_leaves_room_for_smaller_ones() {
        let mut packer = ShelfPacker::new(UVec2::splat(8));
        let placed =
            [(4, 2), (3, 5), (2, 4), (9, 1), (1, 8), (2, 3)].map(|size| packer.place(size.into()).map(Into::into));
        assert_eq!(placed, [Some((0, 0)), Some((4, 0)), None, None, Some((7, 0)), None]);
        assert_eq!(packer.height(), 8);
    }
}
