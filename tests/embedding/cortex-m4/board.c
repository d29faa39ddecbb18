#include "board.h"

#include <stdlib.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88u)
#define SYSTICK_CONTROL (*(volatile uint32_t *)0xE000E010u)
#define SYSTICK_RELOAD (*(volatile uint32_t *)0xE000E014u)

#define FPU_FULL_ACCESS (0xFu << 20)
#define COUNT_PROCESSOR_CLOCK 5u
#define TICK_MASK 0xFFFFFFu
#define TOP_OF_RAM 0x20400000u
#define EXIT_FAULT 99

/* An instruction takes 128 ns of QEMU's virtual time, and a tick of the 25 MHz clock takes 40. */
#define NANOSECONDS_AN_INSTRUCTION 128u
#define NANOSECONDS_A_TICK 40u

#define PAINTED_WORDS 4096
#define PAINT 0xC5C5C5C5u

/* Newlib's entry: it sets up the C library, and calls main. */
extern void _start(void);

static void on_reset(void)
{
    COPROCESSOR_ACCESS |= FPU_FULL_ACCESS;
    __asm volatile("dsb; isb");
    SYSTICK_RELOAD = TICK_MASK;
    BOARD_TICKS = 0;
    SYSTICK_CONTROL = COUNT_PROCESSOR_CLOCK;
    _start();
}

static void on_fault(void)
{
    _Exit(EXIT_FAULT);
}

__attribute__((section(".vectors"), used)) static const struct
{
    uint32_t stack;
    void (*reset)(void), (*non_maskable)(void), (*hard_fault)(void);
} vectors = {TOP_OF_RAM, on_reset, on_fault, on_fault};

uint32_t board_instructions(uint32_t earlier, uint32_t later)
{
    const uint32_t nanoseconds = ((earlier - later) & TICK_MASK) * NANOSECONDS_A_TICK;

    /* One of them is the second reading. */
    return (nanoseconds + NANOSECONDS_AN_INSTRUCTION / 2) / NANOSECONDS_AN_INSTRUCTION - 1;
}

/* The next two are leaves that keep nothing on the stack, so this is their caller's. */
static inline volatile uint32_t *stack_pointer(void)
{
    uint32_t *pointer;
    __asm volatile("mov %0, sp" : "=r"(pointer));
    return pointer;
}

void board_paint_stack(void)
{
    volatile uint32_t *const top = stack_pointer();
    for (volatile uint32_t *word = top - PAINTED_WORDS; word < top; word++) *word = PAINT;
}

uint32_t board_stack_used(void)
{
    volatile uint32_t *const top = stack_pointer(), *word = top - PAINTED_WORDS;
    while (word < top && *word == PAINT) word++;
    return (uint32_t)(top - word) * sizeof *word;
}
