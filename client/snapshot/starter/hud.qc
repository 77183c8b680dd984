// The HUD. The engine calls CSQC_DrawHud and CSQC_DrawScores in every frame.

const vector WHITE = '1 1 1', BLACK = '0 0 0', GOLD = '1 0.8 0.3';
const vector HEALTHY = '0.3 0.8 0.3', DANGER = '1 0.2 0.1';
const vector PANEL = '96 30 0';
const float MARGIN = 6;
const float LOW_HEALTH = 25, LOW_AMMO = 10;

// Large digits that end at `right`. Pictures named gfx/NAME come from the game's gfx.wad.
void(vector right, float value, float is_low) draw_number =
{
    string digits = sprintf("%d", bound(0, value, 999));
    float count = strlen(digits);
    for (float index = 0; index < count; index++) {
        string name = sprintf(is_low ? "gfx/anum_%d" : "gfx/num_%d", str2chr(digits, index) - '0');
        drawpic(right - [(count - index) * 22, 0, 0], name, '24 24 0', WHITE, 1);
    }
};

void(vector corner, string icon, float value, float is_low) draw_panel =
{
    drawfill(corner, PANEL, BLACK, 0.5);
    if (icon != "")
        drawpic(corner + '3 3 0', icon, '24 24 0', WHITE, 1);
    draw_number(corner + [PANEL_x - 4, 3, 0], value, is_low);
};

void(vector corner) draw_health =
{
    float health = getstatf(STAT_HEALTH);
    float is_low = health <= LOW_HEALTH;
    draw_panel(corner, sprintf("gfx/face%d", 5 - bound(0, floor(health / 20), 4)), health, is_low);
    float width = PANEL_x * bound(0, health / 100, 1);
    drawfill(corner - '0 3 0', [width, 3, 0], is_low ? DANGER : HEALTHY, 1);
};

string(float items) armor_icon =
{
    if (items & IT_ARMOR3)
        return "gfx/sb_armor3";
    return items & IT_ARMOR2 ? "gfx/sb_armor2" : "gfx/sb_armor1";
};

string(float items) ammo_icon =
{
    if (items & IT_SHELLS)
        return "gfx/sb_shells";
    if (items & IT_NAILS)
        return "gfx/sb_nails";
    if (items & IT_ROCKETS)
        return "gfx/sb_rocket";
    return items & IT_CELLS ? "gfx/sb_cells" : "";
};

// Draws the icon if the item is held, and returns the place for the next one.
vector(vector where, float is_held, string icon) draw_item =
{
    if (!is_held)
        return where;
    drawpic(where, icon, '16 16 0', WHITE, 1);
    return where - '18 0 0';
};

void(vector screen, float show_scores) CSQC_DrawHud =
{
    // A float is too small for all 32 bits.
    float items = getstatf(STAT_ITEMS, 0, 23);
    vector left = [MARGIN, screen_y - MARGIN - PANEL_y, 0];
    vector right = [screen_x - MARGIN - PANEL_x, left_y, 0];

    draw_health(left);
    if (getstatf(STAT_ARMOR) > 0)
        draw_panel(left + [PANEL_x + MARGIN, 0, 0], armor_icon(items), getstatf(STAT_ARMOR), FALSE);
    draw_panel(right, ammo_icon(items), getstatf(STAT_AMMO), getstatf(STAT_AMMO) <= LOW_AMMO);

    vector where = right + [PANEL_x - 16, -20, 0];
    where = draw_item(where, items & IT_KEY1, "gfx/sb_key1");
    where = draw_item(where, items & IT_KEY2, "gfx/sb_key2");
    where = draw_item(where, items & IT_INVISIBILITY, "gfx/sb_invis");
    where = draw_item(where, items & IT_INVULNERABILITY, "gfx/sb_invuln");
    where = draw_item(where, items & IT_SUIT, "gfx/sb_suit");
    draw_item(where, items & IT_QUAD, "gfx/sb_quad");
};

// Returns the place for the next row.
vector(vector where, string label, string value) draw_row =
{
    drawfill(where, '176 14 0', BLACK, 0.6);
    drawrawstring(where + '8 3 0', label, '8 8 0', GOLD, 1);
    drawrawstring(where + [168 - 8 * strlen(value), 3, 0], value, '8 8 0', WHITE, 1);
    return where + '0 15 0';
};

void(vector screen, float show_scores) CSQC_DrawScores =
{
    if (!show_scores && !intermission)
        return;
    float seconds = floor(intermission ? intermission_time : time);
    float minutes = floor(seconds / 60);
    vector where = [floor(screen_x / 2) - 88, floor(screen_y / 4), 0];
    where = draw_row(where, "Time", sprintf("%d:%02d", minutes, seconds - 60 * minutes));
    where = draw_row(where, "Kills", sprintf("%d/%d", getstatf(STAT_MONSTERS), getstatf(STAT_TOTAL_MONSTERS)));
    where = draw_row(where, "Secrets", sprintf("%d/%d", getstatf(STAT_SECRETS), getstatf(STAT_TOTAL_SECRETS)));
    for (float rank = 1; rank <= maxclients; rank++) {
        string name = getplayerkeyvalue(-rank, "name");
        if (name != "")
            where = draw_row(where, name, getplayerkeyvalue(-rank, "frags"));
    }
};
