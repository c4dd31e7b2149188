// The doctor's check of the state folder. Unlike the server, it makes nothing and sets nothing
// aside.
#include "protocol/support/memory.h"
#include "server/cli/doctor.h"
#include "server/show/state/state_files.h"

#include <errno.h>
#include <fnmatch.h>
#include <fts.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define TOO_LITTLE_BYTES 20e6
#define LITTLE_BYTES 500e6
enum { COMPLAINT_LIMIT = 10 };

static const struct state_file {
  int version;
  const char *pattern, *contents;
} state_files[] = {
#define X(constant, version, pattern, contents) {constant, pattern, contents},
    STATE_FILES(X)
#undef X
};

cJSON *doctor_read_state(const struct doctor *doctor, const char *file, const char *key) {
  char path[PATH_CAPACITY];
  struct json_document document;
  struct error ignored;
  if (!doctor->state_folder[0] ||
      !path_format(path, &ignored, "%s/%s", doctor->state_folder, file) ||
      !file_read_json(path, &document, &ignored))
    return NULL;
  cJSON *value = cJSON_Duplicate(json_get(document.root, key), true);
  json_free(&document);
  return value;
}

static void find_no_access(const char *path, const char *folder) {
  int cause = errno;
  struct bytes advice = {0};
  if (cause == EACCES && folder)
    bytes_print(&advice,
                "Run this as the user that runs Fieldcast. If that is you: sudo chown -R %s '%s'",
                doctor_user_name(), folder);
  else
    bytes_print(&advice, "Choose a place that this user may write to.");
  doctor_find(FINDING_ERROR, (char *)advice.data, "The user %s cannot use %s: %s",
              doctor_user_name(), path, strerror(cause));
  bytes_free(&advice);
}

static bool check_format(const char *path, const struct state_file *kind) {
  struct json_document document;
  struct error error;
  char advice[300];
  bool readable = file_read_json(path, &document, &error);
  double version = readable ? json_number(document.root, "version", 0) : 0;
  if (readable)
    json_free(&document);
  if (version >= 1 && version <= kind->version)
    return true;
  snprintf(advice, sizeof advice,
           "%s Otherwise Fieldcast sets the file aside, and starts without %s.",
           version > kind->version ? "Install the newer Fieldcast again."
                                   : "Put back a copy, if you have one.",
           kind->contents);
  if (version > kind->version)
    doctor_find(FINDING_ERROR, advice, "%s was written by a newer Fieldcast", path);
  else if (readable)
    doctor_find(FINDING_ERROR, advice, "%s is not as Fieldcast writes it", path);
  else
    doctor_find(FINDING_ERROR, advice, "%s", error.message);
  return false;
}

// `name` is the path within the folder.
static bool check_entry(const char *folder, const char *path, const char *name, bool is_folder) {
  if (access(path, is_folder ? R_OK | W_OK | X_OK : R_OK)) {
    find_no_access(path, folder);
    return false;
  }
  if (strstr(name, ".unreadable-")) {
    doctor_find(FINDING_WARNING, "If you miss nothing, delete it.",
                "%s could not be read, and was set aside", path);
    return false;
  }
  for (size_t i = 0; i < COUNT_OF(state_files); i++)
    if (!fnmatch(state_files[i].pattern, name, FNM_PATHNAME))
      return check_format(path, &state_files[i]);
  return true;
}

// A folder that is a whole disk has a lost+found, which only root may open.
static bool check_contents(const char *folder) {
  FTS *walk =
      fts_open((char *[]){(char *)folder, NULL}, FTS_COMFOLLOW | FTS_PHYSICAL | FTS_NOCHDIR, NULL);
  int complaints = 0;
  for (FTSENT *entry; walk && complaints < COMPLAINT_LIMIT && (entry = fts_read(walk));) {
    if (!entry->fts_level || entry->fts_info == FTS_DP || entry->fts_info == FTS_DNR ||
        !strcmp(entry->fts_name, "lost+found"))
      continue;
    const char *name = entry->fts_path + strlen(folder);
    complaints +=
        !check_entry(folder, entry->fts_path, name + (name[0] == '/'), entry->fts_info == FTS_D);
  }
  if (walk)
    fts_close(walk);
  return !complaints;
}

static void go_up(char path[PATH_CAPACITY]) {
  char *slash = strrchr(path, '/');
  if (slash)
    slash[slash == path] = 0;
  else
    snprintf(path, PATH_CAPACITY, ".");
}

static void check_space(const char *path) {
  struct statvfs disk;
  if (statvfs(path, &disk))
    return;
  double bytes = (double)disk.f_bavail * (double)disk.f_frsize;
  if (bytes < LITTLE_BYTES)
    doctor_find(bytes < TOO_LITTLE_BYTES ? FINDING_ERROR : FINDING_WARNING,
                "Make room, or paintings and the calibration may not be saved.",
                "The disk of %s has only %.0f MB free", path, bytes / 1e6);
}

static void check_recording(const char *file) {
  char path[PATH_CAPACITY];
  snprintf(path, sizeof path, "%s", file);
  if (access(path, F_OK))
    go_up(path);
  if (access(path, W_OK))
    find_no_access(path, NULL);
  else
    check_space(path);
}

void doctor_check_state(const struct doctor *doctor, int index) {
  (void)index;
  const char *folder = doctor->state_folder;
  if (doctor->options->record)
    check_recording(doctor->options->record);
  if (!folder[0]) {
    doctor_find(FINDING_ERROR, "Name one with --state.", "There is no place for the state folder");
    return;
  }
  char nearest[PATH_CAPACITY];
  struct stat status = {0};
  memcpy(nearest, folder, sizeof nearest);
  while (stat(nearest, &status) && strcmp(nearest, ".") != 0 && strcmp(nearest, "/") != 0)
    go_up(nearest);
  bool exists = !strcmp(nearest, folder);
  if (!S_ISDIR(status.st_mode))
    doctor_find(FINDING_ERROR, "Name another with --state.", "%s is not a folder", nearest);
  else if (access(nearest, R_OK | W_OK | X_OK))
    find_no_access(nearest, exists ? folder : NULL);
  else if (!exists)
    doctor_find(FINDING_OK, NULL, "%s will be made at the first start", folder);
  else if (check_contents(folder))
    doctor_find(FINDING_OK, NULL, "%s can be written, and its files can be read", folder);
  check_space(nearest);
}
