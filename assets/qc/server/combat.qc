// Damage, and the missiles that players and monsters both fire.

const float ARMOR_SHARE = 0.6;
const float KNOCKBACK = 6;

// For the HUD's damage indicator: a count that changes with each blow, and where the last one came from.
.float hits;
.vector hit_from;

// The inflictor is what struck, such as a missile; the attacker is who is to blame.
void(entity victim, entity inflictor, entity attacker, float damage) hurt =
{
    if (!victim.takedamage || (victim.flags & FL_GODMODE))
        return;

    float absorbed = lesser(ceil(damage * ARMOR_SHARE), victim.armorvalue);
    victim.armorvalue -= absorbed;
    if (!victim.armorvalue)
        victim.items &~= IT_ARMOR;
    victim.health -= ceil(damage - absorbed);

    if (victim.flags & FL_CLIENT) {
        // The engine tints and tilts the view from these three.
        victim.dmg_take += damage - absorbed;
        victim.dmg_save += absorbed;
        victim.dmg_inflictor = inflictor;

        victim.hits++;
        victim.hit_from = inflictor ? normalize(middle_of(inflictor) - victim.origin) : '0 0 0';
        victim.velocity -= victim.hit_from * damage * KNOCKBACK;
    }

    entity caller = self;
    self = victim;
    if (self.health <= 0) {
        self.takedamage = DAMAGE_NO;
        self.on_death(attacker);
    } else if (self.on_pain) {
        self.on_pain(attacker);
    }
    self = caller;
};

// Hurts all that self can see, less with distance, and its owner by half.
void(float damage, float radius) blast =
{
    for (entity victim = findradius(self.origin, radius); victim; victim = victim.chain) {
        traceline(self.origin, middle_of(victim), TRUE, self);
        if (trace_fraction < 1 && trace_ent != victim)
            continue;
        float share = 1 - vlen(middle_of(victim) - self.origin) / radius;
        hurt(victim, self, self.owner, damage * share * (victim == self.owner ? 0.5 : 1));
    }
};

entity(string model_name, vector start, vector motion, void() on_touch) launch_missile =
{
    entity missile = spawn();
    missile.classname = "missile";
    missile.owner = self;
    missile.movetype = MOVETYPE_FLYMISSILE;
    missile.solid = SOLID_BBOX;
    missile.velocity = motion;
    missile.angles = vectoangles(motion);
    missile.touch = on_touch;
    missile.think = remove_self;
    missile.nextthink = time + 6;
    setmodel(missile, model_name);
    setsize(missile, '0 0 0', '0 0 0');
    setorigin(missile, start);
    return missile;
};
