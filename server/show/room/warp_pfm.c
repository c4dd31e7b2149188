#include "server/show/room/warp_pfm.h"

#include "protocol/support/memory.h"
#include "sim/import/lines.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// A map with a value for every pixel is far finer than any wall's bends.
enum { PFM_SIDE_LIMIT = 16384, KEPT_SIDE_LIMIT = 512, PIXEL_BYTES = 3 * sizeof(float) };
// Of a picture: a place farther off is not on it.
#define FARTHEST 10.0f

struct pfm {
  uint32_t columns, rows;
  bool is_big_endian;
  const uint8_t *pixels;
};

bool is_pfm(const struct bytes *file) {
  return file->size > 2 && file->data[0] == 'P' && toupper(file->data[1]) == 'F' &&
         isspace(file->data[2]);
}

// Leaves the reader at the blank that ends the number.
static bool next_number(struct reader *reader, double *value) {
  char word[32] = "";
  for (bool in_comment = false; reader->size; reader_take(reader, 1)) {
    in_comment = *reader->data == '#' || (in_comment && *reader->data != '\n');
    if (!in_comment && !isspace(*reader->data))
      break;
  }
  for (size_t i = 0; i + 1 < sizeof word && reader->size && !isspace(*reader->data); i++)
    word[i] = (char)*reader_take(reader, 1);
  return word_to_number(word, value) && isfinite(*value);
}

static bool read_header(struct pfm *pfm, const struct bytes *file, struct error *error) {
  if (!is_pfm(file))
    return REFUSE(error, ERROR_BAD_FILE, "this is not a PFM image, which starts with \"PF\"");
  if (file->data[1] == 'f')
    return REFUSE(error, ERROR_UNSUPPORTED,
                  "this PFM image is grey, and a warp needs two numbers for each pixel");
  struct reader reader = {file->data + 2, file->size - 2};
  double columns, rows, scale;
  if (!next_number(&reader, &columns) || !next_number(&reader, &rows) ||
      !next_number(&reader, &scale) || scale == 0)
    return REFUSE(error, ERROR_BAD_FILE,
                  "a PFM image starts with its width, its height and a scale that is not 0");
  if (columns != floor(columns) || rows != floor(rows) || fmin(columns, rows) < 2 ||
      fmax(columns, rows) > PFM_SIDE_LIMIT)
    return REFUSE(error, ERROR_BAD_FILE, "a PFM warp has 2 to %d pixels a side, not %g × %g",
                  PFM_SIDE_LIMIT, columns, rows);
  size_t size = (size_t)columns * (size_t)rows * PIXEL_BYTES;
  bool has_crlf = reader.size >= size + 2 && !memcmp(reader.data, "\r\n", 2);
  reader_take(&reader, has_crlf ? 2 : 1);
  *pfm = (struct pfm){(uint32_t)columns, (uint32_t)rows, scale > 0, reader.data};
  // Some programs end the file with a line break.
  return (!reader.overrun && reader.size >= size && reader.size <= size + 2) ||
         REFUSE(error, ERROR_BAD_FILE,
                "the PFM image is %s: %g × %g pixels take %zu bytes, not %zu",
                reader.size < size ? "cut short" : "too long", columns, rows, size, reader.size);
}

static float value_at(const struct pfm *pfm, uint32_t column, uint32_t row, size_t channel) {
  uint32_t bits;
  float value;
  memcpy(&bits, pfm->pixels + PIXEL_BYTES * ((size_t)row * pfm->columns + column) + 4 * channel, 4);
  bits = pfm->is_big_endian ? __builtin_bswap32(bits) : bits;
  memcpy(&value, &bits, 4);
  return value;
}

