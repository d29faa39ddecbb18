/*
 * Written by SafeCodegen from the spec of Swing. Edit that file, not this one.
 *
 * Keeps the plant `Swing` safe by a quadratic program with a row for each control barrier function
 *     (CBF-QP).
 * A guard proves each step safe until the next sample, for every plant of the spec, or reports `Unproved`.
 * Step it every 0.01 s, from one thread.
 *
 * Barrier chains. Each one's last link gives a row.
 *   tilt.min: h1 = angle + 0.5
 *   tilt.min: h2 = 2*angle + rate + 1
 *   tilt.max: h1 = 0.5 - angle
 *   tilt.max: h2 = 1 - 2*angle - rate
 *   angle.min: h1 = angle + 1
 *   angle.min: h2 = 1.5*angle + rate + 1.5
 *   angle.max: h1 = 1 - angle
 *   angle.max: h2 = 1.5 - 1.5*angle - rate
 *   rate.min: h1 = rate + 3
 *   rate.max: h1 = 3 - rate
 *
 * Tracking, by input-output linearisation.
 *   angle: 2 poles at -7.7
 *
 * What is learned, by an extended Kalman filter.
 *   mass in [0.5, 1.5], from 1
 *   friction in [0, 0.5], from 0.1
 */

#include "swing_controller.h"

#if !defined(SWING_LAYOUT) || SWING_LAYOUT != 0x35f21a3a
#error "swing_controller.h was not generated with this file: its precision or its spec is another."
#endif
#undef swing_controller_init

#include <float.h>
#include <math.h>

/* avr-libc has none. */
#ifndef HUGE_VALF
#define HUGE_VALF ((float)INFINITY)
#endif

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) \
    || defined(_M_FP_FAST) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "The controller relies on IEEE 754 rounding and NaN. Compile this file without -ffast-math or its parts."
#endif

#if FLT_EVAL_METHOD < 0 || FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD == 1
#error "The guard needs each operation rounded to its type. On 32-bit x86, add -msse2 -mfpmath=sse."
#endif

#define ROW_WIDTH 1
#define ROW_CAPACITY 6

/* ---- The number type, and the tolerances that follow from it ---- */

typedef float real;

typedef uint32_t real_bits;

#define INFINITY_BITS UINT32_C(0x7F800000)

#define EPSILON FLT_EPSILON

/* Covers what a product can lose to underflow. Its square is still a normal number. */
#define TINY 1e-18f

/* The least positive number that has all its digits. */
#define SMALLEST FLT_MIN

#define NOT_A_NUMBER ((real)NAN)

/* What a row may lack, as a share of the size of its terms, and still count as met. */
#define ROW_TOLERANCE (128 * EPSILON)

/* A step refuses values past this as it refuses infinite ones, so that no square of what it keeps can overflow. */
#define LARGEST 1e18f

/* From here on, two neighbouring floats are most of a half turn apart. */
#define LARGEST_ANGLE 16777216.0f

/* How far from an angle float_sin and float_cos may have taken it. */
static inline real phase_error(real angle)
{
    return 2 * EPSILON * fabsf(angle);
}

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
    const real one = unforeseen(1), five = unforeseen(5), large = unforeseen(1e30f), little = unforeseen(EPSILON / 8);
    const real infinite = unforeseen(real_of(INFINITY_BITS)), undefined = unforeseen(real_of(~(real_bits)0));
    const bool keeps_nan = undefined != undefined && is_nan(unforeseen(undefined - undefined));
    const bool keeps_infinity = fabsf(infinite) == HUGE_VALF && !(infinite < HUGE_VALF);
    const bool keeps_order = (one + large) - large == 0;
    const bool divides = unforeseen(five / 3) == unforeseen(five / unforeseen(3));
    const bool rounds_to_nearest = unforeseen(one + little) == unforeseen(one - little);
    const bool keeps_subnormals = unforeseen(unforeseen(SMALLEST) / 2) * 4 > SMALLEST;
    return keeps_nan && keeps_infinity && keeps_order && divides && rounds_to_nearest && keeps_subnormals;
}

/* ---- Elementary functions. A proof cannot rest on libm's, which are far off on some small processors ---- */

#define EIGHTH_TURN 0.7853982f

/* Taylor's series, for an angle within an eighth of a turn. */
static inline real series_sin(real x)
{
    const real s = x * x;
    return x + x * s * (-1.0f / 6 + s * (1.0f / 120 + s * (-1.0f / 5040 + s * (1.0f / 362880))));
}

static inline real series_cos(real x)
{
    const real s = x * x;
    return 1 + s * (-1.0f / 2 + s * (1.0f / 24 + s * (-1.0f / 720 + s * (1.0f / 40320))));
}

/* sin(angle + quarter_turns * pi/2). libm's spends 4 kB of flash on taking huge angles exactly, which a rounded
   measurement cannot use. This takes away multiples of pi/2 in three parts, as Cody and Waite do. */
static real shifted_sine(real angle, int32_t quarter_turns)
{
    if (!(fabsf(angle) < LARGEST_ANGLE)) return angle - angle + (real)quarter_turns;
    const int32_t whole = (int32_t)(angle / (2 * EIGHTH_TURN) + (angle < 0 ? -0.5f : 0.5f));
    const real rest = angle - (real)whole * 1.5703125f - (real)whole * 4.837513e-4f - (real)whole * 7.54979e-8f;
    const uint32_t quadrant = (uint32_t)(whole + quarter_turns);
    const real value = quadrant & 1 ? series_cos(rest) : series_sin(rest);
    return quadrant & 2 ? -value : value;
}

static inline real float_sin(real angle)
{
    return fabsf(angle) < EIGHTH_TURN ? series_sin(angle) : shifted_sine(angle, 0);
}

