/* ---- Affine forms: centre + the sum of slope * symbol, within an error, over symbols in [-1, 1] ---- */

/* The slopes that a loop keeps in registers. FORM_SYMBOLS is a multiple of it. */
#define FORM_BLOCK 8

/* Rounds up the result of a few operations on numbers that are not negative. */
#define FORM_UP (1 + 4 * EPSILON)

/* The spread is at least the sum of the slopes' sizes. The range also holds the form's quantity. */
typedef struct
{
    real centre, error, spread;
    interval range;
    int row;
} affine_form;

/* The forms, and a sum of them that is gathered term by term. Rounding goes into the errors. */
typedef struct
{
    real slopes[FORM_COUNT + 1][FORM_SYMBOLS];
    affine_form forms[FORM_COUNT];
    int spare_row, reserved_count;
    real term_weights[FORM_COUNT];
    int term_rows[FORM_COUNT];
    int term_count, added_count;
    real offset, size, error, spread;
} affine_forms;

static void forms_init(affine_forms *f, int reserved_count)
{
    for (int form = 0; form < FORM_COUNT; form++) f->forms[form].row = form;
    f->spare_row = FORM_COUNT;
    f->reserved_count = reserved_count;
}

static inline real radius_of(interval range)
{
    return greater(range.high - interval_middle(range), interval_middle(range) - range.low) * FORM_UP;
}

static inline interval interval_around(real centre, real radius)
{
    return interval_between(centre - radius * FORM_UP, centre + radius * FORM_UP);
}

static inline interval forms_range(const affine_forms *f, int form)
{
    return f->forms[form].range;
}

static inline real forms_centre(const affine_forms *f, int form)
{
    return f->forms[form].centre;
}

static inline real forms_slope(const affine_forms *f, int form, int symbol)
{
    return f->slopes[f->forms[form].row][symbol];
}

/* Makes a form of an interval, with no symbol. */
static void forms_set(affine_forms *f, int form, interval range)
{
    affine_form *target = &f->forms[form];
    if (target->spread != 0) fill_numbers(f->slopes[target->row], 0, FORM_SYMBOLS);
    target->centre = interval_middle(range);
    target->error = radius_of(range);
    target->spread = 0;
    target->range = range;
}

static void forms_copy(affine_forms *f, int to, int from, int count)
{
    for (int i = 0; i < count; i++)
    {
        const int row = f->forms[to + i].row;
        copy_numbers(f->slopes[row], f->slopes[f->forms[from + i].row], FORM_SYMBOLS);
        f->forms[to + i] = f->forms[from + i];
        f->forms[to + i].row = row;
    }
}

static void forms_swap(affine_forms *f, int first, int second, int count)
{
    for (int i = 0; i < count; i++)
    {
        const affine_form kept = f->forms[first + i];
        f->forms[first + i] = f->forms[second + i];
        f->forms[second + i] = kept;
    }
}

/* For a quantity that may have changed by an amount, and is known to be within limits. */
static void forms_widen(affine_forms *f, int form, real amount, interval limits)
{
    affine_form *target = &f->forms[form];
    target->error = (target->error + amount) * FORM_UP;
    target->range = interval_intersect(interval_add(target->range, interval_between(-amount, amount)), limits);
}

static inline void forms_begin(affine_forms *f)
{
    f->term_count = f->added_count = 0;
    f->offset = f->size = f->error = f->spread = 0;
}

/* Adds weight * (form - about) to the sum. */
static inline void forms_add(affine_forms *f, int form, real weight, real about)
{
    const affine_form *source = &f->forms[form];
    const real offset = weight * (source->centre - about);
    f->offset += offset;
    f->size += fabs(offset);
    f->error += fabs(weight) * source->error;
    f->added_count++;
    if (source->spread == 0) return;
    f->spread += fabs(weight) * source->spread;
    f->term_rows[f->term_count] = source->row;
    f->term_weights[f->term_count++] = weight;
}

static inline real forms_slope_of_sum(const affine_forms *f, int symbol)
{
    real slope = 0;
    for (int term = 0; term < f->term_count; term++) slope += f->term_weights[term] * f->slopes[f->term_rows[term]][symbol];
    return slope;
}

