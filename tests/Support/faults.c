// Preloaded into a process, this makes its file system behave as a troubled network volume does. Variables switch each fault on.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_under(int descriptor, const char *part) {
  char link[64], path[4096] = {0};
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  return readlink(link, path, sizeof path - 1) > 0 && strstr(path, part);
}

// While the file named by OVER_QUOTA exists, an experiment's writes are lost, and only fsync says so.
int fsync(int descriptor) {
  const char *flag = getenv("OVER_QUOTA");
  if (flag && access(flag, F_OK) == 0 && is_under(descriptor, "/.attempt-") && ftruncate(descriptor, 0) == 0) {
    errno = EDQUOT;
    return -1;
  }
  return syscall(SYS_fsync, descriptor);
}

// With STALE_HANDLES, every seventh read of an experiment's file finds that it has been replaced.
ssize_t pread64(int descriptor, void *buffer, size_t count, off64_t offset) {
  static _Thread_local unsigned reads;
  if (getenv("STALE_HANDLES") && is_under(descriptor, "/experiments/") && ++reads % 7 == 0) {
    errno = ESTALE;
    return -1;
  }
  return syscall(SYS_pread64, descriptor, buffer, count, offset);
}

// With DEAF_CACHE, neither of the ways to make the client forget what it has cached has any effect.
int statx(int folder, const char *path, int flags, unsigned fields, struct statx *status) {
  return syscall(SYS_statx, folder, path, getenv("DEAF_CACHE") ? flags & ~AT_STATX_FORCE_SYNC : flags, fields, status);
}

int link(const char *existing, const char *path) {
  if (getenv("DEAF_CACHE") && strcmp(existing, "/") == 0) {
    errno = EPERM;
    return -1;
  }
  return syscall(SYS_linkat, AT_FDCWD, existing, AT_FDCWD, path, 0);
}
