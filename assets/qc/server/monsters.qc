// What all monsters share: they wait until they see a player, then chase, attack, flinch and die.
//
// A clip is a vector: its first frame in the model, and how many frames it has.

// It wakes only for a player who is near, or who hurts it.
const float MONSTER_DOZES = 1;
const float SIGHT_RANGE = 1000, DOZING_RANGE = 420;

.vector idle_clip, move_clip, attack_clip, pain_clip, death_clip;
// Whether to start an attack now; and what happens in each frame of one.
.float() wants_to_attack;
.void(float step) attack_step;
// It comes no nearer than this to an enemy in sight.
.float keeps_distance;
.float sees_enemy, flinch_finished;

float(entity player) can_see =
{
    traceline(self.origin + self.view_ofs, player.origin + player.view_ofs, TRUE, self);
    return trace_fraction == 1;
};

float() enemy_distance = { return vlen(self.enemy.origin - self.origin); };

// Shows the next frame of a clip, from its start if need be, and returns which of its frames that is.
float(vector clip) animate =
{
    float step = self.frame + 1 - clip_x;
    if (step < 0 || step >= clip_y)
        step = 0;
    self.frame = clip_x + step;
    return step;
};

void() face_enemy =
{
    self.ideal_yaw = vectoyaw(self.enemy.origin - self.origin);
    changeyaw();
};

void() monster_chase;

void(entity player) monster_wake =
{
    if (!self.enemy)
        play(CHAN_VOICE, self.noise);
    self.enemy = self.goalentity = player;
    self.attack_finished = time + 0.8;
    think_in(monster_chase, TICK);
};

void() monster_wait =
{
    animate(self.idle_clip);
    think_in(monster_wait, TICK);
    float range = self.spawnflags & MONSTER_DOZES ? DOZING_RANGE : SIGHT_RANGE;
    for (entity player = find(world, classname, "player"); player; player = find(player, classname, "player")) {
        float is_prey = is_live_player(player) && !(player.flags & FL_NOTARGET) && !intermission_start;
        if (is_prey && vlen(player.origin - self.origin) < range && can_see(player)) {
            monster_wake(player);
            return;
        }
    }
};

void() monster_attack =
{
    float step = animate(self.attack_clip);
    face_enemy();
    think_in(step < self.attack_clip_y - 1 ? monster_attack : monster_chase, TICK);
    self.attack_step(step);
};

void() monster_chase =
{
    if (!is_live_player(self.enemy) || intermission_start) {
        self.enemy = world;
        self.sees_enemy = FALSE;
        monster_wait();
        return;
    }
    self.sees_enemy = can_see(self.enemy);
    if (self.sees_enemy && time > self.attack_finished && self.wants_to_attack()) {
        monster_attack();
        return;
    }
    if (animate(self.move_clip) % 4 == 0 && self.noise3 != "")
        play(CHAN_BODY, self.noise3);
    think_in(monster_chase, TICK);
    if (self.sees_enemy && enemy_distance() < self.keeps_distance)
        face_enemy();
    else
        movetogoal(self.speed * TICK);
};

void() monster_flinch =
{
    think_in(animate(self.pain_clip) < self.pain_clip_y - 1 ? monster_flinch : monster_chase, TICK);
};

void(entity attacker) monster_hurt =
{
    if (!self.enemy && is_live_player(attacker))
        monster_wake(attacker);
    if (time < self.flinch_finished)
        return;
    self.flinch_finished = time + 1.5 + cvar("skill");
    play(CHAN_VOICE, self.noise1);
    monster_flinch();
};

void() monster_fall =
{
    if (animate(self.death_clip) < self.death_clip_y - 1)
        think_in(monster_fall, TICK);
};

void(entity attacker) monster_killed =
{
    killed_monsters++;
    WriteByte(MSG_ALL, SVC_KILLEDMONSTER);
    play(CHAN_VOICE, self.noise2);
    particle(self.origin, '0 0 2', COLOR_DUST, 60);
    self.solid = SOLID_NOT;
    self.flags &~= FL_FLY | FL_ONGROUND;
    fire_targets(attacker);
    monster_fall();
};

// The floor may be an entity that spawns later, so this waits a moment.
void() monster_settle =
{
    if (!(self.flags & FL_FLY))
        droptofloor();
    monster_wait();
};

void(string model_name, vector low, vector high) become_monster =
{
    if (deathmatch) {
        remove(self);
        return;
    }
    total_monsters++;
    self.solid = SOLID_SLIDEBOX;
    self.movetype = MOVETYPE_STEP;
    self.flags |= FL_MONSTER;
    self.takedamage = DAMAGE_YES;
    self.on_pain = monster_hurt;
    self.on_death = monster_killed;
    self.yaw_speed = 25;
    self.view_ofs = '0 0 16';
    // The radar finds monsters by this.
    self.netname = "monster";
    load_model(model_name);
    setsize(self, low, high);
    think_in(monster_settle, TICK);
};
