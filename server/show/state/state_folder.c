#include "server/show/state/state_folder.h"

#include "protocol/support/log.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *setting(const char *name) {
  const char *value = getenv(name);
  return value && value[0] ? value : NULL;
}

bool state_folder_find(char folder[PATH_CAPACITY], const char *wanted, struct error *error) {
  const char *exact = wanted ? wanted : setting("STATE_DIRECTORY");
  const char *shared = setting("XDG_STATE_HOME"), *home = setting("HOME");
  return exact    ? path_format(folder, error, "%s", exact)
         : shared ? path_format(folder, error, "%s/fieldcast", shared)
         : home   ? path_format(folder, error, "%s/.local/state/fieldcast", home)
                  : REFUSE(error, ERROR_SYSTEM, "HOME is not set");
}

bool state_folder_open(char folder[PATH_CAPACITY], const char *wanted, struct error *error) {
  return (state_folder_find(folder, wanted, error) && folder_create(folder, 0700, error)) ||
         REFUSE_IN(error, "the state folder (choose another with --state)");
}

void state_file_set_aside(const char *path, const struct error *cause) {
  char aside[PATH_CAPACITY + 32];
  int number = 0;
  do
    snprintf(aside, sizeof aside, "%s.unreadable-%d", path, ++number);
  while (!access(aside, F_OK));
  if (rename(path, aside))
    log_warning("%s. It cannot be set aside either: %s", cause->message, strerror(errno));
  else
    log_warning("%s. It is set aside as %s", cause->message, path_name(aside));
}

bool state_file_read(const char *path, int version, struct json_document *document) {
  struct error error;
  *document = (struct json_document){0};
  if (file_read_json(path, document, &error)) {
    double found = json_number(document->root, "version", 0);
    if (found >= 1 && found <= version)
      return true;
    error_set(&error, ERROR_UNSUPPORTED, "%s: its version is %g, and this Fieldcast reads up to %d",
              path, found, version);
    json_free(document);
  }
  if (error.code != ERROR_NOT_FOUND)
    state_file_set_aside(path, &error);
  return false;
}

bool state_file_write(const char *path, const cJSON *json, struct error *error) {
  struct bytes text = {0};
  json_print(json, &text);
  bytes_print(&text, "\n");
  bool ok = file_write_atomically(path, text.data, text.size, error);
  bytes_free(&text);
  return ok;
}
