/* One step of any emitted controller. HEADER names its header, and NAME its type. */
#include HEADER

#define JOINED(name, part) name##part
#define FUNCTION(name, part) JOINED(name, part)

__attribute__((visibility("default"))) int step(int is_first, const double *state, const double *wish, double *input)
{
    static NAME controller;
    if (is_first) FUNCTION(NAME, _init)(&controller);
    return FUNCTION(NAME, _filter)(&controller, state, wish, input);
}
