/* Written by SafeCodegen from the spec of Swing. Edit that file, not this one. */
#ifndef SWING_CONTROLLER_H
#define SWING_CONTROLLER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef float swing_real;

/* Seconds between steps. */
#define SWING_SAMPLE_TIME 0.01f

/* The highest derivative of a path that tracking uses. */
#define SWING_PATH_ORDER 2

/* Where each name stands in its array, then the array's length. */
enum { SWING_STATE_angle, SWING_STATE_rate, SWING_STATES };
enum { SWING_INPUT_torque, SWING_INPUTS };
enum { SWING_OUTPUT_angle, SWING_OUTPUTS };
enum { SWING_THETA_mass, SWING_THETA_friction, SWING_THETAS };
enum { SWING_MARGIN_tilt_min, SWING_MARGIN_tilt_max, SWING_MARGIN_angle_min, SWING_MARGIN_angle_max,
    SWING_MARGIN_rate_min, SWING_MARGIN_rate_max, SWING_MARGINS };

/* A status is a sum of these flags, which mean what StepStatus's do in C#. A call with nothing to report returns 0. */
enum
{
    /* A pointer was NULL, or an index or an estimate was out of its range. The call did nothing. */
    SWING_BAD_CALL = -1,
    SWING_UNCHANGED = 0,
    SWING_MODIFIED = 1,
    SWING_SATURATED = 2,
    SWING_INFEASIBLE = 4,
    SWING_OUTSIDE_SAFE_SET = 8,
    SWING_ASSUMPTION_BROKEN = 16,
    SWING_NOT_FINITE = 32,
    SWING_PARAMETER_OUT_OF_RANGE = 64,
    SWING_IDENTIFICATION_CONFLICT = 128,
    SWING_UNPROVED = 256,
    SWING_BACKUP = 512,
};

/* Whether the input meets the safety constraint, inside the safe set, with no assumption seen to be broken. */
#define SWING_IS_SAFE(status) (((status) & ~(SWING_MODIFIED | SWING_SATURATED | SWING_BACKUP)) == 0)

/* From init: the source was compiled or linked with a part of -ffast-math, or the processor flushes
   subnormal numbers to zero or does not round to nearest. Every step is then a bad call. */
enum { SWING_BAD_ARITHMETIC = -2 };

/* The parts of a controller. They are here only so that you can allocate one. */

/* An end that is NaN is not known, and every comparison that relies on it fails. A plain number in an operation stands
   for every real number that rounds to it, so a literal such as 0.1 is safe. */
typedef struct
{
    swing_real low, high;
} swing_controller_interval;

/* Planes with a label of 0 or more are those that a shortfall eases. Normal k is the sum over i of
   triangle[k][i] * basis[i], with an orthonormal basis. */
typedef struct
{
    swing_real start[1], point[1];
    swing_real normals[1][1], offsets[1], multipliers[1];
    int labels[1];
    int count;
    swing_real basis[1][1], triangle[1][1];
    swing_real rest[1], along[1], shares[1];
} swing_controller_active_planes;

typedef struct
{
    swing_real low, high, kink;
} swing_controller_row_term;

/* The sum over j of min(low[j] (u[j] - kink[j]), high[j] (u[j] - kink[j])) >= need. */
typedef struct
{
    swing_real need;
    swing_controller_row_term terms[1];

    /* For a compromise: the need as it was given, what the current stage tries to grant, whether the row still waits
       for its turn, and whether it is in the last conflict. */
    swing_real comfort, rank, whole, aim;
    bool is_open, is_blocked;
} swing_controller_solver_row;

/* The search runs in units, from the origin: the point of the box that is nearest to 0. */
typedef struct
{
    swing_real units[1], nominal[1], low[1], high[1];
    swing_real answer[1], origin[1];
    int row_count;
    bool is_compromising;
    swing_controller_active_planes active;
    swing_controller_solver_row rows[6];
} swing_controller_row_solver;

