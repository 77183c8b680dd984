#include "../../../../tests/quakec/prelude.qh"
// Operators that need several instructions, and choices between types.
#define TWO 2
float FOLDED = floor(2.5) + strlen("abc") + sqrt(16), FOLDED_ROW[max(2, 5)];
struct maths_t { float unused; static float halve(float x) { return x / 2; }; };
enum class colour : float { red, green = red + 5, blue };
enum first { SHARED = 1 }; enum second { OTHER, ALSO };
enum string { HELLO = "hello" };
.colour paint;
.float after_paint;
.__variant anything;
float twice(float x) { return x * 2; }
float(float) pick(float which) { return which ? twice : floor; }
inline void say(string text) { shows("inline void", text); }
void main()
{
	float a = 29, n = -29, i;
	for (i = 0; i < 24; i += 7) { showf("left", 3 << i); showf("right", 5000000 >> i); }
	i = 2; showf("negative right", n >> i); showf("by a constant", (a << 3) + (a >> 1));
	a %= 8; showf("mod", a); a <<= 2; a >>= 1; a ^= 3; a &= 13; a &~= 4; a (+) 64; a (-) 1; showf("compound", a);
	showf("compare", (a <=> n) * 100 + (n <=> a) * 10 + (a <=> a));
	showf("power", 2 *^ 10); showf("or zero truncates", 2.5 * i * 0.5 | 0);
	showf("elvis", (0 ?: a) + (i ?: a));
	showf("null arm", (i ? __NULL__ : main) == __NULL__); shows("zero arm", !i ? 0 : "text");
	showv("vector remainder", '7 8 9' % '4 5 6'); showv("complement", ~'1 2 3');
	showf("call of a call", pick(1)(4.5) + pick(0)(4.5));
	entity e = spawn();
	e.after_paint = 3; e.paint = colour::blue;
	showf("enum class", (float)e.paint + (e.paint == colour::blue) + e.after_paint); showf("named", second::ALSO); shows("text enum", HELLO);
	e.anything = '1 2 3'; showv("variant field", e.anything);
	switch ([0, 0, i - 1]) { case '0 0 1': print("z alone\n"); break; default: print("missed\n"); }
	switch (i) { case 2: { float inner = 4; case 3: showf("a label in a block", inner); } }
	showf("builtins in a constant", FOLDED); showf("static in a struct", maths_t::halve(8));
	showf("other spellings", sizeof a + _length(FOLDED_ROW) + (e != nil) + #TWO);
	say("fine");
	i ? say("then") : say("else");
}
