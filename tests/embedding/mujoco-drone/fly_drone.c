/* Flies a free body in MuJoCo with hostile sticks, through the generated safety filter and a rate loop, and logs each
   flight as flightN.csv. With --unfiltered the sticks go straight to the rate loop.
   It exits with 0 where every flight stayed in the fence, 1 where one did not, and 2 where it could not run. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <mujoco/mujoco.h>

#include "drone_controller.h"

#define FLIGHTS 3
#define LIGHTEST 0.9
#define HEAVIEST 1.15
#define STRONGEST_WIND 0.3
#define RATE_LAG 0.04
#define SECONDS_A_FLIGHT 16.0
#define SECONDS_OF_THRASHING 3.0
#define JUMPS_A_SECOND 3
#define FULL_TILT 0.6
#define BODY 1

static const double sensor_error[DRONE_STATES] = {
    0.02, 0.02, 0.02, 0.03, 0.03, 0.03, 0.005, 0.005, 0.01, 0.02, 0.02, 0.02};
static const double lowest_input[DRONE_INPUTS] = {2, -4, -4, -1}, highest_input[DRONE_INPUTS] = {22, 4, 4, 1};

typedef struct
{
    double least_clearance, nearest_wall, top_speed;
    int unsafe_steps;
} outcome;

/* From 0 to 1, and the same on every machine. */
static double next_uniform(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (double)(*seed >> 11) / 9007199254740992.0;
}

static double next_sign(uint64_t *seed)
{
    return next_uniform(seed) < 0.5 ? -1 : 1;
}

static bool is_time_to_jump(const mjData *data, uint64_t *seed)
{
    return data->time == 0 || next_uniform(seed) < JUMPS_A_SECOND * (double)DRONE_SAMPLE_TIME;
}

/* The state comes in as the last one, as the yaw must not jump by a turn. */
static void measure(const mjData *data, uint64_t *seed, drone_real state[DRONE_STATES])
{
    mjtNum turn[9];
    mju_quat2Mat(turn, data->qpos + 3);
    const double last_yaw = state[DRONE_STATE_yaw];
    const double yaw = last_yaw + remainder(atan2(turn[3], turn[0]) - last_yaw, 2 * mjPI);
    const double truth[DRONE_STATES] = {
        data->qpos[0], data->qpos[1], data->qpos[2], data->qvel[0], data->qvel[1], data->qvel[2],
        atan2(turn[7], turn[8]), -asin(turn[6]), yaw, data->qvel[3], data->qvel[4], data->qvel[5]};
    for (int i = 0; i < DRONE_STATES; i++)
        state[i] = (drone_real)(truth[i] + (2 * next_uniform(seed) - 1) * sensor_error[i]);
}

/* First every stick jumps between its ends. Then the pilot spins, and leans at a corner at full or no throttle. */
static void move_sticks(const mjData *data, const drone_real *state, bool climbs, uint64_t *seed, drone_real *sticks)
{
    if (data->time >= SECONDS_OF_THRASHING)
    {
        const double bearing = mjPI / 4 - state[DRONE_STATE_yaw];
        sticks[DRONE_INPUT_thrust] = (drone_real)(climbs ? highest_input : lowest_input)[DRONE_INPUT_thrust];
        sticks[DRONE_INPUT_p] = (drone_real)(8 * (-FULL_TILT * sin(bearing) - state[DRONE_STATE_roll]));
        sticks[DRONE_INPUT_q] = (drone_real)(8 * (FULL_TILT * cos(bearing) - state[DRONE_STATE_pitch]));
    }
    else if (is_time_to_jump(data, seed))
    {
        for (int j = 0; j < DRONE_INPUTS; j++)
            sticks[j] = (drone_real)(next_sign(seed) < 0 ? lowest_input : highest_input)[j];
    }
}

/* The flight controller: proportional on each body rate, with the gyroscopic torque fed forward. */
static void run_rate_loop(const mjModel *model, mjData *data, const drone_real command[DRONE_INPUTS])
{
    const mjtNum *inertia = model->body_inertia + 3 * BODY, *rate = data->qvel + 3;
    const mjtNum momentum[3] = {inertia[0] * rate[0], inertia[1] * rate[1], inertia[2] * rate[2]};
    const double gain = -expm1(-model->opt.timestep / RATE_LAG) / model->opt.timestep;
    mjtNum gyroscopic[3];
    mju_cross(gyroscopic, rate, momentum);
    data->ctrl[0] = command[DRONE_INPUT_thrust];
    for (int axis = 0; axis < 3; axis++)
        data->ctrl[1 + axis] = inertia[axis] * gain * (command[DRONE_INPUT_p + axis] - rate[axis]) + gyroscopic[axis];
}

