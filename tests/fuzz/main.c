// FUZZ_TARGET names the target. Without it, the program lists them.
#include "tests/fuzz/fuzz.h"

#include "protocol/support/file.h"
#include "protocol/support/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const struct {
  const char *name;
  void (*run)(struct reader input);
} targets[] = {
#define X(name) {#name, fuzz_##name},
    FUZZ_TARGETS(X)
#undef X
};

static void (*chosen)(struct reader input);

int LLVMFuzzerInitialize(int *count, char ***arguments) {
  (void)count, (void)arguments;
  const char *name = getenv("FUZZ_TARGET");
  for (size_t i = 0; i < COUNT_OF(targets); i++) {
    if (!name)
      puts(targets[i].name);
    else if (!strcmp(name, targets[i].name))
      chosen = targets[i].run;
  }
  if (name && !chosen)
    fprintf(stderr, "there is no target \"%s\"\n", name);
  if (!chosen)
    exit(name ? 2 : 0);
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  chosen((struct reader){data, size});
  return 0;
}

// The linker puts this in place of path_resolve(), so that whatever file an input names is looked
// for in the folder that the seeds bring, and nowhere else on the machine.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
bool __wrap_path_resolve(char out[PATH_CAPACITY], const char *beside, const char *path,
                         struct error *error) {
  (void)beside;
  return !strstr(path, "..") ? path_format(out, error, "files/%s", path)
                             : REFUSE(error, ERROR_NOT_FOUND, "this is outside the folder");
}

static struct reader cut_part(struct reader *input) {
  const uint8_t *end = memmem(input->data, input->size, SEPARATOR, strlen(SEPARATOR));
  struct reader part = {input->data, end ? (size_t)(end - input->data) : input->size};
  reader_take(input, part.size + (end ? strlen(SEPARATOR) : 0));
  return part;
}

bool next_part(struct reader *input, struct reader *part) {
  free((void *)part->data);
  *part = (struct reader){0};
  if (!input->size)
    return false;
  *part = cut_part(input);
  part->data = duplicate(part->data, part->size, 1);
  return true;
}

struct bytes next_text(struct reader *input) {
  struct reader part = cut_part(input);
  struct bytes text = {allocate(part.size + 1, 1), part.size, part.size + 1};
  memcpy(text.data, part.data, part.size);
  return text;
}

int memory_file(const void *data, size_t size) {
  int file = memfd_create("input", 0);
  ssize_t written = write(file, data, size);
  assert(written == (ssize_t)size);
  return file;
}
