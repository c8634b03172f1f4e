/* Preloaded, this gives a results file the fault that FAULT names:
   stat, missing, read: once the file has rows, every fifth look at it fails;
   inode: as on macOS with FAT, its inode number changes at its first write. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define REAL(name) ((typeof(&name))dlsym(RTLD_NEXT, #name))
#define FAIL(code) (fputs("(fault)\n", stderr), errno = (code), -1)

static int is(const char *fault) { return strcmp(getenv("FAULT"), fault) == 0; }

/* The lock and the run TOML are smaller than this. */
static int is_due(long size) {
    static int looks;
    return size > 400 && looks++ % 5 == 0;
}

int statx(int folder, const char *path, int flags, unsigned mask, struct statx *found) {
    int result = REAL(statx)(folder, path, flags, mask, found);
    if (result != 0 || !S_ISREG(found->stx_mode)) return result;
    if (is("stat") && is_due(found->stx_size)) return FAIL(EIO);
    if (is("missing") && *path && is_due(found->stx_size)) return FAIL(ENOENT);
    if (is("inode") && found->stx_size == 0) {
        fputs("(fault)\n", stderr);
        found->stx_ino = 999999999;
    }
    return 0;
}

ssize_t read(int fd, void *buffer, size_t count) {
    struct stat file;
    if (is("read") && fstat(fd, &file) == 0 && is_due(file.st_size)) return FAIL(EIO);
    return REAL(read)(fd, buffer, count);
}