static inline real float_cos(real angle)
{
    return fabsf(angle) < EIGHTH_TURN ? series_cos(angle) : shifted_sine(angle, 1);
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

/* Unlike fmin, this passes a NaN on, so that the step sees it. */
static inline real minimum(real a, real b)
{
    return a < b || is_nan(a) ? a : b;
}

/* Unlike fmax, this passes a NaN on, so that the step sees it. */
static inline real maximum(real a, real b)
{
    return a > b || is_nan(a) ? a : b;
}

/* 0, or NaN where the value is not finite. */
static inline real zero_if_finite(real value)
{
    return value - value;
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

static void add_multiple(real *target, real factor, const real *source, int count)
{
    for (int i = 0; i < count; i++) target[i] += factor * source[i];
}

/* ---- Interval arithmetic, which rounds outwards ---- */

typedef swing_controller_interval interval;

/* Four half units in the last place: for a literal, for the operation, and for the widening itself. A fused
   multiply-add only leaves a rounding out. */
#define INTERVAL_ROUNDING (2 * EPSILON)

/* An elementary function is within 8 units in the last place. In double it is libm's, which is taken to be so. */
#define LIBM_ROUNDING (16 * EPSILON)

/* Exactly these ends. */
static inline interval interval_of(real low, real high)
{
    return (interval){low, high};
}

static inline interval interval_exactly(real value)
{
    return interval_of(value, value);
}

static inline interval interval_unknown(void)
{
    return interval_exactly(NOT_A_NUMBER);
}

/* From one number to another, each of which may have been rounded. A sum cannot underflow, so 0 stays 0. */
static inline interval interval_between(real low, real high)
{
    return interval_of(low - INTERVAL_ROUNDING * fabsf(low), high + INTERVAL_ROUNDING * fabsf(high));
}

/* Every real number that rounds to this one. */
static inline interval interval_near(real value)
{
    return interval_between(value, value);
}

/* For products and libm's results, which can underflow. */
static inline interval interval_widened(real low, real high, real rounding)
{
    return interval_of(low - (rounding * fabsf(low) + TINY), high + (rounding * fabsf(high) + TINY));
}

static inline interval interval_negate(interval a)
{
    return interval_of(-a.high, -a.low);
}

static inline interval interval_add(interval a, interval b)
{
    return interval_between(a.low + b.low, a.high + b.high);
}

static inline interval interval_subtract(interval a, interval b)
{
    return interval_between(a.low - b.high, a.high - b.low);
}

static inline interval interval_scale(real factor, interval a)
{
    return factor < 0 ? interval_widened(factor * a.high, factor * a.low, INTERVAL_ROUNDING)
                      : interval_widened(factor * a.low, factor * a.high, INTERVAL_ROUNDING);
}

/* The longer operations take ends, which compilers keep in registers where they would copy a struct to the stack. */
static interval product_of_ends(real a_low, real a_high, real b_low, real b_high)
{
    real low, high;
    if (a_low >= 0)
    {
        low = (b_low >= 0 ? a_low : a_high) * b_low;
        high = (b_high >= 0 ? a_high : a_low) * b_high;
    }
    else if (a_high <= 0)
    {
        low = (b_high >= 0 ? a_low : a_high) * b_high;
        high = (b_low >= 0 ? a_high : a_low) * b_low;
    }
    else
    {
        low = lesser(a_low * b_high, a_high * b_low);
        high = greater(a_low * b_low, a_high * b_high);
    }

    /* Taken from all four ends, so that it brings back a NaN that those choices drop. */
    const real slack = INTERVAL_ROUNDING * ((fabsf(a_low) + fabsf(a_high)) * (fabsf(b_low) + fabsf(b_high))) + TINY;
    return interval_of(low - slack, high + slack);
}

static inline interval interval_multiply(interval a, interval b)
{
    const interval product = product_of_ends(a.low, a.high, b.low, b.high);
    return interval_of(product.low, product.high);
}

static inline interval interval_divide_by(interval a, real divisor)
{
    if (divisor > 0) return interval_widened(a.low / divisor, a.high / divisor, INTERVAL_ROUNDING);
    return divisor < 0 ? interval_widened(a.high / divisor, a.low / divisor, INTERVAL_ROUNDING) : interval_unknown();
}

/* The least interval that holds both. */
static inline interval interval_hull(interval a, interval b)
{
    return interval_of(minimum(a.low, b.low), maximum(a.high, b.high));
}

/* What both hold, where an end that is not known gives way to the other's. Low is above high if that is nothing. */
static inline interval interval_intersect(interval a, interval b)
{
    return interval_of(
        b.low > a.low || is_nan(a.low) ? b.low : a.low, b.high < a.high || is_nan(a.high) ? b.high : a.high);
}

/* start + [0, time] * rate: every value on the way from the start. */
static inline interval interval_sweep(interval start, real time, interval rate)
{
    const real back = rate.low >= 0 ? 0 : time * rate.low, forth = rate.high <= 0 ? 0 : time * rate.high;
    const interval way = {back + (INTERVAL_ROUNDING * back - TINY), forth + (INTERVAL_ROUNDING * forth + TINY)};
    return interval_add(start, way);
}

static inline interval interval_min(interval a, interval b)
{
    return interval_of(minimum(a.low, b.low), minimum(a.high, b.high));
}

static inline real interval_middle(interval a)
{
    return 0.5f * (a.low + a.high);
}

/* A sine or a cosine, from its value and the other one's at the angle's middle m:
   sin(m + d) = sin m cos d + cos m sin d, with |sin d| <= radius and 1 - cos d <= radius^2 / 2. */
static interval wave_of_ends(real low, real high, real value, real other)
{
    const real middle = 0.5f * (low + high), radius = greater(high - middle, middle - low) + phase_error(middle);
    const real swing = fabsf(other) * radius, sag = 0.5f * radius * radius * value;
    const real slack = swing + LIBM_ROUNDING * (fabsf(value) + swing + fabsf(sag)) + TINY;
    if (sag < 0) return interval_of(greater(value - slack, -1), lesser(value - sag + slack, 1));
    return interval_of(greater(value - sag - slack, -1), lesser(value + slack, 1));
}

static inline interval interval_wave(interval angle, real value, real other)
{
    const interval wave = wave_of_ends(angle.low, angle.high, value, other);
    return interval_of(wave.low, wave.high);
}

/* ---- The point nearest to a start under planes normal . v >= offset (Goldfarb and Idnani's dual method) ---- */

typedef swing_controller_active_planes active_planes;

/* A normal with less than this share of its length outside the span of the others depends on them. */
#define PLANE_DEPENDENCE (256 * EPSILON)

static bool has_plane(const active_planes *planes, int label)
{
    for (int k = 0; k < planes->count; k++)
    {
        if (planes->labels[k] == label) return true;
    }
    return false;
}

/* After a conflict: whether a plane with this label is a part of it. */
static bool plane_opposes(const active_planes *planes, int label)
{
    for (int k = 0; k < planes->count && k < ROW_WIDTH; k++)
    {
        if (planes->labels[k] == label && planes->shares[k] < -PLANE_DEPENDENCE) return true;
    }
    return false;
}

/* Splits a vector into its parts along the basis and the rest, and returns the rest's squared length. */
static real split_vector(active_planes *planes, const real *vector)
{
    copy_numbers(planes->rest, vector, ROW_WIDTH);
    fill_numbers(planes->along, 0, ROW_WIDTH);

    /* The second pass removes what rounding left of the first. */
    for (int pass = 0; pass < 2; pass++)
    {
        for (int k = 0; k < planes->count; k++)
        {
            const real along = dot_product(planes->basis[k], planes->rest, ROW_WIDTH);
            planes->along[k] += along;
            add_multiple(planes->rest, -along, planes->basis[k], ROW_WIDTH);
        }
    }
    return dot_product(planes->rest, planes->rest, ROW_WIDTH);
}

/* Writes the split normal in terms of the active ones. Returns the plane whose multiplier a step brings to 0 first,
   or -1, and sets that step. */
static int first_plane_to_leave(active_planes *planes, real *step)
{
    real largest = 0;

    /* Not from count - 1: under -fwrapv, as Python builds it, GCC warns of where that could wrap to. */
    for (int k = planes->count; k-- > 0;)
    {
        real share = planes->along[k];
        for (int later = k + 1; later < planes->count && later < ROW_WIDTH; later++)
            share -= planes->triangle[later][k] * planes->shares[later];
        planes->shares[k] = share / planes->triangle[k][k];
        largest = greater(largest, fabsf(planes->shares[k]));
    }

    int leaving = -1;
    *step = HUGE_VALF;
    for (int k = 0; k < planes->count; k++)
    {
        const real reach = planes->multipliers[k] / planes->shares[k];
        if (!(planes->shares[k] > PLANE_DEPENDENCE * largest && reach < *step)) continue;
        leaving = k;
        *step = reach;
    }
    return leaving;
}

/* For a dependent plane. The offsets alone decide, so rounding in the point cannot feign a conflict. */
static real easing_needed(const active_planes *planes, real offset, int label)
{
    real gap = offset, terms = fabsf(offset), eased = label < 0 ? 0 : 1;
    for (int k = 0; k < planes->count; k++)
    {
        gap -= planes->shares[k] * planes->offsets[k];
        terms += fabsf(planes->shares[k]) * (1 + fabsf(planes->offsets[k]));
        if (planes->labels[k] >= 0) eased += fabsf(planes->shares[k]);
    }
    return gap > 8 * EPSILON * terms ? gap / greater(eased, EPSILON) : 0;
}

/* Makes the plane whose normal was split last an active one. */
static void append_plane(active_planes *planes, const real *normal, real offset, real multiplier, int label)
{
    const int k = planes->count++;
    copy_numbers(planes->normals[k], normal, ROW_WIDTH);
    planes->offsets[k] = offset;
    planes->multipliers[k] = multiplier;
    planes->labels[k] = label;
    const real length = planes->along[k] = sqrtf(dot_product(planes->rest, planes->rest, ROW_WIDTH));
    for (int j = 0; j < ROW_WIDTH; j++) planes->basis[k][j] = planes->rest[j] / length;
    copy_numbers(planes->triangle[k], planes->along, ROW_WIDTH);
}

static void remove_plane(active_planes *planes, int plane)
{
    const int count = planes->count;
    planes->count = plane;
    for (int k = plane + 1; k < count && k < ROW_WIDTH; k++)
    {
        split_vector(planes, planes->normals[k]);
        append_plane(planes, planes->normals[k], planes->offsets[k], planes->multipliers[k], planes->labels[k]);
    }
}

/* Computes the point afresh from the planes, as steps from a huge start would leave only rounding. */
static void place_point(active_planes *planes)
{
    if (planes->count == ROW_WIDTH) fill_numbers(planes->rest, 0, ROW_WIDTH);
    else split_vector(planes, planes->start);
    copy_numbers(planes->point, planes->rest, ROW_WIDTH);
    for (int k = 0; k < planes->count; k++)
    {
        const real lack = planes->offsets[k] - dot_product(planes->normals[k], planes->point, ROW_WIDTH);
        add_multiple(planes->point, lack / planes->triangle[k][k], planes->basis[k], ROW_WIDTH);
    }
}

/* Moves the point onto a plane that it breaks, and lets go of those that no longer hold it. Where that fails, the
   conflict is the least easing that would reconcile the planes, or 0 if only rounding breaks this one. */
static bool add_plane(active_planes *planes, const real *normal, real offset, int label, real *conflict)
{
    const real least_rest = PLANE_DEPENDENCE * PLANE_DEPENDENCE * dot_product(normal, normal, ROW_WIDTH);
    real multiplier = 0;
    *conflict = 0;

    /* Each turn but the last lets go of one plane. */
    for (int turn = 0; turn <= ROW_WIDTH; turn++)
    {
        const real rest_squared = split_vector(planes, normal);
        const bool is_dependent = planes->count >= ROW_WIDTH || rest_squared <= least_rest;
        real step;
        const int leaving = first_plane_to_leave(planes, &step);
        if (is_dependent)
        {
            *conflict = easing_needed(planes, offset, label);
            if (leaving < 0 || *conflict == 0) return false;
        }

        const real full_step = (offset - dot_product(normal, planes->point, ROW_WIDTH)) / rest_squared;
        const bool arrives = !is_dependent && (leaving < 0 || full_step <= step);
        if (arrives) step = full_step;
        multiplier += step;
        for (int k = 0; k < planes->count; k++)
            planes->multipliers[k] = greater(planes->multipliers[k] - step * planes->shares[k], 0);
        if (arrives)
        {
            append_plane(planes, normal, offset, multiplier, label);
            place_point(planes);
            return true;
        }

        if (!is_dependent) add_multiple(planes->point, step, planes->rest, ROW_WIDTH);
        remove_plane(planes, leaving);
    }
    return false;
}

/* ---- The input nearest to a nominal one, within a box, under several rows ---- */

typedef swing_controller_row_term row_term;

typedef swing_controller_solver_row solver_row;

typedef swing_controller_row_solver row_solver;

/* What rounding can do to a row, as a share of the size of its terms. */
#define ROW_ROUNDING ((ROW_WIDTH + 4) * EPSILON)

/* What a proof asks of each row beyond its need, so that its answer survives the check. */
#define ROW_RESERVE (16 * ROW_ROUNDING)

/* A plane that is broken by less than this share of the size of its terms is met. */
#define PLANE_NOISE (8 * EPSILON)

/* Problems take about one addition for each input. These bounds leave room for many times that. */
#define MOST_PLANE_ADDITIONS (32 + 16 * ROW_WIDTH)

#define MOST_RELAXATIONS (16 + 8 * ROW_WIDTH)

/* A row's label is its index. A bound's is -1 - (twice its input, plus one for the upper bound), and rows that no
   shortfall eases are numbered on from there. */
#define NO_PLANE ROW_CAPACITY

/* A unit is the change of an input that counts as a distance of 1. */
static void row_solver_init(row_solver *solver, const real *units)
{
    copy_numbers(solver->units, units, ROW_WIDTH);
    solver->is_compromising = false;
    solver->row_count = 0;
}

static inline void row_solver_clear(row_solver *solver)
{
    solver->row_count = 0;
}

/* The bounds may be infinite. */
static inline void row_solver_set_input(row_solver *solver, int input, real nominal, real low, real high)
{
    solver->nominal[input] = nominal;
    solver->low[input] = low;
    solver->high[input] = high;
}

/* Its slopes are all 0. */
static inline void row_solver_add_row(row_solver *solver, real need)
{
    solver_row *row = &solver->rows[solver->row_count++];
    row->need = need;
    row->comfort = 0;
    row->rank = HUGE_VALF;
    for (int j = 0; j < ROW_WIDTH; j++) row->terms[j].low = row->terms[j].high = row->terms[j].kink = 0;
}

/* Gives the last row its term for one input. */
static inline void row_solver_set_slope(row_solver *solver, int input, real low, real high, real kink)
{
    solver->rows[solver->row_count - 1].terms[input] = (row_term){low, high, kink};
}

static inline real row_solver_answer(const row_solver *solver, int input)
{
    return solver->answer[input];
}

static inline real steepest_slope(const row_term *term)
{
    return maximum(-term->low, term->high);
}

/* A row's need, with a reserve on the size that its terms can have within the bounds. */
static inline real reserved_need(const row_solver *solver, const solver_row *row, real reserve)
{
    if (reserve == 0 || row->need == -HUGE_VALF) return row->need;
    real size = fabsf(row->need);
    for (int j = 0; j < ROW_WIDTH; j++)
        size += steepest_slope(&row->terms[j]) * (fabsf(row->terms[j].kink)
            + greater(-solver->low[j], solver->high[j]));
    return row->need + reserve * size;
}

/* By how much a row exceeds a need at the answer, and the size of its terms. */
static inline real excess_of_row(
    const row_solver *solver, const solver_row *row, real need, bool at_least_one_unit, real *size)
{
    real excess = -need;
    *size = fabsf(need);
    for (int j = 0; j < ROW_WIDTH; j++)
    {
        const real offset = solver->answer[j] - row->terms[j].kink;
        const real slope = offset < 0 ? row->terms[j].high : row->terms[j].low;
        excess += slope * offset;
        *size += fabsf(slope) * (at_least_one_unit ? fabsf(offset) + solver->units[j] : fabsf(offset));
    }
    return excess;
}

/* Whether it meets that need by this share of the size of its terms. */
static bool answer_meets_row(
    const row_solver *solver, const solver_row *row, real need, real share, bool at_least_one_unit)
{
    real size;
    const real excess = excess_of_row(solver, row, need, at_least_one_unit, &size);
    return need == -HUGE_VALF || (excess >= share * size && size < HUGE_VALF);
}

static inline bool answer_meets_rows(const row_solver *solver, real share, bool at_least_one_unit)
{
    for (const solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        if (!answer_meets_row(solver, row, row->need, share, at_least_one_unit)) return false;
    }
    return true;
}

/* To where slope * (u - kink) >= need. False where no input can help, or a number is not one. */
static inline bool narrow_input(real slope, real kink, real need, real *from, real *to)
{
    if (slope == 0) return need <= 0;
    const real bound = kink + need / slope;
    if (slope > 0) *from = greater(*from, bound);
    else *to = lesser(*to, bound);
    return !is_nan(bound + zero_if_finite(slope));
}

/* With one input a row is two bounds on it. False where they leave no room, or are not numbers. */
static bool solve_one_input(row_solver *solver, real reserve)
{
    real from = solver->low[0], to = solver->high[0];
    for (const solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        const real need = reserved_need(solver, row, reserve);
        if (need == -HUGE_VALF) continue;
        if (!narrow_input(row->terms[0].low, row->terms[0].kink, need, &from, &to)) return false;
        if (row->terms[0].high == row->terms[0].low) continue;
        if (!narrow_input(row->terms[0].high, row->terms[0].kink, need, &from, &to)) return false;
    }
    solver->answer[0] = clamp(solver->nominal[0], from, to);
    return from <= to && is_finite(solver->answer[0]);
}

/* A row stands for a plane for each choice of slopes. This sets the normal of the one that is lowest at the current
   point, and returns its offset, both over what the inputs can do to the row. The offset is not finite for a row that
   they cannot move or that is not finite, so that is never chosen. */
static real form_plane(
    const row_solver *solver, const solver_row *row, real reserve, real shortfall, real *normal, bool *is_eased)
{
    real shift = 0, authority = 0;
    for (int j = 0; j < ROW_WIDTH; j++)
    {
        const row_term *term = &row->terms[j];
        const real unit = solver->units[j], kink = term->kink - solver->origin[j];
        const real slope = unit * solver->active.point[j] < kink ? term->high : term->low;
        normal[j] = slope * unit;
        shift += slope * kink;
        authority += steepest_slope(term) * unit;
    }

    const real scale = authority < HUGE_VALF ? 1 / authority : NOT_A_NUMBER;
    for (int j = 0; j < ROW_WIDTH; j++) normal[j] *= scale;
    const real offset = (reserved_need(solver, row, reserve) + shift) * scale;
    const real eased = (solver->is_compromising ? (row->aim + shift) * scale : offset) - shortfall;
    *is_eased = !solver->is_compromising || eased > offset;
    return *is_eased ? eased : offset;
}

/* Sets the plane of the first bound that the point breaks, and returns its label. */
static int broken_bound(const row_solver *solver, real *normal, real *offset)
{
    for (int bound = 0; bound < 2 * ROW_WIDTH; bound++)
    {
        const int j = bound / 2;
        const real sign = bound % 2 == 0 ? 1 : -1;
        *offset = sign * ((bound % 2 == 0 ? solver->low[j] : solver->high[j]) - solver->origin[j]) / solver->units[j];
        const bool is_broken = *offset - sign * solver->active.point[j] > PLANE_NOISE * (1 + fabsf(*offset));
        if (!is_broken || has_plane(&solver->active, -1 - bound)) continue;
        fill_numbers(normal, 0, ROW_WIDTH);
        normal[j] = sign;
        return -1 - bound;
    }
    return NO_PLANE;
}

/* Sets the plane of the row that the point breaks most, and returns its label. */
static int broken_row(const row_solver *solver, real reserve, real shortfall, real *normal, real *offset)
{
    int label = NO_PLANE;
    real worst = 0;
    for (int index = 0; index < solver->row_count; index++)
    {
        real candidate[ROW_WIDTH];
        bool is_eased;
        const real candidate_offset = form_plane(solver, &solver->rows[index], reserve, shortfall, candidate,
            &is_eased);
        real lack = candidate_offset, size = fabsf(lack) + shortfall;
        for (int j = 0; j < ROW_WIDTH; j++)
        {
            lack -= candidate[j] * solver->active.point[j];
            size += fabsf(candidate[j] * solver->active.point[j]);
        }
        if (!(lack > worst && lack > PLANE_NOISE * size)) continue;
        worst = lack;
        label = is_eased ? index : -1 - 2 * ROW_WIDTH - index;
        *offset = candidate_offset;
        copy_numbers(normal, candidate, ROW_WIDTH);
    }
    return label;
}

/* Projects the nominal input with every row eased by a shortfall. Returns how much more a conflict needs, or 0. */
static real project_onto_rows(row_solver *solver, real reserve, real shortfall)
{
    solver->active.count = 0;
    copy_numbers(solver->active.point, solver->active.start, ROW_WIDTH);
    for (int added = 0; added < MOST_PLANE_ADDITIONS; added++)
    {
        /* Bounds come first: they bring a huge nominal input down to where the rows can be judged. */
        real normal[ROW_WIDTH] = {0}, offset = 0, conflict;
        int label = broken_bound(solver, normal, &offset);
        if (label == NO_PLANE) label = broken_row(solver, reserve, shortfall, normal, &offset);
        if (label == NO_PLANE) break;
        if (add_plane(&solver->active, normal, offset, label, &conflict)) continue;
        for (int index = 0; index < solver->row_count && solver->is_compromising && conflict > 0; index++)
            solver->rows[index].is_blocked = index == label || plane_opposes(&solver->active, index);
        return conflict;
    }
    return 0;
}

/* A shortfall is rounded up, which leaves an input just short of a bound that the conflict presses it against. */
static void onto_near_bound(row_solver *solver, int input)
{
    const real reach = ROW_TOLERANCE * solver->units[input];
    if (solver->answer[input] - solver->low[input] <= reach) solver->answer[input] = solver->low[input];
    else if (solver->high[input] - solver->answer[input] <= reach) solver->answer[input] = solver->high[input];
}

/* Returns the shortfall that it had to allow, or that a conflict asks for. */
static real search_rows(row_solver *solver, real reserve, int relaxations)
{
    active_planes *active = &solver->active;
    for (int j = 0; j < ROW_WIDTH; j++)
    {
        solver->origin[j] = clamp(0, solver->low[j], solver->high[j]);
        active->start[j] = (solver->nominal[j] - solver->origin[j]) / solver->units[j];
    }

    /* Each conflict shows a least shortfall that no input can avoid, so allowing that much never overshoots. */
    real shortfall = 0;
    for (int turn = 0; turn <= relaxations; turn++)
    {
        const real more = project_onto_rows(solver, reserve, shortfall);
        if (!(more > 0)) break;
        shortfall = (shortfall + more) * (1 + PLANE_NOISE);
    }

    for (int j = 0; j < ROW_WIDTH; j++)
    {
        const real moved = solver->origin[j] + solver->units[j] * active->point[j];
        const bool stays = active->point[j] == active->start[j] || !is_finite(moved);
        solver->answer[j] = clamp(stays ? solver->nominal[j] : moved, solver->low[j], solver->high[j]);
        if (!stays && shortfall > 0 && !solver->is_compromising) onto_near_bound(solver, j);
    }
    for (int k = 0; k < active->count; k++)
    {
        const int bound = -1 - active->labels[k], j = bound / 2;
        if (bound >= 0 && j < ROW_WIDTH) solver->answer[j] = bound % 2 == 0 ? solver->low[j] : solver->high[j];
    }
    return shortfall;
}

/* Whether the rows can be met, but for rounding. Where they conflict, the answer is the nearest of the inputs with the
   least largest shortfall. Rows that are not finite are left out, and not met. */
static bool row_solver_solve(row_solver *solver)
{
    if (ROW_WIDTH == 1 && solve_one_input(solver, 0)) return true;
    search_rows(solver, 0, MOST_RELAXATIONS);
    return answer_meets_rows(solver, -ROW_TOLERANCE, true);
}

/* Whether one row alone asks more than any input of the box gives. It rounds as answer_meets_rows does. */
static bool has_row_out_of_reach(const row_solver *solver)
{
    for (const solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        real excess = -row->need;
        for (int j = 0; j < ROW_WIDTH; j++)
        {
            const row_term *term = &row->terms[j];
            const real best = term->low >= 0 ? solver->high[j] : term->high <= 0 ? solver->low[j] : term->kink;
            const real offset = clamp(best, solver->low[j], solver->high[j]) - term->kink;
            excess += (offset < 0 ? term->high : term->low) * offset;
        }
        if (excess < 0) return true;
    }
    return false;
}

/* Whether an answer meets every row for certain, with rounding counted against it. The bounds must be finite. */
static bool row_solver_prove(row_solver *solver)
{
    for (int j = 0; j < ROW_WIDTH; j++) solver->answer[j] = clamp(solver->nominal[j], solver->low[j], solver->high[j]);
    if (answer_meets_rows(solver, ROW_ROUNDING, false)) return true;

    /* Most searches that would fail are spared by this. */
    if (ROW_WIDTH > 1 && has_row_out_of_reach(solver)) return false;
    if (ROW_WIDTH > 1) search_rows(solver, ROW_RESERVE, 0);
    else if (!solve_one_input(solver, ROW_RESERVE)) return false;
    return answer_meets_rows(solver, ROW_ROUNDING, false);
}

/* ---- Rows that conflict, served in stages. While that runs, a row's need is what it has been granted ---- */

/* The most scales by which a row may move the input that acts on it most. Weaker inputs move in proportion. */
#define ROW_STRIDE 20

/* A grant is this share of a row's terms below what was reached, so that rounding cannot make it a conflict. */
#define GRANT_LEEWAY (ROW_TOLERANCE / 8)

#define MOST_TURNS (8 + 4 * ROW_WIDTH)

/* How much of the last row's need is only comfort, which gives way to any other row. */
static inline void row_solver_set_comfort(row_solver *solver, real comfort)
{
    solver->rows[solver->row_count - 1].comfort = greater(comfort, 0);
}

/* Makes the last row one that is worth meeting only in full and for certain. A lower rank comes first. */
static inline void row_solver_set_rank(row_solver *solver, real rank)
{
    solver->rows[solver->row_count - 1].rank = rank;
}

static inline bool row_is_ranked(const solver_row *row)
{
    return row->rank < HUGE_VALF;
}

static inline bool row_is_proved(const row_solver *solver, const solver_row *row)
{
    return answer_meets_row(solver, row, row->whole, ROW_ROUNDING, false);
}

/* Half the width of an input's bounds, or else its unit. */
static inline real scale_of_input(const row_solver *solver, int input)
{
    const real half = (solver->high[input] - solver->low[input]) / 2;
    return half > 0 && half < HUGE_VALF ? half : solver->units[input];
}

/* The most that one scale of any input does to a row. */
static real strongest_effect(const row_solver *solver, const solver_row *row)
{
    real strongest = 0;
    for (int j = 0; j < ROW_WIDTH; j++)
        strongest = greater(steepest_slope(&row->terms[j]) * scale_of_input(solver, j), strongest);
    return strongest;
}

/* The most that a row gets from an input in the box, at most a stride from the nominal one. */
static real reach_of_row(const row_solver *solver, const solver_row *row, real stride)
{
    const real strongest = strongest_effect(solver, row);
    real reach = 0;
    for (int j = 0; j < ROW_WIDTH; j++)
    {
        const row_term *term = &row->terms[j];
        if (term->low == 0 && term->high == 0) continue;

        /* A huge nominal input must not put every row out of reach. */
        const real scale = scale_of_input(solver, j), rest = clamp(0, solver->low[j], solver->high[j]);
        const real from = clamp(solver->nominal[j], rest - ROW_STRIDE / 2 * scale, rest + ROW_STRIDE / 2 * scale);
        const real move = stride * scale * (steepest_slope(term) * scale / strongest);
        const real best = term->low > 0 ? from + move : term->high < 0 ? from - move : term->kink;
        const real offset = clamp(clamp(best, from - move, from + move), solver->low[j], solver->high[j]) - term->kink;
        reach += (offset < 0 ? term->high : term->low) * offset;
    }
    return reach;
}

/* Goes back to the kept answer unless this one meets what has been granted. Returns whether it does. */
static bool keeps_grants(row_solver *solver, const real *kept)
{
    for (const solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        if (row->need == -HUGE_VALF) continue;
        if (row_is_ranked(row) ? row_is_proved(solver, row)
            : answer_meets_row(solver, row, row->need, -ROW_TOLERANCE, true))
            continue;
        copy_numbers(solver->answer, kept, ROW_WIDTH);
        return false;
    }
    return true;
}

static void grant_rows(row_solver *solver, bool only_blocked)
{
    for (solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        if (only_blocked && !row->is_blocked) continue;
        real size;
        const real reached = lesser(excess_of_row(solver, row, 0, true, &size), row->aim);
        row->need = greater(reached - GRANT_LEEWAY * size, row->need);
        row->aim = -HUGE_VALF;
    }
}

static inline void aim_row_at(solver_row *row, real aim)
{
    row->aim = !row_is_ranked(row) && aim < HUGE_VALF ? aim : -HUGE_VALF;
}

/* Comes as near to the aims as can be. The rows of the worst conflict are granted what they got, and the others try
   again. */
static void share_among_rows(row_solver *solver)
{
    for (int turn = 0; turn < MOST_TURNS; turn++)
    {
        real kept[ROW_WIDTH];
        copy_numbers(kept, solver->answer, ROW_WIDTH);
        const real shortfall = search_rows(solver, 0, MOST_RELAXATIONS);
        if (!keeps_grants(solver, kept) || shortfall == 0) break;
        grant_rows(solver, true);
    }
    grant_rows(solver, false);
}

/* Only a row that the answer so far breaks costs a search. */
static void prove_in_rank_order(row_solver *solver)
{
    solver_row *const end = solver->rows + solver->row_count;
    for (solver_row *row = solver->rows; row < end; row++)
        row->is_open = row_is_ranked(row) && !(reach_of_row(solver, row, HUGE_VALF) < row->whole);

    for (int turn = 0; turn <= MOST_TURNS; turn++)
    {
        solver_row *next = NULL;
        for (solver_row *row = solver->rows; row < end && turn < MOST_TURNS; row++)
        {
            if (row->is_open && (next == NULL || row->rank < next->rank) && !row_is_proved(solver, row)) next = row;
        }
        for (solver_row *row = solver->rows; row < end; row++)
        {
            if (!row->is_open) continue;
            if (row != next && !((next == NULL || row->rank < next->rank) && row_is_proved(solver, row))) continue;
            row->need = row->whole;
            row->is_open = false;
        }
        if (next == NULL) break;

        real kept[ROW_WIDTH];
        copy_numbers(kept, solver->answer, ROW_WIDTH);
        if (row_solver_prove(solver)) continue;
        next->need = -HUGE_VALF;
        copy_numbers(solver->answer, kept, ROW_WIDTH);
    }
}

/* Whether only the comfort conflicts. */
static bool try_essentials(row_solver *solver)
{
    real kept[ROW_WIDTH];
    copy_numbers(kept, solver->answer, ROW_WIDTH);
    for (solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
        aim_row_at(row, row->whole - row->comfort);
    const bool conflicts = search_rows(solver, 0, 0) > 0;
    if (conflicts) copy_numbers(solver->answer, kept, ROW_WIDTH);
    if (conflicts || !keeps_grants(solver, kept)) return false;
    grant_rows(solver, false);
    return true;
}

/* First the rows that are within reach, and then each of the others, the least hopeless first. */
static void serve_essentials(row_solver *solver)
{
    solver_row *const end = solver->rows + solver->row_count;
    for (solver_row *row = solver->rows; row < end; row++)
    {
        row->is_open = !row_is_ranked(row) && reach_of_row(solver, row, ROW_STRIDE) < row->whole - row->comfort;
        if (row->is_open) row->aim = -HUGE_VALF;
    }
    share_among_rows(solver);

    for (int turn = 0; turn < MOST_TURNS; turn++)
    {
        solver_row *next = NULL;
        real least = HUGE_VALF;
        for (solver_row *row = solver->rows; row < end; row++)
        {
            if (!row->is_open) continue;
            const real beyond = row->whole - row->comfort - reach_of_row(solver, row, ROW_STRIDE);
            if (!(beyond / strongest_effect(solver, row) < least)) continue;
            least = beyond / strongest_effect(solver, row);
            next = row;
        }
        if (next == NULL) break;
        next->is_open = false;
        aim_row_at(next, reach_of_row(solver, next, ROW_STRIDE));
        share_among_rows(solver);
    }
}

static void serve_unranked(row_solver *solver)
{
    /* The rows that have been proved keep their reserve, as far as they have it. */
    solver_row *const end = solver->rows + solver->row_count;
    real size, kept[ROW_WIDTH];
    for (solver_row *row = solver->rows; row < end; row++)
        row->need = lesser(excess_of_row(solver, row, 0, false, &size), reserved_need(solver, row, ROW_RESERVE));

    solver->is_compromising = true;
    if (!try_essentials(solver)) serve_essentials(solver);
    for (solver_row *row = solver->rows; row < end; row++)
        aim_row_at(row, lesser(reach_of_row(solver, row, ROW_STRIDE), row->whole));
    share_among_rows(solver);
    solver->is_compromising = false;

    copy_numbers(kept, solver->answer, ROW_WIDTH);
    for (int j = 0; j < ROW_WIDTH; j++) onto_near_bound(solver, j);
    keeps_grants(solver, kept);
}

/* Answers rows that conflict. No stage takes from an earlier one: ranked rows, one by one where they can be proved; the
   other rows without their comfort; the best for each row that is out of reach even alone; and last the comfort.
   Returns whether every row is met, but for its comfort and for rounding. */
static bool row_solver_compromise(row_solver *solver)
{
    solver_row *const end = solver->rows + solver->row_count;
    bool are_all_ranked = true, are_met = true;
    for (solver_row *row = solver->rows; row < end; row++)
    {
        row->whole = row->need;
        row->need = row->aim = -HUGE_VALF;
        are_all_ranked = are_all_ranked && row_is_ranked(row);
    }

    for (int j = 0; j < ROW_WIDTH; j++) solver->answer[j] = clamp(solver->nominal[j], solver->low[j], solver->high[j]);
    prove_in_rank_order(solver);
    if (!are_all_ranked) serve_unranked(solver);

    for (solver_row *row = solver->rows; row < end; row++)
    {
        row->need = row->whole;
        are_met = are_met && answer_meets_row(solver, row, row->whole - row->comfort, -ROW_TOLERANCE, true);
    }
    return are_met;
}

/* ---- The controller ---- */

/* Delta t: step once every this many seconds. */
#define SAMPLE_TIME 0.01f

/* alpha: how fast a last link may fall towards 0. */
#define ALPHA 10.0f

enum { BY_BARRIER_TILT_MIN, BY_BARRIER_TILT_MAX, BY_BARRIER_ANGLE_MIN, BY_BARRIER_ANGLE_MAX, BY_BARRIER_RATE_MIN,
    BY_BARRIER_RATE_MAX };

enum { STATE_BOX_ANGLE, STATE_BOX_RATE };

enum { INPUT_BOX_TORQUE };

static const real attempt_radii[] = {0.02f, 0.2f, 2.5f, 0.2f, 0.02f};
static const int32_t attempt_centres[] = {0, 0, 2, 1, 1};
static const real solver_units[] = {15.0f};
static const real least_theta[] = {0.5f, 0.0f};
static const real greatest_theta[] = {1.5f, 0.5f};
static const real least_lambda[] = {1.0f};
static const real greatest_lambda[] = {1.0f};

/* Forgets all that was learned. Parameters and tables stay as they are. */
static void reset(swing_controller *self)
{
    self->theta[SWING_THETA_mass] = 1.0f;
    self->theta[SWING_THETA_friction] = 0.1f;
    self->last_state[SWING_STATE_angle] = NOT_A_NUMBER;
    self->last_state[SWING_STATE_rate] = NOT_A_NUMBER;
    self->last_input[SWING_INPUT_torque] = 0;
    self->applied_input[SWING_INPUT_torque] = 0;
    fill_numbers(self->gaps, 0, 6);
    self->was_proved = false;
    clear_bytes(self->proved_barriers, 6 * sizeof *self->proved_barriers);
    self->contradictions = 0;
    self->nominal_reference[SWING_INPUT_torque] = 0;
    self->theta_low[SWING_THETA_mass] = 0.5f;
    self->theta_low[SWING_THETA_friction] = 0.0f;
    self->theta_high[SWING_THETA_mass] = 1.5f;
    self->theta_high[SWING_THETA_friction] = 0.5f;
    self->lambda[SWING_INPUT_torque] = 1.0f;
    fill_numbers(self->covariance_change, 0, 4);
    self->has_sample = false;
    fill_numbers(self->sample_point, 0, SWING_STATES);
    self->has_sample_point = false;
    self->sample_was_in_envelope = false;
    self->has_last_tube = false;
    clear_bytes(self->last_tube, 2 * sizeof *self->last_tube);
    clear_bytes(self->last_rates, 2 * sizeof *self->last_rates);
}

/* Lowers the least links to those of tilt.min to rate.max. */
static void least_of_tilt_min_onwards(const real *state, real *least, real *gradient, real *least_link)
{
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];
    real tilt_min_margin = angle + 0.5f;
    real tilt_min_link2 = rate + 2.0f * tilt_min_margin;
    *least_link = minimum(*least_link, lesser(tilt_min_margin, tilt_min_link2) + zero_if_finite(tilt_min_link2));
    if (tilt_min_link2 < *least)
    {
        *least = tilt_min_link2;
        gradient[SWING_STATE_angle] = 2.0f;
        gradient[SWING_STATE_rate] = 1.0f;
    }
    real tilt_max_margin = 0.5f - angle;
    real tilt_max_link2 = 2.0f * tilt_max_margin - rate;
    *least_link = minimum(*least_link, lesser(tilt_max_margin, tilt_max_link2) + zero_if_finite(tilt_max_link2));
    if (tilt_max_link2 < *least)
    {
        *least = tilt_max_link2;
        gradient[SWING_STATE_angle] = -2.0f;
        gradient[SWING_STATE_rate] = -1.0f;
    }
    real angle_min_margin = angle + 1.0f;
    real angle_min_link2 = rate + 1.5f * angle_min_margin;
    *least_link = minimum(*least_link, lesser(angle_min_margin, angle_min_link2) + zero_if_finite(angle_min_link2));
    if (angle_min_link2 < *least)
    {
        *least = angle_min_link2;
        gradient[SWING_STATE_angle] = 1.5f;
        gradient[SWING_STATE_rate] = 1.0f;
    }
    real angle_max_margin = 1.0f - angle;
    real angle_max_link2 = 1.5f * angle_max_margin - rate;
    *least_link = minimum(*least_link, lesser(angle_max_margin, angle_max_link2) + zero_if_finite(angle_max_link2));
    if (angle_max_link2 < *least)
    {
        *least = angle_max_link2;
        gradient[SWING_STATE_angle] = -1.5f;
        gradient[SWING_STATE_rate] = -1.0f;
    }
    real rate_min_margin = rate + 3.0f;
    *least_link = minimum(*least_link, rate_min_margin + zero_if_finite(rate_min_margin));
    if (rate_min_margin < *least)
    {
        *least = rate_min_margin;
        gradient[SWING_STATE_angle] = 0.0f;
        gradient[SWING_STATE_rate] = 1.0f;
    }
    real rate_max_margin = 3.0f - rate;
    *least_link = minimum(*least_link, rate_max_margin + zero_if_finite(rate_max_margin));
    if (rate_max_margin < *least)
    {
        *least = rate_max_margin;
        gradient[SWING_STATE_angle] = 0.0f;
        gradient[SWING_STATE_rate] = -1.0f;
    }
}

/* The least last link at the estimates, and its gradient. */
static real least_last_link(const real *state, real ceiling, real *gradient, real *time_slope, real *least_link)
{
    (void)ceiling;
    real least = HUGE_VALF;
    fill_numbers(gradient, 0, SWING_STATES);
    *time_slope = 0.0f;
    *least_link = 1.0f;
    least_of_tilt_min_onwards(state, &least, gradient, least_link);
    return least;
}

/* Writes down the constraints of tilt.min to rate.max, and gives the input's least slack. The least link
   is not finite where a row is not. */
static real rows_of_tilt_min_onwards(swing_controller *self, const real *state, const real *input, real *least_link)
{
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];
    real tilt_min_margin = angle + 0.5f;
    real tilt_min_link2 = rate + 2.0f * tilt_min_margin;
    real tilt_min_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_TILT_MIN]
        + (0.018f + 12.0f * (4.0f * EPSILON + 1e-11f));
    real scaled_sin_angle = 9.81f * float_sin(angle);
    real friction = self->theta[SWING_THETA_friction];
    real mass = self->theta[SWING_THETA_mass];
    real inverse_mass = 1.0f / mass;
    real tilt_min_need_factor = rate * friction * inverse_mass;
    real tilt_min_need_term = scaled_sin_angle - tilt_min_need_factor;
    real twice_rate = 2.0f * rate;
    real tilt_min_need_term2 = ALPHA * (tilt_min_link2 - tilt_min_standoff) + (tilt_min_need_term + twice_rate);
    real tilt_min_need = -tilt_min_need_term2;
    real tilt_min_slack_factor = inverse_mass * input[SWING_INPUT_torque];
    real tilt_min_slack = tilt_min_slack_factor + tilt_min_need_term2;
    self->needs[0] = tilt_min_need;
    self->torque_slopes[0] = inverse_mass;
    real tilt_max_margin = 0.5f - angle;
    real tilt_max_link2 = 2.0f * tilt_max_margin - rate;
    real tilt_max_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_TILT_MAX]
        + (0.018f + 12.0f * (4.0f * EPSILON + 1e-11f));
    real tilt_max_need_term = tilt_min_need_factor - scaled_sin_angle;
    real tilt_max_need_term2 = ALPHA * (tilt_max_link2 - tilt_max_standoff) + (tilt_max_need_term - twice_rate);
    real tilt_max_need = -tilt_max_need_term2;
    real tilt_max_slack = tilt_max_need_term2 - tilt_min_slack_factor;
    self->needs[1] = tilt_max_need;
    self->torque_slopes[1] = -inverse_mass;
    real angle_min_margin = angle + 1.0f;
    real angle_min_link2 = rate + 1.5f * angle_min_margin;
    real angle_min_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_ANGLE_MIN]
        + (0.01725f + 12.0f * (4.0f * EPSILON + 1e-11f));
    real scaled_rate = 1.5f * rate;
    real angle_min_need_term = ALPHA * (angle_min_link2 - angle_min_standoff) + (tilt_min_need_term + scaled_rate);
    real angle_min_need = -angle_min_need_term;
    real angle_min_slack = tilt_min_slack_factor + angle_min_need_term;
    self->needs[2] = angle_min_need;
    self->torque_slopes[2] = inverse_mass;
    real angle_max_margin = 1.0f - angle;
    real angle_max_link2 = 1.5f * angle_max_margin - rate;
    real angle_max_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_ANGLE_MAX]
        + (0.01725f + 12.0f * (4.0f * EPSILON + 1e-11f));
    real angle_max_need_term = ALPHA * (angle_max_link2 - angle_max_standoff) + (tilt_max_need_term - scaled_rate);
    real angle_max_need = -angle_max_need_term;
    real angle_max_slack = angle_max_need_term - tilt_min_slack_factor;
    self->needs[3] = angle_max_need;
    self->torque_slopes[3] = -inverse_mass;
    real rate_min_margin = rate + 3.0f;
    real rate_min_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_RATE_MIN]
        + (0.015f + 12.0f * (4.0f * EPSILON + 1e-11f));
    real rate_min_need_term = ALPHA * (rate_min_margin - rate_min_standoff) + tilt_min_need_term;
    real rate_min_need = -rate_min_need_term;
    real rate_min_slack = tilt_min_slack_factor + rate_min_need_term;
    self->needs[4] = rate_min_need;
    self->torque_slopes[4] = inverse_mass;
    real rate_max_margin = 3.0f - rate;
    real rate_max_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_RATE_MAX]
        + (0.015f + 12.0f * (4.0f * EPSILON + 1e-11f));
    real rate_max_need_term = ALPHA * (rate_max_margin - rate_max_standoff) + tilt_max_need_term;
    real rate_max_need = -rate_max_need_term;
    real rate_max_slack = rate_max_need_term - tilt_min_slack_factor;
    self->needs[5] = rate_max_need;
    self->torque_slopes[5] = -inverse_mass;
    real least_link_term = lesser(lesser(lesser(tilt_min_margin, tilt_min_link2), tilt_max_margin),
        lesser(tilt_max_link2, angle_min_margin));
    real least_link_term2 = zero_if_finite(tilt_min_slack + tilt_max_slack + angle_min_slack
        + (angle_max_slack + rate_min_slack + rate_max_slack));
    real least_link_term3 = lesser(least_link_term,
        lesser(lesser(angle_min_link2, angle_max_margin), lesser(angle_max_link2, 3.0f - fabsf(rate))));
    *least_link = least_link_term3 + least_link_term2;
    return lesser(lesser(lesser(tilt_min_slack, tilt_max_slack), angle_min_slack),
        lesser(lesser(angle_max_slack, rate_min_slack), rate_max_slack));
}

