/* Drives the cell's arm by torque in MuJoCo, which reads the URDF itself and finds its own contacts.
   Hostile torques push each payload about. With an argument, they go to the arm unfiltered. Define RUNS. */
#include "cell_controller.h"
#include <math.h>
#include <mujoco/mujoco.h>
#include <stdio.h>

enum { JOINTS = CELL_INPUTS, SAMPLES = 3000, SAMPLES_A_PUSH = 300, SUBSTEPS = 2 };

static const double start[JOINTS] = {0, 0.2, 0, -1.2, 0, 1.2, 0}, efforts[JOINTS] = {320, 320, 176, 176, 110, 40, 40};
static const double heaviest = 3, sensor_error = 0.0001;
static cell_controller controller;

static double uniform(void)
{
    static unsigned long long state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return 2 * (double)(state >> 11) / 9007199254740992.0 - 1;
}

/* The payload sits at the last link's centre of mass, so it adds only to that link's mass. */
static bool touches(mjModel *model, double payload, bool is_filtered, int *unsafe)
{
    const int last = mj_name2id(model, mjOBJ_BODY, "link7");
    mjData *data = mj_makeData(model);
    model->body_mass[last] += payload;
    mj_setConst(model, data);
    mju_copy(data->qpos, start, JOINTS);
    cell_controller_init(&controller);

    bool touched = false;
    cell_real state[CELL_STATES], nominal[JOINTS], input[JOINTS];
    for (int sample = 0; sample < SAMPLES && !touched; sample++)
    {
        for (int j = 0; j < JOINTS; j++)
        {
            if (sample % SAMPLES_A_PUSH == 0) nominal[j] = (cell_real)(efforts[j] * uniform());
            state[j] = (cell_real)(data->qpos[j] + sensor_error * uniform());
            state[JOINTS + j] = (cell_real)data->qvel[j];
        }
        *unsafe += (cell_controller_filter(&controller, state, nominal, input) & CELL_UNPROVED) != 0;
        for (int j = 0; j < JOINTS; j++) data->qfrc_applied[j] = is_filtered ? input[j] : nominal[j];
        for (int substep = 0; substep < SUBSTEPS; substep++)
        {
            mj_step(model, data);
            touched |= is_filtered ? data->nefc > 0 : data->ncon > 0; /* A joint's stop is a constraint too. */
        }
    }
    model->body_mass[last] -= payload;
    mj_deleteData(data);
    return touched;
}

int main(int count, char **arguments)
{
    (void)arguments;
    char error[500];
    mjModel *model = mj_loadXML("scene.urdf", NULL, error, sizeof error);
    if (model == NULL) return puts(error), 2;
    model->opt.timestep = CELL_SAMPLE_TIME / SUBSTEPS;
    model->opt.integrator = mjINT_RK4;

    int touched = 0, unproved = 0;
    for (int run = 0; run < RUNS; run++) touched += touches(model, heaviest * run / (RUNS - 1), count == 1, &unproved);
    printf("%d of %d payloads touched something; %d steps were unproved\n", touched, RUNS, unproved);
    return touched > 0;
}
