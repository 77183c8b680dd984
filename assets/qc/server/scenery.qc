// Lights, decoration and teleporters.

const float LIGHT_STARTS_OFF = 1;

// The map compiler has given each light with a targetname a style of its own: "a" is dark and "m" is normal.
void() light_show = { lightstyle(self.style, self.spawnflags & LIGHT_STARTS_OFF ? "a" : "m"); };

void() light_switch =
{
    self.spawnflags ^= LIGHT_STARTS_OFF;
    light_show();
};

// Any other light is already in the lightmaps, and needs no entity.
void() light =
{
    if (self.targetname == "") {
        remove(self);
        return;
    }
    self.use = light_switch;
    light_show();
};

void(string name) start_ambience = { ambientsound(self.origin, precache_sound(name), 0.6, ATTN_STATIC); };

// makestatic hands an entity to the clients for good, so that it costs nothing more.
void() light_flame =
{
    start_ambience("ambience/fire.wav");
    load_model("progs/flame.spr");
    makestatic(self);
};

void() ambient_hum =
{
    start_ambience("ambience/hum.wav");
    remove(self);
};

void() misc_model = { load_model(self.model); };

void() func_illusionary =
{
    setmodel(self, self.model);
    makestatic(self);
};

void() func_wall =
{
    self.solid = SOLID_BSP;
    self.movetype = MOVETYPE_PUSH;
    setmodel(self, self.model);
};

// Puts a player at a marker, and kills whoever is standing there.
void(entity player, entity marker) place_player =
{
    for (entity near = findradius(marker.origin, 96); near; near = near.chain) {
        vector gap = near.origin - marker.origin;
        float overlaps = fabs(gap_x) < 16 + near.maxs_x && fabs(gap_y) < 16 + near.maxs_y && fabs(gap_z) < 56;
        if (overlaps && near != player && near.solid == SOLID_SLIDEBOX)
            hurt(near, player, player, 1000);
    }
    setorigin(player, marker.origin + '0 0 1');
    player.angles = player.v_angle = marker.angles;
    player.fixangle = TRUE;
    player.velocity = '0 0 0';
    player.flags &~= FL_ONGROUND;
};

void() teleport_touch =
{
    entity destination = find(world, targetname, self.target);
    if (!is_live_player(other) || !destination)
        return;
    show_effect(TE_TELEPORT, other.origin);
    place_player(other, destination);
    show_effect(TE_TELEPORT, other.origin);
    sound(other, CHAN_BODY, "world/teleport.wav", 1, ATTN_NORM);
};

void() trigger_teleport = { become_trigger(teleport_touch); };

// Markers only have to exist.
void() info_teleport_destination = {};
void() info_player_start = {};
void() info_player_coop = {};
void() info_player_deathmatch = {};
void() info_intermission = {};
