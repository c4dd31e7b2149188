#include "sim/import/npy_header.h"

#include "protocol/support/text.h"

#include <string.h>

enum { WORD_CAPACITY = 32 };

struct cursor {
  const uint8_t *file, *at, *end;
};

static void skip_spaces(struct cursor *cursor) {
  while (cursor->at < cursor->end && *cursor->at && strchr(" \t\r\n", *cursor->at))
    cursor->at++;
}

static bool take(struct cursor *cursor, const char *text) {
  skip_spaces(cursor);
  size_t length = strlen(text);
  if ((size_t)(cursor->end - cursor->at) < length || memcmp(cursor->at, text, length) != 0)
    return false;
  cursor->at += length;
  return true;
}

static bool refuse_for_lack(const struct cursor *cursor, const char *what, struct error *error) {
  return REFUSE(error, ERROR_BAD_FILE, "byte %td: the header should have %s here",
                cursor->at - cursor->file, what);
}

static bool expect(struct cursor *cursor, const char *text, struct error *error) {
  return take(cursor, text) || refuse_for_lack(cursor, text, error);
}

static bool read_word(struct cursor *cursor, char word[WORD_CAPACITY], struct error *error) {
  if (!take(cursor, "'") && !take(cursor, "\""))
    return refuse_for_lack(cursor, "a quoted word", error);
  const uint8_t *close = memchr(cursor->at, cursor->at[-1], (size_t)(cursor->end - cursor->at));
  if (!close || close - cursor->at >= WORD_CAPACITY)
    return refuse_for_lack(cursor, "a short quoted word", error);
  memcpy(word, cursor->at, (size_t)(close - cursor->at));
  word[close - cursor->at] = '\0';
  text_make_printable(word);
  cursor->at = close + 1;
  return true;
}

static bool read_type(struct cursor *cursor, struct npy_header *header, struct error *error) {
  static const char types[][3] = {"b1", "i1", "i2", "i4", "i8", "u1",
                                  "u2", "u4", "u8", "f2", "f4", "f8"};
  if (take(cursor, "["))
    return REFUSE(error, ERROR_UNSUPPORTED, "it holds records with fields, not plain numbers");
  char word[WORD_CAPACITY];
  if (!read_word(cursor, word, error))
    return false;
  const char *type = word + (*word && strchr("<>|=", *word));
  for (size_t i = 0; i < sizeof types / sizeof *types; i++)
    if (!strcmp(type, types[i])) {
      header->kind = type[0];
      header->size = (size_t)(type[1] - '0');
      header->big_endian = *word == '>';
      return true;
    }
  return REFUSE(error, ERROR_UNSUPPORTED,
                "its type \"%s\" is not a boolean, an integer or a float of 2, 4 or 8 bytes", word);
}

static bool read_order(struct cursor *cursor, struct npy_header *header, struct error *error) {
  header->fortran_order = take(cursor, "True");
  return header->fortran_order || take(cursor, "False") ||
         refuse_for_lack(cursor, "True or False", error);
}

static bool read_length(struct cursor *cursor, uint64_t *length, struct error *error) {
  enum { MOST_DIGITS = 18 };
  skip_spaces(cursor);
  int digits = 0;
  for (*length = 0; cursor->at < cursor->end && *cursor->at >= '0' && *cursor->at <= '9'; digits++)
    *length = *length * 10 + (uint64_t)(*cursor->at++ - '0');
  take(cursor, "L"); // as Python 2 wrote long integers
  return (digits && digits <= MOST_DIGITS) || refuse_for_lack(cursor, "a length", error);
}

static bool read_shape(struct cursor *cursor, struct npy_header *header, struct error *error) {
  if (!expect(cursor, "(", error))
    return false;
  for (header->dimensions = 0; !take(cursor, ")");) {
    if (header->dimensions == NPY_DIMENSION_LIMIT)
      return refuse_for_lack(cursor, ")", error);
    if (!read_length(cursor, &header->shape[header->dimensions++], error))
      return false;
    if (!take(cursor, ","))
      return expect(cursor, ")", error);
  }
  return true;
}

static const struct {
  const char *name;
  bool (*read)(struct cursor *cursor, struct npy_header *header, struct error *error);
} keys[] = {{"descr", read_type}, {"fortran_order", read_order}, {"shape", read_shape}};
enum { KEY_COUNT = sizeof keys / sizeof *keys };

static bool read_dictionary(struct cursor *cursor, struct npy_header *header, struct error *error) {
  bool seen[KEY_COUNT] = {0};
  if (!expect(cursor, "{", error))
    return false;
  for (bool closed = take(cursor, "}"); !closed;) {
    char name[WORD_CAPACITY];
    if (!read_word(cursor, name, error) || !expect(cursor, ":", error))
      return false;
    size_t key = 0;
    while (key < KEY_COUNT && strcmp(name, keys[key].name) != 0)
      key++;
    if (key == KEY_COUNT)
      return REFUSE(error, ERROR_BAD_FILE, "its header has the unknown key \"%s\"", name);
    if (!keys[key].read(cursor, header, error))
      return false;
    seen[key] = true;
    bool comma = take(cursor, ",");
    closed = take(cursor, "}");
    if (!comma && !closed)
      return refuse_for_lack(cursor, "a comma or }", error);
  }
  for (size_t key = 0; key < KEY_COUNT; key++)
    if (!seen[key])
      return REFUSE(error, ERROR_BAD_FILE, "its header lacks \"%s\"", keys[key].name);
  return true;
}

bool npy_header_read(struct reader *file, struct npy_header *header, struct error *error) {
  *header = (struct npy_header){0};
  const uint8_t *magic = reader_take(file, 8);
  if (magic && !memcmp(magic, "PK", 2))
    return REFUSE(error, ERROR_UNSUPPORTED,
                  "it is an .npz archive; save the one array with numpy.save");
  if (!magic || memcmp(magic, "\x93NUMPY", 6) != 0)
    return REFUSE(error, ERROR_BAD_FILE, "it is not a NumPy .npy file");
  if (magic[6] < 1 || magic[6] > 3)
    return REFUSE(error, ERROR_UNSUPPORTED, "it is of .npy version %d; versions 1 to 3 are read",
                  magic[6]);
  size_t length = reader_number(file, magic[6] == 1 ? 2 : 4);
  if (length > NPY_HEADER_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "its header of %zu bytes is over the limit of %d", length,
                  NPY_HEADER_LIMIT);
  const uint8_t *text = reader_take(file, length);
  if (!text || file->overrun)
    return REFUSE(error, ERROR_BAD_FILE, "it is cut short within its header");
  return read_dictionary(&(struct cursor){magic, text, text + length}, header, error);
}