/* Writes down how much of the need of tilt.min to rate.max is only comfort. */
static void comfort_of_tilt_min_onwards(swing_controller *self, const real *state)
{
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];
    real tilt_min_margin = angle + 0.5f;
    real tilt_min_link2 = rate + 2.0f * tilt_min_margin;
    real tilt_min_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_TILT_MIN]
        + (0.018f + 12.0f * (4.0f * EPSILON + 1e-11f));
    self->comforts[0] = ALPHA * greater(tilt_min_link2, 0.0f) - ALPHA * (tilt_min_link2 - tilt_min_standoff);
    real tilt_max_margin = 0.5f - angle;
    real tilt_max_link2 = 2.0f * tilt_max_margin - rate;
    real tilt_max_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_TILT_MAX]
        + (0.018f + 12.0f * (4.0f * EPSILON + 1e-11f));
    self->comforts[1] = ALPHA * greater(tilt_max_link2, 0.0f) - ALPHA * (tilt_max_link2 - tilt_max_standoff);
    real angle_min_margin = angle + 1.0f;
    real angle_min_link2 = rate + 1.5f * angle_min_margin;
    real angle_min_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_ANGLE_MIN]
        + (0.01725f + 12.0f * (4.0f * EPSILON + 1e-11f));
    self->comforts[2] = ALPHA * greater(angle_min_link2, 0.0f) - ALPHA * (angle_min_link2 - angle_min_standoff);
    real angle_max_margin = 1.0f - angle;
    real angle_max_link2 = 1.5f * angle_max_margin - rate;
    real angle_max_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_ANGLE_MAX]
        + (0.01725f + 12.0f * (4.0f * EPSILON + 1e-11f));
    self->comforts[3] = ALPHA * greater(angle_max_link2, 0.0f) - ALPHA * (angle_max_link2 - angle_max_standoff);
    real rate_min_margin = rate + 3.0f;
    real rate_min_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_RATE_MIN]
        + (0.015f + 12.0f * (4.0f * EPSILON + 1e-11f));
    self->comforts[4] = ALPHA * greater(rate_min_margin, 0.0f) - ALPHA * (rate_min_margin - rate_min_standoff);
    real rate_max_margin = 3.0f - rate;
    real rate_max_standoff = 2.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_RATE_MAX]
        + (0.015f + 12.0f * (4.0f * EPSILON + 1e-11f));
    self->comforts[5] = ALPHA * greater(rate_max_margin, 0.0f) - ALPHA * (rate_max_margin - rate_max_standoff);
}

