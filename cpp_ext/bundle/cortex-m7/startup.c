/* Starts a program on the emulated board, with output and exit status by semihosting. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t*)0xE000ED88u)
#define FAULT_STATUS 70

extern char data_start[], data_end[], data_image[], bss_start[], bss_end[], stack_top[];
void initialise_monitor_handles(void);
int main(int argc, char** argv);

void reset_handler(void) {
    static char* no_arguments[] = {NULL};
    COPROCESSOR_ACCESS |= 0xFu << 20; /* switch on the FPU */
    __asm__ volatile("dsb\n isb" ::: "memory");
    memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    initialise_monitor_handles();
    const int status = main(0, no_arguments);
    (void)fflush(stdout);
    _exit(status);
}

static void fault_handler(void) { _exit(FAULT_STATUS); }

__attribute__((section(".vectors"), used)) static const struct {
    char* stack;
    void (*handlers[6])(void);
} vectors = {
    stack_top,
    {reset_handler, fault_handler, fault_handler, fault_handler, fault_handler, fault_handler}};
