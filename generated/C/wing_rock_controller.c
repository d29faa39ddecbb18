/*
 * Written by SafeCodegen from the spec of WingRock. Edit that file, not this one.
 *
 * Keeps the plant `WingRock` safe while it learns, by the error-based safety filter (EBSF, damped
 *     sampling).
 * Step it every 0.01 s, from one thread.
 *
 * Barrier chains. h_bar is the softmin of each chain's last line.
 *   left: h1 = roll + 0.523599
 *   left: h2 = 2*roll + rate + 1.0472
 *   right: h1 = 0.523599 - roll
 *   right: h2 = 1.0472 - 2*roll - rate
 *   rate.min: h1 = rate + 1.5
 *   rate.max: h1 = 1.5 - rate
 *
 * The gain K.
 *   aileron: -4*roll - 3.2*rate
 *
 * What is learned.
 *   c1 in [-0.1, 0.1], from 0
 *   c2 in [-0.1, 0.1], from 0
 *   c3 in [-0.1, 0.1], from 0
 *   c4 in [-0.1, 0.1], from 0
 *   c5 in [-0.1, 0.1], from 0
 *   gain of aileron in [0.4, 1.2], from 1
 */

#include "wing_rock_controller.h"

#if !defined(WING_ROCK_LAYOUT) || WING_ROCK_LAYOUT != 0x28e5181f
#error "wing_rock_controller.h was not generated with this file: its precision or its spec is another."
#endif
#undef wing_rock_controller_init

#include <float.h>
#include <math.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) \
    || defined(_M_FP_FAST) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "The controller relies on IEEE 754 rounding and NaN. Compile this file without -ffast-math or its parts."
#endif

#if DBL_MANT_DIG < 53
#error "This target's double is a short one. Generate the controller with --precision float."
#endif

/* The proofs allow for a literal's rounding to a double, and for no more. */
typedef char compile_this_file_without_fsingle_precision_constant[sizeof 0.1 > sizeof 0.1f ? 1 : -1];

#define BREAKPOINT_WIDTH 1

/* ---- The number type, and the tolerances that follow from it ---- */

typedef double real;

typedef uint64_t real_bits;

#define INFINITY_BITS UINT64_C(0x7FF0000000000000)

#define EPSILON DBL_EPSILON

/* The least positive number that has all its digits. */
#define SMALLEST DBL_MIN

#define NOT_A_NUMBER ((real)NAN)

/* A result may be this many times smaller than its terms and still have most of its digits. */
#define MOST_CANCELLATION 1e6

/* The least multiplier above 0. */
#define LEAST_POSITIVE 4.9406564584124654e-324

/* A step refuses values past this as it refuses infinite ones, so that no square of what it keeps can overflow. */
#define LARGEST 1e100

/* A softmin term that is this many 1/sharpness above the least cannot change a sum that holds a 1. */
#define NEGLIGIBLE_EXPONENT 37.0

/* An answer this much smaller than its nominal value has lost too many digits to cancellation. */
#define LEAST_KEPT_FRACTION (1.0 / 1024.0)

/* A sum of squared slopes below this is too near to underflow to divide by. */
#define LEAST_RATE 1e-280

/* ---- What the code asks of the compiler and the processor ---- */

typedef union
{
    real value;
    real_bits bits;
} real_view;

static inline real_bits bits_of(real value)
{
    return (real_view){.value = value}.bits;
}

static inline real real_of(real_bits bits)
{
    return (real_view){.bits = bits}.value;
}

/* By the bits, less the sign: a compiler that is told to ignore NaN drops isnan and isfinite. */
static inline bool is_nan(real value)
{
    return bits_of(value) << 1 > INFINITY_BITS << 1;
}

static inline bool is_finite(real value)
{
    return bits_of(value) << 1 < INFINITY_BITS << 1;
}

static inline bool is_under_largest(real value)
{
    return !is_nan(value) && value < LARGEST;
}

/* A value that has been rounded to its type, and that the compiler knows nothing about. */
static real unforeseen(real value)
{
    volatile real stored = value;
    return stored;
}

/* Tries what no macro shows. Each line is one that a compiler's option or a processor's mode would change. */
static bool arithmetic_is_ieee(void)
{
    const real one = unforeseen(1), five = unforeseen(5), large = unforeseen(1e30), little = unforeseen(EPSILON / 8);
    const real infinite = unforeseen(real_of(INFINITY_BITS)), undefined = unforeseen(real_of(~(real_bits)0));
    const bool keeps_nan = undefined != undefined && is_nan(unforeseen(undefined - undefined));
    const bool keeps_infinity = fabs(infinite) == HUGE_VAL && !(infinite < HUGE_VAL);
    const bool keeps_order = (one + large) - large == 0;
    const bool divides = unforeseen(five / 3) == unforeseen(five / unforeseen(3));
    const bool rounds_to_nearest = unforeseen(one + little) == unforeseen(one - little);
    const bool keeps_subnormals = unforeseen(unforeseen(SMALLEST) / 2) * 4 > SMALLEST;
    return keeps_nan && keeps_infinity && keeps_order && divides && rounds_to_nearest && keeps_subnormals;
}

/* ---- Arithmetic ---- */

/* The smaller, or b where either is NaN. */
static inline real lesser(real a, real b)
{
    return a < b ? a : b;
}

/* The larger, or b where either is NaN. */
static inline real greater(real a, real b)
{
    return a > b ? a : b;
}

/* The nearest value within the bounds. It may drop a NaN. */
static inline real clamp(real value, real low, real high)
{
    return lesser(greater(value, low), high);
}

/* 0, or NaN where the value is not finite. */
static inline real zero_if_finite(real value)
{
    return value - value;
}

/* A softmin weight. The least term's costs no exponential. */
static inline real softmin_weight(real exponent)
{
    return exponent == 0 ? 1 : exp(exponent);
}

