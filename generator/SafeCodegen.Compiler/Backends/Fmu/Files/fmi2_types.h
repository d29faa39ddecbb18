/* The types of FMI 2.0 that fmi2.c uses, as the standard defines them, for a build that lacks its headers. */
#define FMI2_Export EXPORTED

typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error, fmi2Fatal, fmi2Pending } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus, fmi2PendingStatus, fmi2LastSuccessfulTime, fmi2Terminated } fmi2StatusKind;
typedef void (*fmi2CallbackLogger)(void *, const char *, fmi2Status, const char *, const char *, ...);

typedef struct
{
    fmi2CallbackLogger logger;
    void (*allocateMemory)(void), (*freeMemory)(void), (*stepFinished)(void);
    void *componentEnvironment;
} fmi2CallbackFunctions;
