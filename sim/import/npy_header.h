// The header of a NumPy .npy file, which is a Python dictionary written out as text.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"

enum { NPY_DIMENSION_LIMIT = 32, NPY_HEADER_LIMIT = 65536 };

struct npy_header {
  char kind;   // 'b', 'i', 'u' or 'f'
  size_t size; // of an element, in bytes
  bool big_endian, fortran_order;
  int dimensions;
  uint64_t shape[NPY_DIMENSION_LIMIT];
};

// Leaves `file` at the first element.
bool npy_header_read(struct reader *file, struct npy_header *header, struct error *error);
