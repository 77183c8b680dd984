// What the server tells the HUD.

// Bits of .items. They are the stock game's, so that an engine's own status bar and other HUDs show them too.
const float IT_SCATTERGUN = 1, IT_MORTAR = 32, IT_SHELLS = 256, IT_EMBERS = 1024;
const float IT_ARMOR = 8192, IT_KEY = 262144;

// Stats that every engine sends.
const float STAT_HEALTH = 0, STAT_AMMO = 3, STAT_ARMOR = 4, STAT_WEAPON = 10;
const float STAT_TOTAL_SECRETS = 11, STAT_TOTAL_MONSTERS = 12, STAT_SECRETS = 13, STAT_KILLS = 14, STAT_ITEMS = 15;

// Our own. A vector takes three stats in a row.
const float STAT_YAW = 32, STAT_HITS = 33, STAT_HIT_FROM = 34, STAT_BLIPS = 37;

// A blip is a vector: units east and north of the player, and then one of these.
const float BLIP_NONE = 0, BLIP_SLEEPING = 1, BLIP_HOSTILE = 2, BLIP_GOAL = 3;
#define MAX_BLIPS 6
const float RADAR_RANGE = 800;
