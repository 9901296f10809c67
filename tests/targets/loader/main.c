// A test loader: runs one of apsc's macOS executables on Linux, at a random address.
//
//     loader PROGRAM
//
// It does the work of the kernel and of dyld: it maps the segments, binds the imports to stand-ins
// for libSystem, and calls the entry point. On the way it applies their main rules. It is no Mac:
// it shows that the program and the runtime work, not that macOS accepts the file.

#include "darwin.h"

enum { MAX_SEGMENTS = 8 };

// Nothing may be mapped below this address.
#define FOUR_GIB (1UL << 32)

struct executable {
    long descriptor;
    const char *bytes;
    size_t size;
    const struct segment_command_64 *segments[MAX_SEGMENTS];
    size_t segment_count;
    // What is added to each address in the file.
    uintptr_t slide;
};

static const struct mach_header_64 *header_of(const struct executable *file) {
    return (const void *)file->bytes;
}

// The load command of this kind that comes after `skip` others, if there is one.
static const void *find_command(const struct executable *file, uint32_t kind, size_t skip) {
    const char *next = (const char *)(header_of(file) + 1);
    const char *end = next + header_of(file)->sizeofcmds;
    for (uint32_t index = 0; index < header_of(file)->ncmds; index++) {
        const struct load_command *command = (const void *)next;
        next += command->cmdsize;
        require(command->cmdsize % 8 == 0 && next <= end, "load commands are aligned and fit");
        if (command->cmd == kind && skip-- == 0) {
            return command;
        }
    }
    return NULL;
}

static const void *only_command(const struct executable *file, uint32_t kind) {
    const void *command = find_command(file, kind, 0);
    require(command && !find_command(file, kind, 1), "each needed load command is there once");
    return command;
}

// The path in LC_LOAD_DYLINKER or LC_LOAD_DYLIB, which start alike.
static const char *path_in(const struct executable *file, uint32_t kind) {
    const struct dylinker_command *command = only_command(file, kind);
    return (const char *)command + command->name.offset;
}

static void open_file(struct executable *file, const char *path) {
    const int current_folder = -100;
    const int from_end = 2;
    file->descriptor = LINUX(LINUX_OPENAT, current_folder, path);
    require(file->descriptor >= 0, "the file can be read");
    file->size = LINUX(LINUX_LSEEK, file->descriptor, 0, from_end);
    require(file->size >= DARWIN_PAGE, "the file has at least one page");
    file->bytes = (const char *)LINUX(LINUX_MMAP, 0, file->size, LINUX_READABLE, LINUX_MAP_PRIVATE,
                                      file->descriptor);
}

static void check_header(const struct executable *file) {
    const struct mach_header_64 *header = header_of(file);
    require(header->magic == MH_MAGIC_64 && header->filetype == MH_EXECUTE, "it is an executable");
    require(header->cputype == PER_PROCESSOR(CPU_TYPE_X86_64, CPU_TYPE_ARM64),
            "it is for this processor");
    require((header->flags & MH_PIE) && (header->flags & MH_DYLDLINK), "it is dynamic and movable");
    require(same_text(path_in(file, LC_LOAD_DYLINKER), "/usr/lib/dyld"), "its loader is dyld");
    require(same_text(path_in(file, LC_LOAD_DYLIB), "/usr/lib/libSystem.B.dylib"),
            "its library is libSystem");
    only_command(file, LC_UUID);
    only_command(file, LC_BUILD_VERSION);
    const struct linkedit_data_command *signature = only_command(file, LC_CODE_SIGNATURE);
    require(signature->dataoff % 16 == 0 && signature->dataoff + signature->datasize == file->size,
            "the signature is aligned, and ends the file");
}

