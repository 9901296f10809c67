//! From machine code to what is written out: an ELF object, or a listing.
