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
