#include "server/net/site_rules.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct host_name {
  char text[256];
  bool has_port;
};

static struct host_name name_in(const char *authority) {
  struct host_name name;
  bool bracketed = authority[0] == '[';
  size_t length = strcspn(authority + bracketed, bracketed ? "]" : ":");
  snprintf(name.text, sizeof name.text, "%.*s", (int)length, authority + bracketed);
  name.has_port = strchr(authority + length, ':') != NULL;
  return name;
}

static bool is_listed_host(const struct site_rules *rules, const char *name, bool wildcard_counts) {
  for (size_t i = 0; i < rules->hosts.count; i++)
    if (!strcasecmp(name_in(rules->hosts.items[i]).text, name) ||
        (wildcard_counts && !strcmp(rules->hosts.items[i], "*")))
      return true;
  return false;
}

// No outsider's DNS can stand behind any of these.
static bool is_own_name(const struct site_rules *rules, const char *name) {
  unsigned char binary[16];
  char machine[256] = "";
  gethostname(machine, sizeof machine - 1);
  const char *domain = strrchr(name, '.');
  return inet_pton(AF_INET, name, binary) == 1 || inet_pton(AF_INET6, name, binary) == 1 ||
         !domain || !strcasecmp(domain, ".local") || !strcasecmp(domain, ".localhost") ||
         !strcasecmp(name, machine) || !strcasecmp(name, rules->listen_host);
}

// Some proxies leave the port out of the host that they pass on.
static bool same_site(const char *authority, const char *host) {
  struct host_name name = name_in(host);
  return host[0] && (name.has_port ? !strcasecmp(authority, host)
                                   : !strcasecmp(name_in(authority).text, name.text));
}

static bool is_listed_origin(const struct site_rules *rules, const char *origin) {
  for (size_t i = 0; i < rules->origins.count; i++) {
    const char *listed = rules->origins.items[i];
    size_t length = strlen(origin);
    if (!strcmp(listed, "*") ||
        (!strncasecmp(listed, origin, length) && (!listed[length] || listed[length] == '/')))
      return true;
  }
  return false;
}

bool site_check(const struct site_rules *rules, const char *host, const char *forwarded_host,
                const char *origin, struct error *error) {
  struct host_name name = name_in(host);
  if (!is_own_name(rules, name.text) && !is_listed_host(rules, name.text, true))
    return REFUSE(error, ERROR_FORBIDDEN,
                  "this server does not answer to that host name; start it with --allow-host %s",
                  name.text);
  const char *scheme_end = strstr(origin, "://"), *authority = scheme_end ? scheme_end + 3 : NULL;
  return !origin[0] || is_listed_origin(rules, origin) ||
         (authority && (same_site(authority, host) || same_site(authority, forwarded_host) ||
                        is_listed_host(rules, name_in(authority).text, false))) ||
         REFUSE(error, ERROR_FORBIDDEN,
                "pages of that origin may not connect; start the server with --allow-origin %.200s",
                origin);
}
