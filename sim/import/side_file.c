#include "sim/import/side_file.h"

#include "protocol/support/text.h"
#include "sim/import/model.h"

#include <ctype.h>
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// Corrects the case of the last part of `path`, if that makes it exist.
static bool match_case(char *path) {
  if (!access(path, F_OK))
    return true;
  char folder_path[PATH_CAPACITY], *name = path + (path_name(path) - path);
  struct error ignored;
  DIR *folder = path_resolve(folder_path, path, ".", &ignored) ? opendir(folder_path) : NULL;
  if (!folder)
    return false;
  const struct dirent *entry = readdir(folder);
  while (entry && strcasecmp(entry->d_name, name) != 0)
    entry = readdir(folder);
  bool found = entry && text_copy(name, strlen(name) + 1, entry->d_name);
  closedir(folder);
  return found;
}

static bool leaves_folder(const char *name) {
  return name[0] == '/' || !strncmp(name, "../", 3) || strstr(name, "/../");
}

static bool find_exact(const char *beside, const char *name, char found[PATH_CAPACITY]) {
  struct error ignored;
  if (!name[0] || !path_resolve(found, beside, name, &ignored))
    return false;
  for (char *slash = found + strlen(found) - strlen(name); (slash = strchr(slash + 1, '/'));) {
    *slash = 0;
    if (!match_case(found))
      return false;
    *slash = '/';
  }
  struct stat status;
  return match_case(found) && !stat(found, &status) && S_ISREG(status.st_mode);
}

static bool find_by_tail(const char *beside, const char *name, enum side_file_reach reach,
                         char found[PATH_CAPACITY]) {
  for (const char *tail = name; *tail; tail += *tail == '/') {
    if ((reach == SIDE_FILE_ANYWHERE || !leaves_folder(tail)) && find_exact(beside, tail, found))
      return true;
    tail = strchrnul(tail, '/');
  }
  char in_textures[PATH_CAPACITY];
  struct error ignored;
  return path_format(in_textures, &ignored, "textures/%s", path_name(name)) &&
         find_exact(beside, in_textures, found);
}

static void tidy(char *name) {
  char *out = name;
  for (const char *at = name; *at; at++)
    if (*at != '"')
      *out++ = *at == '\\' ? '/' : *at;
  *out = 0;
}

static void decode_percents(char *name) {
  char *out = name;
  for (const char *at = name; *at; out++) {
    bool escape = *at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2]);
    *out = escape ? (char)strtol((char[]){at[1], at[2], 0}, NULL, 16) : *at;
    at += escape ? 3 : 1;
  }
  *out = 0;
}

// Older Windows programs write accents in Latin-1, while the file's name arrives here in UTF-8.
static void latin1_to_utf8(const char *name, struct bytes *out) {
  bytes_extend(out, 0);
  for (const uint8_t *at = (const uint8_t *)name; *at; at++) {
    if (*at < 0x80)
      bytes_append(out, at, 1);
    else
      bytes_append(out, (uint8_t[]){0xc0 | *at >> 6, 0x80 | (*at & 0x3f)}, 2);
  }
}

bool side_file_find(const char *beside, const char *name, enum side_file_reach reach,
                    char found[PATH_CAPACITY]) {
  char spelling[PATH_CAPACITY];
  if (!text_copy(spelling, sizeof spelling, name))
    return false;
  tidy(spelling);
  if (find_by_tail(beside, spelling, reach, found))
    return true;
  decode_percents(spelling);
  if (find_by_tail(beside, spelling, reach, found))
    return true;
  struct bytes converted = {0};
  latin1_to_utf8(spelling, &converted);
  bool ok = find_by_tail(beside, (const char *)converted.data, reach, found);
  bytes_free(&converted);
  return ok;
}

bool side_file_read_data(const char *beside, const char *name, struct bytes *out,
                         struct error *error) {
  char path[PATH_CAPACITY];
  if (!side_file_find(beside, name, SIDE_FILE_BELOW, path))
    return REFUSE(error, ERROR_NOT_FOUND,
                  "its data file \"%.200s\" is missing; put it in the model's folder", name);
  return file_read(path, MODEL_FILE_LIMIT, out, error);
}
