// A Slamtec RPLIDAR, over a serial port, in the standard scan mode that all models have.
#include "server/sensors/lidar_feed.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "server/sensors/lidar/rplidar_stream.h"
#include "server/sensors/serial_port.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define STOP_SECONDS 0.05
#define ANSWER_SECONDS 0.3

enum { SCAN = 0x20, STOP = 0x25, RESET = 0x40, GET_INFO = 0x50, GET_HEALTH = 0x52 };
enum { SET_RPM = 0xa8, SET_PWM = 0xf0, USUAL_RPM = 600, USUAL_PWM = 660 };
enum { FIRST_MODEL_WITH_RPM = 0x60, HEALTH_ERROR = 2, HEAD_BYTES = 7, INFO_BYTES = 20 };

// Each answer starts with its length, whether more follow, and its type.
static const uint8_t health_head[] = {0xa5, 0x5a, 3, 0, 0, 0, 0x06};
static const uint8_t info_head[] = {0xa5, 0x5a, INFO_BYTES, 0, 0, 0, 0x04};
static const uint8_t scan_head[] = {0xa5, 0x5a, RPLIDAR_SAMPLE_BYTES, 0, 0, 0x40, 0x81};

struct rplidar {
  struct lidar_feed *feed;
  int port;
  bool has_gone, has_answered, takes_rpm;
  uint8_t health[3]; // a status and an error code
  struct reader input;
  struct rplidar_stream stream;
};

static void send_bytes(struct rplidar *lidar, const uint8_t *bytes, size_t size) {
  // A port that has gone shows in what is read next.
  if (write(lidar->port, bytes, size) < 0)
    return;
}

static void send_command(struct rplidar *lidar, uint8_t command) {
  send_bytes(lidar, (uint8_t[]){0xa5, command}, 2);
}

// The A1's motor runs while DTR is off. The others' take a command.
static void run_motor(struct rplidar *lidar, bool is_on) {
  int speed = !is_on ? 0 : lidar->takes_rpm ? USUAL_RPM : USUAL_PWM;
  uint8_t bytes[6] = {0xa5, lidar->takes_rpm ? SET_RPM : SET_PWM, 2, speed & 0xff, speed >> 8};
  for (int i = 0; i < 5; i++)
    bytes[5] ^= bytes[i];
  serial_port_set_dtr(lidar->port, !is_on);
  send_bytes(lidar, bytes, sizeof bytes);
}

static bool is_over(const struct rplidar *lidar) {
  return lidar->has_gone || sensor_link_is_stopping(lidar->feed->link);
}

static bool await_input(struct rplidar *lidar, double until) {
  while (!lidar->input.size && !is_over(lidar) && clock_seconds() < until)
    lidar->has_gone = !lidar_feed_receive(lidar->feed, lidar->port, until, &lidar->input);
  return lidar->input.size;
}

static bool ask(struct rplidar *lidar, uint8_t command, const uint8_t head[HEAD_BYTES],
                uint8_t *answer, size_t size, double seconds) {
  send_command(lidar, command);
  uint8_t latest[HEAD_BYTES + INFO_BYTES] = {0};
  size_t whole = HEAD_BYTES + size, taken = 0;
  for (double until = clock_seconds() + seconds; memcmp(latest, head, HEAD_BYTES) != 0; taken++) {
    if (!await_input(lidar, until)) {
      lidar->stream.skipped += taken;
      return false;
    }
    memmove(latest, latest + 1, whole - 1);
    reader_copy(&lidar->input, &latest[whole - 1], 1);
  }
  if (size)
    memcpy(answer, latest + HEAD_BYTES, size);
  lidar->has_answered = true;
  lidar->stream.skipped = 0;
  return true;
}

