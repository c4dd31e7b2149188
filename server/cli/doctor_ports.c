// The doctor's check of the ports that `serve` would take.
#include "server/cli/doctor.h"
#include "server/host/https.h"
#include "server/net/web_server.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define WHO_HAS_IT "To see which program has a port: sudo ss -tulpn"

static bool is_free(struct address address, int type, const char *flag, struct error *error) {
  int descriptor = address_bind(&address, type, flag, error);
  return descriptor >= 0 && !close(descriptor);
}

static void find_refusal(enum severity severity, const char *flag, const struct error *error) {
  doctor_find(severity, error->code == ERROR_BUSY ? WHO_HAS_IT : "Change that flag.", "For %s, %s",
              flag, error->message);
}

// Returns whether a Fieldcast has it.
static bool check_main_port(const struct doctor *doctor) {
  const struct address *address = &doctor->listen;
  struct error error;
  if (is_free(*address, SOCK_STREAM, "--listen", &error)) {
    bool is_local = !strncmp(address->host, "127.", 4) || !strcmp(address->host, "::1") ||
                    !strcmp(address->host, "localhost");
    doctor_find(
        FINDING_OK,
        is_local ? "Only this computer will reach the pages. Add --lan for tablets and projectors."
                 : NULL,
        "%s is free for the pages", address_for_links(address).text);
    return false;
  }
  cJSON *state = error.code == ERROR_BUSY ? doctor_ask_server(doctor) : NULL;
  if (!state) {
    find_refusal(FINDING_ERROR, "the pages", &error);
    return false;
  }
  const char *scene = json_text(state, "scene", NULL);
  bool is_closed = !strcmp(json_text(json_get(state, "hours"), "phase", ""), "closed");
  doctor_note_running(state);
  if (scene)
    doctor_find(FINDING_OK, NULL, "Fieldcast is running on port %d, with the scene %s%s",
                address->port, scene, is_closed ? ". The room is closed, so it is dark" : "");
  else
    doctor_find(FINDING_WARNING,
                "Give its state folder with --state, or its token in FIELDCAST_GUEST_TOKEN.",
                "Fieldcast is running on port %d, but its show is private", address->port);
  return true;
}

static void check_port(const char *flag, const char *text, int type, enum severity severity,
                       bool is_running) {
  struct address address;
  struct error error;
  if (!text || !address_parse(&address, flag, text, &error))
    return;
  const char *kind = type == SOCK_STREAM ? "TCP" : "UDP";
  if (is_free(address, type, flag, &error))
    doctor_find(FINDING_OK, NULL, "%s port %d is free for %s", kind, address.port, flag);
  else if (is_running && error.code == ERROR_BUSY)
    doctor_find(FINDING_OK, NULL, "%s port %d is in use, as it is when that Fieldcast has %s", kind,
                address.port, flag);
  else
    find_refusal(severity, flag, &error);
}

// Where `serve` would go on without a port, it is a warning.
void doctor_check_ports(const struct doctor *doctor, int index) {
  (void)index;
  const struct options *options = doctor->options;
  bool is_running = check_main_port(doctor);
  check_port("--https", options->https, SOCK_STREAM, FINDING_ERROR, is_running);
  if (options->lan && !options->https && !options->certificate)
    check_port("--https", LAN_HTTPS_ADDRESS, SOCK_STREAM, FINDING_WARNING, is_running);
  check_port("--osc", options->osc, SOCK_DGRAM, FINDING_ERROR, is_running);
  check_port("--osc", options->osc, SOCK_STREAM, FINDING_WARNING, is_running);
  check_port("--tuio", options->tuio, SOCK_DGRAM, FINDING_ERROR, is_running);
  struct error error;
  if (options->certificate && !tls_files_check(options->certificate, options->key, &error))
    doctor_find(
        FINDING_ERROR,
        "Give the right files, or leave both flags out for a certificate of Fieldcast's own.", "%s",
        error.message);
}