/* The nearest input that meets every row, or else a compromise between them. */
static bool solve(swing_controller *self, const real *state, const real *nominal, real *input)
{
    row_solver_clear(&self->solver);
    row_solver_set_input(&self->solver, 0, nominal[SWING_INPUT_torque], -15.0f, 15.0f);
    comfort_of_tilt_min_onwards(self, state);
    for (int32_t row = 0; row < 6; row++)
    {
        real need = self->needs[row];
        real torque_slope = self->torque_slopes[row];
        real scaled_torque_slope = 15.0f * torque_slope;
        if (need <= lesser(-scaled_torque_slope, scaled_torque_slope)) continue;
        row_solver_add_row(&self->solver, need);
        row_solver_set_slope(&self->solver, 0, torque_slope, torque_slope, 0.0f);
        row_solver_set_comfort(&self->solver, self->comforts[row]);
    }
    bool feasible = false;
    feasible = row_solver_solve(&self->solver);
    if (!feasible)
    {
        feasible = row_solver_compromise(&self->solver);
    }
    input[SWING_INPUT_torque] = row_solver_answer(&self->solver, 0);
    return feasible;
}

/* How far the barriers' links are above what the build has proved to last for a sample. It gives the
   least. */
static real least_slack(swing_controller *self, const real *state)
{
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];
    real tilt_min_slack_term = 2.0f * angle + rate;
    real tilt_min_slack = lesser(angle + 0.5f - 0.00051f,
        tilt_min_slack_term + 1.0f - 0.52f - 4.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_TILT_MIN]);
    real tilt_max_slack = lesser(0.5f - angle - 0.00051f,
        1.0f - tilt_min_slack_term - 0.52f - 4.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_TILT_MAX]);
    real angle_min_slack_term = 1.5f * angle + rate;
    real angle_min_slack = lesser(angle + 1.0f - 0.00051f,
        angle_min_slack_term + 1.5f - 0.5f - 4.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_ANGLE_MIN]);
    real angle_max_slack = lesser(1.0f - angle - 0.00051f,
        1.5f - angle_min_slack_term - 0.5f - 4.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_ANGLE_MAX]);
    real rate_min_slack = rate + 3.0f - 0.44f - 4.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_RATE_MIN];
    real rate_max_slack = 3.0f - rate - 0.44f - 4.0f * SAMPLE_TIME * self->gaps[BY_BARRIER_RATE_MAX];
    self->slacks[BY_BARRIER_TILT_MIN] = tilt_min_slack;
    self->slacks[BY_BARRIER_TILT_MAX] = tilt_max_slack;
    self->slacks[BY_BARRIER_ANGLE_MIN] = angle_min_slack;
    self->slacks[BY_BARRIER_ANGLE_MAX] = angle_max_slack;
    self->slacks[BY_BARRIER_RATE_MIN] = rate_min_slack;
    self->slacks[BY_BARRIER_RATE_MAX] = rate_max_slack;
    return lesser(lesser(lesser(tilt_min_slack, tilt_max_slack), angle_min_slack),
        lesser(lesser(angle_max_slack, rate_min_slack), rate_max_slack));
}

/* X0: where the plant can be, given a measurement. */
static void start_around(const real *point, interval *box)
{
    box[STATE_BOX_ANGLE] = interval_add(interval_between(-0.0005f, 0.0005f), interval_near(point[SWING_STATE_angle]));
    box[STATE_BOX_RATE] = interval_add(interval_between(-0.005f, 0.005f), interval_near(point[SWING_STATE_rate]));
}

/* The costly entries of f0 and g over the tube, in each cell of Theta. */
static void enclose_plant(swing_controller *self)
{
    interval angle = self->tube[STATE_BOX_ANGLE];
    interval rate = self->tube[STATE_BOX_RATE];
    real middle_angle = interval_middle(angle);
    interval shared_factor = interval_multiply(interval_between(0.6666f, 2.0f),
        interval_subtract(interval_of(-0.5f, 0.5f), interval_multiply(rate, interval_of(0.0f, 0.5f))));
    self->plant_entries[0] = interval_add(shared_factor,
        interval_scale(9.81f, interval_wave(angle, float_sin(middle_angle), float_cos(middle_angle))));
}

