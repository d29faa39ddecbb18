/* ---- The number type, and the tolerances that follow from it ---- */

typedef double real;

typedef uint64_t real_bits;

#define INFINITY_BITS UINT64_C(0x7FF0000000000000)

#define EPSILON DBL_EPSILON

/* Covers what a product can lose to underflow. Its square is still a normal number. */
#define TINY 1e-150

/* The least positive number that has all its digits. */
#define SMALLEST DBL_MIN

#define NOT_A_NUMBER ((real)NAN)

/* A result may be this many times smaller than its terms and still have most of its digits. */
#define MOST_CANCELLATION 1e6

/* What a row may lack, as a share of the size of its terms, and still count as met. */
#define ROW_TOLERANCE (4096 * EPSILON)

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

/* What rounding may do to a coordinate along an ellipsoid's axis, relative to its terms. */
#define ELLIPSOID_ROUNDING 1e-14

/* How far past 1 the level of a point on an ellipsoid may come out. */
#define ELLIPSOID_SLACK 1e-12

/* The cosine left between two of an ellipsoid's axes. */
#define ELLIPSOID_AXIS_TOLERANCE 1e-15

/* What rounding may do to the distance from a face, relative to the polytope's extent. */
#define POLYTOPE_ROUNDING 1e-13

/* A unit normal with less than this outside the span of others depends on them. */
#define LEAST_INDEPENDENCE 1e-14

/* SMID's bounds stay this part of the first range apart, clear of the estimator's rounding. */
#define LEAST_RADIUS 1e-10

/* Beyond this, the squares of a sample's entries could overflow. */
#define LARGEST_SAMPLE_ENTRY 1e60

/* How far from an angle its sine and cosine may have been taken. libm reduces angles exactly. */
static inline real phase_error(real angle)
{
    (void)angle;
    return 0;
}
