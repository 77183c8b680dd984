// The engine's functions, globals and constants for client modules.

string(float value) ftos = #26;
float(float radians) sin = #60;
float(float radians) cos = #61;
float(float low, float value, float high) bound = #96;
string(string format, ...) sprintf = #627;
float(float stat, optional float first_bit, optional float bits) getstatf = #331;
string(float player, string key) getplayerkeyvalue = #348;
void(vector where, string name, vector extent, vector color, float alpha) drawpic = #322;
void(vector where, vector extent, vector color, float alpha) drawfill = #323;
void(vector where, string text, vector glyph_size, vector color, float alpha) drawrawstring = #321;
float(string text) strlen = #114;
float(string text, float index) str2chr = #222;

// The rest are only in engines that call CSQC_UpdateView.
void(vector angles) makevectors = #1;
void(vector from, vector to, float ignore_monsters, entity ignore) traceline = #16;
void() clearscene = #300;
void(float mask) addentities = #301;
float(float property, ...) setproperty = #303;
void() renderscene = #304;
vector(float property) getvectorproperty = #309;
void(string name) registercommand = #352;
float(string text) tokenize = #441;
string(float index) argv = #442;

float maxclients, intermission, intermission_time;

const float MASK_ENGINE = 1, MASK_VIEWMODEL = 2;
const float VF_VIEWPORT = 7, VF_FOV = 8, VF_ORIGIN = 11, VF_ANGLES = 15;
const float VF_DRAWENGINESBAR = 20, VF_DRAWCROSSHAIR = 21, VF_MINDIST = 23, VF_VIEWENTITY = 206;
