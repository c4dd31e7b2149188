// One connection to the stream, as the hub sees it.
#pragma once

#include "protocol/events/event.h"
#include "protocol/support/allowance.h"
#include "server/show/state/tokens.h"
#include "server/stream/encoding/chains.h"
#include "server/stream/hub/flow.h"
#include "server/stream/hub/outbox.h"
#include "server/stream/hub/view.h"

enum { CLIENT_WATCH_COUNT = 3 };

// The last frame of a region's video that a client was sent. Zero is none.
struct held_video {
  uint64_t serial;
  int size;
};

// The transport owns it, sets `wake`, and writes out its outbox.
struct client {
  struct client *next, *previous;
  void (*wake)(struct client *client); // there is something to write, or it is to be closed
  uint32_t id;
  enum role role;
  bool greeted;
  bool trusted;    // a projector that is believed to be one
  bool privileged; // an operator, or a trusted projector
  bool has_projector_token;
  bool is_waiting;                        // for its number to be placed
  uint32_t number;                        // that its page shows, or 0
  char key_digest[TOKEN_DIGEST_CAPACITY]; // of the key in its hello, or ""
  const char *address;
  bool may_be_proxied;    // so that its address says nothing of who it is
  bool is_local;          // on this machine, and not behind a proxy
  uint64_t address_limit; // on clients from there; 0 for none
  struct allowance events;
  double touched_at; // when its last event came, or 0 once its touches have been released
  double complained_at;
  char kind[16], name[NAME_CAPACITY]; // as it introduced itself
  char fault[32];                     // what keeps a projector from drawing, as it last said, or ""
  const char *close_reason;           // once set, it is closed as soon as its messages are out

  uint32_t watched[CLIENT_WATCH_COUNT];  // the scenes that it has loaded, newest first
  struct view views[CLIENT_WATCH_COUNT]; // newest first
  bool wants_whole;                      // pictures at their whole size
  int chain;                             // that it follows, or is to
  struct chain_plan wish;                // from which that was chosen
  struct selection held_selection;       // of its last frame
  struct held_video videos[REGION_LIMIT];
  uint64_t offered_video_serial; // the highest in the last bundle that it had a frame from, or 0
  uint64_t held, held_before;    // the last two frames that it was sent; 0 for none
  bool in_step;                  // with its chain, so that the next delta fits
  double keyed_at;               // when it was last sent a key frame of this scene
  struct flow flow;
  struct outbox outbox;
  // In seconds, as it last reported them, or 0: how far its idea of the server's clock may be off,
  // and how far behind that clock it must stay to have its frames in time.
  double clock_error, needed_delay;
  uint64_t frames_sent, frames_skipped;
  struct {
    bool wanted;
    uint64_t told; // the version that it has
  } people;
  struct {
    bool wanted; // once
    char camera[NAME_CAPACITY];
    uint64_t plan_told, picture_asks;
  } sensor_view;
  // How a page draws, as it last reported it. The level is 0 for a client that has not.
  struct {
    int level;
    double rate;   // pictures a second, or negative until it has counted them
    double detail; // the most that it can afford, up to 1
  } drawing;
};

void client_send(struct client *client, const struct packet *packet);

// Deletes the message.
void client_send_json(struct client *client, cJSON *message);

// `ref` is that of the message being answered, or NULL.
void client_send_error(struct client *client, const struct error *error, const cJSON *ref);

void client_close(struct client *client, const char *reason);
bool client_watches(const struct client *client, uint32_t epoch);

// NULL if it has sent none for that scene.
const struct view *client_view(const struct client *client, uint32_t epoch);

// The scene as this client is told of it.
const struct manifest *client_scene(const struct client *client, const struct manifest *manifest);

// Forgets what it holds, so that it starts with key frames.
void client_start_afresh(struct client *client);
void client_forget_video(struct client *client);

// By its own word.
bool client_is_projector(const struct client *client);
