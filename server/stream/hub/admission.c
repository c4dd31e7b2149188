#include "server/stream/hub/admission.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/thread.h"

#include <string.h>

#define TOO_BUSY 0.8
#define CALM 0.25
#define CALM_SECONDS 5.0

// Pages that wait with a number have places apart, so they take none from guests, nor guests from
// them.
bool hub_admit(struct hub *hub, struct client *client, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(!client->greeted && client->role > ROLE_NONE);
  uint64_t crowd = 0, neighbours = 0, privileged = 0;
  for (const struct client *other = hub->clients; other; other = other->next) {
    if (!other->greeted || other->close_reason)
      continue;
    bool competes = !other->privileged && other->is_waiting == client->is_waiting;
    crowd += competes;
    neighbours += competes && !strcmp(other->address, client->address);
    privileged += other->privileged;
  }
  client->privileged =
      privileged < KEPT_PLACES && (client->role == ROLE_OPERATOR || client->trusted ||
                                   (client->is_waiting && client->has_projector_token));
  uint64_t limit = client->is_waiting ? WAITING_PLACES : hub->client_limit;
  uint64_t address_limit = client->is_waiting
                               ? SMALLER(client->address_limit, WAITING_PLACES_OF_AN_ADDRESS)
                               : client->address_limit;
  bool crowded_address = address_limit && neighbours >= address_limit;
  if (client->privileged || (crowd < limit && !crowded_address))
    return true;
  hub->totals.clients_refused++;
  return REFUSE(error, ERROR_BUSY, "%s",
                crowded_address ? "too many clients come from this address" : "the show is full");
}

// An edge waits for the answer to each sketch, so a guest must not send them as fast as touches.
static int cost_of(const cJSON *events) {
  enum { SKETCH_COST = 100 };
  int cost = !strcmp(json_text(events, "type", ""), event_name(EVENT_SKETCH))
                 ? SKETCH_COST
                 : !cJSON_IsArray(events);
  for (const cJSON *event = cJSON_IsArray(events) ? events->child : NULL; event;
       event = event->next)
    cost += cJSON_IsArray(event) ? 1 : cost_of(event);
  return cost;
}

bool hub_submit(struct hub *hub, const cJSON *events, enum role role, uint32_t sender,
                struct allowance *allowance, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(hub->source && (allowance || role == ROLE_OPERATOR));
  int count = cJSON_IsArray(events) ? cJSON_GetArraySize(events) : 1;
  // A release may dip into a reserve, so that a finger is lifted even when its moves are refused.
  bool is_release = !strcmp(json_text(events, "type", ""), "release");
  bool free_of_charge =
      role == ROLE_OPERATOR ||
      (is_release && allowance_spend(allowance, 1, 1.2 * GUEST_EVENT_RATE, clock_seconds()));
  bool ok = (free_of_charge ||
             (count <= GUEST_EVENT_RATE &&
              allowance_spend(allowance, SMALLER(cost_of(events), GUEST_EVENT_RATE),
                              GUEST_EVENT_RATE, clock_seconds())) ||
             REFUSE(error, ERROR_BUSY, "a guest may send %d events a second", GUEST_EVENT_RATE)) &&
            source_submit(hub->source, events, role, sender, error);
  *(ok ? &hub->totals.events : &hub->totals.events_refused) += (uint64_t)count;
  return ok;
}

void hub_dismiss(struct hub *hub, enum role role) {
  ASSERT_THREAD(THREAD_LOOP);
  for (struct client *client = hub->clients; client; client = client->next)
    if (client->role == role)
      client_close(client, "the tokens have changed");
}

void hub_govern(struct hub *hub, double busy, double now) {
  ASSERT_THREAD(THREAD_LOOP);
  hub->load += 0.4 * (busy - hub->load);
  if (hub->load > TOO_BUSY && hub->crowd_rate_level < RATE_LEVEL_COUNT - 1) {
    if (!hub->crowd_rate_level++ && (hub->load_warned_at == 0 || now - hub->load_warned_at > 600)) {
      log_warning(
          "the audience is too large for this server, so viewers get fewer frames; add an edge");
      hub->load_warned_at = now;
    }
    hub->load = CALM; // the change needs time to show
    hub->loaded_at = now;
  } else if (hub->load > CALM) {
    hub->loaded_at = now;
  } else if (hub->crowd_rate_level && now - hub->loaded_at > CALM_SECONDS) {
    hub->crowd_rate_level--;
    hub->loaded_at = now;
  }
}
