// The folder for what lasts between runs.
#pragma once

#include "protocol/support/file.h"
#include "server/show/state/state_files.h"

// Takes `wanted`, or else systemd's or the user's place for state.
bool state_folder_find(char folder[PATH_CAPACITY], const char *wanted, struct error *error);

// The same, and makes it if need be.
bool state_folder_open(char folder[PATH_CAPACITY], const char *wanted, struct error *error);

// Reads a JSON state file of at most `version`. False if there is none, or if it cannot be read, in
// which case it is set aside. `path` must outlive the document.
bool state_file_read(const char *path, int version, struct json_document *document);

// Renames a file that cannot be used, so that nothing overwrites it, and logs why.
void state_file_set_aside(const char *path, const struct error *cause);

// Atomically, and readable by its owner alone.
bool state_file_write(const char *path, const cJSON *json, struct error *error);
