#include "server/devices/osc_output.h"

#include "protocol/support/log.h"
#include "protocol/support/thread.h"
#include "server/devices/osc_packet.h"

#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

// No address that Fieldcast takes starts so, and a receiver that echoes can therefore start no
// loop.
#define PREFIX "/fieldcast/out/"
enum { BEAT_MILLISECONDS = 8, BEATS_A_MOVE = 4, BEATS_A_COUNT = 128, BEATS_A_LOOK_UP = 512 };

// Takes over the values. A receiver that is away or slow just misses it.
static void send_message(struct osc_output *output, const char *name, const char *types,
                         cJSON *values) {
  char address[64];
  snprintf(address, sizeof address, PREFIX "%s", name);
  output->packet.size = 0;
  osc_message_write(address, types, values, &output->packet);
  cJSON_Delete(values);
  for (const struct osc_receiver *to = output->receivers;
       to < output->receivers + output->receiver_count; to++)
    if (to->descriptor >= 0)
      sendto(to->descriptor, output->packet.data, output->packet.size, 0,
             (const struct sockaddr *)&to->address, to->address_size);
}

static void send_numbers(struct osc_output *output, const char *name, const char *types,
                         const double *numbers) {
  send_message(output, name, types, cJSON_CreateDoubleArray(numbers, (int)strlen(types)));
}

static void send_person(struct osc_output *output, const char *name, const struct person *person) {
  const float *at = person->position, *speed = person->velocity;
  send_numbers(output, name, "iffffff",
               (double[]){person->id, at[0], at[1], at[2], speed[0], speed[1], speed[2]});
}

static bool is_present(const struct people *people, uint32_t id) {
  for (int i = 0; i < people->count; i++)
    if (people->items[i].id == id && !people->items[i].gone)
      return true;
  return false;
}

static void tell_people(struct osc_output *output, const struct people *people, bool count_is_due) {
  for (const struct person *was = output->told.items; was < output->told.items + output->told.count;
       was++) {
    if (!was->gone && !is_present(people, was->id)) {
      send_person(output, "person/leave", was);
      count_is_due = true;
    }
  }
  int count = 0;
  for (const struct person *person = people->items; person < people->items + people->count;
       person++) {
    if (person->gone)
      continue;
    count++;
    if (!is_present(&output->told, person->id)) {
      send_person(output, "person/enter", person);
      count_is_due = true;
    }
    send_person(output, "person/update", person);
  }
  if (count_is_due)
    send_numbers(output, "people", "i", (double[]){count});
  output->told = *people;
}

static void tell_touches(struct osc_output *output) {
  struct logged_touch touches[TOUCH_LOG_LIMIT];
  int count = touch_log_take(&output->log, touches);
  for (const struct logged_touch *touch = touches; touch < touches + count; touch++) {
    char name[NAME_CAPACITY];
    snprintf(name, sizeof name, "touch/%s", event_name(touch->type));
    bool has_place = touch->type != EVENT_RELEASE && touch->type != EVENT_UNDO;
    send_numbers(
        output, name, has_place ? "iffff" : "i",
        (double[]){touch->finger, touch->point[0], touch->point[1], touch->point[2], touch->speed});
  }
}