// It may still be scanning for an earlier program.
static bool start_scans(struct rplidar *lidar, int baud) {
  if (!serial_port_set_rate(lidar->port, baud))
    return false;
  send_command(lidar, STOP);
  sensor_link_wait(lidar->feed->link, -1, 0, STOP_SECONDS);
  serial_port_drop_input(lidar->port);
  lidar->input.size = 0;
  uint8_t info[INFO_BYTES];
  if (ask(lidar, GET_HEALTH, health_head, lidar->health, sizeof lidar->health, ANSWER_SECONDS) &&
      ask(lidar, GET_INFO, info_head, info, sizeof info, ANSWER_SECONDS))
    lidar->takes_rpm = info[0] >= FIRST_MODEL_WITH_RPM;
  if (lidar->health[0] == HEALTH_ERROR) {
    send_command(lidar, RESET);
    return false;
  }
  run_motor(lidar, true);
  sensor_link_wait(lidar->feed->link, -1, 0, STOP_SECONDS);
  return ask(lidar, SCAN, scan_head, NULL, 0,
             lidar->has_answered ? FIRST_SCAN_SECONDS : ANSWER_SECONDS);
}

// `known` is the rate at which it last answered.
static bool find_rate(struct rplidar *lidar, int given, int *known) {
  const int rates[] = {given ? given : *known, 115200, 256000, 1000000, 460800};
  for (size_t i = 0; i < (given ? 1 : COUNT_OF(rates)) && !is_over(lidar); i++) {
    bool scans = (i == 0 || rates[i] != rates[0]) && start_scans(lidar, rates[i]);
    if (lidar->has_answered) {
      *known = rates[i];
      return scans;
    }
  }
  return false;
}

static void take_scans(struct rplidar *lidar) {
  for (double until = clock_seconds() + FIRST_SCAN_SECONDS; await_input(lidar, until);) {
    while (rplidar_stream_read(&lidar->stream, &lidar->input)) {
      lidar_feed_take(lidar->feed, &lidar->stream.scan, 0);
      lidar->stream.skipped = 0;
      until = clock_seconds() + SCAN_SILENCE_SECONDS;
    }
  }
}

static void explain_end(const struct rplidar *lidar, const struct sensor_connection *connection) {
  struct sensor_link *link = lidar->feed->link;
  const char *device = connection->device;
  if (lidar->has_gone)
    sensor_link_fault(link, SENSOR_UNPLUGGED, "%s has gone. Check its cable", device);
  else if (lidar->health[0] == HEALTH_ERROR)
    sensor_link_fault(link, SENSOR_GARBLED,
                      "%s reports its error %d, and is reset. Check that it can turn freely",
                      device, lidar->health[1] | lidar->health[2] << 8);
  else if (lidar->stream.skipped)
    sensor_link_fault(link, SENSOR_GARBLED,
                      "%s sends bytes that are no scans. Check that it is an RPLIDAR, and its %s",
                      device, connection->baud ? "\"baud\"" : "cable");
  else
    sensor_link_fault(link, SENSOR_SILENT, "%s sends no scans. Check that it has power enough%s",
                      device,
                      connection->baud && !lidar->has_answered ? ", and its \"baud\"" : " to turn");
}

void rplidar_run(struct sensor_link *link) {
  struct rplidar *lidar = allocate(1, sizeof *lidar);
  struct lidar_feed *feed = lidar_feed_new(link);
  const struct sensor_connection connection = sensor_link_setting(link)->sensor.connection;
  for (int known_rate = 115200; !sensor_link_is_stopping(link); sensor_link_pause(link)) {
    struct error error;
    *lidar = (struct rplidar){feed, serial_port_open(connection.device, &error)};
    if (lidar->port < 0) {
      sensor_link_fault(link, SENSOR_UNPLUGGED, "%s", error.message);
      continue;
    }
    if (find_rate(lidar, connection.baud, &known_rate))
      take_scans(lidar);
    if (!sensor_link_is_stopping(link))
      explain_end(lidar, &connection);
    send_command(lidar, STOP);
    poll(NULL, 0, 5); // it takes no command just after that one
    run_motor(lidar, false);
    close(lidar->port);
  }
  free(feed);
  free(lidar);
}
