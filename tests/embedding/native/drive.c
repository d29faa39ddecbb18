/* The example app's loop, in C. It must print the same. */
#include <math.h>
#include <stdio.h>

#include "friction_controller.h"

int main(void)
{
    friction_controller *controller = friction_controller_create();
    double state[FRICTION_STATES] = {-2.5, 2.5, 0, 0}, home[FRICTION_OUTPUTS] = {0, 0}, input[FRICTION_INPUTS];
    double clearance = INFINITY;

    for (int step = 0; step < 1500; step++)
    {
        int32_t status = friction_controller_track(controller, state, home, input);
        if (!FRICTION_IS_SAFE(status)) printf("Step %d: %d\n", step, status);

        for (int axis = 0; axis < 2; axis++)
        {
            double *position = &state[FRICTION_STATE_x + axis], *speed = &state[FRICTION_STATE_vx + axis];
            double change = (input[axis] - 1.2 * *speed) * FRICTION_SAMPLE_TIME;
            *position += (*speed + change / 2) * FRICTION_SAMPLE_TIME;
            *speed += change;
        }

        double margins[FRICTION_MARGINS];
        friction_controller_margins_at(controller, state, margins);
        clearance = fmin(clearance, fmin(margins[FRICTION_MARGIN_first], margins[FRICTION_MARGIN_second]));
    }

    printf("Ended %.4f m from home. The least margin was %.4f.\n", hypot(state[0], state[1]), clearance);
    friction_controller_destroy(controller);
    return 0;
}