static inline void copy_numbers(real *target, const real *source, int count)
{
    for (int i = 0; i < count; i++) target[i] = source[i];
}

static inline void fill_numbers(real *target, real value, int count)
{
    for (int i = 0; i < count; i++) target[i] = value;
}

static void clear_bytes(void *memory, size_t count)
{
    for (size_t i = 0; i < count; i++) ((unsigned char *)memory)[i] = 0;
}

static bool all_within(const real *values, const real *low, const real *high, int count)
{
    for (int i = 0; i < count; i++)
    {
        if (!(low[i] <= values[i] && values[i] <= high[i])) return false;
    }
    return true;
}

static inline bool all_finite(const real *values, int count)
{
    for (int i = 0; i < count; i++)
    {
        if (!is_finite(values[i])) return false;
    }
    return true;
}

/* ---- Linear algebra, on row-major matrices ---- */

static real dot_product(const real *left, const real *right, int count)
{
    real sum = 0;
    for (int i = 0; i < count; i++) sum += left[i] * right[i];
    return sum;
}

/* ---- The point nearest to a nominal one that meets one constraint, within limits ---- */

/* Sum over j of min(slope_below[j] v[j], slope_above[j] v[j]) >= need. A limit may be infinite. */
typedef struct
{
    const real *slope_below, *slope_above, *low, *high;
    real need;
} kinked_constraint;

/* A stretch on which one input moves as nominal + multiplier * slope, for multipliers from begin to end. */
typedef struct
{
    int input;
    real nominal, from, to, slope, begin, end;
} path_leg;

/* The best point for each multiplier. An input has at most two legs, one on each side of its kink, and rests before,
   between and after them. The constraint's left side is piecewise linear along the path, and never falls. */
typedef struct
{
    real start[BREAKPOINT_WIDTH];
    path_leg legs[2 * BREAKPOINT_WIDTH];
    real breakpoints[4 * BREAKPOINT_WIDTH];
    int leg_count, breakpoint_count;
} multiplier_path;

/* Unlike clamp, this passes a NaN on. */
static inline real clip(real value, real low, real high)
{
    return value < low ? low : value > high ? high : value;
}

static real clip_to_leg(const path_leg *leg, real value)
{
    return leg->slope > 0 ? clip(value, leg->from, leg->to) : clip(value, leg->to, leg->from);
}

static bool leg_moves_after(const path_leg *leg, real multiplier)
{
    return leg->begin <= multiplier && multiplier < leg->end;
}

/* Keeps the breakpoints in order. */
static void add_breakpoint(multiplier_path *path, real multiplier)
{
    int place = path->breakpoint_count++;
    for (; place > 0 && path->breakpoints[place - 1] > multiplier; place--)
        path->breakpoints[place] = path->breakpoints[place - 1];
    path->breakpoints[place] = multiplier;
}

/* Returns the multiplier at the leg's end. */
static real add_leg(multiplier_path *path, int input, real nominal, real from, real to, real slope, real not_before)
{
    if (from == to) return not_before;
    real begin = (from - nominal) / slope, end = (to - nominal) / slope;
    if (begin < not_before) begin = not_before;

    /* A nominal value far outside the limits can round both ends to one multiplier, and the path must not jump. */
    if (end <= begin) end = begin == 0 ? LEAST_POSITIVE : begin * (1 + 2 * EPSILON);
    path->legs[path->leg_count++] = (path_leg){input, nominal, from, to, slope, begin, end};
    if (begin > not_before && is_finite(begin)) add_breakpoint(path, begin);
    if (is_finite(end)) add_breakpoint(path, end);
    return end;
}

static void lay_out_path(multiplier_path *path, const kinked_constraint *row, const real *nominal)
{
    path->leg_count = path->breakpoint_count = 0;
    for (int j = 0; j < BREAKPOINT_WIDTH; j++)
    {
        const real low = row->low[j], high = row->high[j], below = row->slope_below[j], above = row->slope_above[j];
        const real start = path->start[j] = clip(nominal[j], low, high);
        real not_before = 0;
        if (start < 0 && below > 0) not_before = add_leg(path, j, nominal[j], start, lesser(high, 0), below, 0);
        if (start > 0 && above < 0) not_before = add_leg(path, j, nominal[j], start, greater(low, 0), above, 0);
        if (above > 0 && high > 0) add_leg(path, j, nominal[j], greater(start, 0), high, above, not_before);
        if (below < 0 && low < 0) add_leg(path, j, nominal[j], lesser(start, 0), low, below, not_before);
    }
}

/* Returns the left side there, summed afresh: a running sum would lose a tiny slope beside a large one. */
static real move_along_path(const multiplier_path *path, const kinked_constraint *row, real multiplier, real *point)
{
    copy_numbers(point, path->start, BREAKPOINT_WIDTH);
    for (const path_leg *leg = path->legs; leg < path->legs + path->leg_count; leg++)
    {
        if (multiplier >= leg->end) point[leg->input] = leg->to;
        else if (multiplier > leg->begin) point[leg->input] = clip_to_leg(leg, leg->nominal + multiplier * leg->slope);
    }

    real left = 0;
    for (int j = 0; j < BREAKPOINT_WIDTH; j++)
        left += (point[j] < 0 ? row->slope_below[j] : row->slope_above[j]) * point[j];
    return left;
}

