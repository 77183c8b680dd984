#include "../../../../tests/quakec/prelude.qh"
// Short circuits in every shape, against the same tests without them.
string trail;
float t(string name, float value) { trail = strcat(trail, name); return value; }
void report(float value) { print(trail, "=", ftos(value), " "); trail = ""; }
#pragma flag enable lo
void shapes(float a, float b, float c, float d)
{
	report((t("a", a) && t("b", b) || t("c", c) && t("d", d)));
	report((t("a", a) || t("b", b) && t("c", c) && t("d", d)));
	report((t("a", a) || t("b", b) || t("c", c) && t("d", d)));
	report(!(t("a", a) && t("b", b)) || (t("c", c) && !t("d", d)));
	if not (t("a", a) && (t("b", b) || t("c", c))) report(0); else report(1);
	report((t("a", a) && t("b", b)) ? t("c", c) : t("d", d));
	do { report(7); } while (t("a", a) && t("b", 0) || t("c", 0));
	report(8);
	print("\n");
}
#pragma flag disable lo
void main()
{
	for (float bits = 0; bits < 16; bits++) shapes(bits & 1, bits & 2, bits & 4, bits & 8);
}
