/* Written by SafeCodegen from the spec of WingRock. Edit that file, not this one. */
#ifndef WING_ROCK_CONTROLLER_H
#define WING_ROCK_CONTROLLER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef double wing_rock_real;

/* Seconds between steps. */
#define WING_ROCK_SAMPLE_TIME 0.01

/* The highest derivative of a path that tracking uses. */
#define WING_ROCK_PATH_ORDER 2

/* Where each name stands in its array, then the array's length. */
enum { WING_ROCK_STATE_roll, WING_ROCK_STATE_rate, WING_ROCK_STATES };
enum { WING_ROCK_INPUT_aileron, WING_ROCK_INPUTS };
enum { WING_ROCK_OUTPUT_roll, WING_ROCK_OUTPUTS };
enum { WING_ROCK_THETA_c1, WING_ROCK_THETA_c2, WING_ROCK_THETA_c3, WING_ROCK_THETA_c4, WING_ROCK_THETA_c5,
    WING_ROCK_THETAS };
enum { WING_ROCK_MARGIN_left, WING_ROCK_MARGIN_right, WING_ROCK_MARGIN_rate_min, WING_ROCK_MARGIN_rate_max,
    WING_ROCK_MARGINS };

/* A status is a sum of these flags, which mean what StepStatus's do in C#. A call with nothing to report returns 0. */
enum
{
    /* A pointer was NULL, or an index or an estimate was out of its range. The call did nothing. */
    WING_ROCK_BAD_CALL = -1,
    WING_ROCK_UNCHANGED = 0,
    WING_ROCK_MODIFIED = 1,
    WING_ROCK_SATURATED = 2,
    WING_ROCK_INFEASIBLE = 4,
    WING_ROCK_OUTSIDE_SAFE_SET = 8,
    WING_ROCK_ASSUMPTION_BROKEN = 16,
    WING_ROCK_NOT_FINITE = 32,
    WING_ROCK_PARAMETER_OUT_OF_RANGE = 64,
    WING_ROCK_IDENTIFICATION_CONFLICT = 128,
    WING_ROCK_UNPROVED = 256,
    WING_ROCK_BACKUP = 512,
};

/* Whether the input meets the safety constraint, inside the safe set, with no assumption seen to be broken. */
#define WING_ROCK_IS_SAFE(status) (((status) & ~(WING_ROCK_MODIFIED | WING_ROCK_SATURATED | WING_ROCK_BACKUP)) == 0)

/* From init: the source was compiled or linked with a part of -ffast-math, or the processor flushes
   subnormal numbers to zero or does not round to nearest. Every step is then a bad call. */
enum { WING_ROCK_BAD_ARITHMETIC = -2 };

/* For one plant on one thread. It holds no pointers, so it may be copied. Only its functions change it. */
typedef struct wing_rock_controller
{
    /* Whether init has accepted the arithmetic. */
    bool is_ready;
    /* x_m. */
    wing_rock_real reference_state[WING_ROCK_STATES];
    /* theta_hat. */
    wing_rock_real theta[WING_ROCK_THETAS];
    /* lambda_hat. */
    wing_rock_real lambda[WING_ROCK_INPUTS];
    /* The last u. */
    wing_rock_real last_input[WING_ROCK_INPUTS];
    /* E^2, for the estimates that the run began with. */
    wing_rock_real error_limit_squared;
    /* The lower corner of the box around Theta. */
    wing_rock_real theta_low[WING_ROCK_THETAS];
    /* Its upper corner. */
    wing_rock_real theta_high[WING_ROCK_THETAS];
    /* The lower corner of L. */
    wing_rock_real lambda_low[WING_ROCK_INPUTS];
    /* Its upper corner. */
    wing_rock_real lambda_high[WING_ROCK_INPUTS];
    /* The last x. */
    wing_rock_real last_state[WING_ROCK_STATES];
    /* The last r. */
    wing_rock_real reference[WING_ROCK_INPUTS];
    /* The last |e|^2. */
    wing_rock_real error_squared;
    /* The last Delta or beta. */
    wing_rock_real caution;
    bool started;
    wing_rock_real point[WING_ROCK_INPUTS];
    wing_rock_real slope_below[WING_ROCK_INPUTS];
    wing_rock_real slope_above[WING_ROCK_INPUTS];
    wing_rock_real change[WING_ROCK_STATES];
} wing_rock_controller;

/* Call it before any other, and check that it returns 0. It gives parameters and tables their values in
   the spec. */
