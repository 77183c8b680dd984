// Feeds the HUD. It all goes as stats, which reach HUD-only client modules too, and are recorded in demos.

.float radar_yaw, next_sweep;
.vector blips[MAX_BLIPS];

void() declare_stats =
{
    // An engine without this cvar has no clientstat, and shows its own status bar.
    if (!cvar("pr_checkextension"))
        return;
    clientstat(STAT_YAW, EV_FLOAT, radar_yaw);
    clientstat(STAT_HITS, EV_FLOAT, hits);
    clientstat(STAT_HIT_FROM, EV_VECTOR, hit_from);
    for (float index = 0; index < MAX_BLIPS; index++)
        clientstat(STAT_BLIPS + 3 * index, EV_VECTOR, blips[index]);
};

vector(entity thing, float kind) blip_of =
{
    vector offset = middle_of(thing) - self.origin;
    return [floor(offset_x), floor(offset_y), kind];
};

// The key, until someone has it; then the exit.
entity() current_goal =
{
    entity key = find(world, classname, "item_key");
    if (key && !(self.items & IT_KEY))
        return key;
    return find(world, classname, "trigger_changelevel");
};

void() sweep_radar =
{
    self.radar_yaw = floor(self.v_angle_y + 0.5);
    if (time < self.next_sweep)
        return;
    self.next_sweep = time + TICK;

    float count = 0;
    entity goal = current_goal();
    if (goal && !deathmatch)
        self.(blips[count++]) = blip_of(goal, BLIP_GOAL);
    entity monster = find(world, netname, "monster");
    for (; monster && count < MAX_BLIPS; monster = find(monster, netname, "monster")) {
        if (monster.health > 0 && vlen(monster.origin - self.origin) < RADAR_RANGE)
            self.(blips[count++]) = blip_of(monster, monster.enemy ? BLIP_HOSTILE : BLIP_SLEEPING);
    }
    while (count < MAX_BLIPS)
        self.(blips[count++]) = [0, 0, BLIP_NONE];
};
