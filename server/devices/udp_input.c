#include "server/devices/udp_input.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/thread.h"

#include <netdb.h>
#include <unistd.h>

#define QUIET_SECONDS 5.0
enum { PACKETS_AT_ONCE = 64, PACKET_LIMIT = 65536 };

void udp_input_complain(struct udp_input *input, const struct error *error) {
  if (clock_seconds() < input->quiet_until) {
    input->unreported++;
    return;
  }
  if (input->unreported)
    log_warning("%s, from %s: %s (and %u more since the last report)", input->flag, input->from,
                error->message, input->unreported);
  else
    log_warning("%s, from %s: %s", input->flag, input->from, error->message);
  input->quiet_until = clock_seconds() + QUIET_SECONDS;
  input->unreported = 0;
}

static void receive(uv_poll_t *poll, int status, int events) {
  ASSERT_THREAD(THREAD_LOOP);
  (void)status, (void)events;
  struct udp_input *input = poll->data;
  uint8_t packet[PACKET_LIMIT];
  for (int i = 0; i < PACKETS_AT_ONCE; i++) {
    struct sockaddr_storage from;
    socklen_t from_size = sizeof from;
    ssize_t size =
        recvfrom(input->descriptor, packet, sizeof packet, 0, (struct sockaddr *)&from, &from_size);
    if (size < 0)
      return;
    getnameinfo((struct sockaddr *)&from, from_size, input->from, sizeof input->from, NULL, 0,
                NI_NUMERICHOST);
    struct error error;
    if (!osc_packet_read(packet, (size_t)size, input->handle, input->context, &error))
      udp_input_complain(input, &error);
  }
}

bool udp_input_open(struct udp_input *input, uv_loop_t *loop, struct error *error) {
  input->descriptor = address_bind(&input->address, SOCK_DGRAM, input->flag, error);
  if (input->descriptor < 0)
    return false;
  uv_poll_init(loop, &input->poll, input->descriptor);
  input->poll.data = input;
  uv_poll_start(&input->poll, UV_READABLE, receive);
  log_info("%s takes UDP on %s, from anyone who can reach it", input->flag,
           address_for_links(&input->address).text);
  return true;
}

void udp_input_close(struct udp_input *input) {
  uv_close((uv_handle_t *)&input->poll, NULL);
  close(input->descriptor);
}
