/* ---- The input nearest to a nominal one, within a box, under several rows ---- */

typedef struct
{
    real low, high, kink;
} row_term;

/* The sum over j of min(low[j] (u[j] - kink[j]), high[j] (u[j] - kink[j])) >= need. */
typedef struct
{
    real need;
    row_term terms[ROW_WIDTH];

    /* For a compromise: the need as it was given, what the current stage tries to grant, whether the row still waits
       for its turn, and whether it is in the last conflict. */
    real comfort, rank, whole, aim;
    bool is_open, is_blocked;
} solver_row;

/* The search runs in units, from the origin: the point of the box that is nearest to 0. */
typedef struct
{
    real units[ROW_WIDTH], nominal[ROW_WIDTH], low[ROW_WIDTH], high[ROW_WIDTH];
    real answer[ROW_WIDTH], origin[ROW_WIDTH];
    int row_count;
    bool is_compromising;
    active_planes active;
    solver_row rows[ROW_CAPACITY];
} row_solver;

/* What rounding can do to a row, as a share of the size of its terms. */
#define ROW_ROUNDING ((ROW_WIDTH + 4) * EPSILON)

/* What a proof asks of each row beyond its need, so that its answer survives the check. */
#define ROW_RESERVE (16 * ROW_ROUNDING)

/* A plane that is broken by less than this share of the size of its terms is met. */
#define PLANE_NOISE (8 * EPSILON)

/* Problems take about one addition for each input. These bounds leave room for many times that. */
#define MOST_PLANE_ADDITIONS (32 + 16 * ROW_WIDTH)

#define MOST_RELAXATIONS (16 + 8 * ROW_WIDTH)

/* A row's label is its index. A bound's is -1 - (twice its input, plus one for the upper bound), and rows that no
   shortfall eases are numbered on from there. */
#define NO_PLANE ROW_CAPACITY

/* A unit is the change of an input that counts as a distance of 1. */
static void row_solver_init(row_solver *solver, const real *units)
{
    copy_numbers(solver->units, units, ROW_WIDTH);
    solver->is_compromising = false;
    solver->row_count = 0;
}

static inline void row_solver_clear(row_solver *solver)
{
    solver->row_count = 0;
}

/* The bounds may be infinite. */
static inline void row_solver_set_input(row_solver *solver, int input, real nominal, real low, real high)
{
    solver->nominal[input] = nominal;
    solver->low[input] = low;
    solver->high[input] = high;
}

/* Its slopes are all 0. */
static inline void row_solver_add_row(row_solver *solver, real need)
{
    solver_row *row = &solver->rows[solver->row_count++];
    row->need = need;
    row->comfort = 0;
    row->rank = HUGE_VAL;
    for (int j = 0; j < ROW_WIDTH; j++) row->terms[j].low = row->terms[j].high = row->terms[j].kink = 0;
}

/* Gives the last row its term for one input. */
static inline void row_solver_set_slope(row_solver *solver, int input, real low, real high, real kink)
{
    solver->rows[solver->row_count - 1].terms[input] = (row_term){low, high, kink};
}

static inline real row_solver_answer(const row_solver *solver, int input)
{
    return solver->answer[input];
}

static inline real steepest_slope(const row_term *term)
{
    return maximum(-term->low, term->high);
}

/* A row's need, with a reserve on the size that its terms can have within the bounds. */
static inline real reserved_need(const row_solver *solver, const solver_row *row, real reserve)
{
    if (reserve == 0 || row->need == -HUGE_VAL) return row->need;
    real size = fabs(row->need);
    for (int j = 0; j < ROW_WIDTH; j++)
        size += steepest_slope(&row->terms[j]) * (fabs(row->terms[j].kink) + greater(-solver->low[j], solver->high[j]));
    return row->need + reserve * size;
}

/* By how much a row exceeds a need at the answer, and the size of its terms. */
static inline real excess_of_row(
    const row_solver *solver, const solver_row *row, real need, bool at_least_one_unit, real *size)
{
    real excess = -need;
    *size = fabs(need);
    for (int j = 0; j < ROW_WIDTH; j++)
    {
        const real offset = solver->answer[j] - row->terms[j].kink;
        const real slope = offset < 0 ? row->terms[j].high : row->terms[j].low;
        excess += slope * offset;
        *size += fabs(slope) * (at_least_one_unit ? fabs(offset) + solver->units[j] : fabs(offset));
    }
    return excess;
}

/* Whether it meets that need by this share of the size of its terms. */
static bool answer_meets_row(
    const row_solver *solver, const solver_row *row, real need, real share, bool at_least_one_unit)
{
    real size;
    const real excess = excess_of_row(solver, row, need, at_least_one_unit, &size);
    return need == -HUGE_VAL || (excess >= share * size && size < HUGE_VAL);
}

