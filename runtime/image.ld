/* The layout of an image. It holds no absolute address, so apsc can move it by whole pages. In an
   executable, the program's code comes just before it, and the program's globals just after. */
ENTRY(_start)
EXTERN(aps_echo aps_echo_function aps_allocate aps_new_vector aps_exact_echo aps_exact_add)
EXTERN(aps_exact_sub aps_exact_mul aps_exact_div aps_exact_rem aps_exact_compare)

SECTIONS {
    /* The code ends at the end of a page, so that a file needs no padding after it. */
    .text 0x100000 - ALIGN(SIZEOF(.text), 64) : ALIGN(64) {
        KEEP(*(.slots))
        *(.text .text.*)
        *(.rodata .rodata.* .srodata .srodata.* .data.rel.ro .data.rel.ro.* .got)
    }

    /* scripts/build-runtime defines the gap. A zero ends the imports, as Windows requires. */
    . = 0x100000 + aps_gap;
    .imports (NOLOAD) : { *(.bss.imports) . += aps_gap ? 0 : 8; }
    .bss (NOLOAD) : {
        *(.bss .bss._* .bss..* .sbss .sbss.*)
        . = ALIGN(64);
        *(.bss.last)
    }

    .data : { *(.data .data.* .sdata .sdata.*) }
    ASSERT(SIZEOF(.data) == 0, "every variable of the runtime must start as zero")
    .rela.dyn : { *(.rela.dyn) }
    ASSERT(SIZEOF(.rela.dyn) == 0, "no constant of the runtime may hold an address")

    /DISCARD/ : {
        *(.eh_frame .eh_frame_hdr .comment .note.* .riscv.attributes)
        *(.dynamic .dynsym .dynstr .hash .gnu.hash .interp)
    }
}
