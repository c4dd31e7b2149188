#include "protocol/codec/pieces.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/workers.h"

#include <assert.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

// Each piece has a Huffman table of its own, and one within a tile goes over two rows again.
enum { LEAST_PIECE = 1 << 13, LARGEST_PIECE = 1 << 16, PIECES_WANTED = 8, LEAST_ROWS = 12 };

enum { LEAST_WORTH_SHARING = 1 << 15 }; // samples in a frame
#define LONGEST_WAIT_AWAKE 100e-6

struct workspace {
  struct compressor *compressor;
  uint32_t *words; // the scratch memory, the residuals, and a plane of them
  size_t capacity;
  double predict_seconds, compress_seconds;
};

void pieces_clear(struct pieces *pieces) {
  pieces->count = pieces->packed.size = pieces->section_count = 0;
  pieces->sample_count = pieces->most_samples = pieces->scratch_size = 0;
}

static struct tile tile_at(const struct section_input *input, uint32_t place) {
  return channel_tile(input->format, input->item_count, input->tiles[place]);
}

// Here a list's items count as rows.
static uint32_t row_count(const struct channel_format *format, struct tile tile) {
  return format->rows ? tile.height : tile.width;
}

static size_t row_size(const struct channel_format *format, struct tile tile) {
  return (size_t)(format->rows ? tile.width : 1) * format->components;
}

static void add_piece(struct pieces *pieces, struct piece piece) {
  piece.place = pieces->packed.size;
  pieces->packed.size +=
      sample_size(pieces->sections[piece.section]->input.format) * blocks_bound(piece.sample_count);
  pieces->items = reserve(pieces->items, &pieces->capacity, pieces->count + 1, sizeof piece);
  pieces->items[pieces->count++] = piece;
  pieces->sample_count += piece.sample_count;
  pieces->most_samples = LARGER(pieces->most_samples, piece.sample_count);
}

void pieces_add(struct pieces *pieces, struct prediction *section) {
  assert(pieces->section_count < CHANNEL_LIMIT);
  struct piece piece = {pieces->section_count};
  pieces->sections[pieces->section_count++] = section;
  const struct section_input *input = &section->input;
  const struct channel_format *format = input->format;
  struct tile whole = channel_tile(format, input->item_count, 0);
  size_t total = input->tile_count * row_size(format, whole) * row_count(format, whole);
  size_t shares = CLAMPED(total / LEAST_PIECE / 2 * 2, 1, PIECES_WANTED);
  size_t wanted = SMALLER((total + shares - 1) / shares, LARGEST_PIECE);
  wanted = LARGER(wanted, LEAST_ROWS * row_size(format, whole));
  pieces->scratch_size = LARGER(pieces->scratch_size, residuals_scratch_size(format));

  for (uint32_t place = 0; place < input->tile_count; place++) {
    struct tile tile = tile_at(input, place);
    size_t size = row_size(format, tile);
    for (uint32_t row = 0, rows = row_count(format, tile); row < rows;) {
      if (piece.sample_count >= wanted) {
        add_piece(pieces, piece);
        piece = (struct piece){piece.section, place, row};
      }
      uint32_t taken =
          (uint32_t)SMALLER(rows - row, (wanted - piece.sample_count + size - 1) / size);
      piece.count += taken;
      piece.sample_count += taken * size;
      row += taken;
    }
  }
  if (piece.count)
    add_piece(pieces, piece);
}

// Returns the OR of them all.
static uint32_t find_residuals(const struct prediction *section, const struct piece *piece,
                               uint32_t *scratch, uint32_t *residuals) {
  const struct section_input *input = &section->input;
  uint32_t bits = 0;
  for (uint32_t place = piece->tile, first = piece->first, left = piece->count; left; first = 0) {
    struct tile tile = tile_at(input, place++);
    struct strip strip = {tile, first, SMALLER(left, row_count(input->format, tile) - first)};
    bits |= residual_loops()->find(section, strip, scratch, residuals);
    residuals += strip.count * row_size(input->format, tile);
    left -= strip.count;
  }
  return bits;
}

