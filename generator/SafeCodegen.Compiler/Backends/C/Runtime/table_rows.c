/* ---- The rows of an `each` barrier ---- */

/* Counting as rows change keeps a pass over the table out of every step. Only rows that are on count. */
typedef struct
{
    int32_t out_of_range, not_finite;
    int32_t status;
    int32_t revision; /* Changes whenever a row moves or is switched on. */
} table_faults;

/* A table's values are stored a column at a time. A row is on where its floor is negative. */
typedef struct
{
    real *values, *floors;
    uint8_t *row_status;
    table_faults *faults;
    const real *low, *high;
    int32_t row_count, column_count;
} table_view;

static void tally_row(const table_view *table, int32_t row, int32_t change)
{
    table_faults *faults = table->faults;
    if (table->floors[row] >= 0) return;
    if (table->row_status[row] & STATUS_PARAMETER_OUT_OF_RANGE) faults->out_of_range += change;
    if (table->row_status[row] & STATUS_NOT_FINITE) faults->not_finite += change;
    faults->status = faults->out_of_range > 0 ? STATUS_PARAMETER_OUT_OF_RANGE : 0;
    if (faults->not_finite > 0) faults->status |= STATUS_NOT_FINITE;
}

static void revise_table(table_faults *faults)
{
    faults->revision = faults->revision == INT32_MAX ? 0 : faults->revision + 1;
}

/* False where there is no such row. */
static bool table_set_row(table_view table, int32_t row, const real *values)
{
    if (row < 0 || row >= table.row_count) return false;
    tally_row(&table, row, -1);
    table.row_status[row] = (uint8_t)status_of(values, table.low, table.high, (int)table.column_count);
    for (int32_t i = 0; i < table.column_count; i++)
    {
        if (table.values[i * table.row_count + row] != values[i]) revise_table(table.faults);
        table.values[i * table.row_count + row] = values[i];
    }
    tally_row(&table, row, 1);
    return true;
}

/* False where there is no such row. */
static bool table_enable_row(table_view table, int32_t row, bool enabled)
{
    if (row < 0 || row >= table.row_count) return false;
    tally_row(&table, row, -1);
    if (enabled && table.floors[row] >= 0) revise_table(table.faults);
    table.floors[row] = enabled ? -HUGE_VAL : HUGE_VAL;
    tally_row(&table, row, 1);
    return true;
}

/* False where there is no such row. */
static bool table_get_row(table_view table, int32_t row, real *values)
{
    if (row < 0 || row >= table.row_count) return false;
    for (int32_t i = 0; i < table.column_count; i++) values[i] = table.values[i * table.row_count + row];
    return true;
}

static int32_t table_row_is_enabled(table_view table, int32_t row)
{
    return row < 0 || row >= table.row_count ? STATUS_BAD_CALL : table.floors[row] < 0;
}

/* Fills a table whose storage is all zeros, from values that are given a row at a time. */
static void table_init(table_view table, const real *rows)
{
    for (int32_t row = 0; row < table.row_count; row++)
    {
        table_set_row(table, row, rows + row * table.column_count);
        table_enable_row(table, row, true);
    }
}
