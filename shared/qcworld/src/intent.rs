//! A player's movement command, and the `input_` globals in which QuakeC sees it.

use glam::Vec3;
use temblor_protocol::Move;
use temblor_vm::{Vm, handles};
use temblor_world::movement::Command;

/// What a player wants for one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Intent {
    /// 0 from a client that does not number its commands.
    pub sequence: u32,
    pub seconds: f32,
    pub angles: Vec3,
    /// Speeds forward, to the right and up.
    pub movement: Vec3,
    pub buttons: u32,
    pub impulse: u8,
}

impl Intent {
    /// For `runstandardplayerphysics`. The caller adds what the entity's fields say.
    pub fn command(&self, time: f64) -> Command {
        let jump = self.buttons & u32::from(Move::JUMP) != 0;
        Command { wish: self.movement, jump, seconds: self.seconds, time, ..Command::default() }
    }
}

handles! {
    pub struct InputGlobals: global {
        sequence = "input_sequence": f32, seconds = "input_timelength": f32, angles = "input_angles": Vec3,
        movement = "input_movevalues": Vec3, buttons = "input_buttons": f32, impulse = "input_impulse": f32,
    }
}

impl InputGlobals {
    pub fn write(&self, vm: &mut Vm, intent: &Intent) {
        vm.write(self.sequence, intent.sequence as f32);
        vm.write(self.seconds, intent.seconds);
        vm.write(self.angles, intent.angles);
        vm.write(self.movement, intent.movement);
        vm.write(self.buttons, intent.buttons as f32);
        vm.write(self.impulse, intent.impulse.into());
    }

    pub fn read(&self, vm: &Vm) -> Intent {
        Intent {
            sequence: vm.read(self.sequence) as u32,
            seconds: vm.read(self.seconds),
            angles: vm.read(self.angles),
            movement: vm.read(self.movement),
            buttons: vm.read(self.buttons) as u32,
            impulse: vm.read(self.impulse) as u8,
        }
    }
}
