// A client's time with the hub: its hello, the scenes that it watches, and its acknowledgements.
#pragma once

#include "server/stream/hub/hub.h"

// Answers its hello. False if it has been turned away, or had said hello before.
bool hub_greet(struct hub *hub, struct client *client, const cJSON *hello);

// Watching the same scene again asks for a key frame.
void hub_watch(struct hub *hub, struct client *client, uint32_t epoch);
void hub_unwatch(struct hub *hub, struct client *client);

void hub_acknowledge(struct hub *hub, struct client *client, uint64_t sequence, double waited);

void hub_set_view(struct hub *hub, struct client *client, const cJSON *message);

// Sends the scenes and the notices, as every newcomer needs them.
void hub_introduce(struct hub *hub, struct client *client);
