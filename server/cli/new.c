#include "protocol/support/embedded.h"
#include "server/cli/commands.h"

#include <stdio.h>
#include <sys/stat.h>

extern const struct embedded_file embedded_starter[];

// All are looked for before any is written, so that a refusal leaves the folder as it was.
static bool write_starter(const char *folder, struct error *error) {
  char path[PATH_CAPACITY];
  struct stat status;
  if (!stat(folder, &status) && !S_ISDIR(status.st_mode))
    return REFUSE(error, ERROR_BAD_VALUE, "%s is a file; name a new folder", folder);
  for (const struct embedded_file *file = embedded_starter; file->path; file++) {
    if (!path_format(path, error, "%s/%s", folder, file->path))
      return false;
    if (!lstat(path, &status))
      return REFUSE(error, ERROR_BAD_VALUE,
                    "%s is there already, and is left as it is; name another folder", path);
  }
  bool ok = folder_create(folder, 0777, error);
  for (const struct embedded_file *file = embedded_starter; ok && file->path; file++)
    ok = path_format(path, error, "%s/%s", folder, file->path) &&
         file_write(path, file->data, file->size, error);
  return ok;
}

static enum exit_status make_show(const struct options *options, struct error *error) {
  const char *folder = options->operand;
  if (!folder[0]) {
    error_set(error, ERROR_BAD_VALUE, "the folder needs a name");
    return EXIT_USAGE;
  }
  if (!write_starter(folder, error))
    return EXIT_FAILED;
  printf("Made a show in %s. Run it, and then edit and save its files:\n\n"
         "  fieldcast %s/show.json\n",
         folder, folder);
  return EXIT_DONE;
}

const struct command new_command = {"new", "FOLDER",
                                    "Make a small show with a shader, ready to edit",
                                    "fieldcast new my-show", make_show};
