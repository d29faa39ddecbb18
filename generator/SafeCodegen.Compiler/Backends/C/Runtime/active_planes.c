/* ---- The point nearest to a start under planes normal . v >= offset (Goldfarb and Idnani's dual method) ---- */

/* Planes with a label of 0 or more are those that a shortfall eases. Normal k is the sum over i of
   triangle[k][i] * basis[i], with an orthonormal basis. */
typedef struct
{
    real start[ROW_WIDTH], point[ROW_WIDTH];
    real normals[ROW_WIDTH][ROW_WIDTH], offsets[ROW_WIDTH], multipliers[ROW_WIDTH];
    int labels[ROW_WIDTH];
    int count;
    real basis[ROW_WIDTH][ROW_WIDTH], triangle[ROW_WIDTH][ROW_WIDTH];
    real rest[ROW_WIDTH], along[ROW_WIDTH], shares[ROW_WIDTH];
} active_planes;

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
        largest = greater(largest, fabs(planes->shares[k]));
    }

    int leaving = -1;
    *step = HUGE_VAL;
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
    real gap = offset, terms = fabs(offset), eased = label < 0 ? 0 : 1;
    for (int k = 0; k < planes->count; k++)
    {
        gap -= planes->shares[k] * planes->offsets[k];
        terms += fabs(planes->shares[k]) * (1 + fabs(planes->offsets[k]));
        if (planes->labels[k] >= 0) eased += fabs(planes->shares[k]);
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
    const real length = planes->along[k] = sqrt(dot_product(planes->rest, planes->rest, ROW_WIDTH));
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
