#include "server/host/https.h"

#include "protocol/support/log.h"

#include <sys/socket.h>

static bool open_port(struct https *https, const struct options *options, const char *state_folder,
                      struct error *error) {
  if (!options->certificate && !own_certificate_load(&https->own, state_folder, error))
    return false;
  int listener = address_bind(&https->address, SOCK_STREAM, "--https", error);
  if (listener < 0)
    own_certificate_free(&https->own);
  else
    https->listener = listener;
  return listener >= 0;
}

enum exit_status https_open(struct https *https, const struct options *options,
                            const char *state_folder, struct error *error) {
  *https = (struct https){0};
  if (!options->https && (!options->lan || options->certificate || !state_folder[0]))
    return EXIT_DONE;
  if (!address_parse(&https->address, "--https",
                     options->https ? options->https : LAN_HTTPS_ADDRESS, error))
    return EXIT_USAGE;
  if (!options->certificate && !state_folder[0]) {
    error_set(error, ERROR_MISSING_FIELD,
              "an edge keeps no certificate, so its --https needs --tls-cert and --tls-key");
    return EXIT_USAGE;
  }
  if (open_port(https, options, state_folder, error))
    return EXIT_DONE;
  if (options->https)
    return EXIT_FAILED;
  log_warning("the show runs without HTTPS: %s",
              error->message); // --lan did not ask for it by name
  return EXIT_DONE;
}
