#include "server/net/address.h"

#include "protocol/support/text.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool address_parse(struct address *address, const char *flag, const char *text,
                   struct error *error) {
  const char *colon = strrchr(text, ':'), *port = colon ? colon + 1 : text;
  bool bracketed = text[0] == '[' && colon && colon[-1] == ']';
  int length = colon ? (int)(colon - text) - 2 * bracketed : 0;
  snprintf(address->host, sizeof address->host, "%.*s", length, text + bracketed);
  if (!colon)
    text_copy(address->host, sizeof address->host, "127.0.0.1");
  size_t digits = strspn(port, "0123456789");
  address->port = digits && digits <= 5 && !port[digits] ? (int)strtol(port, NULL, 10) : -1;
  return (address->port >= 0 && address->port <= 65535 &&
          !strpbrk(address->host, bracketed ? "/" : "/:")) ||
         REFUSE(error, ERROR_BAD_VALUE,
                "%s takes HOST:PORT, such as 127.0.0.1:8080, with a port up to 65535; not \"%s\"",
                flag, text);
}

bool address_is_host(const char *host) {
  static const char name_characters[] =
      "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-_";
  struct in6_addr ignored;
  if (strchr(host, ':'))
    return inet_pton(AF_INET6, host, &ignored) == 1;
  if (!host[strspn(host, "0123456789.")] || inet_aton(host, &(struct in_addr){0}))
    return inet_pton(AF_INET, host, &ignored) == 1;
  return !host[strspn(host, name_characters)];
}

static int bind_to(const struct addrinfo *target) {
  int descriptor = socket(target->ai_family, target->ai_socktype | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (descriptor < 0)
    return -1;
  bool stream = target->ai_socktype == SOCK_STREAM;
  setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &(int){stream}, sizeof(int));
  if (target->ai_family == AF_INET6)
    setsockopt(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, &(int){0}, sizeof(int));
  if (!bind(descriptor, target->ai_addr, target->ai_addrlen) &&
      !(stream && listen(descriptor, SOMAXCONN)))
    return descriptor;
  int cause = errno;
  close(descriptor);
  errno = cause;
  return -1;
}

int address_port_of(int descriptor) {
  union {
    struct sockaddr any;
    struct sockaddr_in four;
    struct sockaddr_in6 six;
  } bound = {0};
  getsockname(descriptor, &bound.any, &(socklen_t){sizeof bound});
  return ntohs(bound.any.sa_family == AF_INET6 ? bound.six.sin6_port : bound.four.sin_port);
}

static void explain_failure(const struct address *address, const char *flag, int cause,
                            struct error *error) {
  if (cause == EADDRINUSE)
    error_set(error, ERROR_BUSY,
              "port %d is in use. Stop the program that has it, or choose another: %s %s:%d",
              address->port, flag, address->host, address->port % 65535 + 1);
  else if (cause == EACCES)
    error_set(error, ERROR_SYSTEM, "port %d is only for root. Give %s one from 1024 up",
              address->port, flag);
  else
    error_set(error, ERROR_SYSTEM,
              "cannot listen on %s:%d: %s. Give %s one of this machine's addresses", address->host,
              address->port, strerror(cause), flag);
}

int address_bind(struct address *address, int type, const char *flag, struct error *error) {
  char port[8];
  snprintf(port, sizeof port, "%d", address->port);
  struct addrinfo *targets, hints = {.ai_flags = AI_PASSIVE, .ai_socktype = type};
  int failure = getaddrinfo(address->host[0] ? address->host : NULL, port, &hints, &targets);
  if (failure) {
    error_set(error, ERROR_SYSTEM, "%s: cannot find the host \"%s\": %s", flag, address->host,
              gai_strerror(failure));
    return -1;
  }
  // IPv6's wildcard covers both families. For a name such as localhost, IPv4 is what people expect.
  int families[] = {address->host[0] ? AF_INET : AF_INET6, address->host[0] ? AF_INET6 : AF_INET};
  int descriptor = -1, cause = EADDRNOTAVAIL;
  for (int i = 0; i < 2; i++) {
    for (const struct addrinfo *target = targets; target && descriptor < 0 && cause != EADDRINUSE;
         target = target->ai_next) {
      if (target->ai_family == families[i]) {
        descriptor = bind_to(target);
        cause = errno;
      }
    }
  }
  freeaddrinfo(targets);
  if (descriptor < 0)
    explain_failure(address, flag, cause, error);
  else
    address->port = address_port_of(descriptor);
  return descriptor;
}

static void find_outward_host(char *host, socklen_t capacity) {
  struct ifaddrs *interfaces = NULL;
  text_copy(host, capacity, "127.0.0.1");
  getifaddrs(&interfaces);
  for (const struct ifaddrs *at = interfaces; at; at = at->ifa_next) {
    bool outward = (at->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING;
    if (outward && at->ifa_addr && at->ifa_addr->sa_family == AF_INET &&
        !getnameinfo(at->ifa_addr, sizeof(struct sockaddr_in), host, capacity, NULL, 0,
                     NI_NUMERICHOST))
      break;
  }
  freeifaddrs(interfaces);
}

struct address_text address_for_links(const struct address *address) {
  struct address shown = *address;
  if (!shown.host[0] || !strcmp(shown.host, "0.0.0.0") || !strcmp(shown.host, "::"))
    find_outward_host(shown.host, sizeof shown.host);
  struct address_text result;
  snprintf(result.text, sizeof result.text, strchr(shown.host, ':') ? "[%s]:%d" : "%s:%d",
           shown.host, shown.port);
  return result;
}
