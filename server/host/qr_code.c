#include "server/host/qr_code.h"

#include <qrencode.h>
#include <stdio.h>
#include <unistd.h>

enum { MARGIN = 2 };

static QRcode *encode(const char *text) {
  return QRcode_encodeString8bit(text, 0, QR_ECLEVEL_M);
}

static bool is_dark(const QRcode *code, int x, int y) {
  return x >= 0 && y >= 0 && x < code->width && y < code->width &&
         code->data[y * code->width + x] & 1;
}

cJSON *qr_code_rows(const char *text) {
  QRcode *code = encode(text);
  if (!code)
    return cJSON_CreateNull();
  cJSON *rows = cJSON_CreateArray();
  for (int y = 0; y < code->width; y++) {
    struct bytes row = {0};
    for (int x = 0; x < code->width; x++)
      bytes_append(&row, is_dark(code, x, y) ? "1" : "0", 1);
    cJSON_AddItemToArray(rows, cJSON_CreateString((char *)row.data));
    bytes_free(&row);
  }
  QRcode_free(code);
  return rows;
}

void qr_code_print(const char *text) {
  static const char *const blocks[] = {" ", "▀", "▄", "█"};
  QRcode *code = encode(text);
  bool terminal = isatty(STDOUT_FILENO);
  for (int y = -MARGIN; code && y < code->width + MARGIN; y += 2) {
    fputs(terminal ? "  \x1b[30;107m" : "  ", stdout);
    for (int x = -MARGIN; x < code->width + MARGIN; x++)
      fputs(blocks[is_dark(code, x, y) + 2 * is_dark(code, x, y + 1)], stdout);
    puts(terminal ? "\x1b[0m" : "");
  }
  QRcode_free(code);
}
