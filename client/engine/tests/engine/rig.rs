use std::path::PathBuf;

use temblor_engine::{Engine, Settings, TICK};
use tempfile::TempDir;

/// An engine with a mod folder and a user folder of its own.
pub struct Rig {
    pub engine: Engine,
    pub said: String,
    folder: TempDir,
}

impl Rig {
    pub fn new(files: &[(&str, &[u8])], adjust: impl FnOnce(&mut Settings)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("mod")).unwrap();
        for (name, bytes) in files {
            let path = folder.path().join("mod").join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        }
        let mut settings = Settings::default();
        settings.games.push(folder.path().join("mod").to_str().unwrap().into());
        settings.user_dir = Some(folder.path().join("user"));
        settings.address = Some([127, 0, 0, 1].into());
        (settings.size, settings.port) = ((160, 120), 0);
        adjust(&mut settings);
        let mut rig = Self { engine: Engine::new(&settings).unwrap(), said: String::new(), folder };
        rig.run("", 2);
        rig
    }

    pub fn playing(line: &str) -> Self {
        let mut rig = Self::new(&[], |_| {});
        rig.run(line, 20);
        rig
    }

    pub fn run(&mut self, line: &str, steps: usize) {
        self.engine.command(line);
        (0..steps).for_each(|_| _ = self.engine.step(&[], TICK));
        self.said.extend(self.engine.messages().map(|message| message.text + "\n"));
    }

    pub fn origin(&self) -> [f32; 3] {
        self.engine.vector(1, "origin").unwrap()
    }

    pub fn user_file(&self, name: &str) -> PathBuf {
        self.folder.path().join("user/mod").join(name)
    }
}

/// Server QuakeC with a player who can see, and whatever `source` adds. It must define `StartFrame`.
pub fn server_progs(source: &str) -> Vec<u8> {
    let common = "void(string s) error = #10; entity() spawn = #14; void(entity e, string s) stuffcmd = #21;
        void(entity e, string s) sprint = #24; string(string f, ...) sprintf = #627; entity player;
        void worldspawn() {} void main() {} void PlayerPreThink() {} void PlayerPostThink() {} void ClientKill() {}
        var string greeting; void ClientConnect() { if (greeting) stuffcmd(self, greeting); } void ClientDisconnect() {} void SetNewParms() {} void SetChangeParms() {}
        void PutClientInServer() { player = self; self.health = 100; }";
    temblor_qcc::compile_str(&[include_str!("system.qh"), common, source].join("\n")).unwrap().bytes
}