static void encode_piece(const struct pieces *pieces, struct piece *piece,
                         struct workspace *workspace) {
  uint32_t *residuals = workspace->words + pieces->scratch_size;
  uint8_t *plane = (uint8_t *)(residuals + piece->sample_count + RESIDUALS_SLACK);
  uint8_t *out = pieces->packed.data + piece->place;
  double started = clock_seconds();
  uint32_t bits =
      find_residuals(pieces->sections[piece->section], piece, workspace->words, residuals);
  double predicted = clock_seconds();
  for (; bits; bits >>= 8, piece->planes++) {
    residual_loops()->take_plane(residuals, piece->sample_count, piece->planes, plane);
    uint8_t *end = blocks_compress(workspace->compressor, plane, piece->sample_count, out);
    piece->plane_sizes[piece->planes] = (size_t)(end - out);
    out = end;
  }
  workspace->predict_seconds += predicted - started;
  workspace->compress_seconds += clock_seconds() - predicted;
}

struct run {
  struct pieces *pieces;
  atomic_size_t sections_begun, pieces_begun, pieces_done;
  atomic_bool fitted[CHANNEL_LIMIT];
};

static void fit_section(struct prediction *section, struct workspace *workspace) {
  double started = clock_seconds();
  section->predictor = predictor_fit(&section->input);
  if (section->offers)
    residual_loops()->find_offers(section);
  workspace->predict_seconds += clock_seconds() - started;
}

// Waking a thread takes about as long as a fit or a small piece. So the others are woken once,
// before the fits, and short waits are spent awake. The first task is the caller's.
static void take_part(void *context, size_t index) {
  struct run *run = context;
  struct pieces *pieces = run->pieces;
  struct workspace *workspace = &pieces->workspaces[index];
  for (size_t next; (next = atomic_fetch_add(&run->sections_begun, 1)) < pieces->section_count;) {
    fit_section(pieces->sections[next], workspace);
    run->fitted[next] = true;
  }
  for (size_t next; (next = atomic_fetch_add(&run->pieces_begun, 1)) < pieces->count;) {
    while (!run->fitted[pieces->items[next].section])
      sched_yield();
    encode_piece(pieces, &pieces->items[next], workspace);
    run->pieces_done++;
  }
  for (double until = clock_seconds() + LONGEST_WAIT_AWAKE;
       !index && run->pieces_done < pieces->count && clock_seconds() < until;)
    continue;
}

// All of them, whether or not their threads will get a piece, so that a steady stream soon has all
// the memory that it will ever need.
static void prepare_workspaces(struct pieces *pieces) {
  if (!pieces->workspaces)
    pieces->workspaces = allocate((size_t)workers_count(), sizeof *pieces->workspaces);
  size_t samples = LARGER(pieces->most_samples, pieces->count ? LEAST_PIECE : 0);
  size_t words = pieces->scratch_size + samples + RESIDUALS_SLACK + samples / 4 + 1;
  for (int i = 0; i < workers_count(); i++) {
    struct workspace *workspace = &pieces->workspaces[i];
    if (!workspace->compressor)
      workspace->compressor = compressor_create();
    workspace->words = reserve(workspace->words, &workspace->capacity, words, sizeof(uint32_t));
    workspace->predict_seconds = workspace->compress_seconds = 0;
  }
  pieces->compressor = pieces->workspaces[0].compressor;
}

double pieces_encode(struct pieces *pieces) {
  struct bytes *packed = &pieces->packed;
  packed->data = reserve(packed->data, &packed->capacity, packed->size, 1);
  prepare_workspaces(pieces);
  size_t threads = pieces->sample_count >= LEAST_WORTH_SHARING
                       ? SMALLER(pieces->count, (size_t)workers_count())
                       : 1;
  workers_run(threads, take_part, &(struct run){pieces});
  double predicting = 0, compressing = 0;
  for (size_t i = 0; i < threads; i++) {
    predicting += pieces->workspaces[i].predict_seconds;
    compressing += pieces->workspaces[i].compress_seconds;
  }
  return compressing > 0 ? compressing / (predicting + compressing) : 0;
}

void pieces_free(struct pieces *pieces) {
  for (int i = 0; pieces->workspaces && i < workers_count(); i++) {
    free(pieces->workspaces[i].compressor);
    free(pieces->workspaces[i].words);
  }
  free(pieces->workspaces);
  free(pieces->items);
  bytes_free(&pieces->packed);
  *pieces = (struct pieces){0};
}
