/* Where the runtime sits in every executable. src/link/ puts the program right after its code. */
ENTRY(_start)
EXTERN(aps_echo aps_echo_function aps_allocate aps_new_vector aps_exact_echo aps_exact_add)
EXTERN(aps_exact_sub aps_exact_mul aps_exact_div aps_exact_rem aps_exact_compare)

SECTIONS {
    /* The runtime's variables end below those that it shares with the program (see abi.rs). */
    .bss 0x1c0000 (NOLOAD) : { *(.bss .bss.* .sbss .sbss.*) }
    ASSERT(. <= 0x200000, "the runtime's variables overlap the shared ones")

    /* This leaves room for the program's globals, and for the headers of the file. */
    .text 0x4000100 : {
        *(.text .text.*)
        *(.rodata .rodata.* .srodata .srodata.* .data.rel.ro .data.rel.ro.* .got)
        /* src/link/ fills these in. */
        . = ALIGN(8);
        aps_main_address = .;
        QUAD(0)
        aps_tables_address = .;
        QUAD(0)
    }

    .data : { *(.data .data.* .sdata .sdata.*) }
    ASSERT(SIZEOF(.data) == 0, "every variable of the runtime must start as zero")

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .comment .note.* .riscv.attributes) }
}