static void read_segments(struct executable *file) {
    const struct segment_command_64 *segment = NULL;
    uint64_t address = 0;
    uint64_t offset = 0;
    while ((segment = find_command(file, LC_SEGMENT_64, file->segment_count))) {
        require(segment->vmaddr == address && segment->fileoff == offset,
                "each segment follows the last, in memory and in the file");
        require((address | offset) % DARWIN_PAGE == 0, "each segment starts on a page");
        require(segment->filesize <= segment->vmsize, "no segment is larger in the file");
        require(!(segment->initprot & VM_PROT_WRITE) || !(segment->initprot & VM_PROT_EXECUTE),
                "no segment is both writable and executable");
        require(file->segment_count < MAX_SEGMENTS, "there are few segments");
        file->segments[file->segment_count++] = segment;
        address += segment->vmsize;
        offset += segment->filesize;
    }
    require(file->segment_count >= 3 && offset == file->size, "the segments cover the file");
    require(file->segments[0]->vmsize >= FOUR_GIB && file->segments[0]->maxprot == 0,
            "the first 4 GiB are left unmapped");
    require(file->segments[1]->initprot == (VM_PROT_READ | VM_PROT_EXECUTE),
            "the header's segment can be read and executed");
}

// Both systems use the same bits for protections.
static void map_segments(struct executable *file) {
    const struct segment_command_64 *last = file->segments[file->segment_count - 1];
    const uint64_t first_address = file->segments[1]->vmaddr;
    uint16_t pages = 0;
    LINUX(LINUX_GETRANDOM, &pages, sizeof pages);
    const long start = reserve_pages(first_address + ((pages + 1UL) * DARWIN_PAGE),
                                     last->vmaddr + last->vmsize - first_address, 0);
    require(start > 0, "there is room for the image");
    file->slide = start - first_address;

    for (size_t index = 1; index < file->segment_count; index++) {
        const struct segment_command_64 *segment = file->segments[index];
        const uintptr_t address = segment->vmaddr + file->slide;
        require(LINUX(LINUX_MPROTECT, address, segment->vmsize, segment->initprot) == 0 &&
                    LINUX(LINUX_MMAP, address, segment->filesize, segment->initprot,
                          LINUX_MAP_PRIVATE | LINUX_MAP_FIXED, file->descriptor,
                          segment->fileoff) > 0,
                "each segment can be mapped");
    }
}

// It knows only the opcodes that apsc writes.
static void bind_imports(const struct executable *file) {
    const struct dyld_info_command *info = only_command(file, LC_DYLD_INFO_ONLY);
    require(info->rebase_size == 0, "no address needs adjusting");
    const char *next = file->bytes + info->bind_off;
    const char *end = next + info->bind_size;
    const struct segment_command_64 *segment = file->segments[0];
    const char *symbol = "";
    uint64_t offset = 0;
    int library = 0;
    int type = 0;
    while (next < end && *next != BIND_OPCODE_DONE) {
        const int opcode = *next & BIND_OPCODE_MASK;
        const int immediate = *next++ & BIND_IMMEDIATE_MASK;
        switch (opcode) {
        case BIND_OPCODE_SET_DYLIB_ORDINAL_IMM:
            library = immediate;
            break;
        case BIND_OPCODE_SET_TYPE_IMM:
            type = immediate;
            break;
        case BIND_OPCODE_SET_SEGMENT_AND_OFFSET_ULEB:
            offset = (unsigned char)*next++;
            require((size_t)immediate < file->segment_count && offset < 0x80,
                    "the slots are near the start of a segment");
            segment = file->segments[immediate];
            break;
        case BIND_OPCODE_SET_SYMBOL_TRAILING_FLAGS_IMM:
            symbol = next;
            next += text_length(symbol) + 1;
            break;
        default:
            require(opcode == BIND_OPCODE_DO_BIND, "the loader knows each opcode");
            require(library == 1 && type == BIND_TYPE_POINTER, "each slot points to libSystem");
            require((segment->initprot & VM_PROT_WRITE) && offset < segment->filesize,
                    "each slot is writable, and in the file");
            *(void **)(segment->vmaddr + file->slide + offset) = libsystem_function(symbol);
            offset += sizeof(void *);
        }
    }
}

void load_and_run(char **stack) {
    require((long)stack[0] == 2, "the loader is given one file");
    struct executable file = {0};
    open_file(&file, stack[2]);
    check_header(&file);
    read_segments(&file);
    map_segments(&file);
    bind_imports(&file);

    const struct entry_point_command *entry = only_command(&file, LC_MAIN);
    require(entry->entryoff < file.segments[1]->filesize, "the entry point is in the code");
    const uintptr_t start = file.segments[1]->vmaddr + file.slide + entry->entryoff;
    LINUX(LINUX_EXIT, ((int (*)(int, char **))start)(1, &stack[2]));
}