/* f over the tube and these inputs, for every plant and disturbance. */
static void enclose_rates(swing_controller *self, const interval *inputs, interval *rates)
{
    interval rate = self->tube[STATE_BOX_RATE];
    rates[STATE_BOX_ANGLE] = rate;
    rates[STATE_BOX_RATE] = interval_add(self->plant_entries[0],
        interval_multiply(inputs[INPUT_BOX_TORQUE], interval_between(0.6666f, 2.0f)));
}

/* Guesses tubes until one maps strictly into itself. */
static bool search_tube(swing_controller *self, const interval *start)
{
    self->tube[STATE_BOX_ANGLE] = start[STATE_BOX_ANGLE];
    self->tube[STATE_BOX_RATE] = start[STATE_BOX_RATE];
    for (int32_t guess = 0; guess < 10; guess++)
    {
        enclose_plant(self);
        enclose_rates(self, self->inputs, self->tube_rates);
        interval angle_next = interval_sweep(start[STATE_BOX_ANGLE], SAMPLE_TIME, self->tube_rates[STATE_BOX_ANGLE]);
        interval rate_next = interval_sweep(start[STATE_BOX_RATE], SAMPLE_TIME, self->tube_rates[STATE_BOX_RATE]);
        bool branch_test = self->tube[STATE_BOX_ANGLE].low < angle_next.low
            && angle_next.high < self->tube[STATE_BOX_ANGLE].high;
        if (branch_test && (self->tube[STATE_BOX_RATE].low < rate_next.low
            && rate_next.high < self->tube[STATE_BOX_RATE].high))
        {
            self->tube[STATE_BOX_ANGLE] = angle_next;
            self->tube[STATE_BOX_RATE] = rate_next;
            return true;
        }
        real angle_room = 0.1f * (angle_next.high - angle_next.low) + SMALLEST;
        self->tube[STATE_BOX_ANGLE] = interval_add(angle_next, interval_of(-angle_room, angle_room));
        real rate_room = 0.1f * (rate_next.high - rate_next.low) + SMALLEST;
        self->tube[STATE_BOX_RATE] = interval_add(rate_next, interval_of(-rate_room, rate_room));
    }
    return false;
}

/* Finds X with X0 + [0, Delta t]*f(X, U, Theta, W) within X, which holds every state of the sample. */
static bool find_tube(swing_controller *self, const interval *start, bool is_in_envelope)
{
    if (is_in_envelope)
    {
        /* The build has bounded f for such a sample, which gives a wide tube. Each tube gives a narrower one. */
        self->tube[STATE_BOX_ANGLE] = interval_sweep(start[STATE_BOX_ANGLE], SAMPLE_TIME,
            interval_between(-3.706f, 3.706f));
        self->tube[STATE_BOX_RATE] = interval_sweep(start[STATE_BOX_RATE], SAMPLE_TIME,
            interval_between(-43.45f, 43.45f));
        for (int32_t round_value = 0; round_value < 2; round_value++)
        {
            bool branch_test = round_value == 0;
            if (branch_test && self->has_cached_entries)
            {
                for (int32_t entry = 0; entry < 1; entry++)
                {
                    self->plant_entries[entry] = self->cached_entries[entry];
                }
            }
            else
            {
                enclose_plant(self);
                if (branch_test)
                {
                    for (int32_t entry2 = 0; entry2 < 1; entry2++)
                    {
                        self->cached_entries[entry2] = self->plant_entries[entry2];
                    }
                    self->has_cached_entries = true;
                }
            }
            enclose_rates(self, self->inputs, self->tube_rates);
            self->tube[STATE_BOX_ANGLE] = interval_intersect(self->tube[STATE_BOX_ANGLE],
                interval_sweep(start[STATE_BOX_ANGLE], SAMPLE_TIME, self->tube_rates[STATE_BOX_ANGLE]));
            self->tube[STATE_BOX_RATE] = interval_intersect(self->tube[STATE_BOX_RATE],
                interval_sweep(start[STATE_BOX_RATE], SAMPLE_TIME, self->tube_rates[STATE_BOX_RATE]));
        }
        return true;
    }
    return search_tube(self, start);
}

/* Whether the step from the last measurement to this one is possible for some plant of the spec. */
static bool last_sample_agrees(swing_controller *self, const real *state)
{
    if (!self->has_sample_point) return true;
    if (!self->has_last_tube)
    {
        interval before[2];
        start_around(self->sample_point, before);
        self->inputs[INPUT_BOX_TORQUE] = interval_of(self->applied_input[SWING_INPUT_torque],
            self->applied_input[SWING_INPUT_torque]);
        self->has_cached_entries = false;
        self->has_last_tube = find_tube(self, before, self->sample_was_in_envelope);
        if (!self->has_last_tube) return true;
        self->last_tube[STATE_BOX_ANGLE] = self->tube[STATE_BOX_ANGLE];
        self->last_tube[STATE_BOX_RATE] = self->tube[STATE_BOX_RATE];
        self->last_rates[STATE_BOX_ANGLE] = self->tube_rates[STATE_BOX_ANGLE];
        self->last_rates[STATE_BOX_RATE] = self->tube_rates[STATE_BOX_RATE];
    }

    /* The way from x^- to x must be one that the spec allows in a sample, give or take 2epsilon. */
    real angle_way = state[SWING_STATE_angle] - self->sample_point[SWING_STATE_angle];
    real angle_leeway = 0.001001f + 4.0f * EPSILON
        * (fabsf(state[SWING_STATE_angle]) + fabsf(self->sample_point[SWING_STATE_angle]));
    real rate_way = state[SWING_STATE_rate] - self->sample_point[SWING_STATE_rate];
    real rate_leeway = 0.01001f + 4.0f * EPSILON
        * (fabsf(state[SWING_STATE_rate]) + fabsf(self->sample_point[SWING_STATE_rate]));
    bool shared_test = SAMPLE_TIME * self->last_rates[STATE_BOX_ANGLE].high < angle_way - angle_leeway;
    bool shared_test2 = SAMPLE_TIME * self->last_rates[STATE_BOX_RATE].high < rate_way - rate_leeway;
    bool shared_test3 = shared_test || angle_way + angle_leeway < SAMPLE_TIME * self->last_rates[STATE_BOX_ANGLE].low;
    return !(shared_test3 || (shared_test2 || rate_way
        + rate_leeway < SAMPLE_TIME * self->last_rates[STATE_BOX_RATE].low));
}

/* x' at the estimates. */
static void expect_rates(swing_controller *self, const real *state, const real *input, real *rates)
{
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];
    rates[SWING_STATE_angle] = rate;
    real friction = self->theta[SWING_THETA_friction];
    real mass = self->theta[SWING_THETA_mass];
    real inverse_mass = 1.0f / mass;
    rates[SWING_STATE_rate] = 9.81f * float_sin(angle) - rate * friction * inverse_mass
        + inverse_mass * input[SWING_INPUT_torque];
}

/* V, which holds f under the last input all through the tube. It does not grow with Theta. False where it
   is empty. */
static bool narrow_by_measurement(swing_controller *self, const real *state)
{
    interval held[1];
    held[INPUT_BOX_TORQUE] = interval_of(self->applied_input[SWING_INPUT_torque],
        self->applied_input[SWING_INPUT_torque]);
    enclose_rates(self, held, self->measured_rates);

    /* By the mean value theorem, f differs from its mean (x - x^- +- 2epsilon)/Delta t by its Jacobian times
       the way between the tubes. */
    interval angle = interval_hull(self->tube[STATE_BOX_ANGLE], self->last_tube[STATE_BOX_ANGLE]);
    interval angle_shift = interval_subtract(self->tube[STATE_BOX_ANGLE], self->last_tube[STATE_BOX_ANGLE]);
    interval rate_shift = interval_subtract(self->tube[STATE_BOX_RATE], self->last_tube[STATE_BOX_RATE]);
    interval angle_mean_rate_term = interval_subtract(interval_near(state[SWING_STATE_angle]),
        interval_near(self->sample_point[SWING_STATE_angle]));
    interval angle_mean_rate = interval_divide_by(interval_add(angle_mean_rate_term,
        interval_between(-0.001001f, 0.001001f)), SAMPLE_TIME);
    self->measured_rates[STATE_BOX_ANGLE] = interval_intersect(self->measured_rates[STATE_BOX_ANGLE],
        interval_add(angle_mean_rate, rate_shift));
    interval rate_mean_rate_term = interval_subtract(interval_near(state[SWING_STATE_rate]),
        interval_near(self->sample_point[SWING_STATE_rate]));
    interval rate_mean_rate = interval_divide_by(interval_add(rate_mean_rate_term,
        interval_between(-0.01001f, 0.01001f)), SAMPLE_TIME);
    real middle_angle = interval_middle(angle);
    interval measured_rates_rate_factor = interval_multiply(interval_between(0.6666f, 2.0f),
        interval_subtract(interval_of(-1.0f, 1.0f), interval_multiply(rate_shift, interval_of(0.0f, 0.5f))));
    interval measured_rates_rate_factor2 = interval_scale(9.81f,
        interval_multiply(angle_shift, interval_wave(angle, float_cos(middle_angle), float_sin(middle_angle))));
    interval measured_rates_rate_term = interval_add(rate_mean_rate,
        interval_add(measured_rates_rate_factor, measured_rates_rate_factor2));
    self->measured_rates[STATE_BOX_RATE] = interval_intersect(self->measured_rates[STATE_BOX_RATE],
        measured_rates_rate_term);
    bool shared_test = self->measured_rates[STATE_BOX_ANGLE].high < self->measured_rates[STATE_BOX_ANGLE].low;
    return !(shared_test || self->measured_rates[STATE_BOX_RATE].high < self->measured_rates[STATE_BOX_RATE].low);
}

/* The least psi' that keeps psi above its floor for a sample. */
static real need_of(interval last_link, real floor_value)
{
    real room = last_link.low * (1.0f - 8.0f * EPSILON) - floor_value;
    return -greater(room, 0.0f) / SAMPLE_TIME;
}

/* Notes how the rows that are about to be kept look at u1, and gives their barrier's next gap. */
static real note_rows(swing_controller *self, real need, interval drift, interval measured_rate, real expected_rate,
    real time_to_cross, real gap)
{
    int32_t row = self->row_count;
    self->model_needs[row] = need - expected_rate;
    self->times_to_cross[row] = time_to_cross;
    real least_rate_factor = self->row_slopes[INPUT_BOX_TORQUE].high * self->wanted_input[SWING_INPUT_torque];
    real least_rate = drift.low + lesser(self->row_slopes[INPUT_BOX_TORQUE].low
        * self->wanted_input[SWING_INPUT_torque], least_rate_factor);
    real least_measured_rate_term = self->wanted_input[SWING_INPUT_torque] - self->applied_input[SWING_INPUT_torque];
    real least_measured_rate_factor = self->row_slopes[INPUT_BOX_TORQUE].high * least_measured_rate_term;
    real least_measured_rate = measured_rate.low
        + lesser(self->row_slopes[INPUT_BOX_TORQUE].low * least_measured_rate_term, least_measured_rate_factor);
    bool helps = least_measured_rate > -HUGE_VALF && !(least_measured_rate <= least_rate);
    if (helps) least_rate = least_measured_rate;

    /* The gap follows how far the proof falls short of the model, and the method keeps that far back. */
    if (!self->learns_gaps) return gap;
    real found = expected_rate - least_rate;
    real left = 0.98f * gap - sqrtf(SMALLEST);
    return is_under_largest(found) ? greater(found, left) : left;
}

/* Keeps one barrier's rows, with the slopes that were just set. */
static void keep_rows(swing_controller *self, real need, interval drift, interval measured_rate, int32_t barrier,
    bool starts_safe)
{
    if (!(starts_safe && need == -HUGE_VALF))
    {
        int32_t row = self->row_count;
        self->kept_slopes[row] = self->row_slopes[INPUT_BOX_TORQUE];
        self->range_needs[row] = interval_subtract(interval_near(need), drift).high;
        self->measured_needs[row] = interval_subtract(interval_near(need), measured_rate).high;
        self->row_barriers[row] = barrier;
        self->starts_in_doubt[row] = !starts_safe;
        self->row_count += 1;
    }
}

/* The rows of tilt.min. */
static void enclose_tilt_min(swing_controller *self, const real *state)
{
    (void)state;
    /* The links where the sample starts. They hold if they are seen to, or were proved to until now. */
    interval angle_start = self->start[STATE_BOX_ANGLE];
    interval angle_start_offset = interval_add(angle_start, interval_near(0.5f));
    interval rate_start = self->start[STATE_BOX_RATE];
    interval last_link = interval_add(interval_add(interval_scale(2.0f, angle_start), rate_start), interval_near(1.0f));
    interval least_link = interval_min(angle_start_offset, last_link);
    bool starts_safe = least_link.low >= 0.0f || ((self->was_proved || self->proved_barriers[0])
        && self->sample_agrees && least_link.high >= 0.0f);
    real need = need_of(last_link, 6.0f * (4.0f * EPSILON + 1e-11f));

    /* psi' = a + b*u over the tube. */
    self->row_slopes[INPUT_BOX_TORQUE] = interval_between(0.6666f, 2.0f);
    interval rate = self->tube[STATE_BOX_RATE];
    interval drift = interval_add(interval_scale(2.0f, rate), self->plant_entries[0]);
    interval measured_rate = interval_add(interval_scale(2.0f, self->measured_rates[STATE_BOX_ANGLE]),
        self->measured_rates[STATE_BOX_RATE]);
    real expected_rate = 2.0f * self->expected_rates[SWING_STATE_angle] + self->expected_rates[SWING_STATE_rate];
    real next_gap = note_rows(self, need, drift, measured_rate, expected_rate, 0.27027026f * angle_start_offset.low,
        self->gaps[BY_BARRIER_TILT_MIN]);
    self->gaps[BY_BARRIER_TILT_MIN] = greater(next_gap, 0.0f);
    keep_rows(self, need, drift, measured_rate, 0, starts_safe);
}

