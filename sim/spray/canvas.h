// The painting, and the coats of paint that lately went on it, so that any recent stroke can be
// taken out from under later ones. It lives in main memory, and so outlasts a lost GPU.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TILE_SIDE = 16, TILE_TEXELS = TILE_SIDE * TILE_SIDE, FULL_COVER = UINT16_MAX };
enum { STREAM_TILE = 2 * TILE_SIDE };

// sRGB times cover, and cover. All zeros erases.
struct tint {
  uint16_t value[4];
};

// The coats of one stroke, which are numbered from 1. Set `stroke`, and leave the rest zero.
struct stroke_coats {
  uint64_t stroke, first_coat, last_coat;
};

struct canvas {
  uint32_t side, tiles_across, tile_count;
  uint8_t
      *picture; // RGBA, not premultiplied, row after row; as of the last canvas_update_picture()
  uint64_t *revisions; // for each square of STREAM_TILE; rises when `picture` changes there

  struct canvas_tile *tiles;
  struct tint (*shown)[TILE_TEXELS];
  struct tint (*dried)[TILE_TEXELS]; // what lies under the coats
  uint32_t *changed, changed_count;  // tiles

  // A ring. The oldest coat dries to make space, and its stroke is then there for good.
  struct coat *coats;
  uint16_t (*covers)[TILE_TEXELS];
  uint64_t oldest_coat, next_coat;
  uint32_t coat_capacity;

  double fade_halvings, fade_owed; // since the start; tiles that are due
  uint32_t fade_cursor;
};

void canvas_init(struct canvas *canvas, uint32_t side, uint32_t coat_capacity);
void canvas_free(struct canvas *canvas);

// Starts again from `picture`, which the caller has filled. Nothing earlier can be undone.
void canvas_start_from_picture(struct canvas *canvas);

// Covers run from 0 to FULL_COVER, and are 0 beyond the picture's edge.
void canvas_lay(struct canvas *canvas, struct stroke_coats *coats, uint32_t tile, struct tint tint,
                const uint32_t covers[TILE_TEXELS]);

// Does nothing once a part of the stroke has dried. Returns how many coats it went through.
size_t canvas_undo(struct canvas *canvas, const struct stroke_coats *coats);

// Thins all paint by 2^-halvings, a share of the tiles at a time.
void canvas_fade(struct canvas *canvas, double halvings);

// Brings `picture` up to date. Returns how many tiles changed; `changed` lists them until the next
// change.
uint32_t canvas_update_picture(struct canvas *canvas);

// Copies those tiles to another picture of the same size.
void canvas_copy_changes(const struct canvas *canvas, uint32_t count, uint8_t *picture);

struct tint tint_from_rgba(const uint8_t rgba[4]);
void tint_to_rgba(struct tint tint, uint8_t rgba[4]);
