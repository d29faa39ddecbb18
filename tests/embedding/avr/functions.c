/* Hashes the runtime's enclosures of each elementary function. The runtime's pieces are put before this file. */
#include "board.h"

int main(void)
{
    int known = 0;
    for (int trial = 0; trial < 150; trial++)
    {
        const real x = next_uniform(), y = next_uniform();
        const interval unit = interval_near(x), wide = interval_near(85 * y), base = interval_near(1 + x / 2);
        const interval results[] = {
            interval_exp(wide), interval_log(interval_exp(wide)), interval_log10(base), interval_pow(base, wide),
            interval_sinh(wide), interval_cosh(wide), interval_tanh(unit), interval_sin(wide), interval_cos(wide),
            interval_tan(wide), interval_asin(unit), interval_acos(unit), interval_atan(wide),
            interval_atan2(unit, wide), interval_sqrt(base), interval_divide(wide, base),
        };
        for (size_t i = 0; i < sizeof results / sizeof *results; i++)
        {
            known += results[i].low <= results[i].high;
            mix(results[i].low);
            mix(results[i].high);
        }
    }

    char text[20];
    snprintf(text, sizeof text, "known=%d", known);
    return finish(text);
}