/* The rows of tilt.max. */
static void enclose_tilt_max(swing_controller *self, const real *state)
{
    (void)state;
    /* The links where the sample starts. They hold if they are seen to, or were proved to until now. */
    interval angle_start = self->start[STATE_BOX_ANGLE];
    interval least_link_term = interval_subtract(interval_near(0.5f), angle_start);
    interval rate_start = self->start[STATE_BOX_RATE];
    interval last_link = interval_add(interval_subtract(interval_negate(interval_scale(2.0f, angle_start)), rate_start),
        interval_near(1.0f));
    interval least_link = interval_min(least_link_term, last_link);
    bool starts_safe = least_link.low >= 0.0f || ((self->was_proved || self->proved_barriers[1])
        && self->sample_agrees && least_link.high >= 0.0f);
    real need = need_of(last_link, 6.0f * (4.0f * EPSILON + 1e-11f));

    /* psi' = a + b*u over the tube. */
    self->row_slopes[INPUT_BOX_TORQUE] = interval_negate(interval_between(0.6666f, 2.0f));
    interval rate = self->tube[STATE_BOX_RATE];
    interval drift = interval_subtract(interval_negate(interval_scale(2.0f, rate)), self->plant_entries[0]);
    interval measured_rate = interval_subtract(interval_scale(-2.0f, self->measured_rates[STATE_BOX_ANGLE]),
        self->measured_rates[STATE_BOX_RATE]);
    real expected_rate = -(2.0f * self->expected_rates[SWING_STATE_angle] + self->expected_rates[SWING_STATE_rate]);
    real next_gap = note_rows(self, need, drift, measured_rate, expected_rate, 0.27027026f * least_link_term.low,
        self->gaps[BY_BARRIER_TILT_MAX]);
    self->gaps[BY_BARRIER_TILT_MAX] = greater(next_gap, 0.0f);
    keep_rows(self, need, drift, measured_rate, 1, starts_safe);
}

/* The rows of angle.min. */
static void enclose_angle_min(swing_controller *self, const real *state)
{
    (void)state;
    /* The links where the sample starts. They hold if they are seen to, or were proved to until now. */
    interval angle_start = self->start[STATE_BOX_ANGLE];
    interval angle_start_offset = interval_add(angle_start, interval_near(1.0f));
    interval rate_start = self->start[STATE_BOX_RATE];
    interval last_link = interval_add(interval_add(interval_scale(1.5f, angle_start), rate_start), interval_near(1.5f));
    interval least_link = interval_min(angle_start_offset, last_link);
    bool starts_safe = least_link.low >= 0.0f || ((self->was_proved || self->proved_barriers[2])
        && self->sample_agrees && least_link.high >= 0.0f);
    real need = need_of(last_link, 6.0f * (4.0f * EPSILON + 1e-11f));

    /* psi' = a + b*u over the tube. */
    self->row_slopes[INPUT_BOX_TORQUE] = interval_between(0.6666f, 2.0f);
    interval rate = self->tube[STATE_BOX_RATE];
    interval drift = interval_add(interval_scale(1.5f, rate), self->plant_entries[0]);
    interval measured_rate = interval_add(interval_scale(1.5f, self->measured_rates[STATE_BOX_ANGLE]),
        self->measured_rates[STATE_BOX_RATE]);
    real expected_rate = 1.5f * self->expected_rates[SWING_STATE_angle] + self->expected_rates[SWING_STATE_rate];
    real next_gap = note_rows(self, need, drift, measured_rate, expected_rate, 0.27027026f * angle_start_offset.low,
        self->gaps[BY_BARRIER_ANGLE_MIN]);
    self->gaps[BY_BARRIER_ANGLE_MIN] = greater(next_gap, 0.0f);
    keep_rows(self, need, drift, measured_rate, 2, starts_safe);
}

/* The rows of angle.max. */
static void enclose_angle_max(swing_controller *self, const real *state)
{
    (void)state;
    /* The links where the sample starts. They hold if they are seen to, or were proved to until now. */
    interval angle_start = self->start[STATE_BOX_ANGLE];
    interval least_link_term = interval_subtract(interval_near(1.0f), angle_start);
    interval rate_start = self->start[STATE_BOX_RATE];
    interval last_link = interval_add(interval_subtract(interval_negate(interval_scale(1.5f, angle_start)), rate_start),
        interval_near(1.5f));
    interval least_link = interval_min(least_link_term, last_link);
    bool starts_safe = least_link.low >= 0.0f || ((self->was_proved || self->proved_barriers[3])
        && self->sample_agrees && least_link.high >= 0.0f);
    real need = need_of(last_link, 6.0f * (4.0f * EPSILON + 1e-11f));

    /* psi' = a + b*u over the tube. */
    self->row_slopes[INPUT_BOX_TORQUE] = interval_negate(interval_between(0.6666f, 2.0f));
    interval rate = self->tube[STATE_BOX_RATE];
    interval drift = interval_subtract(interval_negate(interval_scale(1.5f, rate)), self->plant_entries[0]);
    interval measured_rate = interval_subtract(interval_scale(-1.5f, self->measured_rates[STATE_BOX_ANGLE]),
        self->measured_rates[STATE_BOX_RATE]);
    real expected_rate = -(1.5f * self->expected_rates[SWING_STATE_angle] + self->expected_rates[SWING_STATE_rate]);
    real next_gap = note_rows(self, need, drift, measured_rate, expected_rate, 0.27027026f * least_link_term.low,
        self->gaps[BY_BARRIER_ANGLE_MAX]);
    self->gaps[BY_BARRIER_ANGLE_MAX] = greater(next_gap, 0.0f);
    keep_rows(self, need, drift, measured_rate, 3, starts_safe);
}

/* The rows of rate.min. */
static void enclose_rate_min(swing_controller *self, const real *state)
{
    (void)state;
    /* The links where the sample starts. They hold if they are seen to, or were proved to until now. */
    interval rate_start = self->start[STATE_BOX_RATE];
    interval least_link = interval_add(rate_start, interval_near(3.0f));
    bool starts_safe = least_link.low >= 0.0f || ((self->was_proved || self->proved_barriers[4])
        && self->sample_agrees && least_link.high >= 0.0f);
    real need = need_of(least_link, 6.0f * (4.0f * EPSILON + 1e-11f));

    /* psi' = a + b*u over the tube. */
    self->row_slopes[INPUT_BOX_TORQUE] = interval_between(0.6666f, 2.0f);
    interval drift = self->plant_entries[0];
    interval measured_rate = self->measured_rates[STATE_BOX_RATE];
    real expected_rate = self->expected_rates[SWING_STATE_rate];
    real next_gap = note_rows(self, need, drift, measured_rate, expected_rate, 0.023255814f * least_link.low,
        self->gaps[BY_BARRIER_RATE_MIN]);
    self->gaps[BY_BARRIER_RATE_MIN] = greater(next_gap, 0.0f);
    keep_rows(self, need, drift, measured_rate, 4, starts_safe);
}

/* The rows of rate.max. */
static void enclose_rate_max(swing_controller *self, const real *state)
{
    (void)state;
    /* The links where the sample starts. They hold if they are seen to, or were proved to until now. */
    interval rate_start = self->start[STATE_BOX_RATE];
    interval least_link = interval_subtract(interval_near(3.0f), rate_start);
    bool starts_safe = least_link.low >= 0.0f || ((self->was_proved || self->proved_barriers[5])
        && self->sample_agrees && least_link.high >= 0.0f);
    real need = need_of(least_link, 6.0f * (4.0f * EPSILON + 1e-11f));

    /* psi' = a + b*u over the tube. */
    self->row_slopes[INPUT_BOX_TORQUE] = interval_negate(interval_between(0.6666f, 2.0f));
    interval drift = interval_negate(self->plant_entries[0]);
    interval measured_rate = interval_negate(self->measured_rates[STATE_BOX_RATE]);
    real expected_rate = -self->expected_rates[SWING_STATE_rate];
    real next_gap = note_rows(self, need, drift, measured_rate, expected_rate, 0.023255814f * least_link.low,
        self->gaps[BY_BARRIER_RATE_MAX]);
    self->gaps[BY_BARRIER_RATE_MAX] = greater(next_gap, 0.0f);
    keep_rows(self, need, drift, measured_rate, 5, starts_safe);
}

/* Keeps the rows of the barriers that are near, or of all. */
static void enclose_barriers(swing_controller *self, const real *state, bool watches_all)
{
    if (watches_all || self->slacks[BY_BARRIER_TILT_MIN] < 0.0f)
    {
        enclose_tilt_min(self, state);
    }
    if (watches_all || self->slacks[BY_BARRIER_TILT_MAX] < 0.0f)
    {
        enclose_tilt_max(self, state);
    }
    if (watches_all || self->slacks[BY_BARRIER_ANGLE_MIN] < 0.0f)
    {
        enclose_angle_min(self, state);
    }
    if (watches_all || self->slacks[BY_BARRIER_ANGLE_MAX] < 0.0f)
    {
        enclose_angle_max(self, state);
    }
    if (watches_all || self->slacks[BY_BARRIER_RATE_MIN] < 0.0f)
    {
        enclose_rate_min(self, state);
    }
    if (watches_all || self->slacks[BY_BARRIER_RATE_MAX] < 0.0f)
    {
        enclose_rate_max(self, state);
    }
}

/* Finds the tube for a box of inputs, and keeps the rows of the barriers that it may reach. */
static bool enclose_sample(swing_controller *self, const real *state, const interval *box)
{
    /* U is the part of the box that is within the limits. */
    self->inputs[INPUT_BOX_TORQUE] = interval_of(clamp(box[INPUT_BOX_TORQUE].low, -15.0f, 15.0f),
        clamp(box[INPUT_BOX_TORQUE].high, -15.0f, 15.0f));
    bool is_covered = self->starts_in_envelope && (self->inputs[INPUT_BOX_TORQUE].low >= -15.0f
        && self->inputs[INPUT_BOX_TORQUE].high <= 15.0f);
    bool has_tube = find_tube(self, self->start, is_covered);
    self->has_rows = has_tube;
    self->check_is_of_tube = false;
    if (has_tube)
    {
        /* The row from the measurement exists only where the last sample agrees with the spec. */
        if (self->sample_agrees && self->has_last_tube)
        {
            self->sample_agrees = narrow_by_measurement(self, state);
        }
        if (!(self->sample_agrees && self->has_last_tube))
        {
            interval measured_rates_angle_term = interval_of(NOT_A_NUMBER, NOT_A_NUMBER);
            self->measured_rates[STATE_BOX_ANGLE] = measured_rates_angle_term;
            self->measured_rates[STATE_BOX_RATE] = measured_rates_angle_term;
        }
        self->row_count = 0;
        enclose_barriers(self, state, !is_covered);
    }
    return has_tube;
}

/* Whether an input meets a barrier's row, with rounding counted against it. */
static bool meets_row(swing_controller *self, int32_t row, const real *input)
{
    interval torque_slope = self->kept_slopes[row];
    real need = self->range_needs[row];
    real torque_term = (input[SWING_INPUT_torque] < 0.0f ? torque_slope.high : torque_slope.low)
        * input[SWING_INPUT_torque];
    real size = fabsf(torque_term) + fabsf(need);
    bool meets = need == -HUGE_VALF || (3.0f * EPSILON * size <= torque_term - need && size < HUGE_VALF);
    if (meets) return true;
    real torque_change = input[SWING_INPUT_torque] - self->applied_input[SWING_INPUT_torque];
    real measured_need = self->measured_needs[row];
    real torque_term2 = (torque_change < 0.0f ? torque_slope.high : torque_slope.low) * torque_change;
    real size2 = fabsf(torque_term2) + fabsf(measured_need);
    return 3.0f * EPSILON * size2 <= torque_term2 - measured_need && size2 < HUGE_VALF;
}

/* Takes an input of U as the step's, and notes which barriers it is proved to keep. It gives whether the
   input meets every row. */
static bool check_input(swing_controller *self, const real *input)
{
    bool shared_test = self->inputs[INPUT_BOX_TORQUE].low <= input[SWING_INPUT_torque] && input[SWING_INPUT_torque] <=
        self->inputs[INPUT_BOX_TORQUE].high;
    if (!(self->has_rows && shared_test)) return false;
    self->checked_input[SWING_INPUT_torque] = input[SWING_INPUT_torque];
    self->check_proves_all = true;
    self->check_is_of_tube = true;
    bool meets_all = true;
    for (int32_t row = 0; row < self->row_count; row++)
    {
        bool meets = meets_row(self, row, input);
        if (meets && !self->starts_in_doubt[row]) continue;
        if (self->check_proves_all)
        {
            /* A barrier that has no row is too far away to be reached. */
            for (int32_t barrier = 0; barrier < 6; barrier++)
            {
                self->check_proves[barrier] = true;
            }
        }
        self->check_proves_all = false;
        self->check_proves[self->row_barriers[row]] = false;
        meets_all = meets_all && meets;
    }
    return meets_all;
}

/* Whether each row alone is met by some input of U. It counts those that can prove a barrier. */
static bool all_rows_are_in_reach(swing_controller *self)
{
    bool all_are_in_reach = true;
    real best[SWING_INPUTS];
    self->provable_rows = 0.0f;
    self->some_row_needs_move = false;
    real nearest[SWING_INPUTS];
    nearest[SWING_INPUT_torque] = clamp(self->wanted_input[SWING_INPUT_torque], self->inputs[INPUT_BOX_TORQUE].low,
        self->inputs[INPUT_BOX_TORQUE].high);
    self->suggested_input[SWING_INPUT_torque] = nearest[SWING_INPUT_torque];
    for (int32_t row = 0; row < self->row_count; row++)
    {
        if (self->range_needs[row] == -HUGE_VALF) continue;
        interval torque_slope = self->kept_slopes[row];
        bool best_torque_test = torque_slope.low >= 0.0f;
        bool best_torque_test2 = torque_slope.high <= 0.0f;
        real best_torque_term = clamp(0.0f, self->inputs[INPUT_BOX_TORQUE].low, self->inputs[INPUT_BOX_TORQUE].high);
        best[SWING_INPUT_torque] = best_torque_test ? self->inputs[INPUT_BOX_TORQUE].high : best_torque_test2
            ? self->inputs[INPUT_BOX_TORQUE].low : best_torque_term;
        bool is_in_reach = meets_row(self, row, best);
        if (!is_in_reach && (torque_slope.low < 0.0f && torque_slope.high > 0.0f))
        {
            real best_torque_term2 = clamp(self->applied_input[SWING_INPUT_torque], self->inputs[INPUT_BOX_TORQUE].low,
                self->inputs[INPUT_BOX_TORQUE].high);
            best[SWING_INPUT_torque] = best_torque_test ? self->inputs[INPUT_BOX_TORQUE].high : best_torque_test2
                ? self->inputs[INPUT_BOX_TORQUE].low : best_torque_term2;
            is_in_reach = meets_row(self, row, best);
        }
        all_are_in_reach = all_are_in_reach && is_in_reach;
        if (is_in_reach && !self->starts_in_doubt[row])
        {
            self->provable_rows += 1.0f;
            self->some_row_needs_move = true;
            self->suggested_input[SWING_INPUT_torque] = best[SWING_INPUT_torque];
        }
    }
    return all_are_in_reach;
}

