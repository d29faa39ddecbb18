/* Pushes a pendulum with all its torque for ten seconds. The filter must stop it short of 0.5 rad. */
#include <math.h>
#include <stdio.h>

#include "swing_controller.h"

#define TRUE_MASS 1.3
#define SUBSTEPS 100

static double angle, rate;

static void hold_torque(double torque)
{
    for (int i = 0; i < SUBSTEPS; i++)
    {
        rate += (9.81 * sin(angle) + torque / TRUE_MASS) * SWING_SAMPLE_TIME / SUBSTEPS;
        angle += rate * SWING_SAMPLE_TIME / SUBSTEPS;
    }
}

int main(void)
{
    swing_controller controller;
    if (swing_controller_init(&controller) != 0) return 1;

    for (int step = 0; step < 1000; step++)
    {
        swing_real state[SWING_STATES] = {angle, rate}, nominal[SWING_INPUTS] = {15}, input[SWING_INPUTS];
        int32_t status = swing_controller_filter(&controller, state, nominal, input);
        if (!SWING_IS_SAFE(status)) return 1;
        hold_torque(input[SWING_INPUT_torque]);
        if (angle > 0.5) return 2;
    }

    printf("The pendulum rests at %.2f rad.\n", angle);
    return angle > 0.4 ? 0 : 3;
}
