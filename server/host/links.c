#include "server/host/links.h"

#include "protocol/support/log.h"
#include "server/host/qr_code.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

// systemd names the stream that it has joined to the journal.
static bool output_is_logged(void) {
  const char *journal = getenv("JOURNAL_STREAM");
  struct stat status;
  char own[64] = "";
  if (!fstat(fileno(stdout), &status))
    snprintf(own, sizeof own, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
  return journal && !strcmp(journal, own);
}

static bool is_loopback(const struct address *address) {
  const char *name = address->host;
  return (!strncmp(name, "127.", 4) && !name[strspn(name, "0123456789.")]) ||
         !strcmp(name, "::1") || !strcmp(name, "localhost");
}

static const struct address *linked_address(const struct host *host) {
  return host->options->certificate && host->https.listener ? &host->https.address : &host->address;
}

void links_append_base(const struct host *host, const char *given, struct bytes *link) {
  char secure_port[16];
  size_t ending =
      (size_t)snprintf(secure_port, sizeof secure_port, ":%d/", host->https.address.port);
  size_t length = strlen(given), scheme = strlen("https://");
  bool has_own_certificate = https_has_own_certificate(&host->https) &&
                             !strncmp(given, "https://", scheme) && length > scheme + ending &&
                             !strcmp(given + length - ending, secure_port);
  if (has_own_certificate)
    bytes_print(link, "http://%.*s:%d/", (int)(length - scheme - ending), given + scheme,
                host->address.port);
  else if (length)
    bytes_print(link, "%s", given);
  else
    bytes_print(link, "http%s://%s/", host->options->certificate ? "s" : "",
                address_for_links(linked_address(host)).text);
}

void links_append_token(const char *token, struct bytes *link) {
  bytes_print(link, "%s", *token ? "#token=" : "");
  for (; *token; token++)
    bytes_print(link, isalnum((unsigned char)*token) || strchr("-_.~", *token) ? "%c" : "%%%02X",
                *token);
}

void links_append_numbered(const struct host *host, struct bytes *link) {
  links_append_base(host, "", link);
  bytes_print(link, NUMBERED_PAGE);
  links_append_token(host->tokens.viewers_need_one ? host->tokens.projector : "", link);
}

static void print_link(const char *base, const char *purpose, const char *page, const char *token,
                       bool with_code) {
  struct bytes link = {0};
  bytes_print(&link, "%s%s", base, page);
  links_append_token(token, &link);
  printf("  %-11s %s\n", purpose, (char *)link.data);
  if (with_code) {
    putchar('\n');
    qr_code_print((char *)link.data);
  }
  bytes_free(&link);
}

static void print_secure_links(const struct host *host) {
  char base[sizeof(struct address_text) + 16];
  snprintf(base, sizeof base, "https://%s/", address_for_links(&host->https.address).text);
  printf("\nWith HTTPS, for motion sensors and wake lock. A browser warns of it until it trusts "
         "the certificate:\n\n");
  print_link(base, "Projectors", "projector", host->tokens.projector, false);
  print_link(base, "Operator", "control", host->tokens.operator_token, false);
}

// It comes last, where a newcomer looks. HTTPS lets the tablet go on to calibrate with its camera.
static void print_set_up(const struct host *host) {
  bool only_here = is_loopback(host->https.listener ? &host->https.address : &host->address);
  struct bytes base = {0};
  if (https_has_own_certificate(&host->https))
    bytes_print(&base, "https://%s/", address_for_links(&host->https.address).text);
  else
    links_append_base(host, "", &base);
  printf("\nNo room has been set up yet. %s:\n\n",
         only_here ? "To use projectors, start with --lan and open this"
                   : "Open this on your own tablet, and keep it from guests");
  print_link((char *)base.data, "Set up", "setup", host->tokens.operator_token, !only_here);
  bytes_free(&base);
}

void links_print(const struct host *host) {
  const struct tokens *tokens = &host->tokens;
  log_info("listening on %s", address_for_links(&host->address).text);
  if (host->https.listener)
    log_info("HTTPS is on %s", address_for_links(&host->https.address).text);
  if (output_is_logged()) {
    if (host->state_folder[0])
      log_info("the tokens for links are in %s/tokens.json", host->state_folder);
    return;
  }
  struct bytes base = {0};
  links_append_base(host, "", &base);
  putchar('\n');
  print_link((char *)base.data, "Open", "", tokens->guest, false);
  if (tokens->guest[0]) { // an edge does not know them
    print_link((char *)base.data, "Projectors", "projector", tokens->projector, false);
    print_link((char *)base.data, "Operator", "control", tokens->operator_token, false);
    print_link((char *)base.data, "Preview", "?room", tokens->operator_token, false);
    print_link((char *)base.data, "Guests", "control", tokens->guest,
               !is_loopback(linked_address(host)));
  }
  bytes_free(&base);
  if (https_has_own_certificate(&host->https))
    print_secure_links(host);
  if (host->needs_set_up)
    print_set_up(host);
  putchar('\n');
  fflush(stdout);
}
