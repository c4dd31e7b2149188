#include "sim/gpu/cards.h"

#include "protocol/support/file.h"
#include "protocol/support/memory.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { DISPLAY_CLASS = 3 };

static const struct {
  unsigned long id;
  const char *name;
} makers[] = {{0x10de, "NVIDIA"}, {0x1002, "AMD"}, {0x8086, "Intel"}};

static unsigned long read_number(int card, const char *name) {
  char text[16] = "";
  int file = openat(card, name, O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return 0;
  ssize_t size = read(file, text, sizeof text - 1);
  close(file);
  return size > 0 ? strtoul(text, NULL, 16) : 0;
}

static void explain_card(int card, const char *address, struct bytes *reasons) {
  if (read_number(card, "class") >> 16 != DISPLAY_CLASS)
    return;
  unsigned long maker = read_number(card, "vendor");
  for (size_t i = 0; i < COUNT_OF(makers); i++) {
    if (makers[i].id != maker)
      continue;
    char driver[PATH_CAPACITY] = "";
    bytes_print(reasons, "%sthe %s card at %s ", reasons->size ? "; " : "", makers[i].name,
                address);
    if (readlinkat(card, "driver", driver, sizeof driver - 1) < 0)
      bytes_print(reasons, "has no kernel driver loaded");
    else
      bytes_print(reasons,
                  "has the kernel driver %s, but EGL cannot use it (is the driver's EGL library "
                  "installed, and may this user open the card's files under /dev?)",
                  path_name(driver));
  }
}

void cards_explain_absence(struct bytes *reasons) {
  DIR *bus = opendir("/sys/bus/pci/devices");
  if (!bus)
    return;
  for (const struct dirent *entry; (entry = readdir(bus));) {
    int card = openat(dirfd(bus), entry->d_name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (card < 0)
      continue;
    explain_card(card, entry->d_name, reasons);
    close(card);
  }
  closedir(bus);
}