/* Goes on past the last breakpoint. Slopes are taken relative to the steepest, as their squares could underflow. */
static bool extrapolate_path(const multiplier_path *path, real multiplier, real deficit, real *point)
{
    const path_leg *const end = path->legs + path->leg_count;
    real steepest = 0, rate = 0;
    for (const path_leg *leg = path->legs; leg < end; leg++)
        if (leg_moves_after(leg, multiplier)) steepest = greater(fabs(leg->slope), steepest);
    for (const path_leg *leg = path->legs; leg < end; leg++)
        if (leg_moves_after(leg, multiplier)) rate += leg->slope / steepest * (leg->slope / steepest);

    const real distance = deficit / (steepest * rate);
    bool reached = is_finite(distance);
    for (const path_leg *leg = path->legs; leg < end; leg++)
    {
        if (!leg_moves_after(leg, multiplier)) continue;
        const real unclipped = point[leg->input] + distance * (leg->slope / steepest);
        const real moved = clip_to_leg(leg, unclipped);

        /* A leg ends or runs towards zero here only where its breakpoints overflowed. */
        const bool keeps_digits = fabs(unclipped) >= LEAST_KEPT_FRACTION * fabs(point[leg->input]);
        reached = reached && keeps_digits && moved == unclipped && is_finite(unclipped);
        if (is_finite(moved)) point[leg->input] = moved;
    }
    return reached;
}

/* Goes to where the left side, which starts short of the need, reaches it. False at the path's end. */
static bool walk_path(const kinked_constraint *row, const real *nominal, real *point)
{
    multiplier_path path;
    lay_out_path(&path, row, nominal);

    real far_point[BREAKPOINT_WIDTH] = {0}, surplus = HUGE_VAL;
    int before = -1, beyond = path.breakpoint_count;
    while (beyond - before > 1)
    {
        const int middle = (before + beyond) / 2;
        const real left = move_along_path(&path, row, path.breakpoints[middle], point);
        if (left < row->need)
        {
            before = middle;
            continue;
        }
        beyond = middle;
        surplus = left - row->need;
        copy_numbers(far_point, point, BREAKPOINT_WIDTH);
    }

    const real multiplier = before < 0 ? 0 : path.breakpoints[before];
    const real deficit = row->need - move_along_path(&path, row, multiplier, point);
    if (!is_finite(deficit + surplus)) return extrapolate_path(&path, multiplier, deficit, point);

    /* Measured from the nearer end, so that a huge nominal value costs the answer no digits. */
    const real fraction = lesser(deficit, surplus) / (deficit + surplus);
    for (int j = 0; j < BREAKPOINT_WIDTH; j++)
    {
        const real span = far_point[j] - point[j];
        point[j] = deficit < surplus ? point[j] + fraction * span : far_point[j] - fraction * span;
    }
    return true;
}

#define MOST_PIECE_GUESSES 3

/* On each piece between breakpoints the left side is left + multiplier * rate. Solving one piece's equation points to
   another, and a piece that points to itself holds the answer. That settles most steps with no sorting. */
static bool guess_piece(const kinked_constraint *row, const real *nominal, real left, real *moving_slopes, real *point)
{
    for (int guess = 0; guess < MOST_PIECE_GUESSES && left < row->need; guess++)
    {
        const real rate = dot_product(moving_slopes, moving_slopes, BREAKPOINT_WIDTH);
        if (!(rate > LEAST_RATE && is_finite(rate))) return false;
        const real multiplier = (row->need - left) / rate;
        bool settled = true;
        left = 0;
        for (int j = 0; j < BREAKPOINT_WIDTH; j++)
        {
            const real below = nominal[j] + multiplier * row->slope_below[j];
            const real above = nominal[j] + multiplier * row->slope_above[j];
            const real unclipped = below < 0 ? below : above > 0 ? above : 0;
            const real moved = clip(unclipped, row->low[j], row->high[j]);
            const real slope = moved < 0 ? row->slope_below[j] : row->slope_above[j];
            const bool rests = moved != unclipped || unclipped == 0 || slope == 0;
            const bool stays = rests ? moved == point[j] : fabs(moved) >= LEAST_KEPT_FRACTION * fabs(nominal[j]);
            left += slope * (rests ? moved : nominal[j]);
            settled = settled && stays && (rests ? 0 : slope) == moving_slopes[j] && is_finite(below + above);
            point[j] = moved;
            moving_slopes[j] = rests ? 0 : slope;
        }
        if (settled) return true;
    }
    return false;
}

/* Moves the point to the nearest one that meets the constraint. Where none does, it returns false, and the point is
   the nearest of those with the largest left side. Where a number is not finite, the point is only clipped. */
static bool solve_breakpoints(
    real *point, const real *slope_below, const real *slope_above, const real *low, const real *high, real need)
{
    real nominal[BREAKPOINT_WIDTH], moving_slopes[BREAKPOINT_WIDTH], left = 0, nan_unless_finite = 0;
    for (int j = 0; j < BREAKPOINT_WIDTH; j++)
    {
        nominal[j] = point[j];
        point[j] = clip(nominal[j], low[j], high[j]);
        const real slope = point[j] < 0 ? slope_below[j] : slope_above[j];
        left += slope * point[j];
        moving_slopes[j] = point[j] == nominal[j] ? slope : 0;
        nan_unless_finite += 0 * nominal[j] + 0 * slope_below[j] + 0 * slope_above[j];
    }
    if (is_nan(nan_unless_finite + need) || !is_finite(left)) return false;
    if (left >= need) return true;

    const kinked_constraint row = {slope_below, slope_above, low, high, need};
    return guess_piece(&row, nominal, left, moving_slopes, point) || walk_path(&row, nominal, point);
}

/* ---- The controller ---- */

/* Delta t: step once every this many seconds. */
#define SAMPLE_TIME 0.01

/* alpha: how fast h_bar may fall towards 0. */
#define ALPHA 5.0

/* delta: the constraint keeps h_bar about delta/alpha above 0. */
#define DELTA 0.02

/* mu, of the softmin. */
#define SHARPNESS 20.0

/* ln N / mu: the most that the softmin can be below the least of its N terms. */
#define SOFTMIN_DEPTH 0.06931471805599453

/* gamma for theta_hat. */
#define GAMMA_THETA 20.0

/* gamma for lambda_hat. */
#define GAMMA_LAMBDA 20.0

/* The constraint holds in full below this h_bar. */
#define RELAX_INNER 0.05

/* The constraint has faded out above this h_bar. */
#define RELAX_OUTER 0.5

