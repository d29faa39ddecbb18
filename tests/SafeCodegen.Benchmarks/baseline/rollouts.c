/* One plain simulation of each backup law over its horizon, by the classical Runge-Kutta method with one step for each of the
   law's inputs. It has no sets, delay, sensors or barriers. */
#include <math.h>

#define MOST_STATES 9
#define GRAVITY 9.81

static inline double clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

#define SIMULATION(name, states, steps, step)                                          \
    __attribute__((visibility("default"))) double simulate_##name(const double *start) \
    {                                                                                  \
        double x[MOST_STATES], u[4], probe[MOST_STATES], k[4][MOST_STATES], total = 0; \
        for (int i = 0; i < states; i++) x[i] = start[i];                              \
        for (int taken = 0; taken < steps; taken++)                                    \
        {                                                                              \
            name##_law(x, u);                                                          \
            name##_rate(x, u, k[0]);                                                   \
            for (int i = 0; i < states; i++) probe[i] = x[i] + step / 2 * k[0][i];     \
            name##_rate(probe, u, k[1]);                                               \
            for (int i = 0; i < states; i++) probe[i] = x[i] + step / 2 * k[1][i];     \
            name##_rate(probe, u, k[2]);                                               \
            for (int i = 0; i < states; i++) probe[i] = x[i] + step * k[2][i];         \
            name##_rate(probe, u, k[3]);                                               \
            for (int i = 0; i < states; i++)                                           \
                x[i] += step / 6 * (k[0][i] + 2 * (k[1][i] + k[2][i]) + k[3][i]);      \
        }                                                                              \
        for (int i = 0; i < states; i++) total += x[i];                                \
        return total;                                                                  \
    }

static inline void hover_law(const double *x, double *u)
{
    u[0] = clamp(1.08 * (GRAVITY - 4 * x[4]) / cos(x[2]), 2, 20);
    u[1] = clamp(0.01 * (100 * (clamp(-0.3 * x[3], -0.5, 0.5) - x[2]) - 16 * x[5]), -0.5, 0.5);
}

static inline void hover_rate(const double *x, const double *u, double *rate)
{
    rate[0] = x[3], rate[1] = x[4], rate[2] = x[5];
    rate[3] = u[0] * sin(x[2]) / 1.08;
    rate[4] = u[0] * cos(x[2]) / 1.08 - GRAVITY;
    rate[5] = u[1] / 0.01;
}

static inline void drone_law(const double *x, double *u)
{
    const double forward = x[3] * cos(x[8]) + x[4] * sin(x[8]), left = x[4] * cos(x[8]) - x[3] * sin(x[8]);
    u[0] = clamp(1.1 * (GRAVITY - 4 * x[5]) / (cos(x[6]) * cos(x[7])), 2, 22);
    u[1] = clamp(8 * (clamp(0.25 * left, -0.5, 0.5) - x[6]), -4, 4);
    u[2] = clamp(8 * (clamp(-0.25 * forward, -0.5, 0.5) - x[7]), -4, 4);
    u[3] = 0;
}

static inline void drone_rate(const double *x, const double *u, double *rate)
{
    const double sr = sin(x[6]), cr = cos(x[6]), sp = sin(x[7]), cp = cos(x[7]), sy = sin(x[8]), cy = cos(x[8]);
    const double lift = u[0] / 1.1, swing = u[2] * sr + u[3] * cr;
    rate[0] = x[3], rate[1] = x[4], rate[2] = x[5];
    rate[3] = lift * (cr * sp * cy + sr * sy);
    rate[4] = lift * (cr * sp * sy - sr * cy);
    rate[5] = lift * cr * cp - GRAVITY;
    rate[6] = u[1] + swing * sp / cp;
    rate[7] = u[2] * cr - u[3] * sr;
    rate[8] = swing / cp;
}

static inline void agv_law(const double *x, double *u)
{
    u[0] = clamp(-3 * x[3], -1, 0.5);
    u[1] = clamp(-3 * x[4], -2, 2);
}

static inline void agv_rate(const double *x, const double *u, double *rate)
{
    rate[0] = x[3] * cos(x[2]), rate[1] = x[3] * sin(x[2]), rate[2] = x[4];
    rate[3] = 0.8 * u[0], rate[4] = 0.8 * u[1];
}

static inline void walker_law(const double *x, double *u)
{
    agv_law(x, u);
}

static inline void walker_rate(const double *x, const double *u, double *rate)
{
    agv_rate(x, u, rate);
    rate[5] = rate[6] = 1;
}

static inline void plane_law(const double *x, double *u)
{
    (void)x;
    u[0] = 1;
}

static inline void plane_rate(const double *x, const double *u, double *rate)
{
    rate[0] = 20 * cos(x[2]), rate[1] = 20 * sin(x[2]), rate[2] = GRAVITY * u[0] / 20;
}

static inline void joint_law(const double *x, double *u)
{
    u[0] = clamp(-120 * x[1] - 22 * x[2], -65, 65);
}

static inline void joint_rate(const double *x, const double *u, double *rate)
{
    rate[0] = x[1], rate[1] = x[2], rate[2] = u[0];
}

SIMULATION(hover, 6, 75, 0.02)
SIMULATION(drone, 9, 100, 0.02)
SIMULATION(agv, 5, 70, 0.05)
SIMULATION(walker, 7, 80, 0.05)
SIMULATION(plane, 3, 65, 0.2)
SIMULATION(joint, 3, 110, 0.0073)
