/* Preloaded, this makes files behave as on an SMB share or on Windows: locks are mandatory, an
   open file cannot be renamed over, an append handle cannot truncate, and fsync is refused. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define REAL(name) ((typeof(&name))dlsym(RTLD_NEXT, #name))
#define FAIL(code) (errno = (code), -1)

static int holds_lock(int fd) {
    char path[64], text[1024] = {0};
    snprintf(path, sizeof path, "/proc/self/fdinfo/%d", fd);
    int info = open(path, O_RDONLY);
    syscall(SYS_read, info, text, sizeof text - 1);
    close(info);
    return strstr(text, "FLOCK") != NULL;
}

ssize_t read(int fd, void *buffer, size_t count) {
    struct stat file;
    if (fstat(fd, &file) == 0 && S_ISREG(file.st_mode) && !holds_lock(fd)) {
        if (flock(fd, LOCK_SH | LOCK_NB) != 0) return FAIL(EACCES);
        flock(fd, LOCK_UN);
    }
    return REAL(read)(fd, buffer, count);
}

int rename(const char *from, const char *to) {
    struct stat target, opened;
    for (int fd = 3; fd < 256 && stat(to, &target) == 0; fd++)
        if (fstat(fd, &opened) == 0 && opened.st_ino == target.st_ino && opened.st_dev == target.st_dev)
            return FAIL(EACCES);
    return REAL(rename)(from, to);
}

int ftruncate64(int fd, off64_t length) {
    return fcntl(fd, F_GETFL) & O_APPEND ? FAIL(EACCES) : REAL(ftruncate64)(fd, length);
}

int fsync(int fd) {
    struct stat file;
    if (fstat(fd, &file) == 0 && S_ISDIR(file.st_mode)) fputs("(folder synced)\n", stderr);
    return FAIL(ENOTSUP);
}

int fdatasync(int fd) { return fsync(fd); }
