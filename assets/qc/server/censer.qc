// The censer: it floats at a distance and spits fire that is slow enough to step away from.

const float FIREBALL_SPEED = 340, FIREBALL_DAMAGE = 10;

void() fireball_touch =
{
    if (other.classname != self.owner.classname)
        hurt(other, self, self.owner, FIREBALL_DAMAGE);
    play(CHAN_BODY, "hknight/hit.wav");
    particle(self.origin, '0 0 1', COLOR_SPARKS, 30);
    remove(self);
};

float() censer_wants_to_attack = { return random() < 0.3; };

void(float step) censer_attack_step =
{
    if (step == 0)
        play(CHAN_WEAPON, "censer/spit.wav");
    if (step != 3)
        return;
    vector eye = self.origin + '0 0 11';
    vector motion = normalize(self.enemy.origin + '0 0 8' - eye) * FIREBALL_SPEED;
    entity fireball = launch_missile("progs/fireball.spr", eye, motion, fireball_touch);
    fireball.effects = EF_DIMLIGHT;
    self.attack_finished = time + 2.2 - 0.5 * cvar("skill");
};

void() monster_censer =
{
    self.health = 55;
    self.speed = 110;
    self.keeps_distance = 260;
    self.flags = FL_FLY;
    self.idle_clip = self.move_clip = '0 8 0';
    self.attack_clip = '8 6 0';
    self.pain_clip = '14 3 0';
    self.death_clip = '17 6 0';
    self.wants_to_attack = censer_wants_to_attack;
    self.attack_step = censer_attack_step;
    self.noise = precache_sound("censer/wake.wav");
    self.noise1 = precache_sound("censer/pain.wav");
    self.noise2 = precache_sound("censer/death.wav");
    precache_sound("censer/spit.wav");
    precache_sound("hknight/hit.wav");
    precache_model("progs/fireball.spr");
    become_monster("progs/censer.mdl", BODY_MINS, BODY_MAXS);
};