static const real no_lower_limits[] = {-HUGE_VAL};
static const real no_upper_limits[] = {HUGE_VAL};
static const real least_theta[] = {-0.1, -0.1, -0.1, -0.1, -0.1};
static const real greatest_theta[] = {0.1, 0.1, 0.1, 0.1, 0.1};
static const real least_lambda[] = {0.4};
static const real greatest_lambda[] = {1.2};

/* Forgets all that was learned. Parameters and tables stay as they are. */
static void reset(wing_rock_controller *self)
{
    fill_numbers(self->reference_state, 0, WING_ROCK_STATES);
    fill_numbers(self->theta, 0, WING_ROCK_THETAS);
    self->lambda[WING_ROCK_INPUT_aileron] = 1.0;
    self->last_input[WING_ROCK_INPUT_aileron] = 0;
    self->error_limit_squared = 0.1140717191730536;
    self->theta_low[WING_ROCK_THETA_c1] = -0.1;
    self->theta_low[WING_ROCK_THETA_c2] = -0.1;
    self->theta_low[WING_ROCK_THETA_c3] = -0.1;
    self->theta_low[WING_ROCK_THETA_c4] = -0.1;
    self->theta_low[WING_ROCK_THETA_c5] = -0.1;
    self->theta_high[WING_ROCK_THETA_c1] = 0.1;
    self->theta_high[WING_ROCK_THETA_c2] = 0.1;
    self->theta_high[WING_ROCK_THETA_c3] = 0.1;
    self->theta_high[WING_ROCK_THETA_c4] = 0.1;
    self->theta_high[WING_ROCK_THETA_c5] = 0.1;
    self->lambda_low[WING_ROCK_INPUT_aileron] = 0.4;
    self->lambda_high[WING_ROCK_INPUT_aileron] = 1.2;
    self->last_state[WING_ROCK_STATE_roll] = NOT_A_NUMBER;
    self->last_state[WING_ROCK_STATE_rate] = NOT_A_NUMBER;
    self->reference[WING_ROCK_INPUT_aileron] = 0;
    self->error_squared = 0;
    self->caution = 0;
    self->started = false;
}

/* h_bar, the softmin of the scaled last links, and its slopes. Where no term is under the ceiling it gives
   just the least term. */
static real softmin(const real *state, real ceiling, real *gradient, real *time_slope, real *least_link)
{
    real roll = state[WING_ROCK_STATE_roll];
    real rate = state[WING_ROCK_STATE_rate];

    /* The terms, and the links before them. */
    real left_link2_term = 2.0 * roll + rate;
    real left_link2 = left_link2_term + 1.0471975511965976;
    real right_link2 = 1.0471975511965976 - left_link2_term;
    real least_range = 1.5 - fabs(rate);
    real least = lesser(1.0471975511965976 - fabs(left_link2_term), least_range);
    *least_link = 0.5235987755982988 - fabs(roll) + zero_if_finite(left_link2 + right_link2);
    fill_numbers(gradient, 0, WING_ROCK_STATES);
    *time_slope = 0;
    real softmin2 = least;
    if (least < ceiling)
    {
        /* Weights around the least term. One too small to count costs neither an exponential nor a gradient. */
        real roll_slope = 0.0;
        real rate_slope = 0.0;
        real cutoff = least + NEGLIGIBLE_EXPONENT / SHARPNESS;
        real sum = 0.0;
        if (left_link2 <= cutoff)
        {
            real left_weight = softmin_weight(SHARPNESS * (least - left_link2));
            sum = left_weight;
            roll_slope = 2.0 * left_weight;
            rate_slope = left_weight;
        }
        if (right_link2 <= cutoff)
        {
            real right_weight = softmin_weight(SHARPNESS * (least - right_link2));
            sum += right_weight;
            roll_slope -= 2.0 * right_weight;
            rate_slope -= right_weight;
        }
        if (least_range <= cutoff)
        {
            real rate_min_margin = rate + 1.5;
            if (rate_min_margin <= cutoff)
            {
                real rate_min_weight = softmin_weight(SHARPNESS * (least - rate_min_margin));
                sum += rate_min_weight;
                rate_slope += rate_min_weight;
            }
            real rate_max_margin = 1.5 - rate;
            if (rate_max_margin <= cutoff)
            {
                real rate_max_weight = softmin_weight(SHARPNESS * (least - rate_max_margin));
                sum += rate_max_weight;
                rate_slope -= rate_max_weight;
            }
        }

        /* Where one term counts alone, it is the result. */
        if (sum > 1.0)
        {
            real inverse_sum = 1.0 / sum;
            roll_slope *= inverse_sum;
            rate_slope *= inverse_sum;
            softmin2 -= log(sum) / SHARPNESS;
        }
        gradient[WING_ROCK_STATE_roll] = roll_slope;
        gradient[WING_ROCK_STATE_rate] = rate_slope;
    }
    return softmin2;
}

/* Moves the point to the nearest command that meets the constraint, or else to the one that comes closest. */
static bool solve(wing_rock_controller *self, real need)
{
    return solve_breakpoints(self->point, self->slope_below, self->slope_above, no_lower_limits, no_upper_limits, need);
}

/* How much of the change can be undone before a tangent to left to rate.max reaches 0. Negative where a
   barrier is. */
static real clearance_of_left_onwards(const real *state, const real *change, real time)
{
    (void)change;
    (void)time;
    real roll = state[WING_ROCK_STATE_roll];
    real rate = state[WING_ROCK_STATE_rate];
    real share = 1.0;
    return lesser(0.5235987755982988 - fabs(roll), 1.5 - fabs(rate)) >= 0.0 ? share : -2.0;
}

