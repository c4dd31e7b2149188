#include "server/host/host.h"

#include "server/host/links.h"
#include "server/show/state/state_folder.h"

#include <sys/resource.h>
#include <unistd.h>

bool host_choose_address(struct address *address, const struct options *options,
                         struct error *error) {
  if (options->lan && options->listen)
    return REFUSE(
        error, ERROR_BAD_VALUE,
        "give --lan or --listen, not both; --listen :PORT is every interface on another port");
  return address_parse(address, "--listen",
                       options->listen ? options->listen
                       : options->lan  ? ":8080"
                                       : "8080",
                       error);
}

// The usual soft limit of 1,024 would cap the audience. libwebsockets sizes a table by the limit.
static void allow_many_sockets(void) {
  enum { DESCRIPTOR_LIMIT = 65536 };
  struct rlimit limit;
  if (!getrlimit(RLIMIT_NOFILE, &limit)) {
    limit.rlim_cur = limit.rlim_max < DESCRIPTOR_LIMIT ? limit.rlim_max : DESCRIPTOR_LIMIT;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

enum exit_status host_open(struct host *host, const struct options *options, bool own_tokens,
                           struct error *error) {
  *host = (struct host){options, .tokens.viewers_need_one = options->private_stream,
                        .version = pages_version()};
  if (!host_choose_address(&host->address, options, error))
    return EXIT_USAGE;
  if (!options->certificate != !options->key) {
    error_set(error, ERROR_MISSING_FIELD, "--tls-cert and --tls-key go together");
    return EXIT_USAGE;
  }
  if (options->certificate && !tls_files_check(options->certificate, options->key, error))
    return EXIT_FAILED;
  if (own_tokens && (!state_folder_open(host->state_folder, options->state, error) ||
                     !tokens_load(&host->tokens, host->state_folder, error)))
    return EXIT_FAILED;
  struct trust_list trusted = {0};
  struct numbers numbers = {0};
  if (own_tokens && (!trust_list_load(&trusted, host->state_folder, error) ||
                     !numbers_load(&numbers, host->state_folder, error))) {
    trust_list_free(&trusted);
    return EXIT_FAILED;
  }
  host->listener = address_bind(&host->address, SOCK_STREAM, "--listen", error);
  enum exit_status status = host->listener < 0
                                ? EXIT_FAILED
                                : https_open(&host->https, options, host->state_folder, error);
  if (status != EXIT_DONE) {
    if (host->listener >= 0)
      close(host->listener);
    trust_list_free(&trusted);
    numbers_free(&numbers);
    return status;
  }
  allow_many_sockets();
  uv_loop_init(&host->loop);
  hub_start(&host->hub, &host->loop, &host->tokens, host->version.text);
  host->hub.trusted = trusted;
  host->hub.numbers = numbers;
  show_site_init(&host->site, &host->hub);
  host->site.authority = &host->https.own.authority;
  if (options->client_limit)
    host->hub.client_limit = options->client_limit;
  return EXIT_DONE;
}

static void on_signal(uv_signal_t *signal, int number) {
  (void)number;
  uv_stop(signal->loop);
}

bool host_run(struct host *host, struct source *source, uint64_t timeout_seconds,
              struct error *error) {
  const struct options *options = host->options;
  const char *own = https_has_own_certificate(&host->https) ? host->https.own.path : NULL;
  struct web_settings settings = {{host->address.host, options->hosts, options->origins},
                                  own ? own : options->certificate,
                                  own ? own : options->key,
                                  options->address_limit,
                                  host->https.listener};
  host->hub.source = source;
  host->serving = true;
  if (!web_server_start(&host->site.web, &host->loop, &host->site.site, host->listener,
                        host->site.osc_query, settings, error))
    return false;
  // Whoever reads the link may ask at once, and should find the show running.
  for (uint64_t until = uv_now(&host->loop) + 2000;
       !host->hub.latest && uv_now(&host->loop) < until;)
    uv_run(&host->loop, UV_RUN_ONCE);
  for (int i = 0; i < 2; i++) {
    uv_signal_init(&host->loop, &host->signals[i]);
    uv_signal_start(&host->signals[i], on_signal, i ? SIGTERM : SIGINT);
  }
  watchdog_start(&host->watchdog, &host->hub, timeout_seconds);
  links_print(host);
  uv_run(&host->loop, UV_RUN_DEFAULT);
  watchdog_stop(&host->watchdog);
  for (int i = 0; i < 2; i++)
    uv_close((uv_handle_t *)&host->signals[i], NULL); // a second signal now ends the program
  return true;
}

void host_close(struct host *host) {
  hub_stop(&host->hub);
  if (host->serving)
    web_server_stop(&host->site.web);
  else
    close(host->listener);
  if (!host->serving && host->https.listener)
    close(host->https.listener);
  uv_run(&host->loop, UV_RUN_DEFAULT);
  if (host->serving)
    web_server_free(&host->site.web);
  hub_free(&host->hub);
  own_certificate_free(&host->https.own);
  uv_loop_close(&host->loop);
}
