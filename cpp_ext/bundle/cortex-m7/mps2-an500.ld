/* The link fails if a program does not fit in flash_bytes and ram_bytes. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}
ENTRY(reset_handler)

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    .data : ALIGN(8) { data_start = .; *(.data*) . = ALIGN(8); data_end = .; } > RAM AT > FLASH
    data_image = LOADADDR(.data);
    .bss (NOLOAD) : ALIGN(8) { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(8); bss_end = .; } > RAM
    /* The heap is for the C library's printf; the solvers take none. */
    .heap_and_stack (NOLOAD) : {
        end = .; . += heap_bytes; stack_bottom = .; . += stack_bytes; stack_top = .;
    } > RAM
}
ASSERT(data_image + SIZEOF(.data) <= flash_bytes, "the program does not fit in FG_FLASH_BYTES")
ASSERT(stack_top - ORIGIN(RAM) <= ram_bytes, "the program does not fit in FG_RAM_BYTES")