/* Whether a barrier is found negative along a change of state, on a walk back from its end. */
static bool crosses(const real *state, const real *change)
{
    real remaining = 1.0;
    for (int32_t move = 0; move < 40; move++)
    {
        if (!(remaining > 1e-6 && remaining <= 1.0)) break;
        real point[WING_ROCK_STATES];
        point[WING_ROCK_STATE_roll] = state[WING_ROCK_STATE_roll] + remaining * change[WING_ROCK_STATE_roll];
        point[WING_ROCK_STATE_rate] = state[WING_ROCK_STATE_rate] + remaining * change[WING_ROCK_STATE_rate];
        real time = remaining * SAMPLE_TIME;
        real share = clearance_of_left_onwards(point, change, time);
        remaining -= share;
    }
    return !(remaining <= 1e-6);
}

/* One step. The nominal is r*, or else the input that another controller wants. */
static int32_t advance(wing_rock_controller *self, const real *state, const real *nominal, bool nominal_is_input,
    real *input)
{
    int32_t status = WING_ROCK_UNCHANGED;
    real checksum = 0.0;

    /* h_bar at the measured state. Far from every barrier this stops at the least term. */
    real gradient[WING_ROCK_STATES];
    real time_slope;
    real least_link;
    real soft_margin = softmin(state, RELAX_OUTER + SOFTMIN_DEPTH, gradient, &time_slope, &least_link);
    checksum += fabs(least_link);
    if (lesser(soft_margin, least_link) < 0.0) status |= WING_ROCK_OUTSIDE_SAFE_SET;

    /* The measured state. */
    real roll = state[WING_ROCK_STATE_roll];
    real rate = state[WING_ROCK_STATE_rate];

    /* The reference model starts at the plant. */
    if (!self->started)
    {
        self->reference_state[WING_ROCK_STATE_roll] = roll;
        self->reference_state[WING_ROCK_STATE_rate] = rate;
        real abs_roll = fabs(roll);
        real abs_rate = fabs(rate);
        real abs_roll_plus_abs_rate = abs_roll + abs_rate;
        checksum += abs_roll_plus_abs_rate;
    }

    /* The estimates, and the error e = x - x_m. */
    real c1_estimate = self->theta[WING_ROCK_THETA_c1];
    real c2_estimate = self->theta[WING_ROCK_THETA_c2];
    real c3_estimate = self->theta[WING_ROCK_THETA_c3];
    real c4_estimate = self->theta[WING_ROCK_THETA_c4];
    real c5_estimate = self->theta[WING_ROCK_THETA_c5];
    real aileron_gain = self->lambda[WING_ROCK_INPUT_aileron];
    real roll_model = self->reference_state[WING_ROCK_STATE_roll];
    real rate_model = self->reference_state[WING_ROCK_STATE_rate];
    real roll_error = roll - roll_model;
    real rate_error = rate - rate_model;
    real error_squared = roll_error * roll_error + rate_error * rate_error;
    real error_norm = sqrt(error_squared);

    /* The nominal command v = lambda_hat.*u: Kx + F(x)theta_hat + d(x) + r*. */
    real aileron_inverse_gain = 1.0 / aileron_gain;
    real aileron_nominal = nominal[WING_ROCK_INPUT_aileron];
    real aileron_wanted_term = 4.0 * roll + 3.2 * rate;
    real abs_roll2 = fabs(roll);
    real abs_rate2 = fabs(rate);
    real roll_squared = roll * roll;
    real aileron_wanted_term2 = rate * (c2_estimate + abs_roll2 * c3_estimate + abs_rate2 * c4_estimate)
        + roll * (c1_estimate + roll_squared * c5_estimate);
    real aileron_wanted_term3 = aileron_wanted_term + aileron_wanted_term2;
    real aileron_wanted = nominal_is_input ? aileron_gain * aileron_nominal : aileron_nominal - aileron_wanted_term3;
    real aileron_command = aileron_wanted;
    checksum += fabs(aileron_wanted);
    real caution = 0.0;
    if (self->error_limit_squared < error_squared) status |= WING_ROCK_ASSUMPTION_BROKEN;
    checksum += error_squared;

    /* Adapt along s = B^TPe. */
    real aileron_error_signal = 0.125 * roll_error + 0.1953125 * rate_error;
    real c1_next = clamp(c1_estimate + SAMPLE_TIME * GAMMA_THETA * (aileron_error_signal * roll), -0.1, 0.1);
    real c2_next = clamp(c2_estimate + SAMPLE_TIME * GAMMA_THETA * (aileron_error_signal * rate), -0.1, 0.1);
    real c3_next = clamp(c3_estimate + SAMPLE_TIME * GAMMA_THETA * (abs_roll2 * aileron_error_signal * rate), -0.1,
        0.1);
    real c4_next = clamp(c4_estimate + SAMPLE_TIME * GAMMA_THETA * (abs_rate2 * aileron_error_signal * rate), -0.1,
        0.1);
    real roll_squared_times_roll = roll_squared * roll;
    real c5_next = clamp(c5_estimate + SAMPLE_TIME * GAMMA_THETA * (aileron_error_signal * roll_squared_times_roll),
        -0.1, 0.1);
    real aileron_gain_rate = SAMPLE_TIME * GAMMA_LAMBDA * aileron_error_signal;

    /* The reference model's own feedback, and where it would go with no input. */
    real aileron_model_feedback_term = 4.0 * roll_model + 3.2 * rate_model;
    real roll_model_coasted = roll_model + 0.01 * rate_model;

    /* What the convex barriers leave for the input to do within a sample. */
    real scaled_rate = 0.01 * rate;
    real roll_coasted = roll + scaled_rate;
    real aileron_room = lesser(20000.0 * (0.5235987755982988 - fabs(roll_coasted)), 100.0 * (1.5 - abs_rate2));

    /* The constraint on the reference dynamics at x: rho g*(A_m x + Br) >= delta - alpha h_bar. */
    if (soft_margin < RELAX_OUTER)
    {
        real aileron_authority = gradient[WING_ROCK_STATE_rate];
        real inverse_rho = soft_margin <= RELAX_INNER ? 1.0 : (RELAX_OUTER - RELAX_INNER) / (RELAX_OUTER - soft_margin);
        real least_rate = (DELTA - ALPHA * soft_margin) * inverse_rho;
        real drift = gradient[WING_ROCK_STATE_roll] * rate;
        real roll_times_aileron_authority = roll * aileron_authority;
        real rate_times_aileron_authority = rate * aileron_authority;
        real need_factor = abs_roll2 * rate * aileron_authority;
        real need_factor2 = abs_rate2 * rate * aileron_authority;
        real need_factor3 = roll_squared_times_roll * aileron_authority;
        real need_term = roll_times_aileron_authority * c1_estimate + rate_times_aileron_authority * c2_estimate
            + need_factor * c3_estimate;
        real need_term2 = need_term + (need_factor2 * c4_estimate + need_factor3 * c5_estimate);
        real need = least_rate - drift - need_term2;
        real aileron_slope_below = aileron_authority;
        real aileron_slope_above = aileron_authority;

        /* Within the window, beta blends in the worst plant of Theta and L. */
        real window = 2.3 * error_norm;
        real top = greater(window, 2.0 * (DELTA / (3.0 * ALPHA)));
        if (soft_margin < top)
        {
            real load_gap_factor = 0.1 * roll_times_aileron_authority;
            real load_gap_factor2 = 0.1 * rate_times_aileron_authority;
            real scaled_need_factor = 0.1 * need_factor;
            real load_gap_term = greater(load_gap_factor, -load_gap_factor)
                + greater(load_gap_factor2, -load_gap_factor2);
            real scaled_need_factor2 = 0.1 * need_factor2;
            real scaled_need_factor3 = 0.1 * need_factor3;
            real load_gap_term2 = greater(scaled_need_factor2, -scaled_need_factor2)
                + greater(scaled_need_factor3, -scaled_need_factor3);
            real load_gap = load_gap_term + greater(scaled_need_factor, -scaled_need_factor) + load_gap_term2
                + need_term2;
            real aileron_push = aileron_authority * self->last_input[WING_ROCK_INPUT_aileron];
            real rate_gap = load_gap + (aileron_push * aileron_gain - lesser(0.4 * aileron_push, 1.2 * aileron_push));
            real widening = SAMPLE_TIME * greater(rate_gap, 0.0) * (1.2 * aileron_inverse_gain);
            real beta = lesser((top - soft_margin) / (top - DELTA / (3.0 * ALPHA) + widening), 1.0);
            caution = beta;
            need += beta * load_gap;
            real model_share = 1.0 - beta;
            real aileron_plant_share = beta * aileron_inverse_gain;
            real aileron_weakest = aileron_authority * (model_share + 0.4 * aileron_plant_share);
            real aileron_strongest = aileron_authority * (model_share + 1.2 * aileron_plant_share);
            aileron_slope_below = greater(aileron_weakest, aileron_strongest);
            aileron_slope_above = lesser(aileron_weakest, aileron_strongest);
        }

        /* The nearest command that meets the constraint. */
        real aileron_slope = aileron_command < 0.0 ? aileron_slope_below : aileron_slope_above;
        real shortfall = need - aileron_slope * aileron_command;
        checksum += fabs(shortfall);
        if (shortfall > 0.0)
        {
            status |= WING_ROCK_MODIFIED;
            real multiplier = shortfall / (aileron_slope * aileron_slope);
            real aileron_moved = aileron_command + multiplier * aileron_slope;

            /* That is exact unless it meets a kink or a limit, no input has any authority, or a huge nominal leaves
               only rounding. */
            bool well_posed = multiplier < HUGE_VAL && shortfall < MOST_CANCELLATION * (fabs(need) + DELTA);
            bool same_piece = (aileron_moved < 0.0 ? aileron_slope_below : aileron_slope_above) == aileron_slope;
            if (well_posed && same_piece)
            {
                aileron_command = aileron_moved;
            }
            else
            {
                self->point[WING_ROCK_INPUT_aileron] = aileron_wanted;
                self->slope_below[WING_ROCK_INPUT_aileron] = aileron_slope_below;
                self->slope_above[WING_ROCK_INPUT_aileron] = aileron_slope_above;
                bool feasible = solve(self, need);
                if (!feasible) status |= WING_ROCK_INFEASIBLE;
                aileron_command = self->point[WING_ROCK_INPUT_aileron];
            }
        }
    }

    /* The input u = v / lambda_hat, and the reference r that it amounts to. */
    real aileron = nominal_is_input && aileron_command == aileron_wanted ? aileron_nominal
        : aileron_command * aileron_inverse_gain;
    real aileron_reference = aileron_command + aileron_wanted_term3;

    /* Keep the step only if every number in it was finite. Otherwise repeat the last input, and learn nothing. */
    if (is_under_largest(checksum + (fabs(aileron) + fabs(aileron_reference))))
    {
        real aileron_gain_next = clamp(aileron_gain + aileron_gain_rate * aileron, 0.4, 1.2);

        /* The reference model is held as the plant is: x_m <- A_d x_m + B_d (K x_m + r). */
        real aileron_held = aileron_reference - aileron_model_feedback_term;
        self->reference_state[WING_ROCK_STATE_roll] = roll_model_coasted + 5e-5 * aileron_held;
        self->reference_state[WING_ROCK_STATE_rate] += 0.01 * aileron_held;

        /* For the next step. */
        self->theta[WING_ROCK_THETA_c1] = c1_next;
        self->theta[WING_ROCK_THETA_c2] = c2_next;
        self->theta[WING_ROCK_THETA_c3] = c3_next;
        self->theta[WING_ROCK_THETA_c4] = c4_next;
        self->theta[WING_ROCK_THETA_c5] = c5_next;
        self->lambda[WING_ROCK_INPUT_aileron] = aileron_gain_next;
        self->last_input[WING_ROCK_INPUT_aileron] = aileron;
        self->started = true;
        self->last_state[WING_ROCK_STATE_roll] = roll;
        self->last_state[WING_ROCK_STATE_rate] = rate;
        self->reference[WING_ROCK_INPUT_aileron] = aileron_reference;
        self->error_squared = error_squared;
        self->caution = caution;

        /* The law holds in continuous time. It does not cover a sample that is expected to cross a barrier. */
        real aileron_drive = aileron_reference - aileron_wanted_term;
        bool tangents_hold = fabs(aileron_drive) <= aileron_room;
        if (!tangents_hold && (status & (WING_ROCK_INFEASIBLE | WING_ROCK_OUTSIDE_SAFE_SET)) == 0)
        {
            self->change[WING_ROCK_STATE_roll] = scaled_rate + 5e-5 * aileron_drive;
            self->change[WING_ROCK_STATE_rate] = 0.01 * aileron_drive;
            if (crosses(state, self->change)) status |= WING_ROCK_ASSUMPTION_BROKEN;
        }
    }
    else
    {
        status = WING_ROCK_NOT_FINITE;

        /* If what was given is good, the reference model may be what overflowed. Start it again, or every later
           step would fail. */
        real abs_roll2_plus_abs_rate2 = abs_roll2 + abs_rate2;
        if (is_under_largest(abs_roll2_plus_abs_rate2 + fabs(aileron_nominal))) self->started = false;
        if (!self->started) fill_numbers(self->reference_state, 0, WING_ROCK_STATES);
    }

    /* The new input, or else the last one. */
    input[WING_ROCK_INPUT_aileron] = self->last_input[WING_ROCK_INPUT_aileron];
    return status;
}