/* For one plant on one thread. It holds no pointers, so it may be copied. Only its functions change it. */
typedef struct swing_controller
{
    /* Whether init has accepted the arithmetic. */
    bool is_ready;
    /* theta_hat. */
    swing_real theta[SWING_THETAS];
    /* The last x. */
    swing_real last_state[SWING_STATES];
    /* The last u. */
    swing_real last_input[SWING_INPUTS];
    /* u^-: what the guard returned last. */
    swing_real applied_input[SWING_INPUTS];
    /* How far the proved psi' has lately been below the model's. */
    swing_real gaps[6];
    /* Whether the guard proved the last step. */
    bool was_proved;
    /* If it did not: which barriers it proved. */
    bool proved_barriers[6];
    /* The samples that no plant of the spec explains. */
    int32_t contradictions;
    /* The last nominal input. */
    swing_real nominal_reference[SWING_INPUTS];
    /* The lower corner of Theta. */
    swing_real theta_low[SWING_THETAS];
    /* Its upper corner. */
    swing_real theta_high[SWING_THETAS];
    /* All 1: unknown gains are among theta. */
    swing_real lambda[SWING_INPUTS];
    /* The covariance of theta_hat, less the identity. */
    swing_real covariance_change[4];
    /* Whether the last step was finite. */
    bool has_sample;
    /* x^-, for the guard. */
    swing_real sample_point[SWING_STATES];
    /* Whether the guard saw the last step. */
    bool has_sample_point;
    /* Whether the build's bounds covered that step. */
    bool sample_was_in_envelope;
    /* Whether X^- is known. It is computed when it is first needed. */
    bool has_last_tube;
    /* X^-. */
    swing_controller_interval last_tube[2];
    /* f over X^-. */
    swing_controller_interval last_rates[2];
    swing_controller_interval start[2];
    swing_controller_interval tube[2];
    swing_controller_interval inputs[1];
    swing_controller_interval plant_entries[1];
    swing_real slacks[6];
    swing_real needs[6];
    swing_real torque_slopes[6];
    swing_real sensitivity[2];
    swing_real gain[2];
    swing_real move[2];
    swing_real comforts[6];
    bool starts_in_envelope;
    bool sample_agrees;
    swing_controller_interval tube_rates[2];
    swing_controller_interval cached_entries[1];
    bool has_cached_entries;
    swing_controller_interval measured_rates[2];
    swing_controller_interval row_slopes[1];
    int32_t row_count;
    swing_real range_needs[6];
    swing_controller_interval kept_slopes[6];
    int32_t row_barriers[6];
    bool starts_in_doubt[6];
    swing_real measured_needs[6];
    bool has_rows;
    swing_real checked_input[SWING_INPUTS];
    bool check_proves_all;
    bool check_proves[6];
    bool check_is_of_tube;
    swing_real wanted_input[SWING_INPUTS];
    swing_real expected_rates[SWING_STATES];
    bool learns_gaps;
    swing_real model_needs[6];
    swing_real times_to_cross[6];
    swing_real provable_rows;
    bool some_row_needs_move;
    swing_real suggested_input[SWING_INPUTS];
    swing_controller_interval best_box[1];
    swing_real best_input[SWING_INPUTS];
    swing_real nearest_lost;
    swing_real lost_count;
    swing_controller_row_solver solver;
} swing_controller;

/* Call it before any other, and check that it returns 0. It gives parameters and tables their values in
   the spec. */
int32_t swing_controller_init(swing_controller *controller);

/* The bytes of a controller, for callers in other languages. */
size_t swing_controller_size(void);

/* Computes the input for the safe reference nearest to this one, and learns. Returns the status. */
int32_t swing_controller_step(swing_controller *controller, const swing_real state[SWING_STATES],
    const swing_real reference[SWING_INPUTS], swing_real input[SWING_INPUTS]);

