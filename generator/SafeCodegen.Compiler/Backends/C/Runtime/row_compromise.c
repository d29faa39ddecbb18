/* ---- Rows that conflict, served in stages. While that runs, a row's need is what it has been granted ---- */

/* The most scales by which a row may move the input that acts on it most. Weaker inputs move in proportion. */
#define ROW_STRIDE 20

/* A grant is this share of a row's terms below what was reached, so that rounding cannot make it a conflict. */
#define GRANT_LEEWAY (ROW_TOLERANCE / 8)

#define MOST_TURNS (8 + 4 * ROW_WIDTH)

/* How much of the last row's need is only comfort, which gives way to any other row. */
static inline void row_solver_set_comfort(row_solver *solver, real comfort)
{
    solver->rows[solver->row_count - 1].comfort = greater(comfort, 0);
}

/* Makes the last row one that is worth meeting only in full and for certain. A lower rank comes first. */
static inline void row_solver_set_rank(row_solver *solver, real rank)
{
    solver->rows[solver->row_count - 1].rank = rank;
}

static inline bool row_is_ranked(const solver_row *row)
{
    return row->rank < HUGE_VAL;
}

static inline bool row_is_proved(const row_solver *solver, const solver_row *row)
{
    return answer_meets_row(solver, row, row->whole, ROW_ROUNDING, false);
}

/* Half the width of an input's bounds, or else its unit. */
static inline real scale_of_input(const row_solver *solver, int input)
{
    const real half = (solver->high[input] - solver->low[input]) / 2;
    return half > 0 && half < HUGE_VAL ? half : solver->units[input];
}

/* The most that one scale of any input does to a row. */
static real strongest_effect(const row_solver *solver, const solver_row *row)
{
    real strongest = 0;
    for (int j = 0; j < ROW_WIDTH; j++)
        strongest = greater(steepest_slope(&row->terms[j]) * scale_of_input(solver, j), strongest);
    return strongest;
}

/* The most that a row gets from an input in the box, at most a stride from the nominal one. */
static real reach_of_row(const row_solver *solver, const solver_row *row, real stride)
{
    const real strongest = strongest_effect(solver, row);
    real reach = 0;
    for (int j = 0; j < ROW_WIDTH; j++)
    {
        const row_term *term = &row->terms[j];
        if (term->low == 0 && term->high == 0) continue;

        /* A huge nominal input must not put every row out of reach. */
        const real scale = scale_of_input(solver, j), rest = clamp(0, solver->low[j], solver->high[j]);
        const real from = clamp(solver->nominal[j], rest - ROW_STRIDE / 2 * scale, rest + ROW_STRIDE / 2 * scale);
        const real move = stride * scale * (steepest_slope(term) * scale / strongest);
        const real best = term->low > 0 ? from + move : term->high < 0 ? from - move : term->kink;
        const real offset = clamp(clamp(best, from - move, from + move), solver->low[j], solver->high[j]) - term->kink;
        reach += (offset < 0 ? term->high : term->low) * offset;
    }
    return reach;
}

/* Goes back to the kept answer unless this one meets what has been granted. Returns whether it does. */
static bool keeps_grants(row_solver *solver, const real *kept)
{
    for (const solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        if (row->need == -HUGE_VAL) continue;
        if (row_is_ranked(row) ? row_is_proved(solver, row) : answer_meets_row(solver, row, row->need, -ROW_TOLERANCE, true))
            continue;
        copy_numbers(solver->answer, kept, ROW_WIDTH);
        return false;
    }
    return true;
}

