// Notices when a show's files are saved. It looks rather than asks to be told, so that it also
// works on network drives, and with editors that save by renaming.
#pragma once

#include "server/show/show.h"

struct watched_file {
  char *path;
  int scene;                   // that uses it, or one of the kinds below
  uint64_t seen, tried, taken; // stamps: at the last look, the last load, and the last that worked
};

// A running scene takes up edited code without being loaded again.
enum { WATCH_SHOW = -2, WATCH_ROOM = -3, WATCH_CODE = -4 };

// Zero is empty.
struct file_watch {
  struct watched_file *files;
  size_t count, capacity;
};

// Either path may be NULL. Files that were already watched keep their stamps.
void file_watch_follow(struct file_watch *watch, const struct show *show, const char *show_path,
                       const char *room_path);

// Whether something has changed, and has been left alone since the look before.
bool file_watch_look(struct file_watch *watch);

bool file_watch_changed(const struct file_watch *watch, int scene);

// Whether the last look found something that no load has tried.
bool file_watch_untried(const struct file_watch *watch);

// After a load.
void file_watch_take(struct file_watch *watch, bool worked);

void file_watch_free(struct file_watch *watch);
