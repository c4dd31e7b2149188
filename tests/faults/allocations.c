// Preloaded, it counts allocations in the file that ALLOCATIONS_FILE names, as two u64: the main
// thread's, and all others'. Those of the graphics driver are left out.
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

// NOLINTBEGIN(bugprone-reserved-identifier)
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
// NOLINTEND(bugprone-reserved-identifier)

static atomic_uint_fast64_t *counters;
static pthread_t main_thread;

__attribute__((constructor)) static void open_counter(void) {
  const char *path = getenv("ALLOCATIONS_FILE");
  void *mapped = mmap(NULL, 2 * sizeof *counters, PROT_WRITE, MAP_SHARED,
                      path ? open(path, O_RDWR | O_CLOEXEC) : -1, 0);
  main_thread = pthread_self();
  counters = mapped == MAP_FAILED ? NULL : mapped;
}

static void count_for(void *caller) {
  static const char *const ours[] = {"libcjson", "libzstd", "libuv", "libwebsockets"};
  struct dl_find_object found;
  if (!counters || _dl_find_object(caller, &found))
    return;
  const char *name = found.dlfo_link_map->l_name; // empty for the program itself
  for (size_t i = 0; *name && i < sizeof ours / sizeof *ours; i++)
    name = strstr(name, ours[i]) ? "" : name;
  counters[!pthread_equal(pthread_self(), main_thread)] += !*name;
}

void *malloc(size_t size) {
  count_for(__builtin_return_address(0));
  return __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
  count_for(__builtin_return_address(0));
  return __libc_calloc(count, size);
}

void *realloc(void *block, size_t size) {
  count_for(__builtin_return_address(0));
  return __libc_realloc(block, size);
}