/* Gives the solver a row of each near barrier: the milder one (0), that from the ranges (1), that from the
   measurement (2), only those that can prove it (3), or the model's where the input does not prove it (4). */
static void pose_rows(swing_controller *self, int32_t choice, const real *input)
{
    row_solver_clear(&self->solver);
    row_solver_set_input(&self->solver, 0, self->wanted_input[SWING_INPUT_torque], self->inputs[INPUT_BOX_TORQUE].low,
        self->inputs[INPUT_BOX_TORQUE].high);
    for (int32_t row = 0; row < self->row_count; row++)
    {
        bool is_in_doubt = self->starts_in_doubt[row];
        if (self->range_needs[row] == -HUGE_VALF || (choice == 3 && is_in_doubt)) continue;
        interval torque_slope = self->kept_slopes[row];
        bool branch_test = choice == 4;
        if (branch_test)
        {
            bool meets = meets_row(self, row, input);
            if (!meets || is_in_doubt)
            {
                real torque_expected_slope = 0.5f * (torque_slope.low + torque_slope.high);
                row_solver_add_row(&self->solver, self->model_needs[row]);
                row_solver_set_slope(&self->solver, 0, torque_expected_slope, torque_expected_slope,
                    self->wanted_input[SWING_INPUT_torque]);
                continue;
            }
        }
        real torque_at = branch_test ? input[SWING_INPUT_torque] : self->wanted_input[SWING_INPUT_torque];
        real measured_excess_term = torque_at - self->applied_input[SWING_INPUT_torque];
        real measured_excess = lesser(torque_slope.low * measured_excess_term,
            torque_slope.high * measured_excess_term) - self->measured_needs[row];
        bool is_measured_test = !(measured_excess <=
            lesser(torque_slope.low * torque_at, torque_slope.high * torque_at) - self->range_needs[row]);
        bool is_measured = choice == 2 || (!(choice == 1) && (measured_excess > -HUGE_VALF && is_measured_test));
        row_solver_add_row(&self->solver, is_measured ? self->measured_needs[row] : self->range_needs[row]);
        row_solver_set_slope(&self->solver, 0, torque_slope.low, torque_slope.high, is_measured
            ? self->applied_input[SWING_INPUT_torque] : 0.0f);
        row_solver_set_rank(&self->solver, clamp(self->times_to_cross[row], 0.0f, 1000000.0f));
    }
}

/* Looks in U for the input nearest to u1 that meets a row of every barrier. */
static bool meet_all_rows(swing_controller *self, real *input)
{
    if (!all_rows_are_in_reach(self)) return false;
    for (int32_t choice = 0; choice < 3; choice++)
    {
        pose_rows(self, choice, input);
        if (row_solver_prove(&self->solver))
        {
            input[SWING_INPUT_torque] = row_solver_answer(&self->solver, 0);
            return true;
        }
    }
    return false;
}

/* Looks in U for an input that proves as many barriers as can be, the nearest first. Given that input, it
   can then do the model's best for the others. */
static void meet_most_rows(swing_controller *self, real *input, bool helps_lost)
{
    if (!helps_lost && (!self->some_row_needs_move || self->provable_rows <= 1.0f))
    {
        input[SWING_INPUT_torque] = self->suggested_input[SWING_INPUT_torque];
    }
    else
    {
        pose_rows(self, helps_lost ? 4 : 3, input);
        row_solver_compromise(&self->solver);
        input[SWING_INPUT_torque] = row_solver_answer(&self->solver, 0);
    }
}

/* Remembers this attempt if the nearest barrier that it loses is further away than the earlier ones', or
   if it loses fewer. */
static void keep_if_best(swing_controller *self, const interval *box, real *input)
{
    meet_most_rows(self, input, false);
    real nearest_lost = HUGE_VALF;
    real lost_count = 0.0f;
    for (int32_t row = 0; row < self->row_count; row++)
    {
        bool meets = meets_row(self, row, input);
        if (!meets && !self->starts_in_doubt[row])
        {
            nearest_lost = lesser(clamp(self->times_to_cross[row], 0.0f, 1000000.0f), nearest_lost);
            lost_count += 1.0f;
        }
    }
    if (self->nearest_lost < nearest_lost || (nearest_lost == self->nearest_lost && lost_count < self->lost_count))
    {
        self->nearest_lost = nearest_lost;
        self->lost_count = lost_count;
        self->best_box[INPUT_BOX_TORQUE] = box[INPUT_BOX_TORQUE];
        self->best_input[SWING_INPUT_torque] = input[SWING_INPUT_torque];
    }
}

/* Looks for the input to apply, in boxes that are first narrow and then wide. It gives whether the first
   box did, whose tube is narrow enough to learn from. */
static bool search_input(swing_controller *self, const real *state, const real *wanted)
{
    self->wanted_input[SWING_INPUT_torque] = wanted[SWING_INPUT_torque];
    expect_rates(self, state, self->wanted_input, self->expected_rates);
    interval box[1];
    real input[SWING_INPUTS];
    input[SWING_INPUT_torque] = wanted[SWING_INPUT_torque];
    self->nearest_lost = -1.0f;
    for (int32_t attempt = 0; attempt < 5; attempt++)
    {
        /* A box around u1, the last input or the input nearest to 0. */
        real radius = attempt_radii[attempt];
        int32_t centre = attempt_centres[attempt];
        real torque_centre = centre == 0 ? wanted[SWING_INPUT_torque] : centre == 1
            ? self->applied_input[SWING_INPUT_torque] : 0.0f;
        real scaled_radius = 15.0f * radius;
        box[INPUT_BOX_TORQUE] = interval_of(torque_centre - scaled_radius, torque_centre + scaled_radius);
        bool is_first = attempt == 0;
        self->learns_gaps = is_first && fabsf(wanted[SWING_INPUT_torque]) <= 15.0f;
        if (!enclose_sample(self, state, box)) continue;
        if (is_first)
        {
            if (check_input(self, wanted)) return true;
        }
        if (meet_all_rows(self, input))
        {
            if (check_input(self, input)) return is_first;
        }
        keep_if_best(self, box, input);
    }

    /* No input meets every row. Keep as many barriers as can be, and do the model's best for the others. */
    if (self->nearest_lost >= 0.0f)
    {
        self->learns_gaps = false;
        enclose_sample(self, state, self->best_box);
        meet_most_rows(self, self->best_input, true);
        check_input(self, self->best_input);
    }
    return false;
}

/* Moves the input to the nearest one that can be proved safe until the next sample, or else to one that
   keeps as many barriers as can be. */
static int32_t prove(swing_controller *self, const real *state, real *input, bool is_in_envelope)
{
    self->starts_in_envelope = is_in_envelope;
    start_around(state, self->start);
    self->sample_agrees = last_sample_agrees(self, state);
    self->has_cached_entries = false;
    self->checked_input[SWING_INPUT_torque] = input[SWING_INPUT_torque];
    self->has_rows = false;
    self->check_proves_all = false;
    self->check_is_of_tube = false;
    clear_bytes(self->check_proves, 6 * sizeof *self->check_proves);

    /* The search proposes boxes and inputs. Only the last check of an input decides the status. */
    bool is_narrow = search_input(self, state, input);
    input[SWING_INPUT_torque] = self->checked_input[SWING_INPUT_torque];
    if (self->check_proves_all)
    {
        self->was_proved = true;
    }
    else
    {
        self->was_proved = false;
        for (int32_t barrier = 0; barrier < 6; barrier++)
        {
            self->proved_barriers[barrier] = self->check_proves[barrier];
        }
    }
    bool keeps_tube = is_narrow && self->check_is_of_tube;
    if (keeps_tube)
    {
        self->last_tube[STATE_BOX_ANGLE] = self->tube[STATE_BOX_ANGLE];
        self->last_tube[STATE_BOX_RATE] = self->tube[STATE_BOX_RATE];
        self->last_rates[STATE_BOX_ANGLE] = self->tube_rates[STATE_BOX_ANGLE];
        self->last_rates[STATE_BOX_RATE] = self->tube_rates[STATE_BOX_RATE];
    }
    self->sample_point[SWING_STATE_angle] = state[SWING_STATE_angle];
    self->sample_point[SWING_STATE_rate] = state[SWING_STATE_rate];
    self->has_sample_point = true;
    self->sample_was_in_envelope = is_in_envelope && fabsf(input[SWING_INPUT_torque]) <= 15.0f;
    self->has_last_tube = keeps_tube;
    int32_t status = self->check_proves_all ? SWING_UNCHANGED : SWING_UNPROVED;
    if (!self->sample_agrees) status |= SWING_ASSUMPTION_BROKEN;
    return status;
}

/* Proves that every barrier holds until the next sample, for every plant of the spec, or gives Unproved. */
static int32_t guard(swing_controller *self, const real *state, real *input)
{
    int32_t status = SWING_UNCHANGED;

    /* In and just beside the ranges, the build's bounds prove a barrier that is far enough away. */
    bool is_in_envelope = fabsf(state[SWING_STATE_angle]) <= 1.0206f && fabsf(state[SWING_STATE_rate]) <= 3.0651f;
    real least_slack2 = least_slack(self, state);
    if (is_in_envelope && least_slack2 >= 0.0f && fabsf(input[SWING_INPUT_torque]) <= 15.0f)
    {
        bool shared_test = fabsf(state[SWING_STATE_angle] - self->sample_point[SWING_STATE_angle]) > 0.0385f;
        bool shared_test2 = shared_test || fabsf(state[SWING_STATE_rate]
            - self->sample_point[SWING_STATE_rate]) > 0.449f;
        if (self->has_sample_point && self->sample_was_in_envelope && shared_test2) status |= SWING_ASSUMPTION_BROKEN;
        self->sample_point[SWING_STATE_angle] = state[SWING_STATE_angle];
        self->sample_point[SWING_STATE_rate] = state[SWING_STATE_rate];
        self->has_sample_point = true;
        self->sample_was_in_envelope = true;
        self->has_last_tube = false;
        self->was_proved = true;
    }
    else
    {
        status = prove(self, state, input, is_in_envelope);
    }
    if ((status & SWING_ASSUMPTION_BROKEN) != 0)
    {
        if (self->contradictions < 2147483647) self->contradictions += 1;
    }
    self->applied_input[SWING_INPUT_torque] = input[SWING_INPUT_torque];
    return status;
}

/* Takes in one state's row, whose sensitivities have been set. */
static void correct(swing_controller *self, real miss, real noise)
{
    real innovation = miss;
    real variance = noise;
    for (int32_t row = 0; row < 2; row++)
    {
        real slope = self->sensitivity[row];
        real gain = slope;
        for (int32_t column = 0; column < 2; column++)
        {
            gain += self->covariance_change[row * 2 + column] * self->sensitivity[column];
        }
        self->gain[row] = gain;
        variance += slope * (gain + 0.01f * slope);
        innovation -= slope * self->move[row];
    }
    real weight = 1.0f / variance;
    if (!(weight > 0.0f && is_under_largest(weight + fabsf(innovation)))) return;
    for (int32_t row2 = 0; row2 < 2; row2++)
    {
        real share = weight * self->gain[row2];
        self->move[row2] += share * innovation;
        for (int32_t column2 = 0; column2 < 2; column2++)
        {
            int32_t shared_term = row2 * 2 + column2;
            self->covariance_change[shared_term] -= share * self->gain[column2];
        }
    }
}

/* Updates the estimates from the sample that has just ended. */
static void learn(swing_controller *self, const real *state)
{
    real angle = 0.5f * (state[SWING_STATE_angle] + self->last_state[SWING_STATE_angle]);
    real rate = 0.5f * (state[SWING_STATE_rate] + self->last_state[SWING_STATE_rate]);
    fill_numbers(self->move, 0, 2);

    /* What rate shows. */
    real shared_term = 1.0f / self->theta[SWING_THETA_mass];
    real shared_term2 = self->last_input[SWING_INPUT_torque] - rate * self->theta[SWING_THETA_friction];
    self->sensitivity[0] = -0.5f * (shared_term * shared_term * shared_term2);
    self->sensitivity[1] = -0.25f * (rate * shared_term);
    real rate_miss = (state[SWING_STATE_rate] - self->last_state[SWING_STATE_rate]) / SAMPLE_TIME
        - (shared_term * shared_term2 + 9.81f * float_sin(angle));
    real rate_noise_factor = (0.01f + 4.0f * EPSILON * fabsf(rate)) / SAMPLE_TIME;
    real scaled_shared_term = 0.5f * shared_term;
    real rate_noise = rate_noise_factor * rate_noise_factor + scaled_shared_term * scaled_shared_term;
    correct(self, rate_miss, rate_noise);

    /* Each estimate stays within its range. */
    self->theta[SWING_THETA_mass] = clamp(self->theta[SWING_THETA_mass] + 0.5f * self->move[0], 0.5f, 1.5f);
    self->theta[SWING_THETA_friction] = clamp(self->theta[SWING_THETA_friction] + 0.25f * self->move[1], 0.0f, 0.5f);
    for (int32_t entry = 0; entry < 4; entry++)
    {
        self->covariance_change[entry] = 0.9999f * self->covariance_change[entry];
    }
}

