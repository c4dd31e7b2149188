#include "sim/spray/canvas.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// People who spray one spot together take turns every tick. After so many turns among a tile's top
// coats, a stroke adds to its last coat even though others lie on it.
enum { TURN_LIMIT = 6, TURN_SEARCH = 48 };
// A round of fading takes about 1% from each tile, too little for the tiles to show.
#define HALVINGS_A_ROUND 0.015
enum { FADED_TILE_LIMIT = 384 };

struct canvas_tile {
  uint64_t top_coat;
  double faded_to; // the canvas's halvings when it last faded
  bool changed, painted;
};

struct coat {
  uint64_t stroke; // 0 once undone
  uint64_t below, above;
  uint32_t tile;
  struct tint tint;
};

struct region {
  size_t offset; // bytes into the picture
  uint32_t width, height;
};

struct tint tint_from_rgba(const uint8_t rgba[4]) {
  struct tint tint = {.value[3] = (uint16_t)(257 * rgba[3])};
  for (int k = 0; k < 3; k++)
    tint.value[k] = (uint16_t)((rgba[k] * tint.value[3] + 127) / 255);
  return tint;
}

void tint_to_rgba(struct tint tint, uint8_t rgba[4]) {
  rgba[3] = (uint8_t)((tint.value[3] + 128) / 257);
  float scale = rgba[3] ? 255.0f / (float)tint.value[3] : 0;
  for (int k = 0; k < 3; k++)
    rgba[k] = (uint8_t)((float)SMALLER(tint.value[k], tint.value[3]) * scale + 0.5f);
}

static void raise_revision(struct canvas *canvas, uint32_t tile) {
  enum { JOINED = STREAM_TILE / TILE_SIDE };
  uint32_t across = canvas->tiles_across, squares_across = (across + JOINED - 1) / JOINED;
  canvas->revisions[tile / across / JOINED * squares_across + tile % across / JOINED]++;
}

void canvas_init(struct canvas *canvas, uint32_t side, uint32_t coat_capacity) {
  uint32_t across = (side + TILE_SIDE - 1) / TILE_SIDE, count = across * across;
  *canvas = (struct canvas){side,
                            across,
                            count,
                            allocate((size_t)side * side, 4),
                            allocate(count, sizeof *canvas->revisions),
                            allocate(count, sizeof *canvas->tiles),
                            allocate(count, sizeof *canvas->shown),
                            allocate(count, sizeof *canvas->dried),
                            allocate(count, sizeof *canvas->changed),
                            .coats = allocate(coat_capacity, sizeof *canvas->coats),
                            .covers = allocate(coat_capacity, sizeof *canvas->covers),
                            .oldest_coat = 1,
                            .next_coat = 1,
                            .coat_capacity = coat_capacity};
  for (uint32_t t = 0; t < count; t++)
    raise_revision(canvas, t);
}

void canvas_free(struct canvas *canvas) {
  void *owned[] = {canvas->picture, canvas->tiles, canvas->shown,  canvas->dried,
                   canvas->changed, canvas->coats, canvas->covers, canvas->revisions};
  for (size_t i = 0; i < COUNT_OF(owned); i++)
    free(owned[i]);
}

static struct region region_of(const struct canvas *canvas, uint32_t tile) {
  uint32_t x = tile % canvas->tiles_across * TILE_SIDE, y = tile / canvas->tiles_across * TILE_SIDE;
  return (struct region){4 * ((size_t)y * canvas->side + x), SMALLER(TILE_SIDE, canvas->side - x),
                         SMALLER(TILE_SIDE, canvas->side - y)};
}

static void mark_changed(struct canvas *canvas, uint32_t tile) {
  if (!canvas->tiles[tile].changed)
    canvas->changed[canvas->changed_count++] = tile;
  canvas->tiles[tile].changed = canvas->tiles[tile].painted = true;
}

