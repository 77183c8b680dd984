// The 3D views. An engine that knows CSQC_UpdateView calls it in place of drawing anything itself.

// A global with this prefix makes a cvar, and follows it.
var float autocvar_cl_chasecam = 0;
var float autocvar_cl_minimap = 0;

const float CHASE_BACK = 96, CHASE_RIGHT = 24, CHASE_UP = 14, WALL_GAP = 8;
const float MAP_SIDE = 110, MAP_HEIGHT = 900, MAP_FOV = 50;
// The map leaves out what is more than this far above the player's eyes.
const float MAP_HEADROOM = 48;

// The engine tells a HUD-only module when to show the scores; one that owns the view listens for the commands.
float wants_scores;

void(float api_level, string engine, float version) CSQC_Init =
{
    if (!api_level)
        return;
    registercommand("+showscores");
    registercommand("-showscores");
};

float(string line) CSQC_ConsoleCommand =
{
    tokenize(line);
    wants_scores = argv(0) == "+showscores";
    return TRUE;
};

// Moves the camera back over the player's shoulder, as far as the walls allow.
void(vector eye) chase_camera =
{
    makevectors(getvectorproperty(VF_ANGLES));
    traceline(eye, eye - v_forward * CHASE_BACK + v_right * CHASE_RIGHT + v_up * CHASE_UP, TRUE, world);
    setproperty(VF_ORIGIN, trace_endpos + trace_plane_normal * (trace_fraction < 1 ? WALL_GAP : 0));
    // The engine hides the entity that the view is in; this shows the player again.
    setproperty(VF_VIEWENTITY, 0);
};

// A second scene in a corner, seen from straight above.
void(vector eye, float yaw) draw_map =
{
    vector corner = [screen_x - MARGIN - MAP_SIDE, 2 * (MARGIN + RADAR_RADIUS), 0], extent = '1 1 0' * MAP_SIDE;
    fill(corner - '1 1 0', extent + '2 2 0', BRASS, 1);
    clearscene();
    setproperty(VF_VIEWPORT, corner * hud_scale, extent * hud_scale);
    setproperty(VF_FOV, '1 1 0' * MAP_FOV);
    setproperty(VF_ORIGIN, eye + '0 0 1' * MAP_HEIGHT);
    setproperty(VF_ANGLES, [90, yaw, 0]);
    setproperty(VF_MINDIST, MAP_HEIGHT - MAP_HEADROOM);
    setproperty(VF_DRAWENGINESBAR, FALSE);
    setproperty(VF_DRAWCROSSHAIR, FALSE);
    addentities(MASK_ENGINE);
    renderscene();
    dot(corner + extent / 2, 2.5, INK, 1);
    dot(corner + extent / 2, 1.7, AETHER, 1);
};

void(float width, float height, float has_keyboard) CSQC_UpdateView =
{
    float is_chasing = autocvar_cl_chasecam && !intermission;
    clearscene();
    vector eye = getvectorproperty(VF_ORIGIN), facing = getvectorproperty(VF_ANGLES);
    if (is_chasing)
        chase_camera(eye);
    setproperty(VF_DRAWENGINESBAR, FALSE);
    setproperty(VF_DRAWCROSSHAIR, !intermission);
    addentities(is_chasing ? MASK_ENGINE : MASK_ENGINE | MASK_VIEWMODEL);
    renderscene();

    fit_screen([width, height, 0]);
    if (autocvar_cl_minimap && !intermission)
        draw_map(eye, facing_y);
    CSQC_DrawHud([width, height, 0], wants_scores);
    CSQC_DrawScores([width, height, 0], wants_scores);
};
