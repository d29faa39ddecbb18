/* ---- The polytope that holds theta ---- */

typedef struct
{
    real vertices[SET_VERTICES * SET_DIMENSION];
    real normals[SET_FACES * SET_DIMENSION];
    real offsets[SET_FACES];
    real slack[SET_FACES];
} polytope_set;

/* The working set of a dual active-set projection (Goldfarb and Idnani, 1983): independent faces that the point lies
   on, each with a multiplier of at least 0. Their normals are triangle * basis, with orthonormal rows in the basis.
   Each of the two has one more row, for the face that is entering. */
typedef struct
{
    real basis[SET_DIMENSION + 1][SET_DIMENSION];
    real triangle[SET_DIMENSION + 1][SET_DIMENSION + 1];
    int faces[SET_DIMENSION];
    real multipliers[SET_DIMENSION];
    real shares[SET_DIMENSION];
    int count;
} active_faces;

/* A pass leaves only the rounding of the distance that it covered, so this many arrive from anywhere. */
#define POLYTOPE_MAX_PASSES 24

/* The vertices give the support, and the faces normal . theta <= offset give the projection. */
static void polytope_init(polytope_set *set, const real *vertices, const real *normals, const real *offsets)
{
    real extent[SET_DIMENSION] = {0};
    for (int i = 0; i < SET_VERTICES * SET_DIMENSION; i++)
        extent[i % SET_DIMENSION] = greater(extent[i % SET_DIMENSION], fabs(vertices[i]));

    copy_numbers(set->vertices, vertices, SET_VERTICES * SET_DIMENSION);
    for (int face = 0; face < SET_FACES; face++)
    {
        const real *given = normals + face * SET_DIMENSION;
        const real length = length_of(given, SET_DIMENSION), scale = length == 0 ? 1 : length;
        real *normal = set->normals + face * SET_DIMENSION;
        set->offsets[face] = offsets[face] / scale;
        set->slack[face] = 0;
        for (int j = 0; j < SET_DIMENSION; j++)
        {
            normal[j] = given[j] / scale;
            set->slack[face] += POLYTOPE_ROUNDING * fabs(normal[j]) * extent[j];
        }
    }
}

static real distance_past_face(const polytope_set *set, int face, const real *theta)
{
    return dot_product(theta, set->normals + face * SET_DIMENSION, SET_DIMENSION) - set->offsets[face];
}

/* -1 where theta is within every face. */
static int most_violated_face(const polytope_set *set, const real *theta)
{
    int worst = -1;
    real largest = 0;
    for (int face = 0; face < SET_FACES; face++)
    {
        const real excess = distance_past_face(set, face, theta) - set->slack[face];
        if (!(excess > largest)) continue;
        worst = face;
        largest = excess;
    }
    return worst;
}

/* Whether theta is in the set, to within rounding. */
static bool polytope_contains(const polytope_set *set, const real *theta)
{
    return all_finite(theta, SET_DIMENSION) && most_violated_face(set, theta) < 0;
}

/* The largest direction . theta over the set. */
static real polytope_support(const polytope_set *set, const real *direction)
{
    real largest = -HUGE_VAL;
    for (int vertex = 0; vertex < SET_VERTICES; vertex++)
        largest = maximum(largest, dot_product(direction, set->vertices + vertex * SET_DIMENSION, SET_DIMENSION));
    return largest;
}

/* Gram-Schmidt, twice over, as once is not enough for faces that are nearly parallel. Returns the length left. */
static real orthogonalize_face(const polytope_set *set, active_faces *active, int face, int row)
{
    real *rest = active->basis[row];
    copy_numbers(rest, set->normals + face * SET_DIMENSION, SET_DIMENSION);
    fill_numbers(active->triangle[row], 0, SET_DIMENSION + 1);
    for (int i = 0; i < 2 * row; i++)
    {
        const real overlap = dot_product(rest, active->basis[i % row], SET_DIMENSION);
        active->triangle[row][i % row] += overlap;
        add_multiple(rest, -overlap, active->basis[i % row], SET_DIMENSION);
    }

    const real length = length_of(rest, SET_DIMENSION);
    if (row == SET_DIMENSION || length < LEAST_INDEPENDENCE) return 0;
    for (int j = 0; j < SET_DIMENSION; j++) rest[j] /= length;
    return active->triangle[row][row] = length;
}

/* Writes the entering normal as shares of the active ones. A multiplier falls at the rate of its share: this shortens
   the step to where the first reaches 0, and returns that face's place, or -1. */
static int first_face_to_leave(active_faces *active, real *step)
{
    int leaving = -1;
    for (int i = active->count - 1; i >= 0; i--)
    {
        real share = active->triangle[active->count][i];
        for (int later = i + 1; later < active->count; later++)
            share -= active->shares[later] * active->triangle[later][i];
        share = active->shares[i] = share / active->triangle[i][i];
        if (!(share > LEAST_INDEPENDENCE && active->multipliers[i] < *step * share)) continue;
        leaving = i;
        *step = active->multipliers[i] / share;
    }
    return leaving;
}

/* Moves theta onto a face that it violates, and lets go of those that stop pushing. False if only rounding is left. */
static bool enter_face(const polytope_set *set, active_faces *active, int face, real *theta)
{
    real multiplier = 0;
    for (;;)
    {
        const real independence = orthogonalize_face(set, active, face, active->count);
        real step = independence > 0 ? distance_past_face(set, face, theta) / (independence * independence) : HUGE_VAL;
        const int leaving = first_face_to_leave(active, &step);
        if (!is_finite(step)) return false;

        add_multiple(theta, -step * independence, active->basis[active->count], SET_DIMENSION);
        add_multiple(active->multipliers, -step, active->shares, active->count);
        multiplier += step;
        if (leaving < 0)
        {
            active->faces[active->count] = face;
            active->multipliers[active->count++] = multiplier;
            return true;
        }

        active->count--;
        for (int i = leaving; i < active->count && i + 1 < SET_DIMENSION; i++)
        {
            active->faces[i] = active->faces[i + 1];
            active->multipliers[i] = active->multipliers[i + 1];
            orthogonalize_face(set, active, active->faces[i], i);
        }
    }
}

/* Moves theta to the nearest point of the set. One that is not finite stays so. */
static void polytope_project(const polytope_set *set, real *theta)
{
    for (int pass = 0; pass < POLYTOPE_MAX_PASSES && all_finite(theta, SET_DIMENSION); pass++)
    {
        int face = most_violated_face(set, theta);
        if (face < 0) return;

        /* The method ends after finitely many steps; the count only stops rounding from making it cycle. */
        active_faces active = {.count = 0};
        int steps_left = 8 * (SET_FACES + SET_DIMENSION);
        while (face >= 0 && steps_left-- > 0 && enter_face(set, &active, face, theta))
            face = most_violated_face(set, theta);
    }
}