/* It allows for rounding once in the sum, and twice in a slope that is worked out again and takes the place of its size. */
static inline real error_of_sum(const affine_forms *f, real centre, real error)
{
    const real rounding = 1.5 * (real)(f->added_count + 2) * EPSILON;
    return (error + f->error) * (1 + rounding) + rounding * (f->size + f->spread) + EPSILON * fabs(centre) + TINY;
}

/* Writes the sum's slopes to the spare row, and gives at least the sum of their sizes. A block is written out, so that
   a compiler keeps it in vectors where there are any, and in registers where there are none. */
static real combine_slopes(affine_forms *f)
{
    real *target = f->slopes[f->spare_row], sizes[FORM_BLOCK] = {0};
    for (int at = 0; at < FORM_SYMBOLS; at += FORM_BLOCK)
    {
        real s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0;
        for (int term = 0; term < f->term_count; term++)
        {
            const real *source = f->slopes[f->term_rows[term]] + at, weight = f->term_weights[term];
            s0 += weight * source[0], s1 += weight * source[1], s2 += weight * source[2], s3 += weight * source[3];
            s4 += weight * source[4], s5 += weight * source[5], s6 += weight * source[6], s7 += weight * source[7];
        }
        real *sums = target + at;
        sums[0] = s0, sums[1] = s1, sums[2] = s2, sums[3] = s3, sums[4] = s4, sums[5] = s5, sums[6] = s6, sums[7] = s7;
        for (int lane = 0; lane < FORM_BLOCK; lane++) sizes[lane] += fabs(sums[lane]);
    }
    const real total = ((sizes[0] + sizes[4]) + (sizes[1] + sizes[5])) + ((sizes[2] + sizes[6]) + (sizes[3] + sizes[7]));
    return total * (1 + (FORM_SYMBOLS / 4 + 8) * EPSILON);
}

/* Every value of value + the sum, within an error. */
static interval forms_hull(affine_forms *f, real value, real error)
{
    const real centre = value + f->offset;
    return interval_around(centre, (f->term_count > 1 ? combine_slopes(f) : f->spread) + error_of_sum(f, centre, error));
}

/* Makes a form of value + the sum, within an error, which is also known to lie in a range. */
static void forms_store(affine_forms *f, int form, real value, real error, interval range)
{
    affine_form *target = &f->forms[form];
    const int old_row = target->row;
    target->spread = combine_slopes(f);
    target->row = f->spare_row;
    f->spare_row = old_row;
    target->centre = value + f->offset;
    target->error = error_of_sum(f, target->centre, error);
    target->range = interval_intersect(interval_around(target->centre, target->spread + target->error), range);

    /* Its symbols tell nothing that the interval does not. */
    if (!(target->error < radius_of(target->range) && is_finite(target->spread))) forms_set(f, form, target->range);
}

/* The scalar product of two forms' slopes, over the symbols that are not reserved. */
static real forms_overlap(const affine_forms *f, int first, int second)
{
    const real *a = f->slopes[f->forms[first].row], *b = f->slopes[f->forms[second].row];
    real sum = 0;
    for (int symbol = f->reserved_count; symbol < FORM_SYMBOLS; symbol++) sum += a[symbol] * b[symbol];
    return sum;
}

/* In the first forms, the symbol becomes shift + scale * symbol, within a slack. */
static void substitute_symbol(affine_forms *f, int symbol, real shift, real scale, real slack, int count)
{
    for (affine_form *form = f->forms; form < f->forms + count; form++)
    {
        real *slope = &f->slopes[form->row][symbol];
        if (*slope == 0) continue;
        const real size = fabs(*slope), offset = *slope * shift;
        *slope *= scale;
        form->centre += offset;
        const real rounding = EPSILON * (fabs(form->centre) + fabs(offset) + 2 * fabs(*slope));
        form->error = (form->error + size * slack + rounding) * FORM_UP + TINY;
        form->spread = (form->spread - size + fabs(*slope)) * FORM_UP;
        form->range = interval_intersect(interval_around(form->centre, form->spread + form->error), form->range);
    }
}

/* Moves a form's error into a symbol on which its slope is not negative. */
static void forms_own(affine_forms *f, int form, int symbol, int count)
{
    const affine_form before = f->forms[form];
    const real slope = f->slopes[before.row][symbol], wider = (slope + before.error) * FORM_UP;
    if (slope > 0) substitute_symbol(f, symbol, 0, wider / slope, before.error / slope, count);
    else substitute_symbol(f, symbol, 0, 0, 1, count);
    f->slopes[before.row][symbol] = wider;
    f->forms[form] = before;
    f->forms[form].error = 0;
    f->forms[form].spread = (before.spread + before.error) * FORM_UP * FORM_UP;
}

