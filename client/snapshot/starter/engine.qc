// What an engine offers a HUD. Temblor and Ironwail both have these.
// `temblor qcc --header client` writes a header of all that Temblor has.

// Places and sizes are in units from the top left corner; colours and alpha go from 0 to 1.
void(vector where, string name, vector extent, vector color, float alpha) drawpic = #322;
void(vector where, vector extent, vector color, float alpha) drawfill = #323;
void(vector where, string text, vector glyph_size, vector color, float alpha) drawrawstring = #321;

// With three arguments, some of a stat's bits.
float(float stat, optional float first_bit, optional float bit_count) getstatf = #331;
// Player -1 is the one with the most frags, -2 the next, and so on.
string(float player, string key) getplayerkeyvalue = #348;

float(float low, float value, float high) bound = #96;
string(string format, ...) sprintf = #627;
float(string text) strlen = #114;
float(string text, float index) str2chr = #222;

// The engine keeps these up to date.
float maxclients, intermission, intermission_time;

const float STAT_HEALTH = 0, STAT_AMMO = 3, STAT_ARMOR = 4;
const float STAT_TOTAL_SECRETS = 11, STAT_TOTAL_MONSTERS = 12, STAT_SECRETS = 13, STAT_MONSTERS = 14;
const float STAT_ITEMS = 15;

// Bits of STAT_ITEMS.
const float IT_SHELLS = 256, IT_NAILS = 512, IT_ROCKETS = 1024, IT_CELLS = 2048;
const float IT_ARMOR1 = 8192, IT_ARMOR2 = 16384, IT_ARMOR3 = 32768;
const float IT_KEY1 = 131072, IT_KEY2 = 262144;
const float IT_INVISIBILITY = 524288, IT_INVULNERABILITY = 1048576, IT_SUIT = 2097152, IT_QUAD = 4194304;