/* One step: the input nearest to the nominal one that keeps every barrier. */
static int32_t advance(swing_controller *self, const real *state, const real *nominal, bool nominal_is_input,
    real *input)
{
    (void)nominal_is_input;
    int32_t status = SWING_UNCHANGED;
    real checksum = 0.0f;
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];
    real torque_nominal = nominal[SWING_INPUT_torque];
    checksum += fabsf(angle) + fabsf(rate) + fabsf(torque_nominal);

    /* Each row is psi' >= -alpha*psi for a last link psi. Those that bound a single input narrow its limits. */
    real filtered[SWING_INPUTS];
    filtered[SWING_INPUT_torque] = clamp(torque_nominal, -15.0f, 15.0f);
    real part_link;
    real least_slack2 = rows_of_tilt_min_onwards(self, state, filtered, &part_link);
    checksum += zero_if_finite(part_link);
    if (part_link < 0.0f) status |= SWING_OUTSIDE_SAFE_SET;
    if (!(least_slack2 >= 0.0f))
    {
        bool feasible = solve(self, state, nominal, filtered);
        if (!feasible) status |= SWING_INFEASIBLE;
    }
    real torque = filtered[SWING_INPUT_torque];

    /* Keep the step only if every number in it was finite. Otherwise repeat the last input, and learn nothing. */
    real abs_torque = fabsf(torque);
    if (is_under_largest(checksum + abs_torque))
    {
        if (!(torque == torque_nominal)) status |= SWING_MODIFIED;
        if (abs_torque >= 15.0f) status |= SWING_SATURATED;

        /* The guard moves the input, if it must, to one that it can prove safe until the next sample. */
        real guarded[SWING_INPUTS];
        guarded[SWING_INPUT_torque] = torque;
        int32_t verdict = guard(self, state, guarded);
        if ((verdict & SWING_UNPROVED) == 0) status &=
            ~(SWING_INFEASIBLE | SWING_OUTSIDE_SAFE_SET | SWING_ASSUMPTION_BROKEN);
        status |= verdict;
        real torque_applied = guarded[SWING_INPUT_torque];
        if (!(torque_applied == torque))
        {
            status = (status & ~SWING_SATURATED) | SWING_MODIFIED;
            if (fabsf(torque_applied) >= 15.0f) status |= SWING_SATURATED;
        }

        /* For the next step. */
        if (self->has_sample)
        {
            learn(self, state);
        }
        self->has_sample = true;
        self->last_state[SWING_STATE_angle] = angle;
        self->last_state[SWING_STATE_rate] = rate;
        self->last_input[SWING_INPUT_torque] = torque_applied;
        self->nominal_reference[SWING_INPUT_torque] = torque_nominal;
    }
    else
    {
        status = SWING_NOT_FINITE;
        self->has_sample = false;
        self->has_sample_point = false;
        self->has_last_tube = false;
        self->was_proved = false;
        for (int32_t barrier = 0; barrier < 6; barrier++)
        {
            self->proved_barriers[barrier] = false;
        }
    }

    /* The new input, or else the last one. */
    input[SWING_INPUT_torque] = self->last_input[SWING_INPUT_torque];
    return status;
}

/* The nominal input that holds the outputs at a set point. */
static void nominal_for(swing_controller *self, const real *state, const real *set_point, real *reference)
{
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];

    /* What the inputs must add to each output's highest derivative, over their typical authority. */
    real mass = self->theta[SWING_THETA_mass];
    real angle_by_torque = 1.0f / mass;
    real friction = self->theta[SWING_THETA_friction];
    real angle_demand = 0.06666667f * (59.29f * (set_point[SWING_OUTPUT_angle] - angle) - 15.4f * rate
        - (9.81f * float_sin(angle) - angle_by_torque * rate * friction));

    /* The least input that gives it, in the inputs' units. */
    real angle_weight = angle_demand / (angle_by_torque * angle_by_torque + (1e-12f + 16.0f * EPSILON));
    reference[SWING_INPUT_torque] = 15.0f * (angle_by_torque * angle_weight);
}

/* The nominal input that makes the outputs follow a path. */
static void nominal_along(swing_controller *self, const real *state, const real *set_point, const real *derivatives,
    real *reference)
{
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];

    /* What the inputs must add to each output's highest derivative, over their typical authority. */
    real mass = self->theta[SWING_THETA_mass];
    real angle_by_torque = 1.0f / mass;
    real friction = self->theta[SWING_THETA_friction];
    real angle_demand_term = derivatives[1] + (59.29f * (set_point[SWING_OUTPUT_angle] - angle)
        + 15.4f * (derivatives[0] - rate));
    real angle_demand = 0.06666667f * (angle_demand_term
        - (9.81f * float_sin(angle) - angle_by_torque * rate * friction));

    /* The least input that gives it, in the inputs' units. */
    real angle_weight = angle_demand / (angle_by_torque * angle_by_torque + (1e-12f + 16.0f * EPSILON));
    reference[SWING_INPUT_torque] = 15.0f * (angle_by_torque * angle_weight);
}

/* Each barrier's h at any state. A table gives its least row. */
static void margins_at(const real *state, real *result)
{
    real angle = state[SWING_STATE_angle];
    real rate = state[SWING_STATE_rate];
    real margins[SWING_MARGINS];
    margins[SWING_MARGIN_tilt_min] = angle + 0.5f;
    margins[SWING_MARGIN_tilt_max] = 0.5f - angle;
    margins[SWING_MARGIN_angle_min] = angle + 1.0f;
    margins[SWING_MARGIN_angle_max] = 1.0f - angle;
    margins[SWING_MARGIN_rate_min] = rate + 3.0f;
    margins[SWING_MARGIN_rate_max] = 3.0f - rate;
    for (int i = 0; i < SWING_MARGINS; i++) result[i] = margins[i];
}

/* Whether the links of tilt.min to rate.max are at least 0 for every plant, given this measurement. */
static bool starts_inside_tilt_min_onwards(const real *state)
{
    interval angle_start = interval_add(interval_between(-0.0005f, 0.0005f), interval_near(state[SWING_STATE_angle]));
    interval twice_angle_start = interval_scale(2.0f, angle_start);
    interval rate_start = interval_add(interval_between(-0.005f, 0.005f), interval_near(state[SWING_STATE_rate]));
    bool shared_test = interval_add(interval_add(twice_angle_start, rate_start), interval_near(1.0f)).low >= 0.0f;
    if (!(interval_add(angle_start, interval_near(0.5f)).low >= 0.0f && shared_test)) return false;
    bool shared_test2 = interval_add(interval_subtract(interval_negate(twice_angle_start), rate_start),
        interval_near(1.0f)).low >= 0.0f;
    if (!(interval_subtract(interval_near(0.5f), angle_start).low >= 0.0f && shared_test2)) return false;
    interval scaled_angle_start = interval_scale(1.5f, angle_start);
    bool shared_test3 = interval_add(interval_add(scaled_angle_start, rate_start), interval_near(1.5f)).low >= 0.0f;
    if (!(interval_add(angle_start, interval_near(1.0f)).low >= 0.0f && shared_test3)) return false;
    bool shared_test4 = interval_add(interval_subtract(interval_negate(scaled_angle_start), rate_start),
        interval_near(1.5f)).low >= 0.0f;
    if (!(interval_subtract(interval_near(1.0f), angle_start).low >= 0.0f && shared_test4)) return false;
    if (!(interval_add(rate_start, interval_near(3.0f)).low >= 0.0f)) return false;
    if (!(interval_subtract(interval_near(3.0f), rate_start).low >= 0.0f)) return false;
    return true;
}

int32_t swing_controller_init(swing_controller *controller)
{
    if (controller == NULL) return SWING_BAD_CALL;
    clear_bytes(controller, sizeof *controller);
    row_solver_init(&controller->solver, solver_units);
    reset(controller);
    controller->is_ready = arithmetic_is_ieee();
    return controller->is_ready ? 0 : SWING_BAD_ARITHMETIC;
}

size_t swing_controller_size(void)
{
    return sizeof(swing_controller);
}

int32_t swing_controller_step(swing_controller *controller, const swing_real state[SWING_STATES],
    const swing_real reference[SWING_INPUTS], swing_real input[SWING_INPUTS])
{
    if (controller == NULL || state == NULL || reference == NULL || input == NULL
        || !controller->is_ready) return SWING_BAD_CALL;
    return advance(controller, state, reference, false, input);
}

int32_t swing_controller_track(swing_controller *controller, const swing_real state[SWING_STATES],
    const swing_real target[SWING_OUTPUTS], swing_real input[SWING_INPUTS])
{
    if (controller == NULL || state == NULL || target == NULL || input == NULL
        || !controller->is_ready) return SWING_BAD_CALL;
    real reference[SWING_INPUTS];
    nominal_for(controller, state, target, reference);
    return advance(controller, state, reference, false, input);
}

int32_t swing_controller_track_path(swing_controller *controller, const swing_real state[SWING_STATES],
    const swing_real target[SWING_OUTPUTS], const swing_real derivatives[], int32_t orders,
    swing_real input[SWING_INPUTS])
{
    if (controller == NULL || state == NULL || target == NULL || input == NULL
        || !controller->is_ready) return SWING_BAD_CALL;
    if (orders < 0 || (orders > 0 && derivatives == NULL)) return SWING_BAD_CALL;
    real path[SWING_PATH_ORDER * SWING_OUTPUTS];
    for (int i = 0; i < SWING_PATH_ORDER * SWING_OUTPUTS; i++)
        path[i] = i / SWING_OUTPUTS < orders ? derivatives[i] : 0;
    real reference[SWING_INPUTS];
    nominal_along(controller, state, target, path, reference);
    return advance(controller, state, reference, false, input);
}

int32_t swing_controller_filter(swing_controller *controller, const swing_real state[SWING_STATES],
    const swing_real wish[SWING_INPUTS], swing_real input[SWING_INPUTS])
{
    if (controller == NULL || state == NULL || wish == NULL || input == NULL
        || !controller->is_ready) return SWING_BAD_CALL;
    return advance(controller, state, wish, true, input);
}

int32_t swing_controller_reset(swing_controller *controller)
{
    if (controller == NULL) return SWING_BAD_CALL;
    reset(controller);
    return 0;
}

int32_t swing_controller_reset_to(swing_controller *controller, const swing_real theta[SWING_THETAS],
    const swing_real lambda[SWING_INPUTS])
{
    if (controller == NULL || theta == NULL || lambda == NULL) return SWING_BAD_CALL;
    if (!all_within(theta, least_theta, greatest_theta, SWING_THETAS)) return SWING_BAD_CALL;
    if (!all_within(lambda, least_lambda, greatest_lambda, SWING_INPUTS)) return SWING_BAD_CALL;

    /* Copied first, as they may be this controller's own estimates. */
    real first_theta[SWING_THETAS];
    copy_numbers(first_theta, theta, SWING_THETAS);
    real first_lambda[SWING_INPUTS];
    copy_numbers(first_lambda, lambda, SWING_INPUTS);
    reset(controller);
    copy_numbers(controller->theta, first_theta, SWING_THETAS);
    copy_numbers(controller->lambda, first_lambda, SWING_INPUTS);
    return 0;
}

int32_t swing_controller_get_estimates(swing_controller *controller, swing_real theta[SWING_THETAS],
    swing_real lambda[SWING_INPUTS])
{
    if (controller == NULL || theta == NULL || lambda == NULL) return SWING_BAD_CALL;
    copy_numbers(theta, controller->theta, SWING_THETAS);
    copy_numbers(lambda, controller->lambda, SWING_INPUTS);
    return 0;
}

int32_t swing_controller_margins_at(swing_controller *controller, const swing_real state[SWING_STATES],
    swing_real margins[SWING_MARGINS])
{
    if (controller == NULL || state == NULL || margins == NULL) return SWING_BAD_CALL;
    margins_at(state, margins);
    return 0;
}

int32_t swing_controller_is_inside_safe_set(swing_controller *controller, const swing_real state[SWING_STATES])
{
    if (controller == NULL || state == NULL) return SWING_BAD_CALL;
    if (!controller->is_ready || !all_finite(state, SWING_STATES)) return 0;
    real gradient[SWING_STATES], rate, least_link;
    const real soft_margin = least_last_link(state, 0.0f, gradient, &rate, &least_link);
    return soft_margin >= 0 && least_link >= 0 && starts_inside_tilt_min_onwards(state);
}

int32_t swing_controller_get_contradictions(swing_controller *controller)
{
    if (controller == NULL) return SWING_BAD_CALL;
    return controller->contradictions;
}

int32_t swing_controller_is_proved(swing_controller *controller, int32_t barrier)
{
    if (controller == NULL) return SWING_BAD_CALL;
    if (barrier < 0 || barrier >= SWING_MARGINS) return SWING_BAD_CALL;
    return controller->was_proved || controller->proved_barriers[barrier];
}

int32_t swing_controller_get_bounds(swing_controller *controller, swing_real theta_low[SWING_THETAS],
    swing_real theta_high[SWING_THETAS], swing_real lambda_low[SWING_INPUTS], swing_real lambda_high[SWING_INPUTS])
{
    if (controller == NULL || theta_low == NULL || theta_high == NULL || lambda_low == NULL
        || lambda_high == NULL) return SWING_BAD_CALL;
    copy_numbers(theta_low, controller->theta_low, SWING_THETAS);
    copy_numbers(theta_high, controller->theta_high, SWING_THETAS);
    copy_numbers(lambda_low, controller->lambda, SWING_INPUTS);
    copy_numbers(lambda_high, controller->lambda, SWING_INPUTS);
    return 0;
}

int32_t swing_controller_get_margins(swing_controller *controller, swing_real margins[SWING_MARGINS])
{
    if (controller == NULL || margins == NULL) return SWING_BAD_CALL;
    return swing_controller_margins_at(controller, controller->last_state, margins);
}

int32_t swing_controller_soft_margin_at(swing_controller *controller, const swing_real state[SWING_STATES],
    swing_real value[1], swing_real gradient[SWING_STATES])
{
    if (controller == NULL || state == NULL || value == NULL || gradient == NULL) return SWING_BAD_CALL;
    real rate, least_link;
    const real soft_margin = least_last_link(state, HUGE_VALF, gradient, &rate, &least_link);
    value[0] = all_finite(state, SWING_STATES) && !is_nan(least_link) ? soft_margin : NOT_A_NUMBER;
    return 0;
}

int32_t swing_controller_get_soft_margin(swing_controller *controller, swing_real value[1])
{
    if (controller == NULL || value == NULL) return SWING_BAD_CALL;
    real gradient[SWING_STATES];
    return swing_controller_soft_margin_at(controller, controller->last_state, value, gradient);
}

int32_t swing_controller_get_reference_state(swing_controller *controller, swing_real values[SWING_STATES])
{
    if (controller == NULL || values == NULL) return SWING_BAD_CALL;
    copy_numbers(values, controller->last_state, SWING_STATES);
    return 0;
}

int32_t swing_controller_get_reference(swing_controller *controller, swing_real values[SWING_INPUTS])
{
    if (controller == NULL || values == NULL) return SWING_BAD_CALL;
    copy_numbers(values, controller->last_input, SWING_INPUTS);
    return 0;
}

int32_t swing_controller_get_error_norm(swing_controller *controller, swing_real value[1])
{
    if (controller == NULL || value == NULL) return SWING_BAD_CALL;
    value[0] = 0.0f;
    return 0;
}

int32_t swing_controller_get_caution(swing_controller *controller, swing_real value[1])
{
    if (controller == NULL || value == NULL) return SWING_BAD_CALL;
    value[0] = 0.0f;
    return 0;
}

int32_t swing_controller_get_nominal_reference(swing_controller *controller, swing_real values[SWING_INPUTS])
{
    if (controller == NULL || values == NULL) return SWING_BAD_CALL;
    copy_numbers(values, controller->nominal_reference, SWING_INPUTS);
    return 0;
}

int32_t swing_controller_init_float_35f21a3a(swing_controller *controller)
{
    return swing_controller_init(controller);
}