/* For a symbol that is known to lie in a part of [-1, 1]. */
static void forms_narrow(affine_forms *f, int symbol, interval part, int count)
{
    substitute_symbol(f, symbol, interval_middle(part), radius_of(part), 0, count);
}

/* For each symbol, the sum of its slopes' sizes less the largest, with each form scaled by its radius. */
static void weigh_losses(const affine_forms *f, int first, int count, real *losses)
{
    real most[FORM_SYMBOLS];
    for (int symbol = 0; symbol < FORM_SYMBOLS; symbol++) losses[symbol] = most[symbol] = 0;
    for (const affine_form *form = f->forms + first; form < f->forms + first + count; form++)
    {
        if (!(form->spread > 0)) continue;
        const real *slopes = f->slopes[form->row], weight = 1 / (form->spread + form->error + TINY);
        for (int symbol = 0; symbol < FORM_SYMBOLS; symbol++)
        {
            const real size = weight * fabs(slopes[symbol]);
            losses[symbol] += size;
            most[symbol] = greater(most[symbol], size);
        }
    }
    /* Symbols that only one form holds all lose nothing, so size breaks the tie. */
    for (int symbol = 0; symbol < FORM_SYMBOLS; symbol++)
        losses[symbol] = losses[symbol] - most[symbol] + (real)1e-6 * losses[symbol];
}

/* The symbols with the least losses, which differ from each other whatever the losses are. A sort would mispredict most of
   its branches, so this bounds the last one that is wanted, and ranks the few below that by counting. The
   element after the wanted ones takes the rest. */
static void choose_least(const real *losses, int first_symbol, int *chosen, int wanted)
{
    real bound = 0, values[FORM_SYMBOLS];
    int symbols[FORM_SYMBOLS], count = 0;
    for (int group = first_symbol; group < first_symbol + wanted; group++)
    {
        real least = losses[group];
        for (int symbol = group; symbol < FORM_SYMBOLS; symbol += wanted) least = lesser(losses[symbol], least);
        bound = greater(least, bound);
    }
    for (int symbol = first_symbol; symbol < FORM_SYMBOLS; symbol++)
    {
        symbols[count] = symbol, values[count] = losses[symbol];
        count += losses[symbol] < bound;
    }
    for (int symbol = first_symbol; count < wanted && symbol < FORM_SYMBOLS; symbol++)
    {
        if (losses[symbol] <= bound && !(losses[symbol] < bound)) symbols[count] = symbol, values[count++] = bound;
    }

    for (int place = 0; place < wanted; place++) chosen[place] = first_symbol + place;
    if (count < wanted) return;
    for (int i = 0; i < count; i++)
    {
        int rank = 0;
        for (int other = 0; other < count; other++)
            rank += (values[other] < values[i]) | ((values[other] <= values[i]) & (other < i));
        chosen[rank < wanted ? rank : wanted] = symbols[i];
    }
}

/* Among a run of forms, gives the error of each of the first few a symbol of its own. It frees that many by Girard's
   rule: those symbols go into the errors that lose least by it. */
static void forms_reduce(affine_forms *f, int first, int count, int fresh_count)
{
    real losses[FORM_SYMBOLS];
    int freed[FORM_COUNT + 1] = {0};
    weigh_losses(f, first, count, losses);
    choose_least(losses, f->reserved_count, freed, fresh_count);
    const real rounding = (real)(fresh_count + 2) * EPSILON;
    for (int i = 0; i < count; i++)
    {
        affine_form *form = &f->forms[first + i];
        real *slopes = f->slopes[form->row], moved = 0;
        for (int k = 0; k < fresh_count; k++)
        {
            moved += fabs(slopes[freed[k]]);
            slopes[freed[k]] = 0;
        }
        form->error = (form->error + moved) * (1 + rounding);
        form->spread = (form->spread - moved * (1 - rounding)) * FORM_UP;
        if (i >= fresh_count) continue;
        slopes[freed[i]] = form->error;
        form->spread = (form->spread + form->error) * FORM_UP;
        form->error = 0;
    }
}
