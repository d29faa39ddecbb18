/* Makes the baseline a library, so that the benchmarks can time it in their own process. */
#define main baseline_main
#include "pillar_mass.c"

/* Steps a fresh controller through rows of (x, y, vx, vy, r*1, r*2), and writes two inputs for each. */
__attribute__((visibility("default"))) void replay(const double *rows, int count, double *inputs) {
    State s = {{rows[0], rows[1], rows[2], rows[3]}, {1, 0.25}, {0.5, 0.5}};
    for (int k = 0; k < count; k++) step(&s, rows + 6 * k, rows + 6 * k + 4, inputs + 2 * k);
}
