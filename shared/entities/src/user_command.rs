//! A player's movement command, and the `input_` globals in which QuakeC sees it.

use glam::Vec3;
use temblor_protocol::Move;
use temblor_vm::{Vm, handles};

/// What a player asks for in one tick: id's `usercmd_t`.
#[doc(alias = "usercmd_t")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct UserCommand {
    /// This is 0 from a client that does not number its commands.
    pub sequence: u32,
    pub seconds: f32,
    pub angles: Vec3,
    /// The speeds forward, to the right and up.
    pub movement: Vec3,
    pub buttons: u32,
    pub impulse: u8,
}

impl UserCommand {
    pub fn jumps(&self) -> bool {
        self.buttons & u32::from(Move::JUMP) != 0
    }
}

handles! {
    pub struct InputGlobals: global {
        sequence = "input_sequence": f32, seconds = "input_timelength": f32, angles = "input_angles": Vec3,
        movement = "input_movevalues": Vec3, buttons = "input_buttons": f32, impulse = "input_impulse": f32,
    }
}

impl InputGlobals {
    pub fn write(&self, vm: &mut Vm, command: &UserCommand) {
        vm.write(self.sequence, command.sequence as f32);
        vm.write(self.seconds, command.seconds);
        vm.write(self.angles, command.angles);
        vm.write(self.movement, command.movement);
        vm.write(self.buttons, command.buttons as f32);
        vm.write(self.impulse, command.impulse.into());
    }

    pub fn read(&self, vm: &Vm) -> UserCommand {
        UserCommand {
            sequence: vm.read(self.sequence) as u32,
            seconds: vm.read(self.seconds),
            angles: vm.read(self.angles),
            movement: vm.read(self.movement),
            buttons: vm.read(self.buttons) as u32,
            impulse: vm.read(self.impulse) as u8,
        }
    }
}
