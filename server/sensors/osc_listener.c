#include "server/sensors/osc_listener.h"

#include "protocol/support/clock.h"
#include "server/devices/osc_packet.h"

#include <netdb.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#define SILENCE_SECONDS 3.0
#define TEND_SECONDS 0.2
enum { PACKETS_AT_ONCE = 256, PACKET_LIMIT = 65536 };

struct listening {
  const struct osc_listener *listener;
  char host[64];
  double good_at, bad_at;
  struct error error; // of the last bad packet
};

static void on_message(void *context, const char *address, const cJSON *arguments) {
  struct listening *listening = context;
  const struct osc_listener *listener = listening->listener;
  enum osc_verdict verdict =
      listener->take(listener->context, listening->host, address, arguments, &listening->error);
  if (verdict == OSC_FOREIGN)
    error_set(&listening->error, ERROR_UNKNOWN_NAME, "%.60s is no address of %s", address,
              listener->protocol);
  *(verdict == OSC_GOOD ? &listening->good_at : &listening->bad_at) = clock_seconds();
}

static void receive(struct listening *listening, int descriptor) {
  uint8_t packet[PACKET_LIMIT];
  for (int i = 0; i < PACKETS_AT_ONCE; i++) {
    struct sockaddr_storage from;
    socklen_t from_size = sizeof from;
    ssize_t size =
        recvfrom(descriptor, packet, sizeof packet, 0, (struct sockaddr *)&from, &from_size);
    if (size < 0)
      return;
    getnameinfo((struct sockaddr *)&from, from_size, listening->host, sizeof listening->host, NULL,
                0, NI_NUMERICHOST);
    if (!osc_packet_read(packet, (size_t)size, on_message, listening, &listening->error))
      listening->bad_at = clock_seconds();
  }
}

static int report(struct sensor_link *link, const struct osc_listener *listener) {
  const struct sensor *sensor = &sensor_link_setting(link)->sensor;
  struct sensor_target targets[SENSOR_TARGET_LIMIT];
  struct sensor_point points[SENSOR_TARGET_LIMIT];
  int count = listener->list(listener->context, targets);
  for (int i = 0; i < count; i++) {
    double own[2] = {targets[i].place[0], targets[i].place[1]};
    points[i] = (struct sensor_point){{(float)own[0], (float)own[1]}, true};
    sensor_locate(sensor, own, targets[i].place);
  }
  sensor_link_show_points(link, points, count);
  sensor_link_report(link, targets, count);
  return count;
}

// Some trackers say nothing while their people stand still, so the driver says when those are gone.
static void listen_on(struct sensor_link *link, const struct osc_listener *listener, int descriptor,
                      const struct address *address) {
  struct listening listening = {listener, .good_at = clock_seconds(), .bad_at = -SILENCE_SECONDS};
  while (!sensor_link_is_stopping(link)) {
    double good_before = listening.good_at;
    if (sensor_link_wait(link, descriptor, POLLIN, TEND_SECONDS))
      receive(&listening, descriptor);
    if (listening.good_at > good_before)
      sensor_link_heard(link, SENSOR_WORKING);
    bool is_quiet = clock_seconds() - listening.good_at >= SILENCE_SECONDS;
    if (is_quiet && clock_seconds() - listening.bad_at < SILENCE_SECONDS)
      sensor_link_fault(link, SENSOR_GARBLED, "from %s: %s", listening.host,
                        listening.error.message);
    else if (!report(link, listener) && is_quiet)
      sensor_link_fault(link, SENSOR_SILENT, "no %s packets come to UDP port %d%s",
                        listener->protocol, address->port,
                        strncmp(address->host, "127.", 4)
                            ? ""
                            : ", which only this machine can reach; listen on 0.0.0.0 for others");
  }
}

void osc_listener_run(struct sensor_link *link, const struct osc_listener *listener) {
  for (; !sensor_link_is_stopping(link); sensor_link_pause(link)) {
    struct address address = sensor_link_setting(link)->sensor.connection.address;
    struct error error;
    int descriptor = address_bind(&address, SOCK_DGRAM, "\"listen\"", &error);
    if (descriptor < 0) {
      sensor_link_fault(link, SENSOR_UNPLUGGED, "%s", error.message);
      continue;
    }
    listen_on(link, listener, descriptor, &address);
    close(descriptor);
  }
}