/* Steps towards a set point for the outputs. Returns the status. */
int32_t swing_controller_track(swing_controller *controller, const swing_real state[SWING_STATES],
    const swing_real target[SWING_OUTPUTS], swing_real input[SWING_INPUTS]);

/* Steps along a path, given its first derivative for every output, then its second: as many orders as you
   have. */
int32_t swing_controller_track_path(swing_controller *controller, const swing_real state[SWING_STATES],
    const swing_real target[SWING_OUTPUTS], const swing_real derivatives[], int32_t orders,
    swing_real input[SWING_INPUTS]);

/* Steps with another controller's input as the wish. Returns the status. */
int32_t swing_controller_filter(swing_controller *controller, const swing_real state[SWING_STATES],
    const swing_real wish[SWING_INPUTS], swing_real input[SWING_INPUTS]);

/* Forgets all that was learned. */
int32_t swing_controller_reset(swing_controller *controller);

/* Resets, and starts from estimates learned earlier. */
int32_t swing_controller_reset_to(swing_controller *controller, const swing_real theta[SWING_THETAS],
    const swing_real lambda[SWING_INPUTS]);

/* Copies out the current estimates. */
int32_t swing_controller_get_estimates(swing_controller *controller, swing_real theta[SWING_THETAS],
    swing_real lambda[SWING_INPUTS]);

/* Each barrier's margin at any state. */
int32_t swing_controller_margins_at(swing_controller *controller, const swing_real state[SWING_STATES],
    swing_real margins[SWING_MARGINS]);

/* Returns 1 where the proof allows a start at this state, and 0 where not. */
int32_t swing_controller_is_inside_safe_set(swing_controller *controller, const swing_real state[SWING_STATES]);

/* Returns how many steps found a measurement that the spec's plant and sensors cannot give. */
int32_t swing_controller_get_contradictions(swing_controller *controller);

/* Returns 1 if the last step proved that this barrier holds until the next, and 0 if not. */
int32_t swing_controller_is_proved(swing_controller *controller, int32_t barrier);

/* Copies out the box that holds the unknowns, as far as it has been narrowed. */
int32_t swing_controller_get_bounds(swing_controller *controller, swing_real theta_low[SWING_THETAS],
    swing_real theta_high[SWING_THETAS], swing_real lambda_low[SWING_INPUTS], swing_real lambda_high[SWING_INPUTS]);

/* Each barrier's margin at the last state. NaN before the first step. */
int32_t swing_controller_get_margins(swing_controller *controller, swing_real margins[SWING_MARGINS]);

/* The soft margin and its gradient at any state. NaN where a barrier is not defined. */
int32_t swing_controller_soft_margin_at(swing_controller *controller, const swing_real state[SWING_STATES],
    swing_real value[1], swing_real gradient[SWING_STATES]);

/* The soft margin at the last state. */
int32_t swing_controller_get_soft_margin(swing_controller *controller, swing_real value[1]);

/* The reference model's state, for the next step. */
int32_t swing_controller_get_reference_state(swing_controller *controller, swing_real values[SWING_STATES]);

/* The reference of the last step. Under cbf it is the applied input. */
int32_t swing_controller_get_reference(swing_controller *controller, swing_real values[SWING_INPUTS]);

/* The norm of the last step's tracking error. */
int32_t swing_controller_get_error_norm(swing_controller *controller, swing_real value[1]);

/* The safety buffer of EBSB, or the relaxation of EBSF. */
int32_t swing_controller_get_caution(swing_controller *controller, swing_real value[1]);

/* The nominal input of the last step. */
int32_t swing_controller_get_nominal_reference(swing_controller *controller, swing_real values[SWING_INPUTS]);

/* A header from another run of the generator may have another precision or layout. With such a one the
   source does not compile, and a call of init does not link. */
#define SWING_LAYOUT 0x35f21a3a
#define swing_controller_init(controller) swing_controller_init_float_35f21a3a(controller)
int32_t swing_controller_init_float_35f21a3a(swing_controller *controller);

#ifdef __cplusplus
}
#endif

#endif
