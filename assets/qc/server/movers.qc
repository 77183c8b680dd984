// Doors, buttons and lifts. Each slides from where it rests to a far place, waits, and slides back.
//
// A mover thinks by its own clock, .ltime, which stops while something is in its way.

const float DOOR_STARTS_FAR = 1, DOOR_NEEDS_KEY = 8;
const float ANGLE_UP = -1, ANGLE_DOWN = -2;
const float CRUSH_DAMAGE = 4;

enum { AT_REST, GOING_OUT, AT_FAR_PLACE, GOING_BACK };

.float state;
.vector rest_place, far_place;
// How much of a door or button still shows when it has moved; how far a lift travels.
.float lip, height;
// Doors with the same one open together.
.string team_name;
.float quiet_until;

void() mover_go_back;

void() mover_arrive =
{
    self.velocity = '0 0 0';
    self.state = self.state == GOING_OUT ? AT_FAR_PLACE : AT_REST;
    setorigin(self, self.state == AT_REST ? self.rest_place : self.far_place);
    if (self.noise1 != "")
        play(CHAN_VOICE, self.noise1);
    // A wait of -1 is for ever.
    if (self.state == AT_FAR_PLACE && self.wait >= 0) {
        self.think = mover_go_back;
        self.nextthink = self.ltime + self.wait;
    }
};

void(vector destination, float new_state) mover_slide =
{
    float seconds = vlen(destination - self.origin) / self.speed + 0.01;
    self.state = new_state;
    self.velocity = (destination - self.origin) / seconds;
    self.think = mover_arrive;
    self.nextthink = self.ltime + seconds;
    play(CHAN_VOICE, self.noise);
};

void() mover_go_back =
{
    self.frame = 0;
    mover_slide(self.rest_place, GOING_BACK);
};

// Starts self on its way out, or keeps it out for longer.
void() mover_go_out =
{
    if (self.state == AT_FAR_PLACE && self.wait >= 0) {
        self.nextthink = self.ltime + self.wait;
    } else if (self.state == AT_REST || self.state == GOING_BACK) {
        // Frame 1 shows the textures whose names start with +a.
        self.frame = 1;
        mover_slide(self.far_place, GOING_OUT);
        fire_targets(activator);
    }
};

void() mover_blocked =
{
    hurt(other, self, self, CRUSH_DAMAGE);
    if (self.state == GOING_BACK)
        mover_go_out();
    else if (self.wait >= 0)
        mover_go_back();
};

void(entity attacker) mover_shot =
{
    activator = attacker;
    mover_go_out();
};

// It moves along its angle by its own length, less its lip.
void(float usual_speed, float usual_wait) become_mover =
{
    makevectors(self.angles);
    vector way = self.angles_y == ANGLE_UP ? '0 0 1' : self.angles_y == ANGLE_DOWN ? '0 0 -1' : v_forward;
    self.angles = '0 0 0';
    self.solid = SOLID_BSP;
    self.movetype = MOVETYPE_PUSH;
    setmodel(self, self.model);
    self.far_place = way * (fabs(way * self.size) - self.lip);

    if (!self.speed)
        self.speed = usual_speed;
    if (!self.wait)
        self.wait = usual_wait;
    if (self.health)
        self.takedamage = DAMAGE_YES;
    self.noise = "world/grind.wav";
    self.noise1 = "world/stop.wav";
    self.use = mover_go_out;
    self.blocked = mover_blocked;
    self.on_death = mover_shot;
};

void() door_open_team =
{
    entity door = self;
    mover_go_out();
    if (door.team_name == "")
        return;
    for (self = find(world, team_name, door.team_name); self; self = find(self, team_name, door.team_name))
        mover_go_out();
    self = door;
};

void() door_approached =
{
    entity trigger = self;
    if (other.health <= 0 || !(other.flags & (FL_CLIENT | FL_MONSTER)))
        return;
    activator = other;
    self = trigger.owner;
    door_open_team();
    self = trigger;
};

void() locked_door_touch =
{
    if (!is_live_player(other) || self.state != AT_REST)
        return;
    if ((other.items & IT_KEY) || deathmatch) {
        other.items &~= IT_KEY;
        activator = other;
        door_open_team();
    } else if (time > other.quiet_until) {
        other.quiet_until = time + 2;
        centerprint(other, "This gate needs the gold key.");
        play(CHAN_ITEM, "world/locked.wav");
    }
};

// Opens by key, when its targetname is fired, when shot if it has health, or else when someone comes near.
void() func_door =
{
    become_mover(100, 3);
    if (self.spawnflags & DOOR_STARTS_FAR) {
        self.rest_place = self.far_place;
        self.far_place = '0 0 0';
        setorigin(self, self.rest_place);
    }
    if (self.spawnflags & DOOR_NEEDS_KEY)
        self.touch = locked_door_touch;
    else if (self.targetname == "" && !self.health)
        spawn_trigger(self.mins - '72 72 0', self.maxs + '72 72 0', door_approached);
};

void() button_touch =
{
    if (!is_live_player(other))
        return;
    activator = other;
    mover_go_out();
};

void() func_button =
{
    become_mover(40, 1);
    self.noise = "world/button.wav";
    self.noise1 = "";
    self.touch = button_touch;
};

void() lift_boarded =
{
    entity trigger = self;
    // Only someone who is on or above the deck counts.
    if (!is_live_player(other) || other.absmin_z < trigger.owner.absmax_z - 8)
        return;
    self = trigger.owner;
    if (self.state != GOING_BACK)
        mover_go_out();
    self = trigger;
};

// A lift is drawn at the top of its travel, where it is lit, and rests at the bottom.
void() func_plat =
{
    become_mover(110, 2);
    self.far_place = '0 0 0';
    self.rest_place = [0, 0, -self.height];
    setorigin(self, self.rest_place);
    vector low = [self.mins_x + 32, self.mins_y + 32, self.maxs_z - self.height];
    spawn_trigger(low, self.maxs + '-32 -32 8', lift_boarded);
};
