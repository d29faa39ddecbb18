/* ---- The ellipsoid that holds theta ---- */

typedef struct
{
    real center[SET_DIMENSION];
    real axes[SET_DIMENSION * SET_DIMENSION];
    real radii[SET_DIMENSION];
} ellipsoid_set;

#define ELLIPSOID_MAX_ITERATIONS 100

/* Finds the principal axes of (theta - center)' inverse(shape) (theta - center) <= 1. */
static void ellipsoid_init(ellipsoid_set *set, const real *center, const real *shape)
{
    /* Cholesky. */
    real factor[SET_DIMENSION * SET_DIMENSION] = {0};
    for (int i = 0; i < SET_DIMENSION; i++)
    {
        real *row = factor + i * SET_DIMENSION;
        for (int j = 0; j <= i; j++)
        {
            const real *earlier = factor + j * SET_DIMENSION;
            const real rest = shape[i * SET_DIMENSION + j] - dot_product(row, earlier, j);
            row[j] = i == j ? sqrt(rest) : rest / earlier[j];
        }
    }

    /* The rotations take fourth powers, which must stay in range. Scaling by a power of 2 is exact. */
    int exponent;
    frexp(length_of(factor, SET_DIMENSION * SET_DIMENSION), &exponent);
    for (int i = 0; i < SET_DIMENSION * SET_DIMENSION; i++) factor[i] = ldexp(factor[i], -exponent);

    copy_numbers(set->center, center, SET_DIMENSION);
    set_identity(set->axes, SET_DIMENSION);
    diagonalize(factor, set->axes, SET_DIMENSION, ELLIPSOID_AXIS_TOLERANCE, ELLIPSOID_MAX_ITERATIONS);
    for (int i = 0; i < SET_DIMENSION; i++)
        set->radii[i] = ldexp(length_of(factor + i * SET_DIMENSION, SET_DIMENSION), exponent);
}

static real offset_along_axis(const ellipsoid_set *set, const real *theta, int axis)
{
    real offset = 0;
    for (int j = 0; j < SET_DIMENSION; j++) offset += set->axes[axis * SET_DIMENSION + j] * (theta[j] - set->center[j]);
    return offset;
}

/* Whether theta is in the set, to within rounding. */
static bool ellipsoid_contains(const ellipsoid_set *set, const real *theta)
{
    real level = 0;
    for (int i = 0; i < SET_DIMENSION; i++)
    {
        /* Across a thin axis, the last digits of theta can be a large part of the radius. */
        const real *axis = set->axes + i * SET_DIMENSION;
        real rounding = 0;
        for (int j = 0; j < SET_DIMENSION; j++)
            rounding += ELLIPSOID_ROUNDING * fabs(axis[j]) * (fabs(theta[j]) + fabs(set->center[j]));
        const real relative = maximum(0, fabs(offset_along_axis(set, theta, i)) - rounding) / set->radii[i];
        level += relative * relative;
    }
    return level <= 1 + ELLIPSOID_SLACK;
}

/* The largest direction . theta over the set. */
static real ellipsoid_support(const ellipsoid_set *set, const real *direction)
{
    real reach[SET_DIMENSION];
    for (int i = 0; i < SET_DIMENSION; i++)
        reach[i] = set->radii[i] * dot_product(set->axes + i * SET_DIMENSION, direction, SET_DIMENSION);
    return dot_product(direction, set->center, SET_DIMENSION) + length_of(reach, SET_DIMENSION);
}

/* The nearest point's coordinate along an axis, as a part of that radius. */
static real relative_offset(real offset, real radius, real multiplier)
{
    return offset / (radius + multiplier / radius);
}

/* Newton's method on 1/|relative offsets| = 1. That is concave in the multiplier, so it never passes the root. */
static real ellipsoid_multiplier(const real *radii, const real *offsets)
{
    real multiplier = 0;
    for (int i = 0; i < SET_DIMENSION; i++) multiplier = maximum(multiplier, radii[i] * (fabs(offsets[i]) - radii[i]));
    for (int iteration = 0; iteration < ELLIPSOID_MAX_ITERATIONS; iteration++)
    {
        real level = 0, fall = 0;
        for (int i = 0; i < SET_DIMENSION; i++)
        {
            const real relative = relative_offset(offsets[i], radii[i], multiplier);
            level += relative * relative;
            fall += relative * relative / (radii[i] * radii[i] + multiplier);
        }
        const real next = multiplier + (sqrt(level) - 1) * level / fall;
        if (!(next > multiplier)) break;
        multiplier = next;
    }
    return multiplier;
}

/* Moves theta to the nearest point of the set. One that is not finite stays so. */
static void ellipsoid_project(const ellipsoid_set *set, real *theta)
{
    real offsets[SET_DIMENSION];
    for (int i = 0; i < SET_DIMENSION; i++) offsets[i] = offset_along_axis(set, theta, i);
    if (!all_finite(offsets, SET_DIMENSION)) return;
    const real multiplier = ellipsoid_multiplier(set->radii, offsets);
    if (multiplier == 0) return;

    copy_numbers(theta, set->center, SET_DIMENSION);
    for (int i = 0; i < SET_DIMENSION; i++)
    {
        const real reach = set->radii[i] * relative_offset(offsets[i], set->radii[i], multiplier);
        add_multiple(theta, reach, set->axes + i * SET_DIMENSION, SET_DIMENSION);
    }
}
