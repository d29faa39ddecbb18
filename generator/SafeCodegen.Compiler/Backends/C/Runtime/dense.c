/* ---- Linear algebra, on row-major matrices ---- */

static real dot_product(const real *left, const real *right, int count)
{
    real sum = 0;
    for (int i = 0; i < count; i++) sum += left[i] * right[i];
    return sum;
}

static void add_multiple(real *target, real factor, const real *source, int count)
{
    for (int i = 0; i < count; i++) target[i] += factor * source[i];
}

/* The length, without overflow or underflow in the squares. */
static real length_of(const real *vector, int count)
{
    real largest = 0, sum = 0;
    for (int i = 0; i < count; i++) largest = maximum(largest, fabs(vector[i]));
    if (largest == 0 || !is_finite(largest)) return largest;
    for (int i = 0; i < count; i++) sum += vector[i] / largest * (vector[i] / largest);
    return largest * sqrt(sum);
}

static void set_identity(real *matrix, int size)
{
    fill_numbers(matrix, 0, size * size);
    for (int i = 0; i < size; i++) matrix[i * size + i] = 1;
}

static void rotate_rows(real *first, real *second, int count, real cosine, real sine)
{
    for (int i = 0; i < count; i++)
    {
        const real turned = cosine * first[i] + sine * second[i];
        second[i] = cosine * second[i] - sine * first[i];
        first[i] = turned;
    }
}

/* One-sided Jacobi: turns pairs of the factor's rows, and the axes with them, until the cosine between any two is
   under the tolerance. Where factor = axes S before, the axes end as the eigenvectors of S S', and the lengths of the
   factor's rows as the roots of its eigenvalues. */
static void diagonalize(real *factor, real *axes, int size, real tolerance, int max_sweeps)
{
    bool turned = true;
    for (int sweep = 0; sweep < max_sweeps && turned; sweep++)
    {
        turned = false;
        for (int i = 0; i < size; i++)
        {
            for (int j = i + 1; j < size; j++)
            {
                real *first = factor + i * size, *second = factor + j * size;
                const real first_square = dot_product(first, first, size);
                const real second_square = dot_product(second, second, size);
                const real overlap = dot_product(first, second, size);
                if (!(overlap * overlap > tolerance * tolerance * first_square * second_square)) continue;

                const real gap = (first_square - second_square) / 2;
                const real tangent = (gap < 0 ? -overlap : overlap) / (fabs(gap) + sqrt(gap * gap + overlap * overlap));
                const real cosine = 1 / sqrt(1 + tangent * tangent);
                rotate_rows(first, second, size, cosine, cosine * tangent);
                rotate_rows(axes + i * size, axes + j * size, size, cosine, cosine * tangent);
                turned = true;
            }
        }
    }
}
