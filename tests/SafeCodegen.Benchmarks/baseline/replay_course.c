/* Makes the baseline a library, so that the benchmarks can time it in their own process. */
#define main baseline_main
#include "course.c"

/* Steps through rows of (x, y, vx, vy, two nominal inputs), and writes two inputs for each. */
__attribute__((visibility("default"))) void replay(const double *rows, int count, double *inputs) {
    for (int k = 0; k < count; k++) course_step(rows + 6 * k, rows + 6 * k + 4, inputs + 2 * k);
}
