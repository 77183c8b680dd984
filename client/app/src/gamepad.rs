//! Gamepads, through gilrs, as the engine's keys and sticks. Dead zones and look curves are the game's.

use std::collections::BTreeSet;

use gilrs::{Axis, Button, EventType, Gilrs, GilrsBuilder};
use temblor_engine::{Event, Key, Stick};

/// A trigger counts as pressed past the first travel, and as released under the second.
const TRIGGER_TRAVEL: (f32, f32) = (0.25, 0.15);

pub struct Gamepads {
    gilrs: Gilrs,
    mapping: Mapping,
}

impl Gamepads {
    /// Returns `None` if the system gives no access to pads. Pads may come and go afterwards.
    pub fn open() -> Option<Self> {
        let builder = GilrsBuilder::new().set_axis_to_btn(TRIGGER_TRAVEL.0, TRIGGER_TRAVEL.1);
        // gilrs' own dead zone would add to the game's; the d-pad filter is put back in `poll`.
        Some(Self { gilrs: builder.with_default_filters(false).build().ok()?, mapping: Mapping::default() })
    }

    pub fn poll(&mut self, events: &mut Vec<Event>) {
        use gilrs::Filter;
        while let Some(found) =
            self.gilrs.next_event().filter_ev(&gilrs::ev::filter::axis_dpad_to_button, &mut self.gilrs)
        {
            self.gilrs.update(&found);
            let change = match found.event {
                EventType::ButtonPressed(button, _) => Change::Button(button, true),
                EventType::ButtonReleased(button, _) => Change::Button(button, false),
                EventType::AxisChanged(axis, value, _) => Change::Axis(axis, value),
                EventType::Disconnected => Change::Unplugged,
                _ => continue,
            };
            self.mapping.apply(change, events);
        }
    }
}

/// gilrs' events hold a platform's code, which a test cannot make.
#[derive(Clone, Copy)]
enum Change {
    Button(Button, bool),
    Axis(Axis, f32),
    Unplugged,
}

/// All pads act as one.
#[derive(Default)]
struct Mapping {
    held: BTreeSet<Key>,
    left: [f32; 2],
    right: [f32; 2],
}

impl Mapping {
    fn apply(&mut self, change: Change, events: &mut Vec<Event>) {
        match change {
            Change::Button(button, true) => {
                events.extend(key(button).filter(|&key| self.held.insert(key)).map(Event::KeyDown));
            }
            Change::Button(button, false) => {
                events.extend(key(button).filter(|key| self.held.remove(key)).map(Event::KeyUp))
            }
            Change::Axis(axis, value) => events.extend(self.tilt(axis, value)),
            Change::Unplugged => {
                events.extend(std::mem::take(self).held.into_iter().map(Event::KeyUp));
                events.extend([Stick::Left, Stick::Right].map(|stick| Event::Stick(stick, 0.0, 0.0)));
            }
        }
    }

    /// gilrs has up as positive, and the engine down.
    fn tilt(&mut self, axis: Axis, value: f32) -> Option<Event> {
        let (stick, position) = match axis {
            Axis::LeftStickX | Axis::LeftStickY => (Stick::Left, &mut self.left),
            Axis::RightStickX | Axis::RightStickY => (Stick::Right, &mut self.right),
            _ => return None,
        };
        match axis {
            Axis::LeftStickX | Axis::RightStickX => position[0] = value,
            _ => position[1] = -value,
        }
        Some(Event::Stick(stick, position[0], position[1]))
    }
}

fn key(button: Button) -> Option<Key> {
    Some(match button {
        Button::South => Key::ABUTTON,
        Button::East => Key::BBUTTON,
        Button::West => Key::XBUTTON,
        Button::North => Key::YBUTTON,
        Button::LeftTrigger => Key::LSHOULDER,
        Button::RightTrigger => Key::RSHOULDER,
        Button::LeftTrigger2 => Key::LTRIGGER,
        Button::RightTrigger2 => Key::RTRIGGER,
        Button::Select => Key::BACK,
        Button::Start => Key::START,
        Button::LeftThumb => Key::LTHUMB,
        Button::RightThumb => Key::RTHUMB,
        Button::DPadUp => Key::DPAD_UP,
        Button::DPadDown => Key::DPAD_DOWN,
        Button::DPadLeft => Key::DPAD_LEFT,
        Button::DPadRight => Key::DPAD_RIGHT,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn events(changes: &[Change]) -> Vec<Event> {
        let mut mapping = Mapping::default();
        let mut events = Vec::new();
        for &change in changes {
            mapping.apply(change, &mut events);
        }
        events
    }

    #[test]
    fn buttons_become_keys_once() {
        let [down, up] = [true, false].map(|pressed| Change::Button(Button::RightTrigger2, pressed));
        let found = events(&[down, down, Change::Button(Button::Mode, true), up, up]);
        assert_eq!(found, [Event::KeyDown(Key::RTRIGGER), Event::KeyUp(Key::RTRIGGER)]);
    }

    #[test]
    fn a_stick_keeps_its_other_axis_and_forward_is_negative() {
        let tilts = [(Axis::LeftStickX, 0.5), (Axis::LeftStickY, 1.0), (Axis::RightStickY, -0.25)];
        let found = events(&tilts.map(|(axis, value)| Change::Axis(axis, value)));
        assert_eq!(found[1..], [Event::Stick(Stick::Left, 0.5, -1.0), Event::Stick(Stick::Right, 0.0, 0.25)]);
    }

    #[test]
    fn unplugging_lets_go_of_everything() {
        let found =
            events(&[Change::Button(Button::South, true), Change::Axis(Axis::LeftStickY, 1.0), Change::Unplugged]);
        assert_eq!(found[2..4], [Event::KeyUp(Key::ABUTTON), Event::Stick(Stick::Left, 0.0, 0.0)]);
    }
}
