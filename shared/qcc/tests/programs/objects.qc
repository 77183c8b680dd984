#include "../../../../tests/quakec/prelude.qh"
// Classes together with arrays, defaults, out parameters, frames and field references.
.float health;
class pet;
class owner
{
	pet pets[2];
	float count;
	vector home;
	nonvirtual void(pet p) adopt = { pets[count++] = p; };
	nonvirtual float(float scale = 2) weight;
};
class pet
{
	float health;
	float mass;
	static float born;
	void() pet = { born++; mass += 1; };
	virtual void(__out string sound, float times = 1) speak = { sound = "..."; };
	virtual float(... count) total = { float n = mass; for (float i = 0; i < count; i++) n += va_arg(i, float); return n; };
	nonvirtual pet() itself = { return this; };
	nonvirtual float(.float f) read = { return this.f; };
	nonvirtual float() own_health = { return read(::health); };
};
class cat : pet
{
	virtual void(__out string sound, float times = 1) speak =
	{
		super::speak(sound);
		while (times-- > 0) sound = strcat(sound, "mew");
	};
};
float(float scale = 2) owner::weight =
{
	float sum = 0;
	for (float i = 0; i < count; i++) sum += pets[i].mass * scale + pets[i].total(1, 2);
	home_z = sum;
	return sum;
};
void main()
{
	owner o = spawn(owner, home: '1 2 3');
	o.adopt(spawn(cat, mass: 4, health: 9)); o.adopt(spawn(pet));
	showf("weight", o.weight()); showf("scaled", o.weight(10)); showv("component member", o.home);
	string sound;
	for (float i = 0; i < o.count; i++) { o.pets[i].speak(sound, 2); shows("speak", sound); }
	showf("chained calls", o.pets[0].itself().itself().total());
	entity plain = o.pets[0];
	showf("a member named like a field is that field", plain.health); showf("by reference", o.pets[0].own_health());
	showf("static", pet::born); showf("self is untouched", self == world);
	self = spawn(); spawnfunc_cat(); shows("as a map spawns it", self.classname);
	pet chosen = pet::born > 2 ? (cat)self : o.pets[1]; chosen.speak(sound); shows("chosen", sound);
}