static inline bool answer_meets_rows(const row_solver *solver, real share, bool at_least_one_unit)
{
    for (const solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        if (!answer_meets_row(solver, row, row->need, share, at_least_one_unit)) return false;
    }
    return true;
}

/* To where slope * (u - kink) >= need. False where no input can help, or a number is not one. */
static inline bool narrow_input(real slope, real kink, real need, real *from, real *to)
{
    if (slope == 0) return need <= 0;
    const real bound = kink + need / slope;
    if (slope > 0) *from = greater(*from, bound);
    else *to = lesser(*to, bound);
    return !is_nan(bound + zero_if_finite(slope));
}

/* With one input a row is two bounds on it. False where they leave no room, or are not numbers. */
static bool solve_one_input(row_solver *solver, real reserve)
{
    real from = solver->low[0], to = solver->high[0];
    for (const solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        const real need = reserved_need(solver, row, reserve);
        if (need == -HUGE_VAL) continue;
        if (!narrow_input(row->terms[0].low, row->terms[0].kink, need, &from, &to)) return false;
        if (row->terms[0].high == row->terms[0].low) continue;
        if (!narrow_input(row->terms[0].high, row->terms[0].kink, need, &from, &to)) return false;
    }
    solver->answer[0] = clamp(solver->nominal[0], from, to);
    return from <= to && is_finite(solver->answer[0]);
}

/* A row stands for a plane for each choice of slopes. This sets the normal of the one that is lowest at the current
   point, and returns its offset, both over what the inputs can do to the row. The offset is not finite for a row that
   they cannot move or that is not finite, so that is never chosen. */
static real form_plane(
    const row_solver *solver, const solver_row *row, real reserve, real shortfall, real *normal, bool *is_eased)
{
    real shift = 0, authority = 0;
    for (int j = 0; j < ROW_WIDTH; j++)
    {
        const row_term *term = &row->terms[j];
        const real unit = solver->units[j], kink = term->kink - solver->origin[j];
        const real slope = unit * solver->active.point[j] < kink ? term->high : term->low;
        normal[j] = slope * unit;
        shift += slope * kink;
        authority += steepest_slope(term) * unit;
    }

    const real scale = authority < HUGE_VAL ? 1 / authority : NOT_A_NUMBER;
    for (int j = 0; j < ROW_WIDTH; j++) normal[j] *= scale;
    const real offset = (reserved_need(solver, row, reserve) + shift) * scale;
    const real eased = (solver->is_compromising ? (row->aim + shift) * scale : offset) - shortfall;
    *is_eased = !solver->is_compromising || eased > offset;
    return *is_eased ? eased : offset;
}

/* Sets the plane of the first bound that the point breaks, and returns its label. */
static int broken_bound(const row_solver *solver, real *normal, real *offset)
{
    for (int bound = 0; bound < 2 * ROW_WIDTH; bound++)
    {
        const int j = bound / 2;
        const real sign = bound % 2 == 0 ? 1 : -1;
        *offset = sign * ((bound % 2 == 0 ? solver->low[j] : solver->high[j]) - solver->origin[j]) / solver->units[j];
        const bool is_broken = *offset - sign * solver->active.point[j] > PLANE_NOISE * (1 + fabs(*offset));
        if (!is_broken || has_plane(&solver->active, -1 - bound)) continue;
        fill_numbers(normal, 0, ROW_WIDTH);
        normal[j] = sign;
        return -1 - bound;
    }
    return NO_PLANE;
}

/* Sets the plane of the row that the point breaks most, and returns its label. */
static int broken_row(const row_solver *solver, real reserve, real shortfall, real *normal, real *offset)
{
    int label = NO_PLANE;
    real worst = 0;
    for (int index = 0; index < solver->row_count; index++)
    {
        real candidate[ROW_WIDTH];
        bool is_eased;
        const real candidate_offset = form_plane(solver, &solver->rows[index], reserve, shortfall, candidate, &is_eased);
        real lack = candidate_offset, size = fabs(lack) + shortfall;
        for (int j = 0; j < ROW_WIDTH; j++)
        {
            lack -= candidate[j] * solver->active.point[j];
            size += fabs(candidate[j] * solver->active.point[j]);
        }
        if (!(lack > worst && lack > PLANE_NOISE * size)) continue;
        worst = lack;
        label = is_eased ? index : -1 - 2 * ROW_WIDTH - index;
        *offset = candidate_offset;
        copy_numbers(normal, candidate, ROW_WIDTH);
    }
    return label;
}

