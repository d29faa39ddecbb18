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

/* GCC unrolls a short loop before it looks for vectors, and then finds none. */
#if defined(__GNUC__) && __GNUC__ >= 8 && !defined(__clang__)
#define NOT_UNROLLED _Pragma("GCC unroll 1")
#else
#define NOT_UNROLLED
#endif

/* The least of a number and of four or more values, none of them NaN. It keeps four minima, which fit a vector. */
static inline real least_element(const real *values, int count, real most)
{
    real lanes[4] = {values[0], values[1], values[2], values[3]};
    int whole = count - count % 4;
    for (int first = 4; first < whole; first += 4)
    {
        NOT_UNROLLED
        for (int lane = 0; lane < 4; lane++) lanes[lane] = lesser(lanes[lane], values[first + lane]);
    }
    for (int i = whole; i < count; i++) most = lesser(most, values[i]);
    return lesser(lesser(lesser(lanes[0], lanes[2]), lesser(lanes[1], lanes[3])), most);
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

static inline real if_positive(real test, real then, real otherwise)
{
    return test > 0 ? then : test <= 0 ? otherwise : test;
}

static inline real if_zero(real test, real then, real otherwise)
{
    return test == 0 ? then : is_nan(test) ? test : otherwise;
}

static inline real sign_of(real value)
{
    return value > 0 ? 1 : value < 0 ? -1 : value;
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

/* The flags that steps report while they use these run-time values. */
static int32_t status_of(const real *values, const real *low, const real *high, int count)
{
    int32_t status = 0;
    for (int i = 0; i < count; i++)
    {
        if (!is_finite(values[i])) status |= STATUS_NOT_FINITE;
        else if (values[i] < low[i] || values[i] > high[i]) status |= STATUS_PARAMETER_OUT_OF_RANGE;
    }
    return status;
}
