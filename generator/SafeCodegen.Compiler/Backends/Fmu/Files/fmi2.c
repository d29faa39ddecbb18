/* The functions of FMI 2.0 for co-simulation. Its booleans are ints, and its value references are unsigned. */
#define FMI_HEADER "fmi2Functions.h"
#include "instance.h"

#ifdef WITHOUT_FMI_HEADERS
#include "fmi2_types.h"
#else
#if !defined(FMI2_OVERRIDE_FUNCTION_PREFIX) && !defined(FMI2_FUNCTION_PREFIX)
#define FMI2_FUNCTION_PREFIX FUNCTION_PREFIX
#endif
#include FMI_HEADER
#endif

#define STATUS(succeeded) ((succeeded) ? fmi2OK : fmi2Error)

#define UNSUPPORTED(name, ...) \
    FMI2_Export fmi2Status name(void *c, __VA_ARGS__) { return STATUS(refuse(c, "This FMU has no " #name ".")); }

#define ACCESSORS(getter, setter, type, kind, stored) \
    FMI2_Export fmi2Status getter(void *c, const unsigned references[], size_t count, type values[]) \
    { \
        for (size_t i = 0; i < count; i++) \
        { \
            double value; \
            if (!get_value(c, references[i], kind, &value)) return fmi2Error; \
            values[i] = (type)value; \
        } \
        return fmi2OK; \
    } \
    FMI2_Export fmi2Status setter(void *c, const unsigned references[], size_t count, const type values[]) \
    { \
        for (size_t i = 0; i < count; i++) \
        { \
            if (!set_value(c, references[i], kind, stored)) return fmi2Error; \
        } \
        return fmi2OK; \
    }

/* The message is the logger's format, and holds no percent sign. Some importers ignore further arguments. */
static void log_error(const instance *self, const char *message)
{
    ((fmi2CallbackLogger)self->logger)(self->environment, self->name, fmi2Error, "logStatusError", message);
}

FMI2_Export const char *fmi2GetTypesPlatform(void) { return "default"; }

FMI2_Export const char *fmi2GetVersion(void) { return "2.0"; }

/* Only errors are logged, and those always. */
FMI2_Export fmi2Status fmi2SetDebugLogging(void *c, int is_on, size_t count, const char *const categories[])
{
    return STATUS(c != NULL);
}

FMI2_Export void *fmi2Instantiate(const char *name, fmi2Type type, const char *guid, const char *resources,
    const fmi2CallbackFunctions *functions, int is_visible, int is_logging)
{
    if (functions == NULL) return NULL;
    return create_instance(name, guid, type == fmi2CoSimulation, log_error, (void (*)(void))functions->logger,
        functions->componentEnvironment);
}

FMI2_Export void fmi2FreeInstance(void *c) { free(c); }

FMI2_Export fmi2Status fmi2SetupExperiment(
    void *c, int has_tolerance, double tolerance, double start_time, int has_stop_time, double stop_time)
{
    return STATUS(set_start_time(c, start_time, __func__));
}

FMI2_Export fmi2Status fmi2EnterInitializationMode(void *c)
{
    return STATUS(change_stage(c, INSTANTIATED, INITIALIZING, __func__));
}

FMI2_Export fmi2Status fmi2ExitInitializationMode(void *c)
{
    return STATUS(change_stage(c, INITIALIZING, STEPPING, __func__));
}

FMI2_Export fmi2Status fmi2Terminate(void *c) { return STATUS(change_stage(c, STEPPING, TERMINATED, __func__)); }

FMI2_Export fmi2Status fmi2Reset(void *c) { return STATUS(restart(c)); }

ACCESSORS(fmi2GetReal, fmi2SetReal, double, REAL_VARIABLE, values[i])
ACCESSORS(fmi2GetInteger, fmi2SetInteger, int, INTEGER_VARIABLE, values[i])
ACCESSORS(fmi2GetBoolean, fmi2SetBoolean, int, BOOLEAN_VARIABLE, values[i] != 0)

FMI2_Export fmi2Status fmi2GetString(void *c, const unsigned references[], size_t count, const char *values[])
{
    return STATUS(count == 0 || refuse(c, "This FMU has no strings."));
}

FMI2_Export fmi2Status fmi2SetString(void *c, const unsigned references[], size_t count, const char *const values[])
{
    return STATUS(count == 0 || refuse(c, "This FMU has no strings."));
}

FMI2_Export fmi2Status fmi2DoStep(void *c, double time, double length, int will_not_go_back)
{
    return STATUS(do_step(c, time, length, __func__));
}

FMI2_Export fmi2Status fmi2GetFMUstate(void *c, void **saved) { return STATUS(save_state(c, saved)); }

FMI2_Export fmi2Status fmi2SetFMUstate(void *c, void *saved) { return STATUS(restore_state(c, saved)); }

FMI2_Export fmi2Status fmi2FreeFMUstate(void *c, void **saved) { return STATUS(free_state(saved)); }

FMI2_Export fmi2Status fmi2SerializedFMUstateSize(void *c, void *saved, size_t *size)
{
    *size = sizeof(instance_state);
    return fmi2OK;
}

FMI2_Export fmi2Status fmi2SerializeFMUstate(void *c, void *saved, char bytes[], size_t size)
{
    return STATUS(serialize_state(c, saved, bytes, size));
}

FMI2_Export fmi2Status fmi2DeSerializeFMUstate(void *c, const char bytes[], size_t size, void **saved)
{
    return STATUS(deserialize_state(c, bytes, size, saved));
}

/* A step is never pending. For a status that it does not have, the standard has an FMU answer "discard". */
FMI2_Export fmi2Status fmi2GetStatus(void *c, const fmi2StatusKind kind, fmi2Status *value) { return fmi2Discard; }

FMI2_Export fmi2Status fmi2GetIntegerStatus(void *c, const fmi2StatusKind kind, int *value) { return fmi2Discard; }

FMI2_Export fmi2Status fmi2GetStringStatus(void *c, const fmi2StatusKind kind, const char **value)
{
    return fmi2Discard;
}

FMI2_Export fmi2Status fmi2GetRealStatus(void *c, const fmi2StatusKind kind, double *value)
{
    return kind == fmi2LastSuccessfulTime ? STATUS(get_value(c, TIME, REAL_VARIABLE, value)) : fmi2Discard;
}

FMI2_Export fmi2Status fmi2GetBooleanStatus(void *c, const fmi2StatusKind kind, int *value)
{
    if (kind != fmi2Terminated) return fmi2Discard;
    *value = 0;
    return fmi2OK;
}

FMI2_Export fmi2Status fmi2CancelStep(void *c) { return STATUS(refuse(c, "No step is pending.")); }

UNSUPPORTED(fmi2GetDirectionalDerivative, const unsigned unknowns[], size_t unknown_count, const unsigned knowns[],
    size_t known_count, const double seed[], double result[])
UNSUPPORTED(fmi2SetRealInputDerivatives, const unsigned references[], size_t count, const int orders[],
    const double values[])
UNSUPPORTED(fmi2GetRealOutputDerivatives, const unsigned references[], size_t count, const int orders[],
    double values[])
