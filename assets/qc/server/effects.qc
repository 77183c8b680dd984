// Things that are only seen and heard.

const float EXPLOSION_FRAMES = 6;
// Rows of the palette, for particles.
const float COLOR_DUST = 160, COLOR_BLOOD = 72, COLOR_SPARKS = 232;

// Has every client show one of the engine's own effects.
void(float kind, vector where) show_effect =
{
    WriteByte(MSG_BROADCAST, SVC_TEMPENTITY);
    WriteByte(MSG_BROADCAST, kind);
    WriteCoord(MSG_BROADCAST, where_x);
    WriteCoord(MSG_BROADCAST, where_y);
    WriteCoord(MSG_BROADCAST, where_z);
};

void() explosion_think =
{
    self.frame++;
    think_in(self.frame < EXPLOSION_FRAMES - 1 ? explosion_think : remove_self, TICK);
};

// Turns a missile into its own explosion.
void() become_explosion =
{
    show_effect(TE_EXPLOSION, self.origin);
    self.movetype = MOVETYPE_NONE;
    self.solid = SOLID_NOT;
    setmodel(self, "progs/s_explod.spr");
    think_in(explosion_think, TICK);
};
