// Whole files and paths. Errors name the file.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"
#include "protocol/support/json.h"

enum { PATH_CAPACITY = 1024 };

// Appends the file to `out`. Refuses anything but a regular file of at most `limit` bytes.
bool file_read(const char *path, size_t limit, struct bytes *out, struct error *error);

// `path` must outlive the document.
bool file_read_json(const char *path, struct json_document *document, struct error *error);

bool file_write(const char *path, const void *data, size_t size, struct error *error);

// After a crash or a power cut the file is the old one or the new one, whole. Only its owner can
// read it.
bool file_write_atomically(const char *path, const void *data, size_t size, struct error *error);

// Makes the folder and its parents.
bool folder_create(const char *path, int mode, struct error *error);

bool path_format(char out[PATH_CAPACITY], struct error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// `path` as seen from the folder that holds the file `beside`, which may be NULL.
bool path_resolve(char out[PATH_CAPACITY], const char *beside, const char *path,
                  struct error *error);

// The part after the last slash.
const char *path_name(const char *path);

// Ignores case. `extension` has its dot.
bool path_has_extension(const char *path, const char *extension);
