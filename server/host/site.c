#include "server/host/site.h"

#include "server/host/routes.h"
#include "server/host/stream_socket.h"
#include "server/stream/hub/admission.h"

static void review_load(struct site *site, double busy, double now) {
  hub_govern(((struct show_site *)site)->hub, busy, now);
}

void show_site_init(struct show_site *site, struct hub *hub) {
  *site = (struct show_site){{routes_admit, routes_answer, "/stream", stream_socket_open,
                              stream_socket_handler, review_load},
                             hub};
  room_sync_init(&site->sync);
}
