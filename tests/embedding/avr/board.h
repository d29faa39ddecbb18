/* Output and a hash, on an ATmega1284P under simavr and on the host alike. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifdef __AVR__
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#endif

static uint32_t hash, seed = 1;

/* The bits of a NaN differ between processors. */
static void mix(float value)
{
    uint32_t bits = 0;
    if (value == value) memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits) * 16777619u + (hash >> 15);
}

/* From -1 to 1. */
static float next_uniform(void)
{
    seed = seed * 1664525u + 1013904223u;
    return (float)(seed >> 8) / 8388608.0f - 1;
}

/* Prints the text and the hash, and ends the simulation. */
static int finish(const char *text)
{
    char line[100];
    snprintf(line, sizeof line, "%s hash=%lx\n", text, (unsigned long)hash);
#ifdef __AVR__
    UCSR0B = 1 << TXEN0;
    for (const char *letter = line; *letter != 0; letter++)
    {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = *letter;
    }
    cli();
    sleep_mode();
#else
    fputs(line, stdout);
#endif
    return 0;
}
