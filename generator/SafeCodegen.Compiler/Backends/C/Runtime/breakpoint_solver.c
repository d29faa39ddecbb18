/* ---- The point nearest to a nominal one that meets one constraint, within limits ---- */

/* Sum over j of min(slope_below[j] v[j], slope_above[j] v[j]) >= need. A limit may be infinite. */
typedef struct
{
    const real *slope_below, *slope_above, *low, *high;
    real need;
} kinked_constraint;

/* A stretch on which one input moves as nominal + multiplier * slope, for multipliers from begin to end. */
typedef struct
{
    int input;
    real nominal, from, to, slope, begin, end;
} path_leg;

/* The best point for each multiplier. An input has at most two legs, one on each side of its kink, and rests before,
   between and after them. The constraint's left side is piecewise linear along the path, and never falls. */
typedef struct
{
    real start[BREAKPOINT_WIDTH];
    path_leg legs[2 * BREAKPOINT_WIDTH];
    real breakpoints[4 * BREAKPOINT_WIDTH];
    int leg_count, breakpoint_count;
} multiplier_path;

/* Unlike clamp, this passes a NaN on. */
static inline real clip(real value, real low, real high)
{
    return value < low ? low : value > high ? high : value;
}

static real clip_to_leg(const path_leg *leg, real value)
{
    return leg->slope > 0 ? clip(value, leg->from, leg->to) : clip(value, leg->to, leg->from);
}

static bool leg_moves_after(const path_leg *leg, real multiplier)
{
    return leg->begin <= multiplier && multiplier < leg->end;
}

/* Keeps the breakpoints in order. */
static void add_breakpoint(multiplier_path *path, real multiplier)
{
    int place = path->breakpoint_count++;
    for (; place > 0 && path->breakpoints[place - 1] > multiplier; place--)
        path->breakpoints[place] = path->breakpoints[place - 1];
    path->breakpoints[place] = multiplier;
}

/* Returns the multiplier at the leg's end. */
static real add_leg(multiplier_path *path, int input, real nominal, real from, real to, real slope, real not_before)
{
    if (from == to) return not_before;
    real begin = (from - nominal) / slope, end = (to - nominal) / slope;
    if (begin < not_before) begin = not_before;

    /* A nominal value far outside the limits can round both ends to one multiplier, and the path must not jump. */
    if (end <= begin) end = begin == 0 ? LEAST_POSITIVE : begin * (1 + 2 * EPSILON);
    path->legs[path->leg_count++] = (path_leg){input, nominal, from, to, slope, begin, end};
    if (begin > not_before && is_finite(begin)) add_breakpoint(path, begin);
    if (is_finite(end)) add_breakpoint(path, end);
    return end;
}

static void lay_out_path(multiplier_path *path, const kinked_constraint *row, const real *nominal)
{
    path->leg_count = path->breakpoint_count = 0;
    for (int j = 0; j < BREAKPOINT_WIDTH; j++)
    {
        const real low = row->low[j], high = row->high[j], below = row->slope_below[j], above = row->slope_above[j];
        const real start = path->start[j] = clip(nominal[j], low, high);
        real not_before = 0;
        if (start < 0 && below > 0) not_before = add_leg(path, j, nominal[j], start, lesser(high, 0), below, 0);
        if (start > 0 && above < 0) not_before = add_leg(path, j, nominal[j], start, greater(low, 0), above, 0);
        if (above > 0 && high > 0) add_leg(path, j, nominal[j], greater(start, 0), high, above, not_before);
        if (below < 0 && low < 0) add_leg(path, j, nominal[j], lesser(start, 0), low, below, not_before);
    }
}

/* Returns the left side there, summed afresh: a running sum would lose a tiny slope beside a large one. */
static real move_along_path(const multiplier_path *path, const kinked_constraint *row, real multiplier, real *point)
{
    copy_numbers(point, path->start, BREAKPOINT_WIDTH);
    for (const path_leg *leg = path->legs; leg < path->legs + path->leg_count; leg++)
    {
        if (multiplier >= leg->end) point[leg->input] = leg->to;
        else if (multiplier > leg->begin) point[leg->input] = clip_to_leg(leg, leg->nominal + multiplier * leg->slope);
    }

    real left = 0;
    for (int j = 0; j < BREAKPOINT_WIDTH; j++)
        left += (point[j] < 0 ? row->slope_below[j] : row->slope_above[j]) * point[j];
    return left;
}

