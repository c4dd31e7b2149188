// A buffer that only carries results to the processor. A driver may move a buffer that is read
// directly into main memory, where every shader that uses it is slow from then on.
#pragma once

#include <glad/gl.h>
#include <stddef.h>

// Zero is empty. The context owns the buffer.
struct staging {
  GLuint buffer;
  size_t size, capacity;
};

// Adds a part of a working buffer to what is there. It does not wait. Buffer 0 adds nothing.
void staging_add(struct staging *staging, GLuint buffer, size_t offset, size_t size);

// Gives all that was added, then zeros up to `size`, and empties it. It waits for the GPU, unless a
// fence has shown that the copies are done.
void staging_take(struct staging *staging, size_t size, void *out);