/* Holds the command for one sample, and watches the fence between samples too. */
static void hold(const mjModel *model, mjData *data, const drone_real command[DRONE_INPUTS], outcome *result)
{
    for (long left = lround((double)DRONE_SAMPLE_TIME / model->opt.timestep); left > 0; left--)
    {
        run_rate_loop(model, data, command);
        mj_step(model, data);
        const mjtNum *place = data->qpos;
        const double walls = 10 - fmax(fabs(place[0]), fabs(place[1])), height = fmin(place[2] - 0.5, 5 - place[2]);
        result->least_clearance = fmin(result->least_clearance, fmin(walls, height));
        result->nearest_wall = fmin(result->nearest_wall, walls);
        result->top_speed = fmax(result->top_speed, hypot(data->qvel[0], data->qvel[1]));
    }
}

static void log_row(FILE *log, double time, const drone_real *state, const drone_real *input)
{
    fprintf(log, "%.2f", time);
    for (int i = 0; i < DRONE_STATES; i++) fprintf(log, ",%.17g", (double)state[i]);
    for (int j = 0; j < DRONE_INPUTS; j++) fprintf(log, ",%.17g", (double)input[j]);
    fputc('\n', log);
}

static outcome fly(const mjModel *model, mjData *data, int flight, bool is_filtered, FILE *log)
{
    static drone_controller controller;
    drone_controller_init(&controller);
    mj_resetData(model, data);
    fputs("t,x,y,z,vx,vy,vz,roll,pitch,yaw,gyro_p,gyro_q,gyro_r,thrust,p,q,r\n", log);

    uint64_t seed = (uint64_t)(flight + 1) * 0x9E3779B97F4A7C15u;
    outcome result = {INFINITY, INFINITY, 0, 0};
    drone_real state[DRONE_STATES] = {0}, sticks[DRONE_INPUTS], input[DRONE_INPUTS], acting[DRONE_INPUTS] = {10};
    while (data->time < SECONDS_A_FLIGHT && result.least_clearance >= 0)
    {
        measure(data, &seed, state);
        move_sticks(data, state, flight % 2 == 1, &seed, sticks);
        if (is_filtered)
        {
            const int32_t status = drone_controller_filter(&controller, state, sticks, input);
            result.unsafe_steps += !DRONE_IS_SAFE(status);
        }
        else memcpy(input, sticks, sizeof input);
        log_row(log, data->time, state, input);

        if (is_time_to_jump(data, &seed))
        {
            for (int axis = 0; axis < 2; axis++)
                data->xfrc_applied[6 * BODY + axis] = next_sign(&seed) * STRONGEST_WIND * model->body_mass[BODY];
        }

        /* Each command acts one sample late. */
        hold(model, data, acting, &result);
        memcpy(acting, input, sizeof acting);
    }
    return result;
}

int main(int argc, char **argv)
{
    const bool is_filtered = argc < 2 || strcmp(argv[1], "--unfiltered") != 0;
    char text[1000] = "";
    mjModel *model = mj_loadXML("drone.xml", NULL, text, sizeof text);
    if (model == NULL)
    {
        fprintf(stderr, "%s\n", text);
        return 2;
    }

    mjData *data = mj_makeData(model);
    int escapes = 0, unsafe_steps = 0;
    for (int flight = 0; flight < FLIGHTS; flight++)
    {
        snprintf(text, sizeof text, "flight%d.csv", flight);
        FILE *log = fopen(text, "w");
        if (log == NULL)
        {
            perror(text);
            return 2;
        }

        model->body_mass[BODY] = LIGHTEST + (HEAVIEST - LIGHTEST) * flight / (FLIGHTS - 1);
        mj_setConst(model, data);
        const outcome result = fly(model, data, flight, is_filtered, log);
        fclose(log);
        printf("%s: %.3g kg, up to %.2g m/s, %.2f m from a wall, least clearance %.2f m.\n", text,
               model->body_mass[BODY], result.top_speed, result.nearest_wall, result.least_clearance);
        escapes += !(result.least_clearance >= 0);
        unsafe_steps += result.unsafe_steps;
    }

    printf("%d of %d flights left the fence. Steps not reported safe: %d.\n", escapes, FLIGHTS, unsafe_steps);
    mj_deleteData(data);
    mj_deleteModel(model);
    return escapes > 0;
}
