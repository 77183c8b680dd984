// Changes entities in every way that QuakeC can, and checks each search against a walk through them all.
entity(entity) nextent = #47;
entity(entity, .float, float) findfloat = #98;
entity(entity, .entity, entity) findentity = #98;
entity(.string, string) findchain = #402;
void(entity, entity) copyentity = #400;
entity(float) edict_num = #459;
float(float) floor = #37;
string(string, ...) strcat = #115;
string(float) ftos = #26;
float(string) findentityfield = #0;
float(float, entity, string) putentityfieldstring = #500;
#ifdef POINTERS
void(void *, int, int, int) memfill8 = #387;
#endif

#define CROWD 300
float checks, hits;
string scribbled;

float(float count) pick = { return floor(random() * count); };
entity() anyone = { return edict_num(2 + pick(CROWD)); };
vector() anywhere = { return [pick(900) - 450, pick(900) - 450, pick(200)]; };
string() any_name = { return strcat("n", ftos(pick(9))); };

void(entity found, entity walked, string what) agree = {
	if (found != walked) error(what);
	checks++;
	hits += found != world;
};

void() check = {
	entity start = anyone(), e;
	string name = any_name();
	float number = pick(5);
	for (e = nextent(start); e && e.netname != name; e = nextent(e)) {}
	agree(find(start, netname, name), e, "find");
	for (e = nextent(start); e && e.frame != number; e = nextent(e)) {}
	agree(findfloat(start, frame, number), e, "findfloat");
	entity enemy_wanted = edict_num(pick(4));
	for (e = nextent(start); e && e.enemy != enemy_wanted; e = nextent(e)) {}
	agree(findentity(start, enemy, enemy_wanted), e, "findentity");

	vector middle = anywhere();
	float radius = pick(4) ? pick(200) : pick(2000);
	entity last = world, head = findradius(middle, radius);
	for (e = nextent(world); e; e = nextent(e)) {
		vector gap = e.origin + (e.mins + e.maxs) * 0.5 - middle;
		if (e.solid && gap * gap <= radius * radius) { agree(e.chain, last, "findradius"); last = e; }
	}
	agree(head, last, "findradius");
	last = world; head = findchain(netname, name);
	for (e = nextent(world); e; e = nextent(e))
		if (e.netname == name) { agree(e.chain, last, "findchain"); last = e; }
	agree(head, last, "findchain");
};

// The search runs between the taking of a field's address and the store.
vector() checked_place = { check(); return anywhere(); };
void() pose = [3, pose] {};

void() change = {
	entity e = anyone();
	switch (pick(17)) {
	case 0: e.netname = any_name(); break;
	case 1: e.netname = "n3"; break;
	case 2: e.frame = pick(5) * (pick(2) ? 1 : -1); break;
	case 3: e.origin = anywhere(); break;
	case 4: e.origin_y = pick(900) - 450; break;
	case 5: e.origin = checked_place(); break;
	case 6: e.solid = pick(3); break;
	case 7: e.maxs = anywhere(); break;
	case 8: setorigin(e, anywhere()); break;
	case 9: if (!pick(4)) remove(e); break;
	case 10: e = spawn(); e.solid = SOLID_TRIGGER; break;
	case 11: copyentity(anyone(), e); break;
	case 12: e.enemy = edict_num(pick(4)); break;
	case 13: self = e; pose(); e.nextthink = 0; break;
	case 14: putentityfieldstring(findentityfield("netname"), e, any_name()); break;
#ifdef POINTERS
	case 15: float *across = &e.origin_x; *across = pick(900) - 450; break;
	case 16: if (scribbled) memfill8((void *)scribbled, '0' + pick(9), 1, 1); e.netname = scribbled = any_name(); break;
#endif
	}
};

void() worldspawn = {
	for (float i = 0; i < CROWD; i++) body("thing", anywhere(), 0).netname = any_name();
};

void() StartFrame = {
	for (float i = 0; i < 20; i++) { change(); change(); change(); check(); }
};
