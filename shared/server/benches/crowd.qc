// A crowd of `count` things, evenly spread, which each do one kind of work in every tick.
entity() spawn = #14;
void(entity) remove = #15;
void(entity, vector) setorigin = #2;
void(entity, string) setmodel = #3;
void(entity, vector, vector) setsize = #4;
float() random = #7;
entity(entity, .string, string) find = #18;
entity(vector, float) findradius = #22;
string(float) ftos = #26;
float(float, float) walkmove = #32;
float() droptofloor = #34;
float(float) floor = #37;
float(float) sqrt = #62;
string(string, ...) strcat = #115;

entity self, world;
float time;
.float movetype, solid, nextthink, count;
.vector origin, velocity;
.string targetname;
.void() think, work;

#define SPACING 72
enum { SOLID_SLIDEBOX = 3, SOLID_BSP };
enum { MOVETYPE_STEP = 4, MOVETYPE_PUSH = 7 };

void() toil = { self.nextthink = time + 0.001; self.work(); };

entity(vector at, float number, void() job) member = {
	entity e = spawn();
	e.solid = SOLID_SLIDEBOX; e.movetype = MOVETYPE_STEP; e.targetname = ftos(number); e.count = number;
	e.think = toil; e.work = job; e.nextthink = 0.1;
	setsize(e, '-16 -16 -24', '16 16 32'); setorigin(e, at);
	return e;
};

void(void() job) gather = {
	float side = floor(sqrt(self.count)) + 1;
	for (float i = 0; i < self.count; i++) {
		float row = floor(i / side);
		member([i - row * side - side / 2, row - side / 2, 0] * SPACING + '0 0 25', i, job);
	}
};

void() worldspawn = {};

void() walking = { gather((void()) { walkmove(random() * 360, 2); }); };
void() finding = { gather((void()) { find(find(world, targetname, self.targetname), targetname, self.targetname); }); };
void() finding_near = { gather((void()) { walkmove(random() * 360, 2); findradius(self.origin, 160); }); };
void() naming = { gather((void()) { self.targetname = strcat("thing", ftos(random() * 1000)); }); };
void() spawning = { gather((void()) { if (random() < 0.02) { member(self.origin, 0, self.work); remove(self); } }); };

// One in ten is also a lift, which drifts overhead.
void() pushing = {
	gather((void()) {
		self.nextthink = 0;
		if (self.count != floor(self.count / 10) * 10) return;
		entity lift = spawn();
		lift.solid = SOLID_BSP; lift.movetype = MOVETYPE_PUSH; lift.velocity = '0 0 0.01'; lift.nextthink = 1000000;
		setmodel(lift, "*1"); setorigin(lift, self.origin + '0 0 100');
	});
};