void canvas_start_from_picture(struct canvas *canvas) {
  canvas->oldest_coat = canvas->next_coat;
  canvas->changed_count = 0;
  for (uint32_t t = 0; t < canvas->tile_count; t++) {
    struct region region = region_of(canvas, t);
    struct tint tints[TILE_TEXELS] = {0};
    bool painted = false;
    for (size_t y = 0; y < region.height; y++) {
      const uint8_t *rgba = canvas->picture + region.offset + 4 * y * canvas->side;
      for (size_t x = 0; x < region.width; x++, rgba += 4)
        if (rgba[3]) {
          tints[y * TILE_SIDE + x] = tint_from_rgba(rgba);
          painted = true;
        }
    }
    if (painted || canvas->tiles[t].painted) {
      memcpy(canvas->shown[t], tints, sizeof tints);
      memcpy(canvas->dried[t], tints, sizeof tints);
    }
    canvas->tiles[t] = (struct canvas_tile){0, canvas->fade_halvings, .painted = painted};
    raise_revision(canvas, t);
  }
}

static uint16_t mixed(uint32_t under, uint32_t over, uint32_t cover) {
  return (uint16_t)((under * (FULL_COVER - cover) + over * cover + FULL_COVER / 2) / FULL_COVER);
}

static void spread(struct tint *restrict texels, struct tint tint,
                   const uint16_t *restrict covers) {
  for (int i = 0; i < TILE_TEXELS; i++)
    for (int k = 0; covers[i] && k < 4; k++)
      texels[i].value[k] = mixed(texels[i].value[k], tint.value[k], covers[i]);
}

// NULL once it has dried, and for number 0.
static struct coat *coat_at(const struct canvas *canvas, uint64_t number) {
  return number >= canvas->oldest_coat ? &canvas->coats[number % canvas->coat_capacity] : NULL;
}

static uint16_t *covers_of(const struct canvas *canvas, const struct coat *coat) {
  return canvas->covers[coat - canvas->coats];
}

static struct coat *add_coat(struct canvas *canvas, struct stroke_coats *coats, uint32_t tile,
                             struct tint tint) {
  struct coat *coat = coat_at(canvas, canvas->next_coat);
  if (canvas->next_coat - canvas->oldest_coat == canvas->coat_capacity) {
    if (coat->stroke)
      spread(canvas->dried[coat->tile], coat->tint, covers_of(canvas, coat));
    canvas->oldest_coat++;
  }
  uint64_t *top = &canvas->tiles[tile].top_coat;
  *coat = (struct coat){coats->stroke, *top, 0, tile, tint};
  memset(covers_of(canvas, coat), 0, sizeof *canvas->covers);
  if (coat_at(canvas, *top))
    coat_at(canvas, *top)->above = canvas->next_coat;
  *top = coats->last_coat = canvas->next_coat++;
  coats->first_coat = coats->first_coat ? coats->first_coat : *top;
  return coat;
}

static struct coat *coat_to_thicken(const struct canvas *canvas, uint64_t stroke, uint32_t tile,
                                    struct tint tint) {
  struct coat *coat = coat_at(canvas, canvas->tiles[tile].top_coat), *latest = NULL;
  for (int depth = 0, turns = 0; coat && depth < TURN_SEARCH; depth++) {
    if (coat->stroke == stroke) {
      if (memcmp(&coat->tint, &tint, sizeof tint) != 0)
        return NULL;
      latest = latest ? latest : coat;
      if (depth == 0 || ++turns == TURN_LIMIT)
        return latest;
    }
    coat = coat_at(canvas, coat->below);
  }
  return NULL;
}

void canvas_lay(struct canvas *canvas, struct stroke_coats *coats, uint32_t tile, struct tint tint,
                const uint32_t covers[TILE_TEXELS]) {
  uint16_t added[TILE_TEXELS], any = 0;
  for (int i = 0; i < TILE_TEXELS; i++)
    any |= added[i] = (uint16_t)covers[i];
  if (!any || (!tint.value[3] && !canvas->tiles[tile].painted))
    return;
  struct coat *coat = coat_to_thicken(canvas, coats->stroke, tile, tint);
  uint16_t *kept = covers_of(canvas, coat ? coat : add_coat(canvas, coats, tile, tint));
  for (int i = 0; i < TILE_TEXELS; i++)
    kept[i] = mixed(kept[i], FULL_COVER, added[i]);
  spread(canvas->shown[tile], tint, added);
  mark_changed(canvas, tile);
}

