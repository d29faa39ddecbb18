/* An instance of the FMU, for either version of FMI. model.h has the variables, and takes one sample.

   The controller samples its inputs at the start time and every SAMPLE_TIME after it, and its outputs hold in between.
   A sample is taken on a copy of the controller, so that the outputs can be read as soon as the inputs are set, and as
   often. Only a step from that instant keeps it. */
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { NO_VARIABLE, REAL_VARIABLE, INTEGER_VARIABLE, BOOLEAN_VARIABLE } variable_type;

typedef struct
{
    variable_type type;
    bool is_given;
    double start;
} variable;

#include "model.h"

#define VARIABLE_COUNT (sizeof variables / sizeof *variables)

typedef enum { INSTANTIATED, INITIALIZING, STEPPING, TERMINATED } life_stage;

/* All that a saved state holds. It has no pointers, so its bytes serialise it. */
typedef struct
{
    char token[sizeof TOKEN];
    life_stage stage;
    double time, since_sample;
    bool trial_is_current;    /* The trial is this instant's sample, of the inputs as they are now. */
    bool outputs_are_current; /* No input has been set since they were computed. */
    controller kept, trial;
    real values[VARIABLE_COUNT];
} instance_state;

typedef struct instance
{
    instance_state state;
    void (*log_error)(const struct instance *self, const char *message);
    void (*logger)(void);
    void *environment;
    bool uses_event_mode;
    char name[128];
} instance;