// For a name such as localhost, IPv4 is what receivers listen on.
static void aim(struct osc_receiver *receiver, const struct addrinfo *found) {
  assert(found);
  const struct addrinfo *chosen = found;
  for (const struct addrinfo *other = found; other && chosen->ai_family != AF_INET;
       other = other->ai_next)
    chosen = other->ai_family == AF_INET ? other : chosen;
  if (receiver->descriptor >= 0)
    close(receiver->descriptor);
  receiver->descriptor = socket(chosen->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (receiver->descriptor >= 0)
    setsockopt(receiver->descriptor, SOL_SOCKET, SO_BROADCAST, &(int){1}, sizeof(int));
  memcpy(&receiver->address, chosen->ai_addr, receiver->address_size = chosen->ai_addrlen);
}

static void on_found(uv_getaddrinfo_t *request, int status, struct addrinfo *found) {
  struct osc_output *output = request->data;
  struct osc_receiver *receiver = output->sought;
  output->sought = NULL;
  if (output->receiver_count && !status) {
    if (receiver->descriptor < 0)
      output->scene[0] = 0; // it has yet to hear which one is on
    aim(receiver, found);
  } else if (output->receiver_count && !receiver->was_missed) {
    log_warning("--osc-out: cannot find the host \"%s\": %s. It is tried again",
                receiver->given.host, uv_strerror(status));
  }
  receiver->was_missed = status != 0;
  uv_freeaddrinfo(found);
}

// Again and again, since a computer may come on later, or be given another address.
static void look_up_a_name(struct osc_output *output) {
  for (int i = 0; i < output->receiver_count && !output->sought; i++) {
    struct osc_receiver *receiver = &output->receivers[output->turn];
    output->turn = (output->turn + 1) % output->receiver_count;
    char port[8];
    snprintf(port, sizeof port, "%d", receiver->given.port);
    output->look_up.data = output;
    if (receiver->is_name &&
        !uv_getaddrinfo(output->hub->loop, &output->look_up, on_found, receiver->given.host, port,
                        &(struct addrinfo){.ai_socktype = SOCK_DGRAM}))
      output->sought = receiver;
  }
}

static void beat(uv_timer_t *timer) {
  ASSERT_THREAD(THREAD_LOOP);
  struct osc_output *output = timer->data;
  if (!output->hub->source || !output->hub->current)
    return;
  const char *scene = json_text(output->hub->current->message, "name", "");
  if (strcmp(scene, output->scene) != 0) {
    text_copy(output->scene, sizeof output->scene, scene);
    send_message(output, "scene", "s", cJSON_CreateStringArray(&scene, 1));
  }
  tell_touches(output);
  if (output->beats % BEATS_A_LOOK_UP == 0)
    look_up_a_name(output);
  if (output->beats % BEATS_A_MOVE == 0) {
    struct people people;
    director_copy_people(output->director, &people);
    tell_people(output, &people, output->beats % BEATS_A_COUNT == 0);
  }
  output->beats++;
}

static bool add_receiver(struct osc_output *output, const char *text, struct error *error) {
  struct address address;
  if (!address_parse(&address, "--osc-out", text, error))
    return false;
  if (!address_is_host(address.host) || !address.port)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "--osc-out takes the receiver's HOST:PORT, such as 127.0.0.1:9001; not \"%s\"",
                  text);
  char port[8];
  snprintf(port, sizeof port, "%d", address.port);
  struct addrinfo *found, hints = {.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_DGRAM};
  struct osc_receiver *receiver = &output->receivers[output->receiver_count++];
  *receiver = (struct osc_receiver){address, getaddrinfo(address.host, port, &hints, &found) != 0,
                                    .descriptor = -1};
  if (!receiver->is_name) {
    aim(receiver, found);
    freeaddrinfo(found);
  }
  return true;
}

bool osc_output_open(struct osc_output *output, struct hub *hub, const struct text_list *addresses,
                     struct error *error) {
  *output = (struct osc_output){hub, .log.lock = PTHREAD_MUTEX_INITIALIZER};
  if (addresses->count > OSC_RECEIVER_LIMIT)
    return REFUSE(error, ERROR_BAD_VALUE, "--osc-out may be given at most %d times",
                  OSC_RECEIVER_LIMIT);
  for (size_t i = 0; i < addresses->count; i++)
    if (!add_receiver(output, addresses->items[i], error))
      return false;
  return true;
}

void osc_output_direct(struct osc_output *output, struct director *director) {
  if (!output->receiver_count)
    return;
  output->director = director;
  director_log_touches(director, &output->log);
  uv_timer_init(output->hub->loop, &output->timer);
  output->timer.data = output;
  uv_timer_start(&output->timer, beat, 0, BEAT_MILLISECONDS);
}

// Everybody leaves, so that no note hangs.
void osc_output_close(struct osc_output *output) {
  if (output->director) {
    tell_people(output, &(struct people){0}, false);
    uv_close((uv_handle_t *)&output->timer, NULL);
  }
  for (int i = 0; i < output->receiver_count; i++)
    if (output->receivers[i].descriptor >= 0)
      close(output->receivers[i].descriptor);
  output->receiver_count = 0;
  bytes_free(&output->packet);
}
