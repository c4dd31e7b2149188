// A painting's folder: the picture, its surface, and a model of both for other programs.
#pragma once

#include "sim/spray/surface.h"

// Only the picture ever changes.
struct painting {
  struct bytes surface; // encoded
  uint32_t side;
  uint8_t *picture; // RGBA

  // For the model. A painting that was read has none, and is never written.
  uint8_t *owners; // by texel, the number of its object
  struct {
    float to_world[16];
    uint8_t color[3];
  } objects[OBJECT_LIMIT];
};

// Takes NULL.
void painting_free(struct painting *painting);

// NULL if there is none, or if it is unreadable; it is then set aside, with a line in the log.
struct painting *painting_read(const char *folder);

// Makes the folder anew. What was there is set aside under another name.
bool painting_write(const struct painting *painting, const uint8_t *picture, const char *folder,
                    struct error *error);

// These replace one file in a folder that painting_write() made for the same surface.
bool painting_write_picture(const struct painting *painting, const uint8_t *picture,
                            const char *folder, struct error *error);
bool painting_write_texture(const struct painting *painting, const uint8_t *picture,
                            const char *folder, struct error *error);
