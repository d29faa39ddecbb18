/* Makes each call of the C interface, rightly and wrongly. */
#include <assert.h>
#include <math.h>
#include <stddef.h>

#include "gru00f6u00dfe_controller.h"

#define CALL(name) gru00f6u00dfe_controller_##name
#define NAME(name) GRU00F6U00DFE_##name

int main(void)
{
    gru00f6u00dfe_controller *controller = CALL(create)();
    double state[NAME(STATES)] = {0}, wish[NAME(INPUTS)] = {0.25}, input[NAME(INPUTS)], margins[NAME(MARGINS)];
    double theta[NAME(THETAS)] = {0.75}, lambda[NAME(INPUTS)] = {1};
    assert(controller != NULL && NAME(STATE_register) == 1 && NAME(INPUT_int) == 0 && NAME(SAMPLE_TIME) == 0.01);

    assert(CALL(filter)(controller, state, wish, input) == NAME(UNCHANGED) && input[0] == 0.25);
    assert(NAME(IS_SAFE)(CALL(step)(controller, state, wish, input)));
    state[NAME(STATE_u03b8)] = NAN;
    assert(CALL(step)(controller, state, wish, input) & NAME(NOT_FINITE));

    state[NAME(STATE_u03b8)] = 1;
    assert(CALL(is_inside_safe_set)(controller, state) == 1);
    assert(CALL(set_parameters)(controller, (double[]){0.5}) == 0);
    assert(CALL(is_inside_safe_set)(controller, state) == 0);
    assert(CALL(set_row)(controller, NAME(TABLE_floors), 1, (double[]){-3.5}) == 0);
    assert(CALL(enable_row)(controller, NAME(TABLE_floors), 0, 0) == 0);
    assert(CALL(margins_at)(controller, state, margins) == 0);
    assert(margins[NAME(MARGIN_static)] == -0.5 && margins[NAME(MARGIN_floors)] == 4.5);

    assert(CALL(reset_to)(controller, theta, lambda) == 0);
    theta[0] = 0;
    assert(CALL(get_estimates)(controller, theta, lambda) == 0 && theta[0] == 0.75);
    assert(CALL(reset)(controller) == 0 && CALL(get_estimates)(controller, theta, lambda) == 0 && theta[0] == 0.5);

    /* Each of these is an exception in C#. */
    assert(CALL(step)(NULL, state, wish, input) == NAME(BAD_CALL));
    assert(CALL(track)(controller, state, wish, NULL) == NAME(BAD_CALL));
    assert(CALL(reset_to)(controller, (double[]){7}, lambda) == NAME(BAD_CALL));
    assert(CALL(set_row)(controller, NAME(TABLE_floors), 2, wish) == NAME(BAD_CALL));
    assert(CALL(enable_row)(controller, 5, 0, 1) == NAME(BAD_CALL));
    assert(!NAME(IS_SAFE)(NAME(BAD_CALL)) && !NAME(IS_SAFE)(NAME(INFEASIBLE)));

    CALL(destroy)(controller);
    CALL(destroy)(NULL);
    return 0;
}
