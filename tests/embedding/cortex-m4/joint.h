/* The true plant of specs/joint.safe.yaml, written again by hand. It starts nearer to its stop, to keep runs short. */
#include "joint_controller.h"

#define CONTROLLER(name) joint_##name
#define CONSTANT(name) JOINT_##name
#define SECONDS_A_RUN 2
#define STRAY_STEPS 100

enum { UNKNOWNS };

static const double unknown_range[1][2] = {{0, 0}};
static const double largest_input[] = {65}, sensor_error[] = {0, 0, 0}, start[] = {0.5, 0, 0};
static const double largest_disturbance = 0;

static void plant_rate(const double *x, const double *jerk, const double *unknown, double disturbance, double *rate)
{
    (void)unknown;
    rate[0] = x[1];
    rate[1] = x[2];
    rate[2] = jerk[0] + disturbance;
}

static double plant_margin(const double *x)
{
    return fmin(2.9 - fabs(x[0]), fmin(2.6 - fabs(x[1]), 17 - fabs(x[2])));
}

static void scenario_input(double time, const double *x, double *jerk)
{
    (void)time;
    jerk[0] = 100 * (2.6 - x[1]) - 20 * x[2];
}
