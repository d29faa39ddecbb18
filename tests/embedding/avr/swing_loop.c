/* Drives the pendulum of specs/swing.safe.yaml at one barrier, and then at the other, with sensor errors and gusts. */
#include <math.h>

#include "board.h"
#include "swing_controller.h"

#define STEPS 400
#define PIECES 4

static swing_controller controller;

int main(void)
{
    const int init = (int)swing_controller_init(&controller);
    int unsafe = 0, modified = 0, crossings = 0;
    float angle = 0, rate = 0, torque[SWING_INPUTS];
    for (int step = 0; step < STEPS; step++)
    {
        float state[SWING_STATES];
        state[SWING_STATE_angle] = angle + 0.0004f * next_uniform();
        state[SWING_STATE_rate] = rate + 0.004f * next_uniform();
        const float wish[] = {step < STEPS / 2 ? 15 : -15}, gust = 0.4f * next_uniform();
        const int32_t status = swing_controller_filter(&controller, state, wish, torque);
        unsafe += !SWING_IS_SAFE(status);
        modified += (status & SWING_MODIFIED) != 0;
        mix(torque[0]);

        for (int piece = 0; piece < PIECES; piece++)
        {
            /* A series, as the two libraries' sines differ in their last bits. */
            const float time = SWING_SAMPLE_TIME / PIECES, square = angle * angle;
            const float sine = angle * (1 - square / 6 * (1 - square / 20));
            const float acceleration = 9.81f * sine + (torque[0] + gust - 0.3f * rate) / 1.3f;
            angle += time * (rate + 0.5f * time * acceleration);
            rate += time * acceleration;
            crossings += angle < -0.5f || angle > 0.5f;
        }
    }

    const float lost[] = {NAN, 0}, wish[] = {15};
    char text[80];
    snprintf(text, sizeof text, "init=%d unsafe=%d modified=%d crossings=%d nan=%d", init, unsafe, modified, crossings,
             (int)swing_controller_filter(&controller, lost, wish, torque));
    return finish(text);
}
