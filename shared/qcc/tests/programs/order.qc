#include "../../../../tests/quakec/prelude.qh"
// The order of evaluation that FTEQCC has and mods rely on.
float g, h;
.float f;
.entity link;
vector v;
float bump() { g += 10; self.f += 100; return 1; }
entity swap_self() { entity old = self; self = other; other = old; return old; }
void three(float a, float b, float c) { print(sprintf("three: %g %g %g\n", a, b, c)); }
float stale(float a, float b) { return b; }
void main()
{
	entity a = spawn(), b = spawn();
	self = a; other = b;
	g = 1; showf("a variable is read after the call", g + bump());
	self.f = 1; showf("a field is read before it", self.f + bump());
	g = 1; self.f = 1; three(g, self.f, bump());
	g = 1; self.f = 1; three(g + 0.5, self.f + 0.5, bump());
	g = 1; g += bump(); showf("compound reads last", g);
	self.f = 1; self.f += bump(); showf("compound field reads last", self.f);
	self.link = swap_self(); showf("the target's entity is read last", b.link == a);
	self = a; other = b;
	g = 1; three(g, g++, g);
	g = 1; three(g, g = 7, 0);
	g = 2; h = 3; showf("an assignment stands for its source", (v_x = g) + (v_x = h));
	g = 0; h = 5; g = h && 0; showf("assignment binds tighter than and", g);
	float whole = h && 2; showf("but not in an initialiser", whole);
	g = 1; v = [g, bump(), g]; showv("vector parts", v);
	v = '2 3 4'; v = v * v_x; showv("scaled by its own part", v);
	v = '2 3 4'; v *= v_y; showv("compound by its own part", v);
	v = '24,5,16'; showv("commas in a vector", v);
	showf("octal", 010);
	stale(1, 42); showf("a missing argument keeps the last one", stale(1));
	float i = 5; for (float i = 0; i < 2; i++); showf("a header reuses a local", i);
}