/* Projects the nominal input with every row eased by a shortfall. Returns how much more a conflict needs, or 0. */
static real project_onto_rows(row_solver *solver, real reserve, real shortfall)
{
    solver->active.count = 0;
    copy_numbers(solver->active.point, solver->active.start, ROW_WIDTH);
    for (int added = 0; added < MOST_PLANE_ADDITIONS; added++)
    {
        /* Bounds come first: they bring a huge nominal input down to where the rows can be judged. */
        real normal[ROW_WIDTH] = {0}, offset = 0, conflict;
        int label = broken_bound(solver, normal, &offset);
        if (label == NO_PLANE) label = broken_row(solver, reserve, shortfall, normal, &offset);
        if (label == NO_PLANE) break;
        if (add_plane(&solver->active, normal, offset, label, &conflict)) continue;
        for (int index = 0; index < solver->row_count && solver->is_compromising && conflict > 0; index++)
            solver->rows[index].is_blocked = index == label || plane_opposes(&solver->active, index);
        return conflict;
    }
    return 0;
}

/* A shortfall is rounded up, which leaves an input just short of a bound that the conflict presses it against. */
static void onto_near_bound(row_solver *solver, int input)
{
    const real reach = ROW_TOLERANCE * solver->units[input];
    if (solver->answer[input] - solver->low[input] <= reach) solver->answer[input] = solver->low[input];
    else if (solver->high[input] - solver->answer[input] <= reach) solver->answer[input] = solver->high[input];
}

/* Returns the shortfall that it had to allow, or that a conflict asks for. */
static real search_rows(row_solver *solver, real reserve, int relaxations)
{
    active_planes *active = &solver->active;
    for (int j = 0; j < ROW_WIDTH; j++)
    {
        solver->origin[j] = clamp(0, solver->low[j], solver->high[j]);
        active->start[j] = (solver->nominal[j] - solver->origin[j]) / solver->units[j];
    }

    /* Each conflict shows a least shortfall that no input can avoid, so allowing that much never overshoots. */
    real shortfall = 0;
    for (int turn = 0; turn <= relaxations; turn++)
    {
        const real more = project_onto_rows(solver, reserve, shortfall);
        if (!(more > 0)) break;
        shortfall = (shortfall + more) * (1 + PLANE_NOISE);
    }

    for (int j = 0; j < ROW_WIDTH; j++)
    {
        const real moved = solver->origin[j] + solver->units[j] * active->point[j];
        const bool stays = active->point[j] == active->start[j] || !is_finite(moved);
        solver->answer[j] = clamp(stays ? solver->nominal[j] : moved, solver->low[j], solver->high[j]);
        if (!stays && shortfall > 0 && !solver->is_compromising) onto_near_bound(solver, j);
    }
    for (int k = 0; k < active->count; k++)
    {
        const int bound = -1 - active->labels[k], j = bound / 2;
        if (bound >= 0 && j < ROW_WIDTH) solver->answer[j] = bound % 2 == 0 ? solver->low[j] : solver->high[j];
    }
    return shortfall;
}

/* Whether the rows can be met, but for rounding. Where they conflict, the answer is the nearest of the inputs with the
   least largest shortfall. Rows that are not finite are left out, and not met. */
static bool row_solver_solve(row_solver *solver)
{
    if (ROW_WIDTH == 1 && solve_one_input(solver, 0)) return true;
    search_rows(solver, 0, MOST_RELAXATIONS);
    return answer_meets_rows(solver, -ROW_TOLERANCE, true);
}

/* Whether one row alone asks more than any input of the box gives. It rounds as answer_meets_rows does. */
static bool has_row_out_of_reach(const row_solver *solver)
{
    for (const solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        real excess = -row->need;
        for (int j = 0; j < ROW_WIDTH; j++)
        {
            const row_term *term = &row->terms[j];
            const real best = term->low >= 0 ? solver->high[j] : term->high <= 0 ? solver->low[j] : term->kink;
            const real offset = clamp(best, solver->low[j], solver->high[j]) - term->kink;
            excess += (offset < 0 ? term->high : term->low) * offset;
        }
        if (excess < 0) return true;
    }
    return false;
}

/* Whether an answer meets every row for certain, with rounding counted against it. The bounds must be finite. */
static bool row_solver_prove(row_solver *solver)
{
    for (int j = 0; j < ROW_WIDTH; j++) solver->answer[j] = clamp(solver->nominal[j], solver->low[j], solver->high[j]);
    if (answer_meets_rows(solver, ROW_ROUNDING, false)) return true;

    /* Most searches that would fail are spared by this. */
    if (ROW_WIDTH > 1 && has_row_out_of_reach(solver)) return false;
    if (ROW_WIDTH > 1) search_rows(solver, ROW_RESERVE, 0);
    else if (!solve_one_input(solver, ROW_RESERVE)) return false;
    return answer_meets_rows(solver, ROW_ROUNDING, false);
}
