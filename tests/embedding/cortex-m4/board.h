/* What the benchmark needs of QEMU's mps2-an386, a Cortex-M4F. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

/* SysTick's current value. It counts down. */
#define BOARD_TICKS (*(volatile uint32_t *)0xE000E018u)

/* The instructions between two readings of BOARD_TICKS. Exact under `-icount shift=7`, up to 5,200,000. */
uint32_t board_instructions(uint32_t earlier, uint32_t later);

/* Marks the stack below the caller. */
void board_paint_stack(void);

/* How many bytes below the caller were written since then. Both must be called from one function. */
uint32_t board_stack_used(void);

#endif
