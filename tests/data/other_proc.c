/* Preloaded, this reads a process's cgroups and mounts from the folder `proc` where the command runs. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    va_end(rest);
    if (strcmp(path, "/proc/self/cgroup") == 0) path = "proc/cgroup";
    if (strcmp(path, "/proc/self/mountinfo") == 0) path = "proc/mountinfo";
    return ((typeof(&open64))dlsym(RTLD_NEXT, "open64"))(path, flags, mode);
}
