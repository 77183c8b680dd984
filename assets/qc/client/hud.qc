// The HUD. It needs only stats and 2D drawing, so it runs in Ironwail as well.
//
// It is laid out on a screen about 360 units high, whatever the window's size.

const vector WHITE = '1 1 1', INK = '0.02 0.03 0.05', BRASS = '0.85 0.66 0.32', DANGER = '1 0.25 0.12';
const vector AETHER = '0.35 0.9 0.95';
const float MARGIN = 10, RADAR_RADIUS = 36, HIT_SECONDS = 1.2;
const float KEY_BIT = 18;
const float RADIANS_PER_DEGREE = 0.0174533;

// The engine's units in one of ours, and the screen in ours.
float hud_scale;
vector screen;

void(vector engine_size) fit_screen =
{
    hud_scale = bound(1, floor(engine_size_y / 180) / 2, 16);
    if (engine_size_x < 320 * hud_scale)
        hud_scale = engine_size_x / 320;
    screen = engine_size / hud_scale;
};

void(vector where, vector extent, vector color, float alpha) fill =
{
    drawfill(where * hud_scale, extent * hud_scale, color, alpha);
};

void(vector where, string name, float side, vector color, float alpha) picture =
{
    drawpic(where * hud_scale, name, '1 1 0' * side * hud_scale, color, alpha);
};

void(vector middle, float radius, vector color, float alpha) dot =
{
    picture(middle - '1 1 0' * radius, "hud/dot.lmp", radius * 2, color, alpha);
};

// The anchor is the share of the text that lies left of the place.
void(vector where, string text, float anchor, vector color) label =
{
    where_x -= strlen(text) * 8 * anchor;
    drawrawstring(where * hud_scale, text, '8 8 0' * hud_scale, color, 1);
};

// An icon, a number, and a bar that shows its share of the most there can be.
void(vector where, string icon, float value, float most, vector color) gauge =
{
    float is_low = value <= most / 4 && color != AETHER;
    string digits = ftos(bound(0, value, 999));
    fill(where, '82 30 0', INK, 0.55);
    picture(where + '3 3 0', icon, 21, WHITE, 1);
    for (float index = 0; index < strlen(digits); index++) {
        string name = sprintf(is_low ? "gfx/anum_%d" : "gfx/num_%d", str2chr(digits, index) - '0');
        picture(where + [27 + index * 16, 4, 0], name, 20, WHITE, 1);
    }
    fill(where + '0 28 0', [82 * bound(0, value / most, 1), 2, 0], is_low ? DANGER : color, 1);
};

vector(float degrees) heading = { return [cos(degrees * RADIANS_PER_DEGREE), sin(degrees * RADIANS_PER_DEGREE), 0]; };

// Turns a direction on the map so that the player's facing is up the screen.
vector(vector on_map) to_screen =
{
    float yaw = getstatf(STAT_YAW);
    return [on_map * heading(yaw - 90), -(on_map * heading(yaw)), 0];
};

vector(float stat) vector_stat = { return [getstatf(stat), getstatf(stat + 1), getstatf(stat + 2)]; };

void(vector middle) draw_radar =
{
    picture(middle - '1 1 0' * RADAR_RADIUS, "hud/dial.lmp", RADAR_RADIUS * 2, WHITE, 0.8);
    label(middle + to_screen('0 1 0') * (RADAR_RADIUS - 8) - '0 4 0', "N", 0.5, BRASS);
    dot(middle, 1.5, WHITE, 1);
    for (float index = 0; index < MAX_BLIPS; index++) {
        vector blip = vector_stat(STAT_BLIPS + 3 * index);
        vector offset = to_screen(blip) / RADAR_RANGE;
        // A goal that is out of range stays on the rim.
        if (vlen(offset) > 1)
            offset = normalize(offset);
        offset = middle + offset * (RADAR_RADIUS - 2);
        if (blip_z == BLIP_GOAL)
            dot(offset, 3, '1 0.85 0.25', 1);
        else if (blip_z != BLIP_NONE)
            dot(offset, 2, DANGER, blip_z == BLIP_HOSTILE ? 1 : 0.55);
    }
};

