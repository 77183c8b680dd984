// The warden: slow stone that walks up to its enemy and brings both fists down.

const float WARDEN_REACH = 96, WARDEN_DAMAGE = 22;

float() warden_wants_to_attack = { return enemy_distance() < WARDEN_REACH; };

void(float step) warden_attack_step =
{
    if (step == 2)
        play(CHAN_WEAPON, "weapons/swing.wav");
    if (step != 4)
        return;
    play(CHAN_WEAPON, "weapons/thud.wav");
    makevectors(self.angles);
    particle(self.origin + v_forward * 48 - '0 0 16', '0 0 3', COLOR_DUST, 30);
    if (enemy_distance() < WARDEN_REACH + 8 && can_see(self.enemy))
        hurt(self.enemy, self, self, WARDEN_DAMAGE);
};

void() monster_warden =
{
    self.health = 120;
    self.speed = 120;
    self.idle_clip = '0 6 0';
    self.move_clip = '6 8 0';
    self.attack_clip = '14 8 0';
    self.pain_clip = '22 3 0';
    self.death_clip = '25 7 0';
    self.wants_to_attack = warden_wants_to_attack;
    self.attack_step = warden_attack_step;
    self.noise = precache_sound("warden/wake.wav");
    self.noise1 = precache_sound("warden/pain.wav");
    self.noise2 = precache_sound("warden/death.wav");
    self.noise3 = precache_sound("warden/step.wav");
    become_monster("progs/warden.mdl", '-28 -28 -24', '28 28 44');
};