// Texels that the stroke never reached stay as they are, to the bit.
static size_t undo_in_tile(struct canvas *canvas, uint64_t stroke, uint32_t tile) {
  uint64_t *top = &canvas->tiles[tile].top_coat;
  struct coat *coat = coat_at(canvas, *top);
  while (coat_at(canvas, coat->below))
    coat = coat_at(canvas, coat->below);
  struct tint without[TILE_TEXELS];
  uint16_t reached[TILE_TEXELS] = {0};
  memcpy(without, canvas->dried[tile], sizeof without);
  size_t count = 0;
  for (; coat; coat = coat_at(canvas, coat->above), count++) {
    const uint16_t *covers = covers_of(canvas, coat);
    if (coat->stroke != stroke) {
      spread(without, coat->tint, covers);
      continue;
    }
    for (int i = 0; i < TILE_TEXELS; i++)
      reached[i] |= covers[i];
    coat->stroke = 0;
    *(coat->above ? &coat_at(canvas, coat->above)->below : top) = coat->below;
    if (coat_at(canvas, coat->below))
      coat_at(canvas, coat->below)->above = coat->above;
  }
  for (int i = 0; i < TILE_TEXELS; i++)
    if (reached[i])
      canvas->shown[tile][i] = without[i];
  mark_changed(canvas, tile);
  return count;
}

size_t canvas_undo(struct canvas *canvas, const struct stroke_coats *coats) {
  size_t count = 0;
  if (coats->first_coat < canvas->oldest_coat)
    return 0;
  for (uint64_t number = coats->first_coat; number <= coats->last_coat; number++)
    if (coat_at(canvas, number)->stroke == coats->stroke)
      count += undo_in_tile(canvas, coats->stroke, coat_at(canvas, number)->tile);
  return count;
}

// Rounds down, so that the last of the paint goes too. Returns whether there was any.
static bool thin(struct tint *tints, size_t count, uint32_t kept) {
  uint16_t any = 0;
  for (size_t i = 0; i < count; i++) {
    any |= tints[i].value[3];
    for (int k = 0; k < 4; k++)
      tints[i].value[k] = (uint16_t)(tints[i].value[k] * kept >> 16);
  }
  return any;
}

static void fade_tile(struct canvas *canvas, uint32_t t, uint32_t kept) {
  bool shows = thin(canvas->shown[t], TILE_TEXELS, kept);
  bool any = thin(canvas->dried[t], TILE_TEXELS, kept);
  for (struct coat *coat = coat_at(canvas, canvas->tiles[t].top_coat); coat;
       coat = coat_at(canvas, coat->below))
    any |= thin(&coat->tint, 1, kept);
  canvas->tiles[t].painted = any;
  if (shows)
    mark_changed(canvas, t);
}

void canvas_fade(struct canvas *canvas, double halvings) {
  canvas->fade_halvings += halvings;
  canvas->fade_owed = fmin(canvas->fade_owed + canvas->tile_count * halvings / HALVINGS_A_ROUND,
                           canvas->tile_count);
  for (int faded = 0; canvas->fade_owed >= 1 && faded < FADED_TILE_LIMIT; canvas->fade_owed--) {
    uint32_t t = canvas->fade_cursor = (canvas->fade_cursor + 1) % canvas->tile_count;
    struct canvas_tile *tile = &canvas->tiles[t];
    faded += tile->painted;
    if (tile->painted)
      fade_tile(canvas, t, (uint32_t)(0x1p16 * exp2(tile->faded_to - canvas->fade_halvings)));
    tile->faded_to = canvas->fade_halvings;
  }
}

uint32_t canvas_update_picture(struct canvas *canvas) {
  uint32_t count = canvas->changed_count;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t t = canvas->changed[i];
    struct region region = region_of(canvas, t);
    for (size_t y = 0; y < region.height; y++)
      for (size_t x = 0; x < region.width; x++)
        tint_to_rgba(canvas->shown[t][y * TILE_SIDE + x],
                     canvas->picture + region.offset + 4 * (y * canvas->side + x));
    canvas->tiles[t].changed = false;
    raise_revision(canvas, t);
  }
  canvas->changed_count = 0;
  return count;
}

void canvas_copy_changes(const struct canvas *canvas, uint32_t count, uint8_t *picture) {
  for (uint32_t i = 0; i < count; i++) {
    struct region region = region_of(canvas, canvas->changed[i]);
    for (size_t y = 0, at = region.offset; y < region.height; y++, at += 4 * canvas->side)
      memcpy(picture + at, canvas->picture + at, 4 * region.width);
  }
}