/* r* = T(0)^-1y*, which holds the reference model at a set point. */
static void reference_for(const real *set_point, real *reference)
{
    reference[WING_ROCK_INPUT_aileron] = 4.0 * set_point[WING_ROCK_OUTPUT_roll];
}

/* r* = T(s)^-1y*, which makes the reference model follow a path exactly. */
static void reference_along(const real *set_point, const real *derivatives, real *reference)
{
    reference[WING_ROCK_INPUT_aileron] = 4.0 * set_point[WING_ROCK_OUTPUT_roll] + 3.2 * derivatives[0] + derivatives[1];
}

/* Each barrier's h at any state. A table gives its least row. */
static void margins_at(const real *state, real *result)
{
    real roll = state[WING_ROCK_STATE_roll];
    real rate = state[WING_ROCK_STATE_rate];
    real margins[WING_ROCK_MARGINS];
    margins[WING_ROCK_MARGIN_left] = roll + 0.5235987755982988;
    margins[WING_ROCK_MARGIN_right] = 0.5235987755982988 - roll;
    margins[WING_ROCK_MARGIN_rate_min] = rate + 1.5;
    margins[WING_ROCK_MARGIN_rate_max] = 1.5 - rate;
    for (int i = 0; i < WING_ROCK_MARGINS; i++) result[i] = margins[i];
}

