#include "server/sensors/serial_port.h"

// Only the kernel's termios2 takes a rate such as 256,000, and <termios.h> clashes with it.
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

int serial_port_open(const char *path, struct error *error) {
  int port = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (port < 0) {
    int cause = errno;
    error_set(error, ERROR_SYSTEM, "cannot open %s: %s. %s", path, strerror(cause),
              cause == EACCES ? "Add the server's user to the group dialout"
                              : "Check its cable and its \"device\"");
    return -1;
  }
  struct termios2 settings;
  if (ioctl(port, TCGETS2, &settings))
    error_set(error, ERROR_BAD_VALUE, "%s is no serial port. Check its \"device\"", path);
  else if (flock(port, LOCK_EX | LOCK_NB))
    error_set(error, ERROR_BUSY, "%s is in use. Stop the program that has it", path);
  else
    return port;
  close(port);
  return -1;
}

bool serial_port_set_rate(int port, int baud) {
  struct termios2 settings = {.c_cflag = BOTHER | CS8 | CREAD | CLOCAL,
                              .c_cc[VMIN] = 1,
                              .c_ispeed = (speed_t)baud,
                              .c_ospeed = (speed_t)baud};
  return !ioctl(port, TCSETS2, &settings);
}

void serial_port_drop_input(int port) {
  ioctl(port, TCFLSH, TCIFLUSH);
}

void serial_port_set_dtr(int port, bool is_on) {
  ioctl(port, is_on ? TIOCMBIS : TIOCMBIC, &(int){TIOCM_DTR});
}
