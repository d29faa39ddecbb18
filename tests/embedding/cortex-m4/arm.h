/* The true plant of specs/arm.safe.yaml, written again by hand. */
#include "arm_controller.h"

#define CONTROLLER(name) arm_##name
#define CONSTANT(name) ARM_##name
#define SECONDS_A_RUN 6

enum { PAYLOAD, FRICTION, UNKNOWNS };

static const double unknown_range[UNKNOWNS][2] = {{0, 2}, {0, 1}};
static const double largest_input[] = {120, 50}, sensor_error[] = {0, 0, 0, 0}, start[] = {1.2, 1.2, 0, 0};
static const double largest_disturbance = 0;
static const double m1 = 4, m2 = 3, l1 = 0.5, l2 = 0.4, rotor = 0.2, g = 9.81;

static void plant_rate(const double *x, const double *torque, const double *unknown, double disturbance, double *rate)
{
    const double payload = unknown[PAYLOAD], friction = unknown[FRICTION], w1 = x[2], w2 = x[3];
    const double outer = (m2 / 3 + payload) * l2 * l2, coupling = (m2 / 2 + payload) * l1 * l2;
    const double aligned = coupling * cos(x[1]), crossed = coupling * sin(x[1]);
    const double m11 = rotor + (m1 / 3 + m2 + payload) * l1 * l1 + outer + 2 * aligned;
    const double m12 = outer + aligned, m22 = rotor + outer;
    const double weight2 = (m2 / 2 + payload) * g * l2 * cos(x[0] + x[1]);
    const double weight1 = (m1 / 2 + m2 + payload) * g * l1 * cos(x[0]) + weight2;
    const double net1 = torque[0] + disturbance + crossed * w2 * (2 * w1 + w2) - weight1 - friction * w1;
    const double net2 = torque[1] - crossed * w1 * w1 - weight2 - friction * w2;
    const double determinant = m11 * m22 - m12 * m12;
    rate[0] = w1;
    rate[1] = w2;
    rate[2] = (m22 * net1 - m12 * net2) / determinant;
    rate[3] = (m11 * net2 - m12 * net1) / determinant;
}

static double plant_margin(const double *x)
{
    const double wall = 0.6 - l1 * cos(x[0]) - l2 * cos(x[0] + x[1]);
    const double angles = fmin(fmin(x[0] + 1.5, 2.5 - x[0]), fmin(x[1] - 0.2, 2.6 - x[1]));
    return fmin(fmin(wall, angles), 2 - fmax(fabs(x[2]), fabs(x[3])));
}

static void scenario_input(double time, const double *x, double *torque)
{
    (void)time;
    torque[0] = 200 * (0.2 - x[0]) - 40 * x[2];
    torque[1] = 80 * (0.5 - x[1]) - 12 * x[3];
}