int32_t wing_rock_controller_init(wing_rock_controller *controller);

/* The bytes of a controller, for callers in other languages. */
size_t wing_rock_controller_size(void);

/* Computes the input for the safe reference nearest to this one, and learns. Returns the status. */
int32_t wing_rock_controller_step(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    const wing_rock_real reference[WING_ROCK_INPUTS], wing_rock_real input[WING_ROCK_INPUTS]);

/* Steps towards a set point for the outputs. Returns the status. */
int32_t wing_rock_controller_track(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    const wing_rock_real target[WING_ROCK_OUTPUTS], wing_rock_real input[WING_ROCK_INPUTS]);

/* Steps along a path, given its first derivative for every output, then its second: as many orders as you
   have. */
int32_t wing_rock_controller_track_path(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    const wing_rock_real target[WING_ROCK_OUTPUTS], const wing_rock_real derivatives[], int32_t orders,
    wing_rock_real input[WING_ROCK_INPUTS]);

/* Steps with another controller's input as the wish. Returns the status. */
int32_t wing_rock_controller_filter(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    const wing_rock_real wish[WING_ROCK_INPUTS], wing_rock_real input[WING_ROCK_INPUTS]);

/* Forgets all that was learned. */
int32_t wing_rock_controller_reset(wing_rock_controller *controller);

/* Resets, and starts from estimates learned earlier. */
int32_t wing_rock_controller_reset_to(wing_rock_controller *controller, const wing_rock_real theta[WING_ROCK_THETAS],
    const wing_rock_real lambda[WING_ROCK_INPUTS]);

/* Copies out the current estimates. */
int32_t wing_rock_controller_get_estimates(wing_rock_controller *controller, wing_rock_real theta[WING_ROCK_THETAS],
    wing_rock_real lambda[WING_ROCK_INPUTS]);

/* Each barrier's margin at any state. */
int32_t wing_rock_controller_margins_at(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    wing_rock_real margins[WING_ROCK_MARGINS]);

/* Returns 1 where the proof allows a start at this state, and 0 where not. */
int32_t wing_rock_controller_is_inside_safe_set(wing_rock_controller *controller,
    const wing_rock_real state[WING_ROCK_STATES]);

/* Copies out the box that holds the unknowns, as far as it has been narrowed. */
int32_t wing_rock_controller_get_bounds(wing_rock_controller *controller, wing_rock_real theta_low[WING_ROCK_THETAS],
    wing_rock_real theta_high[WING_ROCK_THETAS], wing_rock_real lambda_low[WING_ROCK_INPUTS],
    wing_rock_real lambda_high[WING_ROCK_INPUTS]);

/* Each barrier's margin at the last state. NaN before the first step. */
int32_t wing_rock_controller_get_margins(wing_rock_controller *controller, wing_rock_real margins[WING_ROCK_MARGINS]);

/* The soft margin and its gradient at any state. NaN where a barrier is not defined. */
int32_t wing_rock_controller_soft_margin_at(wing_rock_controller *controller,
    const wing_rock_real state[WING_ROCK_STATES], wing_rock_real value[1], wing_rock_real gradient[WING_ROCK_STATES]);

/* The soft margin at the last state. */
int32_t wing_rock_controller_get_soft_margin(wing_rock_controller *controller, wing_rock_real value[1]);

/* The reference model's state, for the next step. */
int32_t wing_rock_controller_get_reference_state(wing_rock_controller *controller,
    wing_rock_real values[WING_ROCK_STATES]);

/* The reference of the last step. Under cbf it is the applied input. */
int32_t wing_rock_controller_get_reference(wing_rock_controller *controller, wing_rock_real values[WING_ROCK_INPUTS]);

/* The norm of the last step's tracking error. */
int32_t wing_rock_controller_get_error_norm(wing_rock_controller *controller, wing_rock_real value[1]);

/* The safety buffer of EBSB, or the relaxation of EBSF. */
int32_t wing_rock_controller_get_caution(wing_rock_controller *controller, wing_rock_real value[1]);

/* A header from another run of the generator may have another precision or layout. With such a one the
   source does not compile, and a call of init does not link. */
#define WING_ROCK_LAYOUT 0x28e5181f
#define wing_rock_controller_init(controller) wing_rock_controller_init_double_28e5181f(controller)
int32_t wing_rock_controller_init_double_28e5181f(wing_rock_controller *controller);

#ifdef __cplusplus
}
#endif

#endif
