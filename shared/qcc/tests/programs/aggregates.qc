#include "../../../../tests/quakec/prelude.qh"
// Arrays, structs and fields inside one another, with indexes known only at run time.
typedef struct { float id; vector at; string tags[2]; } item_t;
typedef struct { item_t items[3]; float count; void() touch; } bag_t;
bag_t bags[2];
float grid[3][4];
var vector corners[2][2] = {{'1 2 3', '4 5 6'}, {'7 8 9', '10 11 12'}};
.item_t held;
.vector path[3];
.union { struct { float wait; vector goal; }; struct { string note; }; };
float primes[] = {2, 3, 5, 7};
float FOURTH = primes[3] * 2;
struct base_t { float a; };
struct derived_t : base_t { float b; };
void ring() { print("ring\n"); }
var bag_t starter = {{{1, '1 1 1', {"x", "y"}}, {2}}, 2, ring};
float first_of(base_t base) { return base.a; }
item_t make(float id) { item_t it = {id, [id, id * 2, id * 3], {"made"}}; return it; }
void show(string label, item_t it) { print(sprintf("%s: %g %v %s %s\n", label, it.id, it.at, it.tags[0], it.tags[1])); }
void grow(__inout item_t it, float by) { it.at *= by; it.id++; }
float sum(float row[4]) { float total = 0; for (float i = 0; i < row.length; i++) total += row[i]; return total; }
float nest(float depth)
{
	item_t mine[2];
	for (float i = 0; i < 2; i++) mine[i] = make(depth * 10 + i);
	if (depth) nest(depth - 1);
	float k = 1;
	showf("local structs survive", mine[k].at[k] + mine[k - 1].id);
	return 0;
}
void main()
{
	float i, j, k;
	for (i = 0; i < 3; i++) for (j = 0; j < 4; j++) grid[i][j] = i * 10 + j;
	i = 2.7; j = 1.9; showf("both round down", grid[i][j]);
	showf("a row as an argument", sum(grid[i]));
	showf("lengths", grid.length * 10 + grid[0].length);
	for (i = 0; i < 2; i++) for (j = 0; j < 3; j++) { bags[i].items[j] = make(i * 3 + j); bags[i].count++; }
	i = 1; j = 2; k = 1;
	bags[i].items[j].tags[k] = "deep"; bags[i].items[j].at[k] += 0.5;
	show("three indexes", bags[i].items[j]); show("its neighbour", bags[i].items[k]);
	grow(bags[i].items[0], 2); show("inout element", bags[1].items[0]);
	bags[0] = bags[i]; showf("whole copy", bags[0].items[j].id + bags[0].count);
	showv("nested initialiser", corners[i][k - 1]); showf("component", corners[k][k].z);
	show("partial list", starter.items[1]); starter.touch();
	bags[i].touch = ring; bags[i].touch();
	showf("index of a result", make(4).at[j]); showf("index of a literal", '5 6 7'[k]);
	entity e = spawn();
	e.held = make(9); e.held.at.y = -1; e.held.tags[k] = "kept"; show("struct field", e.held);
	for (i = 0; i < 3; i++) e.path[i] = [i, i * i, 1];
	e.path[j].z += 4; e.path[k][j] = 8; showv("field array", e.path[2] + e.path[1]);
	e.wait = 3; e.goal_y = 6; showv("anonymous union", e.goal); e.note = __NULL__; showf("overlaps", e.wait);
	showf("constant element", FOURTH);
	derived_t d = {.b = 2, .a = 1}; showf("derived struct", first_of(d) * 10 + d.b);
	show("chosen", k ? make(1) : make(2));
	show("literal", (item_t){5, '0 0 1', {"a", "b"}});
	float fresh[3] = {1};
	showf("the rest is zero", fresh[1] + fresh[2]);
	nest(1);
}
