// Who gets in, who comes first, and how much each may send. Operators and trusted projectors
// have places of their own, and are served before the crowd.
#pragma once

#include "server/stream/hub/hub.h"

enum {
  DEFAULT_CLIENT_LIMIT = 2000,
  KEPT_PLACES = 600,     // for operators and projectors, beyond those limits
  WAITING_PLACES = 4096, // for pages that show a number: more than 254 addresses can fill
  WAITING_PLACES_OF_AN_ADDRESS = 16,
  GUEST_EVENT_RATE = 1200, // a second: ten fingers at 120 Hz
};

// For a client that has just said who it is. Sets `privileged`.
bool hub_admit(struct hub *hub, struct client *client, struct error *error);

// Passes events to the source, within the sender's allowance. Operators need none.
bool hub_submit(struct hub *hub, const cJSON *events, enum role role, uint32_t sender,
                struct allowance *allowance, struct error *error);

// After the tokens have changed: closes the clients that hold this role. Pages come back by
// themselves.
void hub_dismiss(struct hub *hub, enum role role);

// Call a few times a second with the share of that time for which the loop was busy. While it is
// nearly always busy, the crowd is held to slower chains.
void hub_govern(struct hub *hub, double busy, double now);