static void grant_rows(row_solver *solver, bool only_blocked)
{
    for (solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
    {
        if (only_blocked && !row->is_blocked) continue;
        real size;
        const real reached = lesser(excess_of_row(solver, row, 0, true, &size), row->aim);
        row->need = greater(reached - GRANT_LEEWAY * size, row->need);
        row->aim = -HUGE_VAL;
    }
}

static inline void aim_row_at(solver_row *row, real aim)
{
    row->aim = !row_is_ranked(row) && aim < HUGE_VAL ? aim : -HUGE_VAL;
}

/* Comes as near to the aims as can be. The rows of the worst conflict are granted what they got, and the others try
   again. */
static void share_among_rows(row_solver *solver)
{
    for (int turn = 0; turn < MOST_TURNS; turn++)
    {
        real kept[ROW_WIDTH];
        copy_numbers(kept, solver->answer, ROW_WIDTH);
        const real shortfall = search_rows(solver, 0, MOST_RELAXATIONS);
        if (!keeps_grants(solver, kept) || shortfall == 0) break;
        grant_rows(solver, true);
    }
    grant_rows(solver, false);
}

/* Only a row that the answer so far breaks costs a search. */
static void prove_in_rank_order(row_solver *solver)
{
    solver_row *const end = solver->rows + solver->row_count;
    for (solver_row *row = solver->rows; row < end; row++)
        row->is_open = row_is_ranked(row) && !(reach_of_row(solver, row, HUGE_VAL) < row->whole);

    for (int turn = 0; turn <= MOST_TURNS; turn++)
    {
        solver_row *next = NULL;
        for (solver_row *row = solver->rows; row < end && turn < MOST_TURNS; row++)
        {
            if (row->is_open && (next == NULL || row->rank < next->rank) && !row_is_proved(solver, row)) next = row;
        }
        for (solver_row *row = solver->rows; row < end; row++)
        {
            if (!row->is_open) continue;
            if (row != next && !((next == NULL || row->rank < next->rank) && row_is_proved(solver, row))) continue;
            row->need = row->whole;
            row->is_open = false;
        }
        if (next == NULL) break;

        real kept[ROW_WIDTH];
        copy_numbers(kept, solver->answer, ROW_WIDTH);
        if (row_solver_prove(solver)) continue;
        next->need = -HUGE_VAL;
        copy_numbers(solver->answer, kept, ROW_WIDTH);
    }
}

/* Whether only the comfort conflicts. */
static bool try_essentials(row_solver *solver)
{
    real kept[ROW_WIDTH];
    copy_numbers(kept, solver->answer, ROW_WIDTH);
    for (solver_row *row = solver->rows; row < solver->rows + solver->row_count; row++)
        aim_row_at(row, row->whole - row->comfort);
    const bool conflicts = search_rows(solver, 0, 0) > 0;
    if (conflicts) copy_numbers(solver->answer, kept, ROW_WIDTH);
    if (conflicts || !keeps_grants(solver, kept)) return false;
    grant_rows(solver, false);
    return true;
}

/* First the rows that are within reach, and then each of the others, the least hopeless first. */
static void serve_essentials(row_solver *solver)
{
    solver_row *const end = solver->rows + solver->row_count;
    for (solver_row *row = solver->rows; row < end; row++)
    {
        row->is_open = !row_is_ranked(row) && reach_of_row(solver, row, ROW_STRIDE) < row->whole - row->comfort;
        if (row->is_open) row->aim = -HUGE_VAL;
    }
    share_among_rows(solver);

    for (int turn = 0; turn < MOST_TURNS; turn++)
    {
        solver_row *next = NULL;
        real least = HUGE_VAL;
        for (solver_row *row = solver->rows; row < end; row++)
        {
            if (!row->is_open) continue;
            const real beyond = row->whole - row->comfort - reach_of_row(solver, row, ROW_STRIDE);
            if (!(beyond / strongest_effect(solver, row) < least)) continue;
            least = beyond / strongest_effect(solver, row);
            next = row;
        }
        if (next == NULL) break;
        next->is_open = false;
        aim_row_at(next, reach_of_row(solver, next, ROW_STRIDE));
        share_among_rows(solver);
    }
}

static void serve_unranked(row_solver *solver)
{
    /* The rows that have been proved keep their reserve, as far as they have it. */
    solver_row *const end = solver->rows + solver->row_count;
    real size, kept[ROW_WIDTH];
    for (solver_row *row = solver->rows; row < end; row++)
        row->need = lesser(excess_of_row(solver, row, 0, false, &size), reserved_need(solver, row, ROW_RESERVE));

    solver->is_compromising = true;
    if (!try_essentials(solver)) serve_essentials(solver);
    for (solver_row *row = solver->rows; row < end; row++)
        aim_row_at(row, lesser(reach_of_row(solver, row, ROW_STRIDE), row->whole));
    share_among_rows(solver);
    solver->is_compromising = false;

    copy_numbers(kept, solver->answer, ROW_WIDTH);
    for (int j = 0; j < ROW_WIDTH; j++) onto_near_bound(solver, j);
    keeps_grants(solver, kept);
}

/* Answers rows that conflict. No stage takes from an earlier one: ranked rows, one by one where they can be proved; the
   other rows without their comfort; the best for each row that is out of reach even alone; and last the comfort.
   Returns whether every row is met, but for its comfort and for rounding. */
static bool row_solver_compromise(row_solver *solver)
{
    solver_row *const end = solver->rows + solver->row_count;
    bool are_all_ranked = true, are_met = true;
    for (solver_row *row = solver->rows; row < end; row++)
    {
        row->whole = row->need;
        row->need = row->aim = -HUGE_VAL;
        are_all_ranked = are_all_ranked && row_is_ranked(row);
    }

    for (int j = 0; j < ROW_WIDTH; j++) solver->answer[j] = clamp(solver->nominal[j], solver->low[j], solver->high[j]);
    prove_in_rank_order(solver);
    if (!are_all_ranked) serve_unranked(solver);

    for (solver_row *row = solver->rows; row < end; row++)
    {
        row->need = row->whole;
        are_met = are_met && answer_meets_row(solver, row, row->whole - row->comfort, -ROW_TOLERANCE, true);
    }
    return are_met;
}
