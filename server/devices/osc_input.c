#include "server/devices/osc_input.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "server/devices/osc_methods.h"
#include "server/devices/osc_pattern.h"
#include "server/stream/hub/admission.h"

#include <string.h>
#include <time.h>

// Of the loop's time. One small packet can hold thousands of patterns that each match everything.
#define PATTERN_SHARE 0.2

static void submit(struct osc_input *input, const char *address, const cJSON *arguments) {
  struct error error;
  cJSON *event = NULL;
  if (!osc_to_event(address, arguments, &event, &error) ||
      (event && !hub_submit(input->hub, event, ROLE_OPERATOR, OSC_SENDER, NULL, &error))) {
    error_locate(&error, "%.100s", address);
    udp_input_complain(&input->udp, &error);
  }
  cJSON_Delete(event);
}

struct search {
  const char *pattern;
  bool literal;
  struct bytes found; // addresses, each with its NUL
};

static bool try_address(struct search *search, const char *prefix, const char *name) {
  char address[OSC_ADDRESS_CAPACITY];
  snprintf(address, sizeof address, "%s%s", prefix, name);
  search->literal |= !strcmp(search->pattern, address);
  bool matches = osc_pattern_matches(search->pattern, address);
  if (matches)
    bytes_append(&search->found, address, strlen(address) + 1);
  return matches;
}

// A fade reads its last argument as seconds, so a pattern reaches fades only by naming them.
static void find_addresses(struct search *search, struct director *director) {
  for (const struct osc_method *method = osc_methods(); method->row; method++)
    if (!try_address(search, OSC_ROOT "/", method->address) && method->alias[0])
      try_address(search, OSC_ROOT "/", method->alias);
  struct bytes names = {0};
  osc_tree_list_parameters(director, &names);
  bool names_fades = strstr(search->pattern, "/fade/") != NULL;
  for (size_t at = 0; at < names.size; at += strlen((char *)names.data + at) + 1)
    if (!try_address(search, OSC_SET, (char *)names.data + at) && names_fades)
      try_address(search, OSC_FADE, (char *)names.data + at);
  bytes_free(&names);
}

static double thread_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static bool submit_to_matches(struct osc_input *input, const char *pattern, const cJSON *arguments,
                              struct error *error) {
  if (!osc_pattern_check(pattern, error))
    return false;
  if (!allowance_spend(&input->pattern_seconds, 0, PATTERN_SHARE, clock_seconds()))
    return REFUSE(error, ERROR_BUSY, "patterns are coming too fast; send plain addresses");
  double started = thread_seconds();
  struct search search = {pattern};
  find_addresses(&search, input->query.director);
  if (search.literal) // an object's own name has such characters
    submit(input, pattern, arguments);
  for (size_t at = 0; !search.literal && at < search.found.size;
       at += strlen((char *)search.found.data + at) + 1)
    submit(input, (char *)search.found.data + at, arguments);
  bool any = search.literal || search.found.size;
  bytes_free(&search.found);
  input->pattern_seconds.used += thread_seconds() - started;
  return any || REFUSE(error, ERROR_UNKNOWN_NAME, "the pattern matches no address");
}

static void on_message(void *context, const char *address, const cJSON *arguments) {
  struct osc_input *input = context;
  struct error error;
  if (!input->hub->source)
    return;
  if (!osc_is_pattern(address)) {
    submit(input, address, arguments);
  } else if (!submit_to_matches(input, address, arguments, &error)) {
    error_locate(&error, "%.100s", address);
    udp_input_complain(&input->udp, &error);
  }
}

bool osc_input_open(struct osc_input *input, const struct address *address, struct hub *hub,
                    struct error *error) {
  *input = (struct osc_input){hub, {"--osc", on_message, input, *address}};
  if (!udp_input_open(&input->udp, hub->loop, error))
    return false;
  struct address same = input->udp.address;
  int listener = address_bind(&same, SOCK_STREAM, "--osc", error);
  if (listener < 0)
    log_warning("OSCQuery is only at /api/oscquery/, since its TCP %s", error->message);
  osc_query_open(&input->query, hub->loop, &input->udp, listener);
  static const char *const types[] = {"_oscjson._tcp", "_osc._udp", NULL};
  input->mdns = mdns_start(input->udp.descriptor, listener < 0 ? types + 1 : types);
  return true;
}

void osc_input_close(struct osc_input *input) {
  mdns_stop(input->mdns);
  osc_query_close(&input->query);
  udp_input_close(&input->udp);
}
