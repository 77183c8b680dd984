// Wild values of each type, and entities to use them on. Every host has these builtins.
.float number; .string text; .entity link;
float chosen, repeats, zero, is_tame;
entity things[4];
string long_text;
void *block;

float below(float limit) { return floor(random() * limit * 0.999); }

float wild_float() {
    if (is_tame || random() < 0.4) return below(random() < 0.7 ? 4 : 40);
    switch (below(14)) {
    case 0: return zero / zero;
    case 1: return 1 / zero;
    case 2: return -1 / zero;
    case 3: return pow(10, 30);
    case 4: return -pow(10, 30);
    case 5: return pow(10, -30);
    case 6: return pow(2, 31);
    case 7: return -pow(2, 31);
    case 8: return pow(2, 127);
    case 9: return -1;
    case 10: return 65535;
    case 11: return 1000000;
    case 12: return 200 + below(60);
    }
    return random() * 600 - 300;
}

int wild_int() { return (int)wild_float(); }
vector wild_vector() { return [wild_float(), wild_float(), wild_float()]; }
entity wild_entity() { return things[below(4)]; }

string wild_string() {
    switch (below(12)) {
    case 0: return "";
    case 1: return long_text;
    case 2: return "progs/player.mdl";
    case 3: return "progs/flame.spr";
    case 4: return "*1";
    case 5: return "misc/talk.wav";
    case 6: return "gfx/conback.lmp";
    case 7: return "%999999999d%*.*f%9$s%.999999999f%";
    case 8: return "^1a^xF00\n\\b\\^{ffffffff}^U\xff\xc3^";
    case 9: return "*a*a*a*a*a*a*a*a*b";
    case 10: return "fov";
    }
    return "a";
}

void prepare() {
    chosen = cvar("scratch1"); repeats = cvar("scratch2"); is_tame = cvar("scratch3");
    long_text = "a";
    for (float i = 0; i < 11; i++) long_text = strzone(strcat(long_text, long_text));
    for (float j = 0; j < 4; j++) things[j] = spawn();
    block = memalloc(64);
    bufstr_add(buf_create(), "a", 1); hash_createtab(4); fopen("notes.txt", FILE_WRITE); tokenize("a b c");
}

#ifndef MENU
// Gives an entity a model, a way to move, and a few wild fields.
void spoil(entity e) {
    if (!e.modelindex) setmodel(e, random() < 0.4 ? "*1" : random() < 0.5 ? "progs/player.mdl" : "progs/flame.spr");
    switch (below(14)) {
    case 0: setorigin(e, wild_vector()); break;
    case 1: e.angles = wild_vector(); break;
    case 2: e.velocity = wild_vector(); break;
    case 3: e.avelocity = wild_vector(); break;
    case 4: e.mins = -wild_vector(); e.maxs = wild_vector(); setorigin(e, e.origin); break;
    case 5: e.scale = wild_float(); e.alpha = wild_float(); e.colormod = wild_vector(); break;
    case 6: e.frame = wild_float(); e.skin = wild_float(); e.effects = wild_float(); break;
    case 7: e.gravity = wild_float(); e.flags = wild_float(); e.colormap = wild_float(); break;
    case 8: e.ideal_yaw = wild_float(); e.yaw_speed = wild_float(); e.enemy = wild_entity(); break;
    case 9: e.movetype = MOVETYPE_PUSH; e.solid = SOLID_BSP; e.nextthink = wild_float(); break;
    case 10:
#ifdef SERVER
        e.view_ofs = wild_vector(); e.punchangle = wild_vector(); e.v_angle = wild_vector(); e.viewzoom = wild_float();
        e.dmg_take = wild_float(); e.items = wild_float(); e.armorvalue = wild_float(); e.frags = wild_float();
        e.currentammo = wild_float(); e.weapon = wild_float(); e.health = wild_float(); e.idealpitch = wild_float();
        e.aiment = wild_entity(); e.tag_entity = wild_entity(); e.goalentity = wild_entity(); e.ltime = wild_float();
#else
        e.renderflags = below(128); e.lerpfrac = wild_float(); e.frame2 = wild_float(); e.frame1time = wild_float();
        makevectors(wild_vector()); v_up = wild_vector();
#endif
        break;
    default: e.movetype = 3 + below(8); e.solid = below(4);
    }
}

void nothing() {}

void place(vector where) {
    precache_model("progs/player.mdl"); precache_model("progs/flame.spr"); precache_sound("misc/talk.wav");
    for (float i = 0; i < 4; i++) { things[i].think = nothing; setorigin(things[i], where + [40 * i, 0, 0]); }
}
#endif
