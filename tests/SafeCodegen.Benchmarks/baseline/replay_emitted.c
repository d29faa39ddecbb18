/* The same for the emitted C of the course, which is compiled beside this file as an app would. */
#include "course_controller.h"

__attribute__((visibility("default"))) void replay(const double *rows, int count, double *inputs) {
    static course_controller controller;
    course_controller_init(&controller);
    for (int k = 0; k < count; k++) course_controller_filter(&controller, rows + 6 * k, rows + 6 * k + 4, inputs + 2 * k);
}