float hits_seen, has_drawn;
var float hit_time = -100;

// An arc round the crosshair, on the side that the last blow came from; a whole ring if it came from nowhere.
void() draw_damage =
{
    if (getstatf(STAT_HITS) != hits_seen && has_drawn)
        hit_time = time;
    hits_seen = getstatf(STAT_HITS);
    has_drawn = TRUE;

    float strength = 1 - (time - hit_time) / HIT_SECONDS;
    if (strength <= 0)
        return;
    vector towards = normalize(to_screen(vector_stat(STAT_HIT_FROM)));
    for (float degrees = 0; degrees < 360; degrees += 3) {
        vector outward = heading(degrees);
        float weight = vlen(towards) ? (outward * towards - 0.85) / 0.15 : 0.4;
        if (weight > 0)
            dot(screen / 2 + outward * 52, 1 + 3 * weight, DANGER, strength * 0.7);
    }
};

void(vector size, float show_scores) CSQC_DrawHud =
{
    // The viewsize that players use to hide a status bar hides this one too.
    if (cvar("viewsize") >= 120 || intermission)
        return;
    fit_screen(size);
    float row = screen_y - MARGIN - 30, right = screen_x - MARGIN - 82;
    gauge([MARGIN, row, 0], "hud/heart.lmp", getstatf(STAT_HEALTH), 100, BRASS);
    if (getstatf(STAT_ARMOR))
        gauge([MARGIN + 88, row, 0], "gfx/sb_armor1", getstatf(STAT_ARMOR), 100, AETHER);
    if (getstatf(STAT_WEAPON) == IT_MORTAR)
        gauge([right, row, 0], "gfx/sb_rocket", getstatf(STAT_AMMO), 10, BRASS);
    else
        gauge([right, row, 0], "gfx/sb_shells", getstatf(STAT_AMMO), 30, BRASS);
    if (getstatf(STAT_ITEMS, KEY_BIT, 1))
        picture([right - 28, row + 3, 0], "gfx/sb_key2", 24, WHITE, 1);
    draw_radar([screen_x - MARGIN - RADAR_RADIUS, MARGIN + RADAR_RADIUS, 0]);
    draw_damage();
};

// Returns where the next row goes.
vector(vector where, string name, string value) score_row =
{
    fill(where, '200 17 0', INK, 0.7);
    label(where + '8 5 0', name, 0, BRASS);
    label(where + '192 5 0', value, 1, WHITE);
    return where + '0 18 0';
};

void(vector size, float show_scores) CSQC_DrawScores =
{
    if (!show_scores && !intermission && getstatf(STAT_HEALTH) > 0)
        return;
    fit_screen(size);
    // The closing words take the top of the screen.
    vector row = [screen_x / 2 - 100, intermission == 2 ? screen_y - 100 : screen_y / 2 - 50, 0];
    float seconds = floor(intermission ? intermission_time : time);
    fill(row - '0 2 0', '200 1 0', BRASS, 1);
    row = score_row(row, intermission ? "Completed in" : "Time", sprintf("%d:%02d", floor(seconds / 60), seconds % 60));
    if (getstatf(STAT_TOTAL_MONSTERS))
        row = score_row(row, "Kills", sprintf("%d / %d", getstatf(STAT_KILLS), getstatf(STAT_TOTAL_MONSTERS)));
    row = score_row(row, "Secrets", sprintf("%d / %d", getstatf(STAT_SECRETS), getstatf(STAT_TOTAL_SECRETS)));
    for (float player = 0; player < maxclients && maxclients > 1; player++) {
        if (getplayerkeyvalue(player, "name") != "")
            row = score_row(row, getplayerkeyvalue(player, "name"), getplayerkeyvalue(player, "frags"));
    }
    if (intermission || getstatf(STAT_HEALTH) <= 0)
        label(row + '100 8 0', "Press fire to go on", 0.5, WHITE);
};
