/* ---- Set-membership identification (SMID): shrinks a box around (theta, lambda) ---- */

/* Least squares with unit noise, kept as the triangular root R of the inverse covariance. A row is rotated in, which
   can only lengthen R's diagonal, so no rounding can make the covariance lose its positivity. */
typedef struct
{
    int size;
    real root[SMID_ENTRIES][SMID_ENTRIES + 1]; /* A row of R, then the entry of R * mean. */
    real reciprocals[SMID_ENTRIES];            /* Of R's diagonal. */
    real mean[SMID_ENTRIES];
    real spread[SMID_ENTRIES];                 /* Of the box of one standard deviation along each eigenvector. */
    real axes[SMID_ENTRIES * SMID_ENTRIES];
} least_squares;

/* Learns from samples of measurement = regressor * (theta, lambda) + noise. */
typedef struct
{
    real regressor[SMID_ROWS * SMID_ENTRIES];
    real measurement[SMID_ROWS];
    real low[SMID_ENTRIES], high[SMID_ENTRIES];
    real center[SMID_ENTRIES], half_width[SMID_ENTRIES]; /* Of the first box. */
    int unknown[SMID_ENTRIES];                           /* The entries that have any width. */
    real quantile, precision;
    real smoothed[SMID_ROWS][SMID_ENTRIES + 1];
    int pause;
    least_squares estimator;
} set_identifier;

/* The bounds hold along any orthonormal axes; being nearly the eigenvectors is what makes them tight. */
#define SMID_AXIS_TOLERANCE 1e-3

#define SMID_MAX_SWEEPS 6

/* The box keeps the tightest bounds of all updates, so each may spend only this share of the risk. */
#define SMID_CHANCES_TO_MISS 100

/* The prior puts the box's corners at this part of the bounds' quantile, so that it hardly pulls on a truth there. */
#define SMID_CORNER_QUANTILE 0.25

/* A sample this many deviations from what was expected is a fault, not noise. */
#define SMID_OUTLIER_DEVIATIONS 6

/* A row's weight is cut so that, before smoothing, it could at most double what is known. */
#define SMID_MAX_LEVERAGE 1

/* A row that would add less is left out. Errors that do not average away would outgrow the bounds in a long run. */
#define SMID_MIN_LEVERAGE 1e-3

/* The newest sample's share. Smoothing both sides alike keeps the equation exact, and lets sensor errors cancel. */
#define SMID_SMOOTHING 0.1

/* Nothing is learned for this many samples after a fault, by when its gap has faded from the smoothing. */
#define SMID_PAUSE_AFTER_FAULT 30

/* result = inverse(R') * vector. */
static void whiten(const least_squares *estimator, const real *vector, real *result)
{
    for (int i = 0; i < estimator->size; i++)
    {
        real rest = vector[i];
        for (int j = 0; j < i; j++) rest -= estimator->root[j][i] * result[j];
        result[i] = rest * estimator->reciprocals[i];
    }
}

/* The variance of regressor . parameters. */
static real leverage_of(const least_squares *estimator, const real *regressor)
{
    real whitened[SMID_ENTRIES] = {0};
    whiten(estimator, regressor, whitened);
    return dot_product(whitened, whitened, estimator->size);
}

/* Takes in a regressor followed by its measurement, and overwrites them. */
static void least_squares_add(least_squares *estimator, real *row)
{
    for (int i = 0; i < estimator->size; i++)
    {
        if (row[i] == 0) continue;
        real *rest = estimator->root[i] + i;
        const real scale = 1 / sqrt(rest[0] * rest[0] + row[i] * row[i]);
        rotate_rows(rest, row + i, estimator->size + 1 - i, rest[0] * scale, row[i] * scale);
        estimator->reciprocals[i] = scale;
    }
}

/* Brings the mean and the spread up to date. The eigenvectors start from the last ones, which are nearly right. */
static void least_squares_solve(least_squares *estimator)
{
    const int size = estimator->size;
    for (int i = size - 1; i >= 0; i--)
    {
        const real *row = estimator->root[i];
        const real known = dot_product(estimator->mean + i + 1, row + i + 1, size - i - 1);
        estimator->mean[i] = (row[size] - known) * estimator->reciprocals[i];
    }

    real factor[SMID_ENTRIES * SMID_ENTRIES];
    for (int axis = 0; axis < size; axis++) whiten(estimator, estimator->axes + axis * size, factor + axis * size);
    diagonalize(factor, estimator->axes, size, SMID_AXIS_TOLERANCE, SMID_MAX_SWEEPS);
    fill_numbers(estimator->spread, 0, size);
    for (int axis = 0; axis < size; axis++)
    {
        const real deviation = sqrt(dot_product(factor + axis * size, factor + axis * size, size));
        for (int i = 0; i < size; i++) estimator->spread[i] += fabs(estimator->axes[axis * size + i]) * deviation;
    }
}

#define GAUSSIAN_TERMS 60

/* P(|X| > z) for a standard normal X: a power series near the centre, and Laplace's continued fraction in the tail. */
static real two_sided_tail(real z)
{
    const real twice_density = sqrt(2 / 3.141592653589793) * exp(-z * z / 2);
    real nested = z;
    for (int k = GAUSSIAN_TERMS; k > 0; k--)
        nested = z < 3 ? z + nested * z * z / (real)(2 * k + 1) : z + (real)k / nested;
    return z < 3 ? 1 - twice_density * nested : twice_density / nested;
}