/* Logs an error, and returns false. */
static bool refuse(const instance *self, const char *format, ...)
{
    char message[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (self != NULL && self->logger != NULL) self->log_error(self, message);
    return false;
}

static bool restart(instance *self)
{
    if (self == NULL) return false;
    instance_state *state = &self->state;
    memset(state, 0, sizeof *state);
    memcpy(state->token, TOKEN, sizeof TOKEN);
    for (size_t i = 0; i < VARIABLE_COUNT; i++) state->values[i] = (real)variables[i].start;
    return start_controller(&state->kept) == 0
        || refuse(self, "The controller needs IEEE 754 arithmetic. Either it was compiled with a part of -ffast-math, "
                        "or this process has turned on flush-to-zero or changed the rounding.");
}

/* Returns NULL after logging why. */
static instance *create_instance(const char *name, const char *token, bool is_co_simulation,
    void (*log_error)(const instance *, const char *), void (*logger)(void), void *environment)
{
    instance *self = calloc(1, sizeof *self);
    if (self == NULL) return NULL;
    self->log_error = log_error;
    self->logger = logger;
    self->environment = environment;
    snprintf(self->name, sizeof self->name, "%s", name == NULL ? "" : name);
    const bool is_made = (is_co_simulation || refuse(self, "This FMU is for co-simulation only."))
        && ((token != NULL && strcmp(token, TOKEN) == 0) || refuse(self, "The model description is another FMU's."))
        && restart(self);
    if (is_made) return self;
    free(self);
    return NULL;
}

static bool is_in_stage(const instance *self, life_stage stage, const char *function)
{
    return self != NULL && (self->state.stage == stage || refuse(self, "%s was called out of order.", function));
}

static bool change_stage(instance *self, life_stage from, life_stage to, const char *function)
{
    if (!is_in_stage(self, from, function)) return false;
    self->state.stage = to;
    return true;
}

static bool set_start_time(instance *self, double time, const char *function)
{
    if (!is_in_stage(self, INSTANTIATED, function)) return false;
    self->state.time = time;
    return true;
}

static bool is_at_sample(const instance *self)
{
    return self->state.since_sample == 0;
}

static bool try_sample(instance *self)
{
    instance_state *state = &self->state;
    state->trial = state->kept;
    const char *refused = take_sample(&state->trial, state->values);
    state->trial_is_current = state->outputs_are_current = refused == NULL;
    return refused == NULL || refuse(self, "The controller refused the values for %s.", refused);
}

static bool has_variable(const instance *self, uint32_t reference, variable_type type)
{
    return self != NULL && ((reference < VARIABLE_COUNT && variables[reference].type == type)
        || refuse(self, "No variable of that type has the value reference %lu.", (unsigned long)reference));
}

static bool get_value(instance *self, uint32_t reference, variable_type type, double *value)
{
    if (!has_variable(self, reference, type)) return false;
    const bool is_computed = !variables[reference].is_given && reference != TIME;
    if (is_computed && is_at_sample(self) && !self->state.outputs_are_current && !try_sample(self)) return false;
    *value = reference == TIME ? self->state.time : self->state.values[reference];
    return true;
}

static bool set_value(instance *self, uint32_t reference, variable_type type, double value)
{
    if (!has_variable(self, reference, type)) return false;
    if (!variables[reference].is_given)
        return refuse(self, "The variable with the value reference %lu cannot be set.", (unsigned long)reference);
    if (reference == MODE && !has_mode(value)) return refuse(self, "There is no mode %g.", value);
    self->state.values[reference] = (real)value;
    self->state.trial_is_current = self->state.outputs_are_current = false;
    return true;
}

/* A step may end at the next sample or before it. One that went past it would hold an input for longer than is proved,
   or step the controller on a measurement that is out of date. A step that is refused changes nothing. */
static bool do_step(instance *self, double time, double length, const char *function)
{
    if (!is_in_stage(self, STEPPING, function)) return false;
    instance_state *state = &self->state;
    const double rounding = 1e-6 * SAMPLE_TIME + 16 * DBL_EPSILON * fabs(state->time);
    if (!(fabs(time - state->time) <= rounding))
        return refuse(self, "The step starts at %.12g s, and the FMU is at %.12g s.", time, state->time);
    if (!(length > 0)) return refuse(self, "The step size must be above 0, and is %g s.", length);
    if (!(state->since_sample + length <= SAMPLE_TIME + rounding))
    {
        return refuse(self, "A step of %g s from %.12g s passes the controller's next sample. Set the step size to its "
                            "sample time, %g s, or to a whole fraction of that.", length, time, SAMPLE_TIME);
    }

    if (is_at_sample(self))
    {
        if (!state->trial_is_current && !try_sample(self)) return false;
        state->kept = state->trial;
    }
    state->trial_is_current = false;
    state->outputs_are_current = true;
    state->time = time + length;
    state->since_sample = state->since_sample + length < SAMPLE_TIME - rounding ? state->since_sample + length : 0;
    return true;
}

/* Into *saved, or into new memory where that is NULL. */
static bool copy_state(const instance *self, const void *source, void **saved)
{
    if (self == NULL || saved == NULL) return false;
    if (*saved == NULL && (*saved = malloc(sizeof(instance_state))) == NULL) return refuse(self, "Out of memory.");
    memcpy(*saved, source, sizeof(instance_state));
    return true;
}

static bool save_state(const instance *self, void **saved)
{
    return self != NULL && copy_state(self, &self->state, saved);
}

static bool restore_state(instance *self, const void *saved)
{
    if (self == NULL || saved == NULL) return refuse(self, "There is no saved state.");
    memcpy(&self->state, saved, sizeof self->state);
    return true;
}

static bool free_state(void **saved)
{
    if (saved == NULL) return true;
    free(*saved);
    *saved = NULL;
    return true;
}

static bool serialize_state(const instance *self, const void *saved, void *bytes, size_t size)
{
    if (saved == NULL || bytes == NULL || size < sizeof(instance_state))
        return refuse(self, "A state takes %lu bytes.", (unsigned long)sizeof(instance_state));
    memcpy(bytes, saved, sizeof(instance_state));
    return true;
}

static bool deserialize_state(const instance *self, const void *bytes, size_t size, void **saved)
{
    if (bytes == NULL || size != sizeof(instance_state) || memcmp(bytes, TOKEN, sizeof TOKEN) != 0)
        return refuse(self, "These bytes are not a state of this FMU on this platform.");

    /* The standard does not say what *saved holds here, so it cannot be reused. */
    if (saved != NULL) *saved = NULL;
    return copy_state(self, bytes, saved);
}

#if defined(_WIN32)
#define EXPORTED __declspec(dllexport)
#elif defined(__GNUC__)
#define EXPORTED __attribute__((visibility("default")))
#else
#define EXPORTED
#endif

/* An importer that builds the sources brings the standard's headers. Without them, the types beside this file serve. */
#if !defined(WITHOUT_FMI_HEADERS) && defined(__has_include)
#if !__has_include(FMI_HEADER)
#define WITHOUT_FMI_HEADERS
#endif
#endif

/* The standard fixes the parameters, used or not. */
#if defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wunused-parameter"
#endif
