#include "tests/bench/audience.h"

#include "tests/bench/figures.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <unistd.h>

// A WebSocket frame's header, and the start of its data, where a frame's sequence number is.
enum { START_SIZE = 10 + 16 };

struct seat {
  int socket;
  bool speaks;
  uint8_t start[START_SIZE];
  size_t seen, header_size, size; // of the WebSocket frame being read
  uint64_t sequence;
};

static void send_small(const struct seat *seat, int opcode, const void *data, size_t size) {
  uint8_t frame[6 + 125] = {(uint8_t)(0x80 | opcode), (uint8_t)(0x80 | size)};
  memcpy(frame + 6, data, size);
  require(write(seat->socket, frame, 6 + size) > 0, "a viewer cannot write");
}

static void send_text(const struct seat *seat, const char *text) {
  send_small(seat, 1, text, strlen(text));
}

static void take_seat(struct seat *seat, int port) {
  static const char request[] =
      "GET /stream HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
      "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";
  struct sockaddr_in address = {AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
  seat->socket = socket(AF_INET, SOCK_STREAM, 0);
  setsockopt(seat->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  require(!connect(seat->socket, (struct sockaddr *)&address, sizeof address) &&
              write(seat->socket, request, sizeof request - 1) > 0,
          "a viewer cannot connect");
  for (uint32_t last_four = 0; last_four != 0x0d0a0d0a;) {
    uint8_t byte;
    require(read(seat->socket, &byte, 1) == 1, "the upgrade failed");
    last_four = last_four << 8 | byte;
  }
  if (seat->speaks) {
    send_text(seat, "{\"type\":\"hello\"}");
    send_text(seat, "{\"type\":\"watch\",\"epoch\":1}");
  }
}

void audience_join(struct audience *audience, int port, int count, bool speaks) {
  *audience =
      (struct audience){allocate((size_t)count, sizeof(struct seat)), count, epoll_create1(0)};
  for (struct seat *seat = audience->seats; seat < audience->seats + count; seat++) {
    seat->speaks = speaks;
    take_seat(seat, port);
    epoll_ctl(audience->poller, EPOLL_CTL_ADD, seat->socket,
              &(struct epoll_event){EPOLLIN, {.ptr = seat}});
  }
}

static void finish_frame(struct audience *audience, struct seat *seat) {
  int opcode = seat->start[0] & 15;
  const uint8_t *data = seat->start + seat->header_size;
  if (opcode == 9)
    send_small(seat, 10, data, SMALLER(seat->size, 16));
  if (opcode == 2) {
    char ack[64];
    memcpy(&seat->sequence, data + 8, sizeof seat->sequence);
    snprintf(ack, sizeof ack, "{\"type\":\"ack\",\"sequence\":%ju}", (uintmax_t)seat->sequence);
    if (seat->speaks)
      send_text(seat, ack);
    audience->frames++;
    audience->bytes += seat->size;
  }
  seat->seen = seat->header_size = 0;
}

static void take_bytes(struct audience *audience, struct seat *seat, const uint8_t *data,
                       size_t size) {
  while (size) {
    size_t count =
        seat->header_size ? SMALLER(size, seat->header_size + seat->size - seat->seen) : 1;
    if (seat->seen < START_SIZE)
      memcpy(seat->start + seat->seen, data, SMALLER(count, START_SIZE - seat->seen));
    seat->seen += count;
    data += count;
    size -= count;
    size_t length = seat->start[1] & 127u, header_size = length < 126 ? 2 : length == 126 ? 4 : 10;
    if (!seat->header_size && seat->seen == header_size) {
      seat->header_size = header_size;
      seat->size = length < 126 ? length : 0;
      for (size_t i = 2; i < header_size; i++)
        seat->size = seat->size << 8 | seat->start[i];
    }
    if (seat->header_size && seat->seen == seat->header_size + seat->size)
      finish_frame(audience, seat);
  }
}

void audience_watch(struct audience *audience, double seconds) {
  static uint8_t buffer[256 * 1024];
  audience->frames = audience->bytes = 0;
  for (double end = clock_seconds() + seconds; clock_seconds() < end;) {
    struct epoll_event events[64];
    for (int i = epoll_wait(audience->poller, events, COUNT_OF(events), 10) - 1; i >= 0; i--) {
      struct seat *seat = events[i].data.ptr;
      ssize_t size = read(seat->socket, buffer, sizeof buffer);
      require(size > 0, "a viewer was closed");
      take_bytes(audience, seat, buffer, (size_t)size);
    }
  }
}

void audience_leave(struct audience *audience) {
  for (int i = 0; i < audience->count; i++)
    close(audience->seats[i].socket);
  close(audience->poller);
  free(audience->seats);
}