// The nodes hold the file's own numbers, with y from its first row to its last.
static void take_nodes(struct warp_mesh *mesh, const struct pfm *pfm) {
  mesh->columns = SMALLER(pfm->columns, KEPT_SIDE_LIMIT);
  mesh->rows = SMALLER(pfm->rows, KEPT_SIDE_LIMIT);
  float *node = mesh->nodes =
      allocate((size_t)mesh->columns * mesh->rows, WARP_NODE_FLOATS * sizeof(float));
  for (uint32_t i = 0; i < mesh->columns * mesh->rows; i++, node += WARP_NODE_FLOATS) {
    uint32_t column = i % mesh->columns * (pfm->columns - 1) / (mesh->columns - 1);
    uint32_t row = i / mesh->columns * (pfm->rows - 1) / (mesh->rows - 1);
    float u = value_at(pfm, column, row, 0), v = value_at(pfm, column, row, 1);
    bool is_drawn = fabsf(u) <= FARTHEST && fabsf(v) <= FARTHEST;
    node[0] = (float)column / (float)(pfm->columns - 1);
    node[1] = (float)row / (float)(pfm->rows - 1);
    node[2] = is_drawn ? u : 0;
    node[3] = is_drawn ? v : 0;
    node[4] = is_drawn ? 1 : -1;
  }
}

// What the drawn cells have in common.
struct survey {
  size_t cells;
  double rises[2];     // of u along the rows and of v from row to row, summed
  float largest;       // u or v
  double fall_at_half; // of u across the middle column, on average
};

static struct survey survey_of(const struct warp_mesh *mesh) {
  struct survey survey = {0};
  for (size_t row = 0; row + 1 < mesh->rows; row++) {
    for (size_t column = 0; column + 1 < mesh->columns; column++) {
      const float *node = mesh->nodes + WARP_NODE_FLOATS * (row * mesh->columns + column);
      const float *right = node + WARP_NODE_FLOATS;
      const float *next = node + (size_t)WARP_NODE_FLOATS * mesh->columns;
      if (fminf(fminf(node[4], right[4]), fminf(next[4], next[WARP_NODE_FLOATS + 4])) < 0)
        continue;
      survey.cells++;
      survey.rises[0] += right[2] - node[2];
      survey.rises[1] += next[3] - node[3];
      survey.largest =
          fmaxf(survey.largest, fmaxf(fmaxf(node[2], right[2]), fmaxf(node[3], next[3])));
      if (2 * (column + 1) == mesh->columns && mesh->columns >= 8)
        survey.fall_at_half += (node[2] - right[2]) / (double)(mesh->rows - 1);
    }
  }
  return survey;
}

static bool orient(struct warp_mesh *mesh, enum pfm_source source, struct error *error) {
  struct survey survey = survey_of(mesh);
  if (!survey.cells)
    return REFUSE(error, ERROR_BAD_FILE,
                  "the PFM warp would draw nothing: its numbers should be places in the picture, "
                  "from 0 to 1");
  if (survey.fall_at_half > 0.5)
    return REFUSE(error, ERROR_UNSUPPORTED,
                  "this PFM holds two warps side by side, one for each eye; save one to a file");
  bool holds_offsets = source == PFM_FROM_MPCDI && survey.largest < 0.25f;
  // PFM's rows run from the bottom, but many programs that measure warps write them from the top.
  bool starts_at_top =
      source == PFM_FROM_SGCT || holds_offsets || (survey.rises[0] > 0 && survey.rises[1] > 0);
  float *end = mesh->nodes + (size_t)WARP_NODE_FLOATS * mesh->columns * mesh->rows;
  for (float *node = mesh->nodes; node < end; node += WARP_NODE_FLOATS) {
    node[1] = starts_at_top ? node[1] : 1 - node[1];
    node[3] = source == PFM_FROM_SGCT ? 1 - node[3] : node[3];
    if (holds_offsets) {
      float moved[4] = {node[0] + node[2], node[1] - node[3], node[0], node[1]};
      memcpy(node, moved, sizeof moved);
    }
  }
  return true;
}

bool warp_pfm_parse(struct warp_mesh *mesh, const char *name, const struct bytes *file,
                    enum pfm_source source, struct error *error) {
  struct pfm pfm;
  *mesh = (struct warp_mesh){0};
  if (!read_header(&pfm, file, error))
    return REFUSE_IN(error, "%s", name);
  take_nodes(mesh, &pfm);
  if (orient(mesh, source, error))
    return true;
  free(mesh->nodes);
  return REFUSE_IN(error, "%s", name);
}
