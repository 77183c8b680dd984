//! Ironwail's `skywind` commands.

use glam::Vec3;
use temblor_base::text::plain;
use temblor_console::{Args, Console};
use temblor_files::Files;
use temblor_scene::{Pictures, SkyWind};

fn command_line(wind: &SkyWind) -> String {
    format!("skywind {} {} {} {}\n", wind.distance, wind.yaw, wind.period, wind.pitch)
}

/// What the commands work on.
pub struct WindCommand<'a> {
    pub wind: &'a mut SkyWind,
    pub sky_name: &'a str,
    pub view_angles: Vec3,
    pub files: &'a Files,
    pub pictures: &'a mut Pictures,
}

impl WindCommand<'_> {
    pub fn show_or_set(self, args: &Args, console: &mut Console) {
        if args.len() == 1 {
            return console
                .print(format!("usage: skywind DISTANCE [YAW [PERIOD [PITCH]]]\nnow: {}", command_line(self.wind)));
        }
        self.wind.set((1..args.len()).map(|word| args.f32(word)));
    }

    pub fn load(self, _: &Args, _: &mut Console) {
        *self.wind = self.pictures.sky_wind(self.sky_name).unwrap_or(*self.wind);
    }

    pub fn save(self, _: &Args, console: &mut Console) {
        let text = format!("// distance yaw period pitch\n{}", command_line(self.wind));
        match self.files.write(&SkyWind::file_name(self.sky_name), text.as_bytes()) {
            Ok(path) => console.print(format!("Wrote {}\n", path.display())),
            Err(error) => console.error(error),
        }
    }

    /// Makes the clouds come from where the player looks.
    pub fn look_direction(self, args: &Args, _: &mut Console) {
        let wind = self.wind;
        let or_else = |value: f32, usual: f32| if value == 0.0 { usual } else { value };
        wind.yaw = self.view_angles.y + 180.0;
        wind.pitch = -self.view_angles.x;
        wind.period = if args.len() > 1 { args.f32(1) } else { or_else(wind.period, SkyWind::default().period) };
        wind.distance = if args.len() > 2 { args.f32(2) } else { or_else(wind.distance, 1.0) };
        wind.normalize();
    }

    pub fn rotate(self, args: &Args, console: &mut Console) {
        if args.len() == 1 {
            return console.print(format!("usage: {} YAW [PITCH]\n", plain(args.name())));
        }
        self.wind.yaw += args.f32(1);
        self.wind.pitch += args.f32(2);
        self.wind.normalize();
    }
}

#[cfg(test)]
mod tests {
    use temblor_console::Origin;

    use super::*;

    #[test]
    fn commands_set_and_turn_the_wind() {
        let files = Files::in_memory([("gfx/palette.lmp", [0; 768])]);
        let pictures = &mut Pictures::new(&files).unwrap();
        let mut wind = SkyWind::default();
        let mut run = |line: &str, command: fn(WindCommand<'_>, &Args, &mut Console)| {
            let view_angles = Vec3::new(20.0, 270.0, 0.0);
            let args = Args::parse(line.as_bytes(), Origin::Local);
            command(
                WindCommand { wind: &mut wind, sky_name: "a", view_angles, files: &files, pictures },
                &args,
                &mut Console::default(),
            );
            command_line(&wind)
        };
        assert_eq!(
            run("skywind_lookdir", |wind, args, console| wind.look_direction(args, console)),
            "skywind 1 90 30 -20\n"
        );
        assert_eq!(
            run("skywind 0.5 10 4", |wind, args, console| wind.show_or_set(args, console)),
            "skywind 0.5 10 4 -20\n"
        );
        assert_eq!(
            run("skywind_rotate 355 5", |wind, args, console| wind.rotate(args, console)),
            "skywind 0.5 5 4 -15\n"
        );
    }
}
