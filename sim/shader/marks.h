// Things that lie on a shader's picture for a while, such as fingers, as a block of uniforms.
#pragma once

#include "sim/picture/picture.h"

enum { MARK_LIMIT = 64 };

// As fc_Mark in shaders/shader/room.glsl, by the rules of std140.
struct mark {
  float at[2], from[2]; // in the picture: now, and at the frame before
  float place[3], radius;
  float color[3], strength;
  float size; // the radius as a share of the picture's height
  float age, padding[2];
};

struct mark_owner {
  enum event_type type;
  uint32_t sender;
  uint64_t id;
  double silence; // seconds since its last event
  float strength; // before any fading
  bool released;
};

// Zero is none.
struct marks {
  struct {
    int32_t count, padding[3];
    struct mark items[MARK_LIMIT];
  } block;
  struct mark_owner owners[MARK_LIMIT];
  GLuint buffer;
  bool buffer_is_empty;
  float mouse[4]; // as Shadertoy's iMouse, in shares of the picture
};

// Takes up a touch. When all are in use, the one silent for longest gives way.
void marks_touch(struct marks *marks, const struct picture *picture, const struct touch *touch,
                 double usual_radius);

// For the frame that is about to be drawn.
void marks_bind(struct marks *marks, struct gpu *gpu, GLuint binding);

// After a frame. Every mark has been in at least one before it goes.
void marks_age(struct marks *marks, double seconds);

void marks_clear(struct marks *marks);