int32_t wing_rock_controller_init(wing_rock_controller *controller)
{
    if (controller == NULL) return WING_ROCK_BAD_CALL;
    clear_bytes(controller, sizeof *controller);
    reset(controller);
    controller->is_ready = arithmetic_is_ieee();
    return controller->is_ready ? 0 : WING_ROCK_BAD_ARITHMETIC;
}

size_t wing_rock_controller_size(void)
{
    return sizeof(wing_rock_controller);
}

int32_t wing_rock_controller_step(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    const wing_rock_real reference[WING_ROCK_INPUTS], wing_rock_real input[WING_ROCK_INPUTS])
{
    if (controller == NULL || state == NULL || reference == NULL || input == NULL
        || !controller->is_ready) return WING_ROCK_BAD_CALL;
    return advance(controller, state, reference, false, input);
}

int32_t wing_rock_controller_track(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    const wing_rock_real target[WING_ROCK_OUTPUTS], wing_rock_real input[WING_ROCK_INPUTS])
{
    if (controller == NULL || state == NULL || target == NULL || input == NULL
        || !controller->is_ready) return WING_ROCK_BAD_CALL;
    real reference[WING_ROCK_INPUTS];
    reference_for(target, reference);
    return advance(controller, state, reference, false, input);
}

int32_t wing_rock_controller_track_path(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    const wing_rock_real target[WING_ROCK_OUTPUTS], const wing_rock_real derivatives[], int32_t orders,
    wing_rock_real input[WING_ROCK_INPUTS])
{
    if (controller == NULL || state == NULL || target == NULL || input == NULL
        || !controller->is_ready) return WING_ROCK_BAD_CALL;
    if (orders < 0 || (orders > 0 && derivatives == NULL)) return WING_ROCK_BAD_CALL;
    real path[WING_ROCK_PATH_ORDER * WING_ROCK_OUTPUTS];
    for (int i = 0; i < WING_ROCK_PATH_ORDER * WING_ROCK_OUTPUTS; i++)
        path[i] = i / WING_ROCK_OUTPUTS < orders ? derivatives[i] : 0;
    real reference[WING_ROCK_INPUTS];
    reference_along(target, path, reference);
    return advance(controller, state, reference, false, input);
}

int32_t wing_rock_controller_filter(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    const wing_rock_real wish[WING_ROCK_INPUTS], wing_rock_real input[WING_ROCK_INPUTS])
{
    if (controller == NULL || state == NULL || wish == NULL || input == NULL
        || !controller->is_ready) return WING_ROCK_BAD_CALL;
    return advance(controller, state, wish, true, input);
}

int32_t wing_rock_controller_reset(wing_rock_controller *controller)
{
    if (controller == NULL) return WING_ROCK_BAD_CALL;
    reset(controller);
    return 0;
}

