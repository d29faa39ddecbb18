/* The functions of FMI 3.0. The standard asks for all of them, and those that are not for co-simulation refuse. */
#define FMI_HEADER "fmi3Functions.h"
#include "instance.h"

#ifdef WITHOUT_FMI_HEADERS
#include "fmi3_types.h"
#else
#if !defined(FMI3_OVERRIDE_FUNCTION_PREFIX) && !defined(FMI3_FUNCTION_PREFIX)
#define FMI3_FUNCTION_PREFIX FUNCTION_PREFIX
#endif
#include FMI_HEADER
#endif

#define STATUS(succeeded) ((succeeded) ? fmi3OK : fmi3Error)

#define REFERENCES const uint32_t references[], size_t count

#define UNSUPPORTED(name, ...) \
    FMI3_Export fmi3Status name(__VA_ARGS__) { return STATUS(refuse(c, "This FMU has no " #name ".")); }

/* For a type that no variable has. */
#define UNUSED_TYPE(name, ...) \
    FMI3_Export fmi3Status name(void *c, REFERENCES, __VA_ARGS__) \
    { \
        return STATUS(count == 0 || refuse(c, "This FMU has no variable for " #name ".")); \
    }

#define NO_ACCESSORS(name, type) \
    UNUSED_TYPE(fmi3Get##name, type values[], size_t value_count) \
    UNUSED_TYPE(fmi3Set##name, type const values[], size_t value_count)

#define ACCESSORS(name, type, kind) \
    FMI3_Export fmi3Status fmi3Get##name(void *c, REFERENCES, type values[], size_t value_count) \
    { \
        if (!has_one_value_each(c, count, value_count)) return fmi3Error; \
        for (size_t i = 0; i < count; i++) \
        { \
            double value; \
            if (!get_value(c, references[i], kind, &value)) return fmi3Error; \
            values[i] = (type)value; \
        } \
        return fmi3OK; \
    } \
    FMI3_Export fmi3Status fmi3Set##name(void *c, REFERENCES, const type values[], size_t value_count) \
    { \
        if (!has_one_value_each(c, count, value_count)) return fmi3Error; \
        for (size_t i = 0; i < count; i++) \
        { \
            if (!set_value(c, references[i], kind, values[i])) return fmi3Error; \
        } \
        return fmi3OK; \
    }

static void log_error(const instance *self, const char *message)
{
    ((fmi3LogMessageCallback)self->logger)(self->environment, fmi3Error, "logStatusError", message);
}

static bool has_one_value_each(const instance *self, size_t count, size_t value_count)
{
    return count == value_count || refuse(self, "Each variable has one value.");
}

FMI3_Export const char *fmi3GetVersion(void) { return "3.0"; }

/* Only errors are logged, and those always. */
FMI3_Export fmi3Status fmi3SetDebugLogging(void *c, bool is_on, size_t count, const char *const categories[])
{
    return STATUS(c != NULL);
}

FMI3_Export void *fmi3InstantiateCoSimulation(const char *name, const char *token, const char *resources,
    bool is_visible, bool is_logging, bool uses_event_mode, bool may_return_early, REFERENCES, void *environment,
    fmi3LogMessageCallback logger, fmi3IntermediateUpdateCallback update)
{
    instance *self = create_instance(name, token, true, log_error, (void (*)(void))logger, environment);
    if (self != NULL) self->uses_event_mode = uses_event_mode;
    return self;
}

FMI3_Export void *fmi3InstantiateModelExchange(const char *name, const char *token, const char *resources,
    bool is_visible, bool is_logging, void *environment, fmi3LogMessageCallback logger)
{
    return create_instance(name, token, false, log_error, (void (*)(void))logger, environment);
}

FMI3_Export void *fmi3InstantiateScheduledExecution(const char *name, const char *token, const char *resources,
    bool is_visible, bool is_logging, void *environment, fmi3LogMessageCallback logger, fmi3ClockUpdateCallback update,
    fmi3LockPreemptionCallback lock, fmi3UnlockPreemptionCallback unlock)
{
    return create_instance(name, token, false, log_error, (void (*)(void))logger, environment);
}

FMI3_Export void fmi3FreeInstance(void *c) { free(c); }

FMI3_Export fmi3Status fmi3EnterInitializationMode(
    void *c, bool has_tolerance, double tolerance, double start_time, bool has_stop_time, double stop_time)
{
    return STATUS(set_start_time(c, start_time, __func__) && change_stage(c, INSTANTIATED, INITIALIZING, __func__));
}

FMI3_Export fmi3Status fmi3ExitInitializationMode(void *c)
{
    return STATUS(change_stage(c, INITIALIZING, STEPPING, __func__));
}

FMI3_Export fmi3Status fmi3Terminate(void *c) { return STATUS(change_stage(c, STEPPING, TERMINATED, __func__)); }

FMI3_Export fmi3Status fmi3Reset(void *c) { return STATUS(restart(c)); }

ACCESSORS(Float64, double, REAL_VARIABLE)
ACCESSORS(Int32, int32_t, INTEGER_VARIABLE)
ACCESSORS(Boolean, bool, BOOLEAN_VARIABLE)

/* Each sample is an event, so that an importer with event mode passes the outputs on at the instant of the inputs. */
FMI3_Export fmi3Status fmi3DoStep(void *c, double time, double length, bool will_not_go_back, bool *has_event,
    bool *terminates, bool *returned_early, double *end_time)
{
    instance *self = c;
    if (self == NULL) return fmi3Error;
    const bool is_done = do_step(self, time, length, __func__);
    *has_event = is_done && self->uses_event_mode && is_at_sample(self);
    *terminates = *returned_early = false;
    *end_time = self->state.time;
    return STATUS(is_done);
}

FMI3_Export fmi3Status fmi3EnterEventMode(void *c) { return STATUS(is_in_stage(c, STEPPING, __func__)); }

FMI3_Export fmi3Status fmi3EnterStepMode(void *c) { return STATUS(is_in_stage(c, STEPPING, __func__)); }

FMI3_Export fmi3Status fmi3EvaluateDiscreteStates(void *c) { return STATUS(c != NULL); }

FMI3_Export fmi3Status fmi3UpdateDiscreteStates(void *c, bool *needs_another, bool *terminates, bool *nominals_changed,
    bool *states_changed, bool *has_next_event, double *next_event_time)
{
    *needs_another = *terminates = *nominals_changed = *states_changed = *has_next_event = false;
    *next_event_time = 0;
    return STATUS(is_in_stage(c, STEPPING, __func__));
}

FMI3_Export fmi3Status fmi3GetFMUState(void *c, void **saved) { return STATUS(save_state(c, saved)); }

FMI3_Export fmi3Status fmi3SetFMUState(void *c, void *saved) { return STATUS(restore_state(c, saved)); }

FMI3_Export fmi3Status fmi3FreeFMUState(void *c, void **saved) { return STATUS(free_state(saved)); }

FMI3_Export fmi3Status fmi3SerializedFMUStateSize(void *c, void *saved, size_t *size)
{
    *size = sizeof(instance_state);
    return fmi3OK;
}

FMI3_Export fmi3Status fmi3SerializeFMUState(void *c, void *saved, uint8_t bytes[], size_t size)
{
    return STATUS(serialize_state(c, saved, bytes, size));
}

FMI3_Export fmi3Status fmi3DeserializeFMUState(void *c, const uint8_t bytes[], size_t size, void **saved)
{
    return STATUS(deserialize_state(c, bytes, size, saved));
}

NO_ACCESSORS(Float32, float)
NO_ACCESSORS(Int8, int8_t)
NO_ACCESSORS(UInt8, uint8_t)
NO_ACCESSORS(Int16, int16_t)
NO_ACCESSORS(UInt16, uint16_t)
NO_ACCESSORS(UInt32, uint32_t)
NO_ACCESSORS(Int64, int64_t)
NO_ACCESSORS(UInt64, uint64_t)
NO_ACCESSORS(String, const char *)
UNUSED_TYPE(fmi3GetBinary, size_t sizes[], const uint8_t *values[], size_t value_count)
UNUSED_TYPE(fmi3SetBinary, const size_t sizes[], const uint8_t *const values[], size_t value_count)
UNUSED_TYPE(fmi3GetClock, bool values[])
UNUSED_TYPE(fmi3SetClock, const bool values[])
UNUSED_TYPE(fmi3GetIntervalDecimal, double intervals[], fmi3IntervalQualifier qualifiers[])
UNUSED_TYPE(fmi3GetIntervalFraction, uint64_t counters[], uint64_t resolutions[], fmi3IntervalQualifier qualifiers[])
UNUSED_TYPE(fmi3GetShiftDecimal, double shifts[])
UNUSED_TYPE(fmi3GetShiftFraction, uint64_t counters[], uint64_t resolutions[])
UNUSED_TYPE(fmi3SetIntervalDecimal, const double intervals[])
UNUSED_TYPE(fmi3SetIntervalFraction, const uint64_t counters[], const uint64_t resolutions[])
UNUSED_TYPE(fmi3SetShiftDecimal, const double shifts[])
UNUSED_TYPE(fmi3SetShiftFraction, const uint64_t counters[], const uint64_t resolutions[])

UNSUPPORTED(fmi3GetNumberOfVariableDependencies, void *c, uint32_t reference, size_t *count)
UNSUPPORTED(fmi3GetVariableDependencies, void *c, uint32_t reference, size_t elements[], uint32_t others[],
    size_t other_elements[], fmi3DependencyKind kinds[], size_t count)
UNSUPPORTED(fmi3GetDirectionalDerivative, void *c, REFERENCES, const uint32_t knowns[], size_t known_count,
    const double seed[], size_t seed_count, double result[], size_t result_count)
UNSUPPORTED(fmi3GetAdjointDerivative, void *c, REFERENCES, const uint32_t knowns[], size_t known_count,
    const double seed[], size_t seed_count, double result[], size_t result_count)
UNSUPPORTED(fmi3GetOutputDerivatives, void *c, REFERENCES, const int32_t orders[], double values[], size_t value_count)
UNSUPPORTED(fmi3EnterConfigurationMode, void *c)
UNSUPPORTED(fmi3ExitConfigurationMode, void *c)
UNSUPPORTED(fmi3EnterContinuousTimeMode, void *c)
UNSUPPORTED(fmi3CompletedIntegratorStep, void *c, bool will_not_go_back, bool *has_event, bool *terminates)
UNSUPPORTED(fmi3SetTime, void *c, double time)
UNSUPPORTED(fmi3SetContinuousStates, void *c, const double values[], size_t count)
UNSUPPORTED(fmi3GetContinuousStates, void *c, double values[], size_t count)
UNSUPPORTED(fmi3GetContinuousStateDerivatives, void *c, double values[], size_t count)
UNSUPPORTED(fmi3GetNominalsOfContinuousStates, void *c, double values[], size_t count)
UNSUPPORTED(fmi3GetEventIndicators, void *c, double values[], size_t count)
UNSUPPORTED(fmi3GetNumberOfEventIndicators, void *c, size_t *count)
UNSUPPORTED(fmi3GetNumberOfContinuousStates, void *c, size_t *count)
UNSUPPORTED(fmi3ActivateModelPartition, void *c, uint32_t clock, double time)
