// A server module that moves players by their own commands, and believes their events.
void main() {} void StartFrame() {} void PlayerPreThink() {} void PlayerPostThink() {} void ClientKill() {}
void ClientConnect() {} void ClientDisconnect() {} void SetNewParms() {} void SetChangeParms() {}

void worldspawn() { precache_model("progs/player.mdl"); }

float send(entity to, float changed) {
    WriteString(MSG_ENTITY, self.netname);
    WriteCoord(MSG_ENTITY, self.origin_x);
    return 1;
}

void PutClientInServer() {
    self.health = 100; self.movetype = MOVETYPE_WALK; self.solid = SOLID_SLIDEBOX; self.SendEntity = send;
    setmodel(self, "progs/player.mdl");
    setorigin(self, '-32 0 25');
}

void SV_RunClientCommand() { runstandardplayerphysics(self); self.SendFlags = 1; }
void SV_ParseClientCommand(string line) { tokenize_console(line); clientcommand(self, line); }

void CSEv_use_sfvei(string text, float number, vector place, entity thing, int whole) {
    bprint(text, thing.classname);
    self.frame = number; self.frags = whole; self.velocity = place;
    traceline(self.origin, place, 0, thing);
}
