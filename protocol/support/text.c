#include "protocol/support/text.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

size_t text_character_length(const uint8_t *text, size_t size) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  if (text[0] < 0x80)
    return 1;
  size_t length = text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : 2;
  if (text[0] < 0xc0 || text[0] > 0xf4 || length > size)
    return 0;
  uint32_t code = text[0] & (0x7fu >> length);
  for (size_t i = 1; i < length; i++) {
    if ((text[i] & 0xc0) != 0x80)
      return 0;
    code = code << 6 | (text[i] & 0x3f);
  }
  bool surrogate = code >= 0xd800 && code <= 0xdfff;
  return code < least[length] || code > 0x10ffff || surrogate ? 0 : length;
}

// Without a mark, wide text shows itself by the zero halves of its first ASCII characters.
static const char *wide_encoding(const struct bytes *text) {
  if (text->size < 4)
    return NULL;
  const uint8_t *b = text->data;
  if (!memcmp(b, "\xff\xfe\0\0", 4))
    return "UTF-32LE";
  if (!memcmp(b, "\0\0\xfe\xff", 4))
    return "UTF-32BE";
  if (!memcmp(b, "\xff\xfe", 2) || (b[0] && !b[1] && b[2] && !b[3]))
    return "UTF-16LE";
  if (!memcmp(b, "\xfe\xff", 2) || (!b[0] && b[1] && !b[2] && b[3]))
    return "UTF-16BE";
  return NULL;
}

static void convert_to_utf8(struct bytes *text, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return;
  struct bytes converted = {0};
  size_t left = text->size, space = text->size * 2;
  char *in = (char *)text->data, *out = (char *)bytes_extend(&converted, space);
  // A malformed unit becomes a byte that UTF-8 forbids, so that the reader can name its line.
  while (iconv(converter, &in, &left, &out, &space) == (size_t)-1 && left >= 2 && space) {
    in += 2;
    left -= 2;
    *out++ = (char)0xff;
    space--;
  }
  iconv_close(converter);
  converted.size -= space;
  bytes_free(text);
  *text = converted;
}

void text_normalise(struct bytes *text) {
  const char *encoding = wide_encoding(text);
  if (encoding)
    convert_to_utf8(text, encoding);
  size_t from = 0, to = 0;
  while (text->size - from >= 3 && !memcmp(text->data + from, "\xef\xbb\xbf", 3))
    from += 3;
  for (; from < text->size; from++) {
    uint8_t byte = text->data[from];
    if (byte == '\r' && from + 1 < text->size && text->data[from + 1] == '\n')
      continue;
    text->data[to++] = byte == '\r' ? '\n' : byte;
  }
  text->size = to;
  bytes_extend(text, 0);
}

bool text_copy(char *out, size_t capacity, const char *text) {
  size_t length = strnlen(text, capacity);
  bool fits = length < capacity;
  if (!fits)
    for (length = capacity - 1; length && (text[length] & 0xc0) == 0x80;)
      length--;
  memmove(out, text, length);
  out[length] = 0;
  return fits;
}

void text_make_printable(char *text) {
  uint8_t *at = (uint8_t *)text;
  for (size_t left = strlen(text); left;) {
    size_t length = text_character_length(at, left);
    bool wide_control = length == 2 && at[0] == 0xc2 && at[1] < 0xa0;
    if (!length || *at < 0x20 || *at == 0x7f || wide_control) {
      *at = '?';
      length = 1;
    }
    at += length;
    left -= length;
  }
}

bool text_to_color(const char *text, double rgb[3]) {
  text += text[0] == '#';
  size_t digits = strspn(text, "0123456789abcdefABCDEF");
  if ((digits != 6 && digits != 8) || text[digits])
    return false;
  unsigned long packed = strtoul(text, NULL, 16) >> 4 * (digits - 6);
  for (int i = 0; i < 3; i++)
    rgb[i] = (double)(packed >> (16 - 8 * i) & 0xff) / 255;
  return true;
}
