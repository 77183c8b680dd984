// The player. The engine calls the functions with capitals, with self set to the player.

const float JUMP_SPEED = 270, SWIM_SPEED = 110;
const float BREATH_SECONDS = 15, DROWNING_DAMAGE = 8, LAVA_DAMAGE = 9;
const float WAIST_DEEP = 2, SUBMERGED = 3;
const vector STAND_CLIP = '0 4 0', RUN_CLIP = '4 6 0', FIRE_CLIP = '10 2 0', FALL_CLIP = '12 5 0';

.float breath_finished, next_hazard, next_frame, death_time;

// Sixteen numbers, the parms, are all that a player carries from one map to the next.
void() SetNewParms =
{
    parm1 = IT_SCATTERGUN;
    parm2 = 100;
    parm3 = 0;
    parm4 = 25;
    parm5 = 0;
    parm6 = IT_SCATTERGUN;
};

void() SetChangeParms =
{
    if (self.health <= 0 || deathmatch || is_game_won) {
        SetNewParms();
        return;
    }
    parm1 = self.items - (self.items & IT_KEY);
    parm2 = self.health < 50 ? 50 : self.health;
    parm3 = self.armorvalue;
    parm4 = self.ammo_shells < 25 ? 25 : self.ammo_shells;
    parm5 = self.ammo_rockets;
    parm6 = self.weapon;
};

void() unpack_parms =
{
    self.items = parm1;
    self.health = parm2;
    self.armorvalue = parm3;
    self.ammo_shells = parm4;
    self.ammo_rockets = parm5;
    self.weapon = parm6;
};

entity last_start;

// With several players, the starts are used in turn.
entity() choose_start =
{
    if (deathmatch || coop) {
        string kind = deathmatch ? "info_player_deathmatch" : "info_player_coop";
        last_start = find(last_start, classname, kind);
        if (!last_start && deathmatch)
            last_start = find(world, classname, kind);
        if (last_start)
            return last_start;
    }
    return find(world, classname, "info_player_start");
};

void(entity attacker) player_hurt =
{
    if (time < self.flinch_finished)
        return;
    self.flinch_finished = time + 0.5;
    play(CHAN_VOICE, "player/pain.wav");
};

void(entity attacker) player_killed =
{
    if (attacker != self && (attacker.flags & FL_CLIENT)) {
        attacker.frags++;
        bprint(self.netname, " fell to ", attacker.netname, ".\n");
    } else {
        self.frags--;
        bprint(self.netname, " has fallen.\n");
    }
    play(CHAN_VOICE, "player/death.wav");
    self.deadflag = TRUE;
    self.death_time = time;
    self.solid = SOLID_NOT;
    self.movetype = MOVETYPE_TOSS;
    self.flags &~= FL_ONGROUND;
    self.view_ofs = '0 0 -8';
    self.angles_x = 0;
    self.weaponmodel = "";
};

void() PutClientInServer =
{
    self.classname = "player";
    self.flags = FL_CLIENT;
    self.max_health = 100;
    self.deadflag = FALSE;
    self.takedamage = DAMAGE_YES;
    self.solid = SOLID_SLIDEBOX;
    self.movetype = MOVETYPE_WALK;
    self.view_ofs = '0 0 22';
    self.on_pain = player_hurt;
    self.on_death = player_killed;
    self.breath_finished = time + BREATH_SECONDS;
    self.attack_start = time - 1;
    self.attack_finished = time;
    unpack_parms();
    show_weapon();
    setmodel(self, "progs/player.mdl");
    setsize(self, BODY_MINS, BODY_MAXS);
    place_player(self, choose_start());
};

void() respawn =
{
    if (!deathmatch && !coop) {
        if (!is_leaving)
            localcmd("restart\n");
        is_leaving = TRUE;
        return;
    }
    if (coop)
        setspawnparms(self);
    else
        SetNewParms();
    PutClientInServer();
    show_effect(TE_TELEPORT, self.origin);
};

void() ClientConnect =
{
    if (deathmatch || coop)
        bprint(self.netname, " has come.\n");
    // A latecomer to an intermission would never be told of it.
    if (intermission_start)
        changelevel(next_map);
};

void() ClientDisconnect =
{
    if (deathmatch || coop)
        bprint(self.netname, " has left.\n");
    self.classname = self.model = "";
    self.health = self.modelindex = 0;
    self.solid = SOLID_NOT;
    self.takedamage = DAMAGE_NO;
};

void() ClientKill =
{
    self.flags &~= FL_GODMODE;
    hurt(self, world, self, 1000);
};

void() jump =
{
    if (self.flags & FL_WATERJUMP)
        return;
    if (self.waterlevel >= WAIST_DEEP) {
        self.velocity_z = SWIM_SPEED;
    } else if ((self.flags & FL_ONGROUND) && (self.flags & FL_JUMPRELEASED)) {
        self.flags &~= FL_ONGROUND | FL_JUMPRELEASED;
        self.velocity_z += JUMP_SPEED;
        play(CHAN_BODY, "player/jump.wav");
    }
};

// A swimmer who faces a low bank is thrown up onto it; the engine then pushes along .movedir.
void() climb_out =
{
    makevectors([0, self.v_angle_y, 0]);
    vector chest = self.origin + '0 0 8', overhead = self.origin + '0 0 40', reach = v_forward * 24;
    traceline(chest, chest + reach, TRUE, self);
    if (trace_fraction == 1)
        return;
    self.movedir = trace_plane_normal * -50;
    traceline(overhead, overhead + reach, TRUE, self);
    if (trace_fraction < 1)
        return;
    self.flags |= FL_WATERJUMP;
    self.velocity_z = 240;
    self.teleport_time = time + 2;
};

void() suffer_liquids =
{
    if (self.waterlevel < SUBMERGED)
        self.breath_finished = time + BREATH_SECONDS;
    if (time < self.next_hazard)
        return;
    if (self.waterlevel && self.watertype == CONTENT_LAVA) {
        self.next_hazard = time + 0.25;
        hurt(self, world, world, LAVA_DAMAGE * self.waterlevel);
    } else if (time > self.breath_finished) {
        self.next_hazard = time + 1;
        hurt(self, world, world, DROWNING_DAMAGE);
    }
};

// Before the engine moves the player.
void() PlayerPreThink =
{
    if (intermission_start) {
        wait_for_button();
    } else if (self.deadflag) {
        if (time > self.death_time + 1 && (self.button0 || self.button2))
            respawn();
    } else {
        if (self.waterlevel == WAIST_DEEP)
            climb_out();
        if (self.button2)
            jump();
        else
            self.flags |= FL_JUMPRELEASED;
        suffer_liquids();
        check_limits();
    }
};

void() animate_player =
{
    if (time < self.next_frame || (self.deadflag && self.frame == FALL_CLIP_x + FALL_CLIP_y - 1))
        return;
    self.next_frame = time + TICK;
    if (self.deadflag)
        animate(FALL_CLIP);
    else if (time < self.attack_start + 2 * TICK)
        animate(FIRE_CLIP);
    else
        animate(vlen([self.velocity_x, self.velocity_y, 0]) > 20 ? RUN_CLIP : STAND_CLIP);
};

// After the engine has moved the player.
void() PlayerPostThink =
{
    if (intermission_start)
        return;
    if (!self.deadflag)
        use_weapons();
    animate_player();
    sweep_radar();
};
