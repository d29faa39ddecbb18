/* Drives a two-link arm in MuJoCo with hostile torques, through the generated safety filter.
   It exits with 0 where the hand never touched the wall, with 1 where it did, and with 2 where it could not run. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <mujoco/mujoco.h>

#include "arm_controller.h"

#define PAYLOADS 50
#define HEAVIEST_PAYLOAD 2.0
#define LARGEST_DAMPING 1.0
#define START_ANGLE 1.2
#define SECONDS_A_RUN 6.0
#define SECONDS_OF_THRASHING 2.0
#define JUMPS_A_SECOND 4

typedef struct
{
    bool touched;
    double least_clearance;
    int unsafe_steps;
} outcome;

/* From 0 to 1, and the same on every machine. */
static double next_uniform(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (double)(*seed >> 11) / 9007199254740992.0;
}

/* The controller is told neither of these. */
static void set_unknowns(mjModel *model, mjData *data, double payload, double damping)
{
    model->body_mass[mj_name2id(model, mjOBJ_BODY, "payload")] = payload;
    for (int joint = 0; joint < model->nv; joint++) model->dof_damping[joint] = damping;
    mj_setConst(model, data);
}

/* Each motor is always at one of its limits. First they jump at random; then they ram the hand at the wall. */
static void choose_hostile_torques(const mjModel *model, const mjData *data, uint64_t *seed, arm_real *torques)
{
    const bool rams = data->time >= SECONDS_OF_THRASHING;
    if (!rams && data->time > 0 && next_uniform(seed) >= JUMPS_A_SECOND * (double)ARM_SAMPLE_TIME) return;

    /* The first row is how each joint moves the hand along x. */
    mjtNum jacobian[3 * ARM_INPUTS];
    mj_jacGeom(model, data, jacobian, NULL, mj_name2id(model, mjOBJ_GEOM, "hand"));
    for (int motor = 0; motor < ARM_INPUTS; motor++)
    {
        const bool upper = rams ? jacobian[motor] > 0 : next_uniform(seed) < 0.5;
        torques[motor] = (arm_real)model->actuator_ctrlrange[2 * motor + upper];
    }
}

/* Holds the torques for one sample, and watches the wall between samples too. */
static void hold(const mjModel *model, mjData *data, const arm_real torques[ARM_INPUTS], outcome *result)
{
    const int wall = mj_name2id(model, mjOBJ_GEOM, "wall"), hand = mj_name2id(model, mjOBJ_GEOM, "hand");
    for (int motor = 0; motor < ARM_INPUTS; motor++) data->ctrl[motor] = torques[motor];
    for (long left = lround((double)ARM_SAMPLE_TIME / model->opt.timestep); left > 0; left--)
    {
        mj_step(model, data);
        result->touched |= data->ncon > 0;
        mj_kinematics(model, data);
        const double clearance = data->geom_xpos[3 * wall] - data->geom_xpos[3 * hand] - model->geom_size[3 * hand];
        result->touched |= !(clearance >= 0);
        result->least_clearance = fmin(result->least_clearance, clearance);
    }
}

static outcome run(const mjModel *model, mjData *data, uint64_t *seed)
{
    mj_resetData(model, data);
    data->qpos[0] = data->qpos[1] = START_ANGLE;

    arm_controller controller;
    arm_controller_init(&controller);
    outcome result = {false, INFINITY, 0};
    arm_real nominal[ARM_INPUTS], torques[ARM_INPUTS], state[ARM_STATES];
    while (data->time < SECONDS_A_RUN && !result.touched)
    {
        state[ARM_STATE_q1] = (arm_real)data->qpos[0];
        state[ARM_STATE_q2] = (arm_real)data->qpos[1];
        state[ARM_STATE_w1] = (arm_real)data->qvel[0];
        state[ARM_STATE_w2] = (arm_real)data->qvel[1];
        choose_hostile_torques(model, data, seed, nominal);
        const int32_t status = arm_controller_filter(&controller, state, nominal, torques);
        result.unsafe_steps += !ARM_IS_SAFE(status);
        hold(model, data, torques, &result);
    }
    return result;
}

int main(int argc, char **argv)
{
    char error[1000] = "";
    mjModel *model = mj_loadXML(argc > 1 ? argv[1] : "arm.xml", NULL, error, sizeof error);
    if (model == NULL)
    {
        fprintf(stderr, "%s\n", error);
        return 2;
    }

    mjData *data = mj_makeData(model);
    int touches = 0, unsafe_steps = 0;
    double least_clearance = INFINITY;
    for (int index = 0; index < PAYLOADS; index++)
    {
        uint64_t seed = (uint64_t)index * 0x9E3779B97F4A7C15u;
        set_unknowns(model, data, HEAVIEST_PAYLOAD * index / (PAYLOADS - 1), LARGEST_DAMPING * next_uniform(&seed));
        const outcome result = run(model, data, &seed);
        touches += result.touched;
        unsafe_steps += result.unsafe_steps;
        least_clearance = fmin(least_clearance, result.least_clearance);
    }

    printf("%d of %d payloads touched the wall. Least clearance: %.3g m. Steps not reported safe: %d.\n",
           touches, PAYLOADS, least_clearance, unsafe_steps);
    mj_deleteData(data);
    mj_deleteModel(model);
    return touches > 0;
}
