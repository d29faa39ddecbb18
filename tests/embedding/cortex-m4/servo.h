/* The true plant of specs/servo.safe.yaml, written again by hand. Its rate has no sensor. */
#include "servo_controller.h"

#define CONTROLLER(name) servo_##name
#define CONSTANT(name) SERVO_##name
#define SECONDS_A_RUN 4
#define SHORTEST_DELAY 0.015
#define LONGEST_DELAY 0.025

enum { MASS, FRICTION, UNKNOWNS };

static const double unknown_range[UNKNOWNS][2] = {{0.5, 1.5}, {0, 0.5}};
static const double largest_input[] = {15}, sensor_error[] = {0.0005, NAN}, start[] = {0, 0};
static const double largest_disturbance = 0.5;

static void plant_rate(const double *x, const double *torque, const double *unknown, double gust, double *rate)
{
    rate[0] = x[1];
    rate[1] = 9.81 * sin(x[0]) + (torque[0] + gust - unknown[FRICTION] * x[1]) / unknown[MASS];
}

static double plant_margin(const double *x)
{
    return fmin(0.5 - fabs(x[0]), 3 - fabs(x[1]));
}

static void scenario_input(double time, const double *x, double *torque)
{
    torque[0] = 30 * (0.8 * sin(time / 2) - x[0]) - 8 * x[1];
}
