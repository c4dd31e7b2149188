// Anyone can say that they are a projector. Only a trusted one is believed: it has the projectors'
// or the operator's token, or the operator has picked it out.
#pragma once

#include "server/stream/hub/hub.h"

// Sets `trusted` for a client that has just said who it is.
void hub_judge_projector(struct hub *hub, struct client *client, const cJSON *hello);

// Carries out the operator's `trust` message.
bool hub_set_trust(struct hub *hub, const cJSON *message, struct error *error);
