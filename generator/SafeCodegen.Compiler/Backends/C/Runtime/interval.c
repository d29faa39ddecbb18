/* ---- Interval arithmetic, which rounds outwards ---- */

/* An end that is NaN is not known, and every comparison that relies on it fails. A plain number in an operation stands
   for every real number that rounds to it, so a literal such as 0.1 is safe. */
typedef struct
{
    real low, high;
} interval;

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
    return interval_of(low - INTERVAL_ROUNDING * fabs(low), high + INTERVAL_ROUNDING * fabs(high));
}

/* Every real number that rounds to this one. */
static inline interval interval_near(real value)
{
    return interval_between(value, value);
}

/* For products and libm's results, which can underflow. */
static inline interval interval_widened(real low, real high, real rounding)
{
    return interval_of(low - (rounding * fabs(low) + TINY), high + (rounding * fabs(high) + TINY));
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
    const real slack = INTERVAL_ROUNDING * ((fabs(a_low) + fabs(a_high)) * (fabs(b_low) + fabs(b_high))) + TINY;
    return interval_of(low - slack, high + slack);
}

static inline interval interval_multiply(interval a, interval b)
{
    const interval product = product_of_ends(a.low, a.high, b.low, b.high);
    return interval_of(product.low, product.high);
}

/* It is not known where a may be 0. */
static inline interval interval_reciprocal(interval a)
{
    return a.low > 0 || a.high < 0 ? interval_widened(1 / a.high, 1 / a.low, INTERVAL_ROUNDING) : interval_unknown();
}

static inline interval interval_divide(interval a, interval b)
{
    return interval_multiply(a, interval_reciprocal(b));
}

static inline interval interval_divide_by(interval a, real divisor)
{
    if (divisor > 0) return interval_widened(a.low / divisor, a.high / divisor, INTERVAL_ROUNDING);
    return divisor < 0 ? interval_widened(a.high / divisor, a.low / divisor, INTERVAL_ROUNDING) : interval_unknown();
}

