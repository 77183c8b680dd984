//! Where things are on a page, for drawing and for the pointer alike. A page is 320 by 240 units, centred.

use glam::{UVec2, Vec2};
use temblor_scene::Rect;

use super::OpenPage;
use super::item::Layout;

pub const PAGE: Vec2 = Vec2::new(320.0, 240.0);
pub const MIDDLE: f32 = PAGE.x / 2.0;
/// Quake's own pages are 200 units high, and begin here.
pub const CLASSIC_TOP: f32 = 20.0;
pub const LARGE_ROW: f32 = 20.0;
pub const LARGE_LEFT: f32 = 72.0;
/// This is the gap between a panel's edge and its rows.
pub const PADDING: f32 = 4.0;
pub const VALUE_LEFT: f32 = 160.0;
pub const SLIDER_WIDTH: f32 = 88.0;
pub const HELP_ROWS: usize = 3;
const MAX_ROWS: usize = 14;
const SCROLL_BAR_WIDTH: f32 = 4.0;

/// Returns the number of pixels to a unit. It is whole, so that the font stays even, unless the window is smaller than
/// a page.
pub fn scale(screen: UVec2) -> f32 {
    let fit = (screen.as_vec2() / PAGE).min_element();
    if fit < 1.0 { fit } else { fit.floor() }
}

pub fn to_page(pixel: Vec2, screen: UVec2) -> Vec2 {
    (pixel - screen.as_vec2() / 2.0) / scale(screen) + PAGE / 2.0
}

pub fn contains(area: Rect, point: Vec2) -> bool {
    point.cmpge(area.position).all() && point.cmplt(area.end()).all()
}

impl OpenPage {
    pub fn visible_rows(&self) -> usize {
        if self.page.layout == Layout::Pictures { 1 } else { self.items.len().min(MAX_ROWS) }
    }

    pub fn hidden_rows(&self) -> usize {
        self.items.len() - self.visible_rows()
    }

    fn row_height(&self) -> f32 {
        match self.page.layout {
            Layout::Large(_) => LARGE_ROW,
            Layout::Buttons | Layout::Question => 14.0,
            Layout::Settings | Layout::List => 11.0,
            Layout::Pictures => PAGE.y,
        }
    }

    /// Short pages start where Quake's do; long ones need the room above.
    pub fn title_top(&self) -> f32 {
        if self.visible_rows() > 11 { 4.0 } else { CLASSIC_TOP + 4.0 }
    }

    /// Returns the rectangle around all the rows that are on screen.
    pub fn rows(&self) -> Rect {
        let (left, top) = match self.page.layout {
            Layout::Large(_) => (54.0, CLASSIC_TOP + 32.0),
            Layout::Buttons | Layout::Question => (40.0, self.title_top() + 36.0),
            Layout::Settings | Layout::List => (8.0, self.title_top() + 36.0),
            Layout::Pictures => (0.0, 0.0),
        };
        Rect::new(left, top, PAGE.x - 2.0 * left, self.visible_rows() as f32 * self.row_height())
    }

    /// Returns the rectangle of an item that is on screen.
    pub fn row(&self, index: usize) -> Rect {
        let rows = self.rows();
        let height = self.row_height();
        Rect::new(rows.position.x, rows.position.y + (index - self.top) as f32 * height, rows.size.x, height)
    }

    pub fn item_at(&self, point: Vec2) -> Option<usize> {
        (self.top..self.top + self.visible_rows()).find(|&index| contains(self.row(index), point))
    }

    /// Returns the track, if there is anything to scroll.
    pub fn scroll_bar(&self) -> Option<Rect> {
        let rows = self.rows();
        let track = Rect::new(rows.end().x, rows.position.y, SCROLL_BAR_WIDTH, rows.size.y);
        (self.hidden_rows() > 0 && self.page.layout != Layout::Pictures).then_some(track)
    }
}
