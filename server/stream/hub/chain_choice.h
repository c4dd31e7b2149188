// Finds each client a chain that suits its view and its link. Clients that want the same share one.
#pragma once

#include "server/stream/hub/hub.h"

// Sets the client's `chain`, and takes it out of step if that changes. When no chain is free, it
// gets one with more in it than it needs.
void hub_choose_chain(struct hub *hub, struct client *client);
