#include "protocol/support/shared.h"

#include "protocol/support/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

// Under AddressSanitizer nothing is reused, so that a use after release is caught.
#ifdef __SANITIZE_ADDRESS__
enum { SPARE_LIMIT = 0 };
#else
enum { SPARE_LIMIT = 32 };
#endif
enum { CLASS_COUNT = 48 };
// More small ones are kept, since a video stream's key frame releases all the frames before it.
enum { SPARE_BYTES_OF_A_CLASS = 1 << 23 };

struct header {
  _Alignas(16) atomic_uint references;
  unsigned size_class; // the block and its header take 2^size_class bytes
  void (*finish)(void *block);
  struct header *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct header *spares[CLASS_COUNT];
static int spare_counts[CLASS_COUNT];

static struct header *take_spare(unsigned size_class) {
  pthread_mutex_lock(&lock);
  struct header *header = spares[size_class];
  if (header) {
    spares[size_class] = header->next;
    spare_counts[size_class]--;
  }
  pthread_mutex_unlock(&lock);
  return header;
}

void *shared_create(size_t size, void (*finish)(void *block)) {
  unsigned size_class = 64 - (unsigned)__builtin_clzll(size + sizeof(struct header) - 1);
  struct header *header = take_spare(size_class);
  if (!header)
    header = reallocate(NULL, 1, SPARE_LIMIT ? (size_t)1 << size_class : size + sizeof *header);
  atomic_init(&header->references, 1);
  header->size_class = size_class;
  header->finish = finish;
  return header + 1;
}

void *shared_retain(const void *block) {
  if (block)
    atomic_fetch_add(&((struct header *)block - 1)->references, 1);
  return (void *)block;
}

void shared_release(const void *block) {
  struct header *header = block ? (struct header *)block - 1 : NULL;
  if (!header || atomic_fetch_sub(&header->references, 1) != 1)
    return;
  if (header->finish)
    header->finish(header + 1);
  pthread_mutex_lock(&lock);
  int64_t limit = LARGER(SPARE_LIMIT, (int64_t)SPARE_BYTES_OF_A_CLASS >> header->size_class);
  if (SPARE_LIMIT > 0 && spare_counts[header->size_class] < limit) {
    header->next = spares[header->size_class];
    spares[header->size_class] = header;
    spare_counts[header->size_class]++;
    header = NULL;
  }
  pthread_mutex_unlock(&lock);
  free(header);
}

bool shared_has_one_holder(const void *block) {
  return atomic_load(&((struct header *)block - 1)->references) == 1;
}

size_t shared_spare_bytes(void) {
  size_t bytes = 0;
  pthread_mutex_lock(&lock);
  for (unsigned size_class = 0; size_class < CLASS_COUNT; size_class++)
    bytes += (size_t)spare_counts[size_class] << size_class;
  pthread_mutex_unlock(&lock);
  return bytes;
}

void shared_trim(void) {
  for (unsigned size_class = 0; size_class < CLASS_COUNT; size_class++)
    for (struct header *header; (header = take_spare(size_class));)
      free(header);
}