int32_t wing_rock_controller_reset_to(wing_rock_controller *controller, const wing_rock_real theta[WING_ROCK_THETAS],
    const wing_rock_real lambda[WING_ROCK_INPUTS])
{
    if (controller == NULL || theta == NULL || lambda == NULL) return WING_ROCK_BAD_CALL;
    if (!all_within(theta, least_theta, greatest_theta, WING_ROCK_THETAS)) return WING_ROCK_BAD_CALL;
    if (!all_within(lambda, least_lambda, greatest_lambda, WING_ROCK_INPUTS)) return WING_ROCK_BAD_CALL;

    /* Copied first, as they may be this controller's own estimates. */
    real first_theta[WING_ROCK_THETAS];
    copy_numbers(first_theta, theta, WING_ROCK_THETAS);
    real first_lambda[WING_ROCK_INPUTS];
    copy_numbers(first_lambda, lambda, WING_ROCK_INPUTS);
    reset(controller);
    copy_numbers(controller->theta, first_theta, WING_ROCK_THETAS);
    copy_numbers(controller->lambda, first_lambda, WING_ROCK_INPUTS);
    controller->error_limit_squared = 0.2337079124521098;
    return 0;
}

int32_t wing_rock_controller_get_estimates(wing_rock_controller *controller, wing_rock_real theta[WING_ROCK_THETAS],
    wing_rock_real lambda[WING_ROCK_INPUTS])
{
    if (controller == NULL || theta == NULL || lambda == NULL) return WING_ROCK_BAD_CALL;
    copy_numbers(theta, controller->theta, WING_ROCK_THETAS);
    copy_numbers(lambda, controller->lambda, WING_ROCK_INPUTS);
    return 0;
}

int32_t wing_rock_controller_margins_at(wing_rock_controller *controller, const wing_rock_real state[WING_ROCK_STATES],
    wing_rock_real margins[WING_ROCK_MARGINS])
{
    if (controller == NULL || state == NULL || margins == NULL) return WING_ROCK_BAD_CALL;
    margins_at(state, margins);
    return 0;
}

int32_t wing_rock_controller_is_inside_safe_set(wing_rock_controller *controller,
    const wing_rock_real state[WING_ROCK_STATES])
{
    if (controller == NULL || state == NULL) return WING_ROCK_BAD_CALL;
    if (!controller->is_ready || !all_finite(state, WING_ROCK_STATES)) return 0;
    real gradient[WING_ROCK_STATES], rate, least_link;
    const real soft_margin = softmin(state, SOFTMIN_DEPTH, gradient, &rate, &least_link);
    return soft_margin >= 0 && least_link >= 0;
}

int32_t wing_rock_controller_get_bounds(wing_rock_controller *controller, wing_rock_real theta_low[WING_ROCK_THETAS],
    wing_rock_real theta_high[WING_ROCK_THETAS], wing_rock_real lambda_low[WING_ROCK_INPUTS],
    wing_rock_real lambda_high[WING_ROCK_INPUTS])
{
    if (controller == NULL || theta_low == NULL || theta_high == NULL || lambda_low == NULL
        || lambda_high == NULL) return WING_ROCK_BAD_CALL;
    copy_numbers(theta_low, controller->theta_low, WING_ROCK_THETAS);
    copy_numbers(theta_high, controller->theta_high, WING_ROCK_THETAS);
    copy_numbers(lambda_low, controller->lambda_low, WING_ROCK_INPUTS);
    copy_numbers(lambda_high, controller->lambda_high, WING_ROCK_INPUTS);
    return 0;
}

int32_t wing_rock_controller_get_margins(wing_rock_controller *controller, wing_rock_real margins[WING_ROCK_MARGINS])
{
    if (controller == NULL || margins == NULL) return WING_ROCK_BAD_CALL;
    return wing_rock_controller_margins_at(controller, controller->last_state, margins);
}

int32_t wing_rock_controller_soft_margin_at(wing_rock_controller *controller,
    const wing_rock_real state[WING_ROCK_STATES], wing_rock_real value[1], wing_rock_real gradient[WING_ROCK_STATES])
{
    if (controller == NULL || state == NULL || value == NULL || gradient == NULL) return WING_ROCK_BAD_CALL;
    real rate, least_link;
    const real soft_margin = softmin(state, HUGE_VAL, gradient, &rate, &least_link);
    value[0] = all_finite(state, WING_ROCK_STATES) && !is_nan(least_link) ? soft_margin : NOT_A_NUMBER;
    return 0;
}

int32_t wing_rock_controller_get_soft_margin(wing_rock_controller *controller, wing_rock_real value[1])
{
    if (controller == NULL || value == NULL) return WING_ROCK_BAD_CALL;
    real gradient[WING_ROCK_STATES];
    return wing_rock_controller_soft_margin_at(controller, controller->last_state, value, gradient);
}

int32_t wing_rock_controller_get_reference_state(wing_rock_controller *controller,
    wing_rock_real values[WING_ROCK_STATES])
{
    if (controller == NULL || values == NULL) return WING_ROCK_BAD_CALL;
    copy_numbers(values, controller->reference_state, WING_ROCK_STATES);
    return 0;
}

int32_t wing_rock_controller_get_reference(wing_rock_controller *controller, wing_rock_real values[WING_ROCK_INPUTS])
{
    if (controller == NULL || values == NULL) return WING_ROCK_BAD_CALL;
    copy_numbers(values, controller->reference, WING_ROCK_INPUTS);
    return 0;
}

int32_t wing_rock_controller_get_error_norm(wing_rock_controller *controller, wing_rock_real value[1])
{
    if (controller == NULL || value == NULL) return WING_ROCK_BAD_CALL;
    value[0] = sqrt(controller->error_squared);
    return 0;
}

int32_t wing_rock_controller_get_caution(wing_rock_controller *controller, wing_rock_real value[1])
{
    if (controller == NULL || value == NULL) return WING_ROCK_BAD_CALL;
    value[0] = controller->caution;
    return 0;
}

int32_t wing_rock_controller_init_double_28e5181f(wing_rock_controller *controller)
{
    return wing_rock_controller_init(controller);
}
