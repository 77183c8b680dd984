// The end of a level: the tally, the closing words if the exit has a message, and the next map.

const float SHORTEST_INTERMISSION = 1.5;

.string map;
// The pitch, yaw and roll of an info_intermission.
.vector mangle;

string next_map, closing_words;
float is_leaving, is_game_won;

void(string map_name) start_intermission =
{
    entity camera = find(world, classname, "info_intermission");
    intermission_start = time;
    next_map = map_name;
    for (entity player = find(world, classname, "player"); player; player = find(player, classname, "player")) {
        player.takedamage = DAMAGE_NO;
        player.solid = SOLID_NOT;
        player.movetype = MOVETYPE_NONE;
        player.modelindex = 0;
        player.view_ofs = '0 0 0';
        if (camera) {
            player.angles = player.v_angle = camera.mangle;
            player.fixangle = TRUE;
            setorigin(player, camera.origin);
        }
    }
    WriteByte(MSG_ALL, SVC_INTERMISSION);
};

// Runs for each player in every frame of the intermission.
void() wait_for_button =
{
    if (is_leaving || time < intermission_start + SHORTEST_INTERMISSION || !(self.button0 || self.button2))
        return;
    if (closing_words != "") {
        WriteByte(MSG_ALL, SVC_FINALE);
        WriteString(MSG_ALL, closing_words);
        closing_words = "";
        intermission_start = time;
        is_game_won = TRUE;
        return;
    }
    is_leaving = TRUE;
    changelevel(next_map);
};

void() exit_touch =
{
    if (!is_live_player(other) || intermission_start)
        return;
    if (!deathmatch)
        closing_words = self.message;
    sound(other, CHAN_BODY, "world/teleport.wav", 1, ATTN_NONE);
    start_intermission(self.map);
};

void() trigger_changelevel = { become_trigger(exit_touch); };

// A deathmatch ends at its limits, and goes on to the map that the exit leads to.
void() check_limits =
{
    float frag_limit = cvar("fraglimit"), time_limit = cvar("timelimit") * 60;
    if (!deathmatch || !((frag_limit && self.frags >= frag_limit) || (time_limit && time >= time_limit)))
        return;
    entity way_out = find(world, classname, "trigger_changelevel");
    start_intermission(way_out ? way_out.map : mapname);
};