/* Goes on past the last breakpoint. Slopes are taken relative to the steepest, as their squares could underflow. */
static bool extrapolate_path(const multiplier_path *path, real multiplier, real deficit, real *point)
{
    const path_leg *const end = path->legs + path->leg_count;
    real steepest = 0, rate = 0;
    for (const path_leg *leg = path->legs; leg < end; leg++)
        if (leg_moves_after(leg, multiplier)) steepest = greater(fabs(leg->slope), steepest);
    for (const path_leg *leg = path->legs; leg < end; leg++)
        if (leg_moves_after(leg, multiplier)) rate += leg->slope / steepest * (leg->slope / steepest);

    const real distance = deficit / (steepest * rate);
    bool reached = is_finite(distance);
    for (const path_leg *leg = path->legs; leg < end; leg++)
    {
        if (!leg_moves_after(leg, multiplier)) continue;
        const real unclipped = point[leg->input] + distance * (leg->slope / steepest);
        const real moved = clip_to_leg(leg, unclipped);

        /* A leg ends or runs towards zero here only where its breakpoints overflowed. */
        const bool keeps_digits = fabs(unclipped) >= LEAST_KEPT_FRACTION * fabs(point[leg->input]);
        reached = reached && keeps_digits && moved == unclipped && is_finite(unclipped);
        if (is_finite(moved)) point[leg->input] = moved;
    }
    return reached;
}

/* Goes to where the left side, which starts short of the need, reaches it. False at the path's end. */
static bool walk_path(const kinked_constraint *row, const real *nominal, real *point)
{
    multiplier_path path;
    lay_out_path(&path, row, nominal);

    real far_point[BREAKPOINT_WIDTH] = {0}, surplus = HUGE_VAL;
    int before = -1, beyond = path.breakpoint_count;
    while (beyond - before > 1)
    {
        const int middle = (before + beyond) / 2;
        const real left = move_along_path(&path, row, path.breakpoints[middle], point);
        if (left < row->need)
        {
            before = middle;
            continue;
        }
        beyond = middle;
        surplus = left - row->need;
        copy_numbers(far_point, point, BREAKPOINT_WIDTH);
    }

    const real multiplier = before < 0 ? 0 : path.breakpoints[before];
    const real deficit = row->need - move_along_path(&path, row, multiplier, point);
    if (!is_finite(deficit + surplus)) return extrapolate_path(&path, multiplier, deficit, point);

    /* Measured from the nearer end, so that a huge nominal value costs the answer no digits. */
    const real fraction = lesser(deficit, surplus) / (deficit + surplus);
    for (int j = 0; j < BREAKPOINT_WIDTH; j++)
    {
        const real span = far_point[j] - point[j];
        point[j] = deficit < surplus ? point[j] + fraction * span : far_point[j] - fraction * span;
    }
    return true;
}

#define MOST_PIECE_GUESSES 3

/* On each piece between breakpoints the left side is left + multiplier * rate. Solving one piece's equation points to
   another, and a piece that points to itself holds the answer. That settles most steps with no sorting. */
static bool guess_piece(const kinked_constraint *row, const real *nominal, real left, real *moving_slopes, real *point)
{
    for (int guess = 0; guess < MOST_PIECE_GUESSES && left < row->need; guess++)
    {
        const real rate = dot_product(moving_slopes, moving_slopes, BREAKPOINT_WIDTH);
        if (!(rate > LEAST_RATE && is_finite(rate))) return false;
        const real multiplier = (row->need - left) / rate;
        bool settled = true;
        left = 0;
        for (int j = 0; j < BREAKPOINT_WIDTH; j++)
        {
            const real below = nominal[j] + multiplier * row->slope_below[j];
            const real above = nominal[j] + multiplier * row->slope_above[j];
            const real unclipped = below < 0 ? below : above > 0 ? above : 0;
            const real moved = clip(unclipped, row->low[j], row->high[j]);
            const real slope = moved < 0 ? row->slope_below[j] : row->slope_above[j];
            const bool rests = moved != unclipped || unclipped == 0 || slope == 0;
            const bool stays = rests ? moved == point[j] : fabs(moved) >= LEAST_KEPT_FRACTION * fabs(nominal[j]);
            left += slope * (rests ? moved : nominal[j]);
            settled = settled && stays && (rests ? 0 : slope) == moving_slopes[j] && is_finite(below + above);
            point[j] = moved;
            moving_slopes[j] = rests ? 0 : slope;
        }
        if (settled) return true;
    }
    return false;
}

/* Moves the point to the nearest one that meets the constraint. Where none does, it returns false, and the point is
   the nearest of those with the largest left side. Where a number is not finite, the point is only clipped. */
static bool solve_breakpoints(
    real *point, const real *slope_below, const real *slope_above, const real *low, const real *high, real need)
{
    real nominal[BREAKPOINT_WIDTH], moving_slopes[BREAKPOINT_WIDTH], left = 0, nan_unless_finite = 0;
    for (int j = 0; j < BREAKPOINT_WIDTH; j++)
    {
        nominal[j] = point[j];
        point[j] = clip(nominal[j], low[j], high[j]);
        const real slope = point[j] < 0 ? slope_below[j] : slope_above[j];
        left += slope * point[j];
        moving_slopes[j] = point[j] == nominal[j] ? slope : 0;
        nan_unless_finite += 0 * nominal[j] + 0 * slope_below[j] + 0 * slope_above[j];
    }
    if (is_nan(nan_unless_finite + need) || !is_finite(left)) return false;
    if (left >= need) return true;

    const kinked_constraint row = {slope_below, slope_above, low, high, need};
    return guess_piece(&row, nominal, left, moving_slopes, point) || walk_path(&row, nominal, point);
}
