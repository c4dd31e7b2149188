#include "sim/import/grey_jpeg.h"

#include "protocol/support/memory.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

static void give_up(j_common_ptr decoder) {
  longjmp(*(jmp_buf *)decoder->client_data, 1);
}

// A level below 0 is a warning of damage, and the others are traces.
static void on_message(j_common_ptr decoder, int level) {
  if (level < 0)
    give_up(decoder);
}

static bool decode(struct jpeg_decompress_struct *decoder, const struct bytes *file, int side_limit,
                   struct pixels *pixels) {
  if (setjmp(*(jmp_buf *)decoder->client_data))
    return false;
  jpeg_create_decompress(decoder);
  jpeg_mem_src(decoder, file->data, file->size);
  jpeg_read_header(decoder, TRUE);
  if (LARGER(decoder->image_width, decoder->image_height) > (unsigned)side_limit)
    return false;
  decoder->out_color_space = JCS_GRAYSCALE;
  jpeg_start_decompress(decoder);
  size_t width = decoder->output_width, height = decoder->output_height;
  *pixels = (struct pixels){reallocate(NULL, width, height), (int)width, (int)height, 1};
  while (decoder->output_scanline < height)
    jpeg_read_scanlines(decoder, (JSAMPROW[]){pixels->data + width * decoder->output_scanline}, 1);
  return true;
}

bool grey_jpeg_decode(const struct bytes *file, int side_limit, struct pixels *pixels) {
  struct jpeg_error_mgr errors;
  jmp_buf failure;
  struct jpeg_decompress_struct decoder = {.err = jpeg_std_error(&errors), .client_data = &failure};
  errors.error_exit = give_up;
  errors.emit_message = on_message;
  *pixels = (struct pixels){0};
  bool ok = decode(&decoder, file, side_limit, pixels);
  jpeg_destroy_decompress(&decoder);
  if (!ok) {
    free(pixels->data);
    *pixels = (struct pixels){0};
  }
  return ok;
}
