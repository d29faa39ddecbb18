/* Runs a controller in closed loop on the board, and measures its steps. PLANT names the header of the true plant,
   which is integrated in double. It exits with 1 where a margin fell below 0. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "board.h"
#include PLANT

#define STATES CONSTANT(STATES)
#define INPUTS CONSTANT(INPUTS)
#define SAMPLE_TIME ((double)CONSTANT(SAMPLE_TIME))
#define JUMPS_A_RUN 20
#define QUEUE_LENGTH 8

#ifndef STRAY_STEPS
#define STRAY_STEPS 500
#endif

/* These differ by at most a sample, so inputs arrive in order. */
#ifndef LONGEST_DELAY
#define SHORTEST_DELAY 0
#define LONGEST_DELAY 0
#endif

typedef CONTROLLER(real) real;

typedef struct
{
    uint64_t instructions;
    uint32_t steps, unsafe_steps, worst;
} tally;

typedef struct
{
    double input[INPUTS], arrival;
} command;

static CONTROLLER(controller) controller;
static uint32_t seed = 1;

static double next_uniform(void)
{
    seed = seed * 1664525u + 1013904223u;
    return (seed >> 8) / 16777216.0;
}

static double next_sign(void)
{
    return next_uniform() < 0.5 ? -1 : 1;
}

/* Not inlined, so that no work of the simulation moves in between the two readings. */
__attribute__((noinline)) static void timed_filter(const real *state, const real *nominal, real *input, tally *counts)
{
    const uint32_t earlier = BOARD_TICKS;
    const int32_t status = CONTROLLER(controller_filter)(&controller, state, nominal, input);
    const uint32_t instructions = board_instructions(earlier, BOARD_TICKS);
    counts->steps++;
    counts->unsafe_steps += !CONSTANT(IS_SAFE)(status);
    counts->instructions += instructions;
    if (instructions > counts->worst) counts->worst = instructions;
}

/* Each sensor is off by all that the spec allows. A state that has none is NaN. */
static void step(const double *x, const double *nominal, double *input, tally *counts)
{
    real measured[STATES], wished[INPUTS], applied[INPUTS];
    for (int i = 0; i < STATES; i++) measured[i] = (real)(x[i] + next_sign() * sensor_error[i]);
    for (int j = 0; j < INPUTS; j++) wished[j] = (real)nominal[j];
    timed_filter(measured, wished, applied, counts);
    for (int j = 0; j < INPUTS; j++) input[j] = applied[j];
}

/* One step of the classical Runge-Kutta method. */
static void hold(double *x, const double *input, const double *unknown, double disturbance, double seconds)
{
    static const double reach[] = {0, 0.5, 0.5, 1}, weight[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    double rate[STATES] = {0}, mean[STATES] = {0}, probe[STATES];
    for (int stage = 0; stage < 4; stage++)
    {
        for (int i = 0; i < STATES; i++) probe[i] = x[i] + reach[stage] * seconds * rate[i];
        plant_rate(probe, input, unknown, disturbance, rate);
        for (int i = 0; i < STATES; i++) mean[i] += weight[stage] * rate[i];
    }
    for (int i = 0; i < STATES; i++) x[i] += seconds * mean[i];
}

/* Moves the plant over a sample, in which each command of the queue acts from its arrival until the next one's. */
static void advance(double *x, command *queue, const double *unknown, double disturbance)
{
    for (int age = QUEUE_LENGTH - 1; age >= 0; age--)
    {
        const double from = fmax(queue[age].arrival, 0);
        const double until = age > 0 ? fmin(queue[age - 1].arrival, SAMPLE_TIME) : SAMPLE_TIME;
        if (until > from) hold(x, queue[age].input, unknown, disturbance, until - from);
    }
    for (int age = QUEUE_LENGTH - 1; age > 0; age--)
    {
        queue[age] = queue[age - 1];
        queue[age].arrival -= SAMPLE_TIME;
    }
}

/* Returns the least margin. A hostile nominal input jumps between the limits. */
static double run(int corner, bool hostile, tally *counts)
{
    double x[STATES], unknown[UNKNOWNS + 1], nominal[INPUTS], disturbance = 0, least = INFINITY;
    command queue[QUEUE_LENGTH] = {0};
    for (int i = 0; i < STATES; i++) x[i] = start[i];
    for (int k = 0; k < UNKNOWNS; k++) unknown[k] = unknown_range[k][corner >> k & 1];
    CONTROLLER(controller_init)(&controller);

    const long steps = lround(SECONDS_A_RUN / SAMPLE_TIME);
    for (long index = 0; index < steps; index++)
    {
        if (index == 0 || next_uniform() * steps < JUMPS_A_RUN)
        {
            disturbance = next_sign() * largest_disturbance;
            for (int j = 0; j < INPUTS; j++) nominal[j] = next_sign() * largest_input[j];
        }
        if (!hostile) scenario_input(index * SAMPLE_TIME, x, nominal);
        step(x, nominal, queue[0].input, counts);
        queue[0].arrival = LONGEST_DELAY > 0 && next_sign() > 0 ? LONGEST_DELAY : SHORTEST_DELAY;
        advance(x, queue, unknown, disturbance);
        least = fmin(least, plant_margin(x));
    }
    return least;
}

/* States that no plant would reach, most of them unsafe, where the guard makes every attempt and all fail. */
static void stray(tally *counts)
{
    double x[STATES], nominal[INPUTS], input[INPUTS];
    for (int index = 0; index < STRAY_STEPS; index++)
    {
        for (int i = 0; i < STATES; i++) x[i] = index % 2 == 0 ? 6 * next_uniform() - 3 : x[i];
        for (int j = 0; j < INPUTS; j++) nominal[j] = next_sign() * largest_input[j];
        step(x, nominal, input, counts);
    }
}

/* The deepest stack of a step. Stray states take the longest paths, and the simulation's own calls are left out. */
static uint32_t deepest_stack(void)
{
    uint32_t deepest = 0;
    real state[STATES], nominal[INPUTS], input[INPUTS];
    for (int index = 0; index < STRAY_STEPS; index++)
    {
        for (int i = 0; i < STATES; i++) state[i] = index % 2 == 0 ? (real)(6 * next_uniform() - 3) : state[i];
        for (int j = 0; j < INPUTS; j++) nominal[j] = (real)(next_sign() * largest_input[j]);
        board_paint_stack();
        CONTROLLER(controller_filter)(&controller, state, nominal, input);
        const uint32_t used = board_stack_used();
        if (used > deepest) deepest = used;
    }
    return deepest;
}

int main(void)
{
    tally in_loop = {0}, astray = {0};
    double least = INFINITY;
    for (int corner = 0; corner < 1 << UNKNOWNS; corner++)
        least = fmin(least, fmin(run(corner, false, &in_loop), run(corner, true, &in_loop)));
    stray(&astray);

    printf("ram=%u stack=%lu mean=%lu worst=%lu worst_astray=%lu unsafe_steps=%lu least_margin=%.2g\n",
           (unsigned)sizeof controller, (unsigned long)deepest_stack(),
           (unsigned long)(in_loop.instructions / in_loop.steps), (unsigned long)in_loop.worst,
           (unsigned long)astray.worst, (unsigned long)in_loop.unsafe_steps, least);
    return !(least >= 0);
}
