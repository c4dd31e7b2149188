// A Hokuyo lidar, over TCP.
#include "server/sensors/lidar_feed.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "server/sensors/lidar/scip.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CONNECT_SECONDS 2.0
#define STOP_SECONDS 0.5

struct hokuyo {
  struct lidar_feed *feed;
  struct address address;
  int socket;
  bool has_closed;
  struct reader input;
  struct scip scip;
};

// Returns 0 or an error number.
static int connect_to(struct hokuyo *hokuyo, const struct addrinfo *target) {
  hokuyo->socket = socket(target->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (hokuyo->socket < 0)
    return errno;
  int cause = connect(hokuyo->socket, target->ai_addr, target->ai_addrlen) ? errno : 0;
  if (cause == EINPROGRESS) {
    cause = ETIMEDOUT;
    if (sensor_link_wait(hokuyo->feed->link, hokuyo->socket, POLLOUT, CONNECT_SECONDS))
      getsockopt(hokuyo->socket, SOL_SOCKET, SO_ERROR, &cause, &(socklen_t){sizeof cause});
  }
  if (cause)
    close(hokuyo->socket);
  return cause;
}

static bool open_connection(struct hokuyo *hokuyo) {
  char port[8];
  snprintf(port, sizeof port, "%d", hokuyo->address.port);
  struct addrinfo *targets, hints = {.ai_socktype = SOCK_STREAM};
  int failure = getaddrinfo(hokuyo->address.host, port, &hints, &targets), cause = EHOSTUNREACH;
  if (!failure) {
    for (const struct addrinfo *target = targets; target && cause; target = target->ai_next)
      cause = connect_to(hokuyo, target);
    freeaddrinfo(targets);
  }
  if (cause && !sensor_link_is_stopping(hokuyo->feed->link))
    sensor_link_fault(hokuyo->feed->link, SENSOR_UNPLUGGED,
                      "cannot reach %s: %s. Check its power, its cable and its \"address\"",
                      address_for_links(&hokuyo->address).text,
                      failure ? gai_strerror(failure) : strerror(cause));
  return !cause;
}

// A failure shows in what is read next.
static void send_command(struct hokuyo *hokuyo, const char *command) {
  send(hokuyo->socket, command, strlen(command), MSG_NOSIGNAL);
}

static bool await(struct hokuyo *hokuyo, enum scip_answer wanted, double seconds) {
  for (double until = clock_seconds() + seconds;;) {
    while (hokuyo->input.size) {
      if (scip_read(&hokuyo->scip, &hokuyo->input) == wanted) {
        hokuyo->scip.fault[0] = 0;
        return true;
      }
    }
    if (hokuyo->has_closed || clock_seconds() >= until ||
        sensor_link_is_stopping(hokuyo->feed->link))
      return false;
    hokuyo->has_closed = !lidar_feed_receive(hokuyo->feed, hokuyo->socket, until, &hokuyo->input);
  }
}

// It may still be sending the scans that an earlier program asked for.
static void take_scans(struct hokuyo *hokuyo) {
  struct scip *scip = &hokuyo->scip;
  send_command(hokuyo, "QT\n");
  await(hokuyo, SCIP_STOPPED, STOP_SECONDS);
  send_command(hokuyo, "PP\n");
  if (!await(hokuyo, SCIP_PARAMETERS, SCAN_SILENCE_SECONDS))
    return;
  send_command(hokuyo, scip->request);
  uint32_t stamp = 0;
  for (bool is_first = true;
       await(hokuyo, SCIP_SCAN, is_first ? FIRST_SCAN_SECONDS : SCAN_SILENCE_SECONDS);
       is_first = false) {
    lidar_feed_take(hokuyo->feed, &scip->scan,
                    is_first ? 0 : ((scip->stamp - stamp) & 0xffffff) / 1000.0);
    stamp = scip->stamp;
  }
  send_command(hokuyo, "QT\n");
}

static void explain_end(const struct hokuyo *hokuyo) {
  struct sensor_link *link = hokuyo->feed->link;
  struct address_text address = address_for_links(&hokuyo->address);
  if (hokuyo->scip.fault[0])
    sensor_link_fault(link, SENSOR_GARBLED,
                      "%s gives no scans: %s. Check that it is a Hokuyo, and switch it off and on",
                      address.text, hokuyo->scip.fault);
  else if (hokuyo->has_closed)
    sensor_link_fault(
        link, SENSOR_UNPLUGGED,
        "%s closed the connection. Check its power, and that no other program uses it",
        address.text);
  else
    sensor_link_fault(link, SENSOR_SILENT,
                      "%s sends nothing. Check its cable, and that no other program uses it",
                      address.text);
}

void hokuyo_run(struct sensor_link *link) {
  struct hokuyo *hokuyo = allocate(1, sizeof *hokuyo);
  struct lidar_feed *feed = lidar_feed_new(link);
  for (; !sensor_link_is_stopping(link); sensor_link_pause(link)) {
    *hokuyo = (struct hokuyo){feed, sensor_link_setting(link)->sensor.connection.address};
    if (!open_connection(hokuyo))
      continue;
    take_scans(hokuyo);
    close(hokuyo->socket);
    if (!sensor_link_is_stopping(link))
      explain_end(hokuyo);
  }
  free(feed);
  free(hokuyo);
}
