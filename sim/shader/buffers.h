// The textures that a shader's passes draw into.
#pragma once

#include "sim/isf/file.h"
#include "sim/picture/picture.h"

struct target {
  GLuint texture, framebuffer;
  int size[2];
};

// It starts clear.
struct target target_create(struct gpu *gpu, GLenum format, const int size[2], bool wraps);
void target_clear(const struct target *target);

// Stretched, if their sizes differ.
void target_copy(const struct target *from, const struct target *to);

// Passes read the front and draw into the back, and then the two change places.
struct buffer {
  char name[ISF_NAME_CAPACITY];
  struct target front, back;
  bool persistent, is_float;
  int draws; // in this frame
};

// In the header's order. Zero is none.
struct buffers {
  struct buffer items[ISF_IMAGE_LIMIT];
  int count;
};

// Whether they would fit in memory, at the sizes that these values of the inputs give.
bool buffers_check(const struct isf_file *file, const void *values, const struct picture *picture,
                   struct error *error);

// For a new or an edited file. A persistent buffer keeps what the one of its name held, if that was
// of the same size. Returns whether the file has persistent buffers, and all of them start clear.
bool buffers_replace(struct buffers *buffers, const struct isf_file *file, const void *values,
                     const struct picture *picture);

// For changed inputs. What a persistent buffer holds is stretched to its new size.
void buffers_resize(struct buffers *buffers, const struct isf_file *file, const void *values,
                    const struct picture *picture);

void buffers_clear(struct buffers *buffers);

// Leaves those that are not persistent with a clear front.
void buffers_begin_frame(struct buffers *buffers);

// After a pass has drawn into its back.
void buffer_turn(struct buffer *buffer);
