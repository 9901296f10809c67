//! The ad hoc code signature, without which Apple silicon runs nothing.
//!
//! It needs no key and names no author. It is a *code directory*, which lists the SHA-256 hash of
//! each 4 KiB of the file before it, inside a container. Its numbers are big-endian.

use sha2::{Digest, Sha256};

const CONTAINER_MAGIC: u32 = 0xfade_0cc0;
const DIRECTORY_MAGIC: u32 = 0xfade_0c02;

/// The first version that describes the executable segment.
const DIRECTORY_VERSION: u32 = 0x2_0400;

const AD_HOC: u32 = 0x2;

/// This lets Apple's `codesign` and `strip` replace the signature without being forced to.
const LINKER_SIGNED: u32 = 0x2_0000;

const MAIN_EXECUTABLE: u64 = 1;
const SHA_256: u8 = 2;
const HASH_BYTES: u32 = 32;
const BLOCK_BYTES: u32 = 4 << 10;

/// These two include their padding.
const CONTAINER_BYTES: u32 = 24;
const DIRECTORY_BYTES: u32 = 88;

/// The name that the system's logs show. It is not the file's, so that the bytes do not depend on that.
const IDENTIFIER: &[u8; 16] = b"a.out\0\0\0\0\0\0\0\0\0\0\0";

const HASHES_OFFSET: u32 = DIRECTORY_BYTES + IDENTIFIER.len() as u32;

/// The size of the signature of a file of this size. The header holds it, and is itself signed.
pub fn size(file_bytes: u32) -> u32 {
    CONTAINER_BYTES + HASHES_OFFSET + file_bytes.div_ceil(BLOCK_BYTES) * HASH_BYTES
}

/// The signature to append to `file`, whose first `text_bytes` are its executable segment.
pub fn sign(file: &[u8], text_bytes: u64) -> Vec<u8> {
    let file_bytes = file.len() as u32;
    let (blobs, directory_slot, padding) = (1, 0, 0);
    let container =
        [CONTAINER_MAGIC, size(file_bytes), blobs, directory_slot, CONTAINER_BYTES, padding];
    let mut signature = container.map(u32::to_be_bytes).concat();
    signature.extend(directory_header(file_bytes, text_bytes));
    signature.extend(IDENTIFIER);
    signature.extend(file.chunks(BLOCK_BYTES as usize).flat_map(Sha256::digest));
    signature
}

fn directory_header(file_bytes: u32, text_bytes: u64) -> Vec<u8> {
    let (identifier_offset, special_hashes, platform, text_offset) = (DIRECTORY_BYTES, 0, 0, 0);
    let fields = [
        DIRECTORY_MAGIC,
        size(file_bytes) - CONTAINER_BYTES,
        DIRECTORY_VERSION,
        AD_HOC | LINKER_SIGNED,
        HASHES_OFFSET,
        identifier_offset,
        special_hashes,
        file_bytes.div_ceil(BLOCK_BYTES),
        file_bytes,
    ];
    let mut header = fields.map(u32::to_be_bytes).concat();
    header.extend([HASH_BYTES as u8, SHA_256, platform, BLOCK_BYTES.ilog2() as u8]);
    // Spare fields, and those for scattered pages, for a team and for a file over 4 GiB.
    header.extend([0; 24]);
    header.extend([text_offset, text_bytes, MAIN_EXECUTABLE].map(u64::to_be_bytes).concat());
    header
}
