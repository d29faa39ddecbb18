/* ---- Elementary functions. A proof cannot rest on libm's, which are far off on some small processors ---- */

#define EIGHTH_TURN 0.7853982

/* Taylor's series, for an angle within an eighth of a turn. */
static inline real series_sin(real x)
{
    const real s = x * x;
    return x + x * s * (-1.0 / 6 + s * (1.0 / 120 + s * (-1.0 / 5040 + s * (1.0 / 362880))));
}

static inline real series_cos(real x)
{
    const real s = x * x;
    return 1 + s * (-1.0 / 2 + s * (1.0 / 24 + s * (-1.0 / 720 + s * (1.0 / 40320))));
}

/* sin(angle + quarter_turns * pi/2). libm's spends 4 kB of flash on taking huge angles exactly, which a rounded
   measurement cannot use. This takes away multiples of pi/2 in three parts, as Cody and Waite do. */
static real shifted_sine(real angle, int32_t quarter_turns)
{
    if (!(fabs(angle) < LARGEST_ANGLE)) return angle - angle + (real)quarter_turns;
    const int32_t whole = (int32_t)(angle / (2 * EIGHTH_TURN) + (angle < 0 ? -0.5 : 0.5));
    const real rest = angle - (real)whole * 1.5703125 - (real)whole * 4.837513e-4 - (real)whole * 7.54979e-8;
    const uint32_t quadrant = (uint32_t)(whole + quarter_turns);
    const real value = quadrant & 1 ? series_cos(rest) : series_sin(rest);
    return quadrant & 2 ? -value : value;
}

static inline real float_sin(real angle)
{
    return fabs(angle) < EIGHTH_TURN ? series_sin(angle) : shifted_sine(angle, 0);
}

static inline real float_cos(real angle)
{
    return fabs(angle) < EIGHTH_TURN ? series_cos(angle) : shifted_sine(angle, 1);
}

static inline real float_tan(real angle)
{
    return float_sin(angle) / float_cos(angle);
}

/* The first 12 bits of a number. The product of two such parts, or of what they leave, is exact. */
static inline real leading_part(real value)
{
    return real_of(bits_of(value) & UINT32_C(0xFFFFF000));
}

/* log 2 in two parts. The first has 15 bits, so that its product with an exponent is exact. */
#define LOG_2_HIGH 0.693145752

#define LOG_2_LOW 1.42860677e-6

static inline real power_of_two(int32_t exponent)
{
    return real_of((real_bits)(exponent + 127) << 23);
}

/* exp(high + low), without rounding the sum: 2^whole * exp(rest), with Taylor's series for |rest| <= log(2) / 2. */
static real exp_of_sum(real high, real low)
{
    const real sum = high + low;
    if (!(fabs(sum) < 105)) return sum < 0 ? 0 : sum * HUGE_VAL;
    const int32_t whole = (int32_t)(sum * 1.44269504 + (sum < 0 ? -0.5 : 0.5));
    const real r = (high - (real)whole * LOG_2_HIGH) + (low - (real)whole * LOG_2_LOW);
    const real tail = 1.0 / 2 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720 + r * (1.0 / 5040)))));
    return (1 + (r + r * r * tail)) * power_of_two(whole / 2) * power_of_two(whole - whole / 2);
}

static inline real float_exp(real x)
{
    return exp_of_sum(x, 0);
}

/* log x as a leading part and a rest, which hold 28 bits between them, as a large power needs. With x = 2^whole (1 + f)
   and s = f / (2 + f), it is whole * log 2 + 2 (s + s^3/3 + s^5/5 + ...), and |s| < 0.172. */
