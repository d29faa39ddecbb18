/* ---- The number type, and the tolerances that follow from it ---- */

typedef float real;

typedef uint32_t real_bits;

#define INFINITY_BITS UINT32_C(0x7F800000)

#define EPSILON FLT_EPSILON

/* Covers what a product can lose to underflow. Its square is still a normal number. */
#define TINY 1e-18

/* The least positive number that has all its digits. */
#define SMALLEST FLT_MIN

#define NOT_A_NUMBER ((real)NAN)

/* A result may be this many times smaller than its terms and still have most of its digits. */
#define MOST_CANCELLATION 1e2

/* What a row may lack, as a share of the size of its terms, and still count as met. */
#define ROW_TOLERANCE (128 * EPSILON)

/* The least multiplier above 0. */
#define LEAST_POSITIVE FLT_MIN

/* A step refuses values past this as it refuses infinite ones, so that no square of what it keeps can overflow. */
#define LARGEST 1e18

/* A softmin term that is this many 1/sharpness above the least cannot change a sum that holds a 1. */
#define NEGLIGIBLE_EXPONENT 17.0

/* An answer this much smaller than its nominal value has lost too many digits to cancellation. */
#define LEAST_KEPT_FRACTION (1.0 / 16.0)

/* A sum of squared slopes below this is too near to underflow to divide by. */
#define LEAST_RATE 1e-28

/* What rounding may do to a coordinate along an ellipsoid's axis, relative to its terms. */
#define ELLIPSOID_ROUNDING 1e-6

/* How far past 1 the level of a point on an ellipsoid may come out. */
#define ELLIPSOID_SLACK 1e-5

/* The cosine left between two of an ellipsoid's axes. */
#define ELLIPSOID_AXIS_TOLERANCE 5e-7

/* What rounding may do to the distance from a face, relative to the polytope's extent. */
#define POLYTOPE_ROUNDING 1e-6

/* A unit normal with less than this outside the span of others depends on them. */
#define LEAST_INDEPENDENCE 5e-6

/* SMID's bounds stay this part of the first range apart, clear of the estimator's rounding. */
#define LEAST_RADIUS 1e-4

/* Beyond this, the squares of a sample's entries could overflow. */
#define LARGEST_SAMPLE_ENTRY 1e15

/* From here on, two neighbouring floats are most of a half turn apart. */
#define LARGEST_ANGLE 16777216.0

/* How far from an angle float_sin and float_cos may have taken it. */
static inline real phase_error(real angle)
{
    return 2 * EPSILON * fabs(angle);
}