/* The z at which that is the risk, by bisection, rounded up. */
static real two_sided_quantile(real risk)
{
    real low = 0, high = 40;
    for (int halving = 0; halving < GAUSSIAN_TERMS; halving++)
    {
        const real middle = (low + high) / 2;
        if (two_sided_tail(middle) > risk) low = middle;
        else high = middle;
    }
    return high;
}

/* Starts, or starts again, from a box. An entry of zero width is known, and stays as it is. */
static void identifier_init(set_identifier *smid, const real *low, const real *high, real risk, real noise)
{
    int size = 0;
    for (int i = 0; i < SMID_ENTRIES; i++)
    {
        smid->low[i] = low[i];
        smid->high[i] = high[i];
        smid->half_width[i] = high[i] / 2 - low[i] / 2;
        smid->center[i] = low[i] + smid->half_width[i];
        if (smid->half_width[i] > 0) smid->unknown[size++] = i;
    }
    smid->quantile = two_sided_quantile(risk / SMID_CHANCES_TO_MISS / greater(1, (real)size));
    smid->precision = 1 / noise;
    smid->pause = 0;
    for (int row = 0; row < SMID_ROWS; row++) fill_numbers(smid->smoothed[row], 0, SMID_ENTRIES + 1);

    least_squares *estimator = &smid->estimator;
    const real deviation = sqrt((real)size) / (SMID_CORNER_QUANTILE * smid->quantile);
    estimator->size = size;
    for (int i = 0; i < size; i++)
    {
        fill_numbers(estimator->root[i], 0, SMID_ENTRIES + 1);
        estimator->root[i][i] = 1 / deviation;
        estimator->reciprocals[i] = deviation;
    }
    set_identity(estimator->axes, size);
    least_squares_solve(estimator);
}

/* One row of the sample with unit noise and each unknown on [-1, 1], so that no bound depends on the user's units. */
static void scale_sample_row(const set_identifier *smid, int row, real *scaled)
{
    const real *given = smid->regressor + row * SMID_ENTRIES;
    const int size = smid->estimator.size;
    for (int k = 0; k < size; k++)
        scaled[k] = given[smid->unknown[k]] * smid->half_width[smid->unknown[k]] * smid->precision;
    scaled[size] = (smid->measurement[row] - dot_product(given, smid->center, SMID_ENTRIES)) * smid->precision;
}

/* Cuts the weight of a row that would say too much. False where the row is a fault. */
static bool weigh_sample_row(const set_identifier *smid, real *row)
{
    const int size = smid->estimator.size;
    for (int k = 0; k <= size; k++)
        if (!(fabs(row[k]) < LARGEST_SAMPLE_ENTRY)) return false;

    const real leverage = leverage_of(&smid->estimator, row);
    const real residual = row[size] - dot_product(smid->estimator.mean, row, size);
    const real deviations = SMID_OUTLIER_DEVIATIONS + SMID_CORNER_QUANTILE * smid->quantile;
    if (!(residual * residual <= deviations * deviations * (1 + leverage))) return false;
    if (leverage <= SMID_MAX_LEVERAGE) return true;

    const real weight = sqrt(SMID_MAX_LEVERAGE / leverage);
    for (int k = 0; k <= size; k++) row[k] *= weight;
    return true;
}

/* The box never grows again, so every rule here only withholds information. False where the sample is a fault. */
static bool learn_from_sample(set_identifier *smid)
{
    real rows[SMID_ROWS][SMID_ENTRIES + 1] = {{0}};
    for (int row = 0; row < SMID_ROWS; row++)
    {
        scale_sample_row(smid, row, rows[row]);
        if (weigh_sample_row(smid, rows[row])) continue;
        smid->pause = SMID_PAUSE_AFTER_FAULT;
        return false;
    }

    for (int row = 0; row < SMID_ROWS; row++)
    {
        real *smoothed = smid->smoothed[row];
        for (int k = 0; k <= SMID_ENTRIES; k++)
            rows[row][k] = smoothed[k] += SMID_SMOOTHING * (rows[row][k] - smoothed[k]);
    }
    if (smid->pause > 0)
    {
        smid->pause--;
        return true;
    }

    bool added = false;
    for (int row = 0; row < SMID_ROWS; row++)
    {
        if (leverage_of(&smid->estimator, rows[row]) < SMID_MIN_LEVERAGE) continue;
        least_squares_add(&smid->estimator, rows[row]);
        added = true;
    }
    if (added) least_squares_solve(&smid->estimator);
    return true;
}

/* The k-th unknown's lower bound for a side of -1, and its upper bound for 1. */
static real identified_bound(const set_identifier *smid, int k, real side)
{
    const int i = smid->unknown[k];
    const real radius = smid->quantile * smid->estimator.spread[k] + LEAST_RADIUS;
    return smid->center[i] + smid->half_width[i] * (smid->estimator.mean[k] + side * radius);
}

/* Learns from the regressor and the measurement, and intersects the box with the new bounds. False, with the box
   kept, where the bounds miss it or the sample is a fault. */
static bool identifier_update(set_identifier *smid)
{
    if (!learn_from_sample(smid)) return false;
    for (int k = 0; k < smid->estimator.size; k++)
    {
        const int i = smid->unknown[k];
        if (!(identified_bound(smid, k, -1) <= smid->high[i] && identified_bound(smid, k, 1) >= smid->low[i]))
            return false;
    }
    for (int k = 0; k < smid->estimator.size; k++)
    {
        const int i = smid->unknown[k];
        smid->low[i] = greater(smid->low[i], identified_bound(smid, k, -1));
        smid->high[i] = lesser(smid->high[i], identified_bound(smid, k, 1));
    }
    return true;
}