static real log_in_parts(real x, real *rest)
{
    *rest = 0;
    if (!(x > 0 && x < HUGE_VAL)) return x == 0 ? -HUGE_VAL : x < 0 ? NOT_A_NUMBER : x;
    const real_bits root_of_half = bits_of(0.70710678), bits = bits_of(x < SMALLEST ? x * 16777216.0 : x);
    const real_bits shifted = bits + (bits_of(1) - root_of_half);
    const real whole = (real)((int32_t)(shifted >> 23) - (x < SMALLEST ? 127 + 24 : 127));
    const real f = real_of((shifted & UINT32_C(0x7FFFFF)) + root_of_half) - 1, f_high = leading_part(f);

    const real s = f / (2 + f), s_high = leading_part(s), q = s * s;
    const real s_low = (((f - 2 * s_high) - s_high * f_high) - s_high * (f - f_high)) / (2 + f);
    const real tail = s * q * (1.0 / 3 + q * (1.0 / 5 + q * (1.0 / 7 + q * (1.0 / 9 + q * (1.0 / 11)))));
    const real small = whole * LOG_2_LOW + 2 * (s_low + tail);
    const real high = leading_part(whole * LOG_2_HIGH + 2 * s_high + small);
    *rest = ((whole * LOG_2_HIGH - high) + 2 * s_high) + small;
    return high;
}

static real float_log(real x)
{
    real rest;
    const real high = log_in_parts(x, &rest);
    return high + rest;
}

static inline real float_log10(real x)
{
    return 0.434294482 * float_log(x);
}

static real float_pow(real x, real y)
{
    if (y == 0 || x == 1) return 1;
    const bool has_fraction_bits = fabs(y) < 16777216.0;
    if (x < 0 && has_fraction_bits && (real)(int32_t)y != y) return NOT_A_NUMBER;
    if (x == -1 && fabs(y) == HUGE_VAL) return 1;

    real rest;
    const real high = log_in_parts(fabs(x), &rest), y_high = leading_part(y), rough = y * (high + rest);
    const real size = fabs(rough) < 128 ? exp_of_sum(y_high * high, (y - y_high) * high + y * rest) : float_exp(rough);
    return x < 0 && has_fraction_bits && (int32_t)y % 2 != 0 ? -size : size;
}

/* exp(|x|) / 2, which overflows no sooner than it must. */
static inline real half_exp(real x)
{
    return exp_of_sum(fabs(x) - LOG_2_HIGH, -LOG_2_LOW);
}

static real float_cosh(real x)
{
    const real half = half_exp(x);
    return half + 0.25 / half;
}

static real float_sinh(real x)
{
    const real s = x * x;
    if (s < 1) return x + x * s * (1.0 / 6 + s * (1.0 / 120 + s * (1.0 / 5040 + s * (1.0 / 362880))));
    const real half = half_exp(x), size = half - 0.25 / half;
    return x < 0 ? -size : size;
}

static real float_tanh(real x)
{
    if (fabs(x) < 1) return float_sinh(x) / float_cosh(x);
    const real size = 1 - 2 / (float_exp(2 * fabs(x)) + 1);
    return x < 0 ? -size : size;
}

/* Gregory's series, for what is left after taking away the nearest of no, one and two eighths of a turn. */
static real float_atan(real x)
{
    const real size = fabs(x);
    const int eighths = size > 2.4142136 ? 2 : size > 0.41421356 ? 1 : 0;
    const real t = eighths == 2 ? -1 / size : eighths == 1 ? (size - 1) / (size + 1) : size, s = t * t;
    const real tail = 1.0 / 9 + s * (-1.0 / 11 + s * (1.0 / 13 + s * (-1.0 / 15 + s * (1.0 / 17))));
    const real series = t + t * s * (-1.0 / 3 + s * (1.0 / 5 + s * (-1.0 / 7 + s * tail)));
    const real angle = (real)eighths * EIGHTH_TURN + series;
    return x < 0 ? -angle : angle;
}

/* The sign of a zero chooses the side, as in libm. */
static real float_atan2(real y, real x)
{
    const real acute = fabs(y) != fabs(x) ? float_atan(fabs(y / x)) : y == 0 ? 0 : EIGHTH_TURN;
    const real angle = bits_of(x) >> 31 ? 4 * EIGHTH_TURN - acute : acute;
    return bits_of(y) >> 31 ? -angle : angle;
}

static inline real float_asin(real x)
{
    return float_atan2(x, sqrt((1 - x) * (1 + x)));
}

static inline real float_acos(real x)
{
    return float_atan2(sqrt((1 - x) * (1 + x)), x);
}