/* Unlike a product, it is never negative. */
static inline interval interval_square(interval a)
{
    const real least = greater(greater(a.low, -a.high), 0), most = greater(-a.low, a.high);
    const real size = fabs(a.low) + fabs(a.high);
    const real low = least * least * (1 - INTERVAL_ROUNDING) - TINY;
    return interval_of(greater(low, 0), most * most + INTERVAL_ROUNDING * (size * size) + TINY);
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

static inline interval interval_abs(interval a)
{
    return a.low >= 0 ? a : a.high <= 0 ? interval_negate(a) : interval_of(0, maximum(-a.low, a.high));
}

static inline interval interval_sign(interval a)
{
    return interval_of(a.low > 0 ? 1 : a.low == 0 ? 0 : -1, a.high < 0 ? -1 : a.high == 0 ? 0 : 1);
}

static inline interval interval_min(interval a, interval b)
{
    return interval_of(minimum(a.low, b.low), minimum(a.high, b.high));
}

static inline interval interval_max(interval a, interval b)
{
    return interval_of(maximum(a.low, b.low), maximum(a.high, b.high));
}

static interval interval_if_positive(interval test, interval then, interval otherwise)
{
    return test.low > 0 ? then : test.high <= 0 ? otherwise : interval_hull(then, otherwise);
}

static interval interval_if_zero(interval test, interval then, interval otherwise)
{
    if (test.low > 0 || test.high < 0) return otherwise;
    return test.low == 0 && test.high == 0 ? then : interval_hull(then, otherwise);
}

static inline interval interval_from_libm(real low, real high)
{
    return interval_widened(low, high, LIBM_ROUNDING);
}

/* For a function that is monotonic in each of two arguments. */
static interval interval_of_corners(real a, real b, real c, real d)
{
    return interval_from_libm(minimum(minimum(a, b), minimum(c, d)), maximum(maximum(a, b), maximum(c, d)));
}

static inline interval interval_not_negative(interval a)
{
    return interval_of(greater(a.low, 0), a.high);
}

static interval interval_sqrt(interval a)
{
    return a.high < 0 ? interval_unknown() : interval_between(sqrt(greater(a.low, 0)), sqrt(a.high));
}

static interval interval_exp(interval a)
{
    return interval_not_negative(interval_from_libm(exp(a.low), exp(a.high)));
}

static interval interval_log(interval a)
{
    return interval_from_libm(log(a.low), log(a.high));
}

static interval interval_log10(interval a)
{
    return interval_from_libm(log10(a.low), log10(a.high));
}

static inline real interval_middle(interval a)
{
    return 0.5 * (a.low + a.high);
}

/* A sine or a cosine, from its value and the other one's at the angle's middle m:
   sin(m + d) = sin m cos d + cos m sin d, with |sin d| <= radius and 1 - cos d <= radius^2 / 2. */
static interval wave_of_ends(real low, real high, real value, real other)
{
    const real middle = 0.5 * (low + high), radius = greater(high - middle, middle - low) + phase_error(middle);
    const real swing = fabs(other) * radius, sag = 0.5 * radius * radius * value;
    const real slack = swing + LIBM_ROUNDING * (fabs(value) + swing + fabs(sag)) + TINY;
    if (sag < 0) return interval_of(greater(value - slack, -1), lesser(value - sag + slack, 1));
    return interval_of(greater(value - sag - slack, -1), lesser(value + slack, 1));
}

static inline interval interval_wave(interval angle, real value, real other)
{
    const interval wave = wave_of_ends(angle.low, angle.high, value, other);
    return interval_of(wave.low, wave.high);
}

static interval interval_sin(interval a)
{
    return interval_wave(a, sin(interval_middle(a)), cos(interval_middle(a)));
}

static interval interval_cos(interval a)
{
    return interval_wave(a, cos(interval_middle(a)), sin(interval_middle(a)));
}

/* Wide enough that a sine or cosine of either end is that of an angle outside a. */
static inline interval interval_past_phase_error(interval a)
{
    return interval_of(a.low - 2 * phase_error(a.low), a.high + 2 * phase_error(a.high));
}

/* Within less than half a turn, the cosine changes its sign if and only if it passes a pole. */
static interval interval_tan(interval a)
{
    const interval ends = interval_past_phase_error(a), clear = interval_past_phase_error(ends);
    const real width = clear.high - clear.low + phase_error(clear.low) + phase_error(clear.high);
    const bool has_no_pole = width < 3 && cos(clear.low) * cos(clear.high) > 0;
    return has_no_pole ? interval_from_libm(tan(ends.low), tan(ends.high)) : interval_unknown();
}

static interval interval_asin(interval a)
{
    return interval_from_libm(asin(greater(a.low, -1)), asin(lesser(a.high, 1)));
}

static interval interval_acos(interval a)
{
    return interval_not_negative(interval_from_libm(acos(lesser(a.high, 1)), acos(greater(a.low, -1))));
}

static interval interval_atan(interval a)
{
    return interval_from_libm(atan(a.low), atan(a.high));
}

static interval interval_atan2(interval y, interval x)
{
    const bool misses_cut = y.low > 0 || y.high < 0 || x.low > 0;
    if (!misses_cut) return interval_from_libm(-3.141592653589793, 3.141592653589793);
    return interval_of_corners(atan2(y.low, x.low), atan2(y.low, x.high), atan2(y.high, x.low), atan2(y.high, x.high));
}

static interval interval_sinh(interval a)
{
    return interval_from_libm(sinh(a.low), sinh(a.high));
}

static interval interval_cosh(interval a)
{
    return interval_from_libm(cosh(interval_abs(a).low), cosh(interval_abs(a).high));
}

static interval interval_tanh(interval a)
{
    return interval_from_libm(tanh(a.low), tanh(a.high));
}

/* It is not known where a negative base may meet a whole exponent. */
static interval interval_pow(interval a, interval b)
{
    const bool is_never_whole = floor(b.high) < b.low;
    if (!(a.low >= 0 || is_never_whole) || !(a.high >= 0) || !(b.low <= b.high)) return interval_unknown();

    /* The sign of a zero must not reach a negative whole power. */
    const real low = greater(a.low, 0), high = fabs(a.high);
    return interval_not_negative(
        interval_of_corners(pow(low, b.low), pow(low, b.high), pow(high, b.low), pow(high, b.high)));
}
