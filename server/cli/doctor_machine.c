// The doctor's checks of who may open which devices, and of the clock.
#include "protocol/support/memory.h"
#include "server/cli/doctor.h"

#include <glob.h>
#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

// A computer that has lost its time starts before this.
enum { EARLIEST_YEAR = 2025 };
#define SET_ZONE "Set the zone of your city, such as: sudo timedatectl set-timezone Europe/Berlin"
#define SET_TIME "Let it set its clock from the network: sudo timedatectl set-ntp true"

const char *doctor_user_name(void) {
  static char number[16];
  const struct passwd *user = getpwuid(getuid());
  snprintf(number, sizeof number, "%u", getuid());
  return user ? user->pw_name : number;
}

static bool is_listed_in(const struct group *group) {
  for (char *const *member = group->gr_mem; *member; member++)
    if (!strcmp(*member, doctor_user_name()))
      return true;
  return false;
}

static void advise_on_access(const struct stat *status, struct bytes *advice) {
  const struct group *group = getgrgid(status->st_gid);
  if (!status->st_gid || (status->st_mode & 060) != 060)
    bytes_print(advice, "No group that a user can join may use it. Give it one with a udev rule.");
  else if (!group)
    bytes_print(advice, "Add the user to group %u. For Docker, that is --group-add %u.",
                status->st_gid, status->st_gid);
  else if (is_listed_in(group))
    bytes_print(advice, "The user has joined the group %s since logging in. Log out and in again.",
                group->gr_name);
  else
    bytes_print(advice, "Add the user to its group, and then log in again: sudo usermod -aG %s %s",
                group->gr_name, doctor_user_name());
}

// False if it is there and may not be opened. One that is missing is for its own check to report.
static bool check_access(const char *path, int mode, const char *what, enum severity severity) {
  struct stat status;
  if (stat(path, &status) || !access(path, mode))
    return true;
  struct bytes advice = {0};
  if (S_ISREG(status.st_mode))
    bytes_print(&advice, "Let the user read that file.");
  else
    advise_on_access(&status, &advice);
  doctor_find(severity, (char *)advice.data, "The user %s may not open %s, %s", doctor_user_name(),
              path, what);
  bytes_free(&advice);
  return false;
}

static bool is_a_sensors(const struct room *room, const char *path) {
  struct stat node, own;
  for (int i = 0; i < room->sensor_count && !stat(path, &node); i++)
    if (!stat(room->sensors[i].connection.device, &own) && own.st_rdev == node.st_rdev)
      return true;
  return false;
}

// A card that the show needs and cannot open is also an error of the GPU's check.
void doctor_check_permissions(const struct doctor *doctor, int index) {
  static const char *const kinds[][2] = {
      {"/dev/dri/renderD*", "which is a graphics card"},
      {"/dev/nvidiactl", "which is a graphics card"},
      {"/dev/nvidia[0-9]", "which is a graphics card"},
      {"/dev/video*", "a camera that the room does not use yet"},
      {"/dev/tty[UA][SC][BM]*", "a serial port that the room does not use yet"}};
  (void)index;
  const struct room *room = doctor->room;
  bool ok = true;
  int count = 0;
  for (int i = 0; i < room->sensor_count; i++) {
    const char *path = room->sensors[i].connection.device;
    struct stat status;
    if (stat(path, &status))
      continue;
    count++;
    ok &= check_access(path, S_ISREG(status.st_mode) ? R_OK : R_OK | W_OK, "which a sensor needs",
                       FINDING_ERROR);
  }
  for (size_t k = 0; k < COUNT_OF(kinds); k++) {
    glob_t nodes = {0};
    glob(kinds[k][0], 0, NULL, &nodes);
    for (size_t i = 0; i < nodes.gl_pathc; i++) {
      if (is_a_sensors(room, nodes.gl_pathv[i]))
        continue;
      count++;
      ok &= check_access(nodes.gl_pathv[i], R_OK | W_OK, kinds[k][1], FINDING_WARNING);
    }
    globfree(&nodes);
  }
  const char *advice =
      getuid() ? NULL : "If another user runs Fieldcast, run this check as that user.";
  if (ok && count)
    doctor_find(FINDING_OK, advice,
                "The user %s may open every graphics card, camera and serial port",
                doctor_user_name());
  else if (ok)
    doctor_find(FINDING_OK, NULL, "There is no graphics card, camera or serial port to open");
}

// False if TZ names a zone that the system lacks, for which it silently takes UTC. A zone that is
// given as a rule, such as CET-1CEST, has digits before any slash.
static bool find_zone(char name[PATH_CAPACITY]) {
  const char *given = getenv("TZ"), *folder = getenv("TZDIR");
  char path[PATH_CAPACITY] = "";
  if (!given) {
    const char *found =
        readlink("/etc/localtime", path, sizeof path - 1) > 0 ? strstr(path, "zoneinfo/") : NULL;
    snprintf(name, PATH_CAPACITY, "%s", found ? found + strlen("zoneinfo/") : "the system's");
    return true;
  }
  given += given[0] == ':';
  snprintf(name, PATH_CAPACITY, "%s", given[0] ? given : "UTC");
  snprintf(path, sizeof path, "%s/%s",
           given[0] == '/' ? ""
           : folder        ? folder
                           : "/usr/share/zoneinfo",
           given);
  return !strcmp(name, "UTC") || strcspn(given, "0123456789") < strcspn(given, "/") ||
         !access(path, R_OK);
}

void doctor_check_clock(const struct doctor *doctor, int index) {
  (void)index;
  cJSON *stored = doctor_read_state(doctor, "hours.json", "hours");
  bool has_hours = doctor->room->hours || cJSON_IsObject(stored);
  cJSON_Delete(stored);
  char zone[PATH_CAPACITY], now[64];
  struct tm parts;
  tzset();
  localtime_r(&(time_t){time(NULL)}, &parts);
  strftime(now, sizeof now, "%H:%M on %A %-d %B %Y", &parts);
  enum severity if_wrong = has_hours ? FINDING_ERROR : FINDING_WARNING;
  if (!find_zone(zone))
    doctor_find(if_wrong, "Check its spelling, and install the package tzdata.",
                "TZ names the time zone %s, which this system does not know", zone);
  else if (parts.tm_year + 1900 < EARLIEST_YEAR)
    doctor_find(FINDING_ERROR, "Opening hours and HTTPS need the right time. " SET_TIME,
                "The clock says %s, which is in the past", now);
  else if (has_hours && !strcmp(parts.tm_zone, "UTC"))
    doctor_find(FINDING_WARNING, SET_ZONE,
                "It is %s in UTC, which is seldom the zone that opening hours mean", now);
  else
    doctor_find(FINDING_OK, NULL, "It is %s (time zone: %s)", now, zone);
  if (has_hours && adjtimex(&(struct timex){0}) == TIME_ERROR)
    doctor_find(FINDING_WARNING, "Check it now and then. " SET_TIME,
                "Nothing keeps the clock right, so the opening hours may drift");
}
